//! Events on the cab radio, as they are said and heard in the cab.

use std::collections::BTreeMap;

use etcs_proto::call::Content;
use etcs_proto::{Call, Instruction};

use super::Timeline;
use crate::event::{Happening, REPORTS};

#[derive(Default)]
pub(super) struct Voices {
    /// By number, until they are confirmed.
    dictated: BTreeMap<u32, Instruction>,
}

impl Voices {
    pub(super) fn note(&mut self, unit: &str, call: &Call, timeline: &mut Timeline) -> Option<()> {
        let mut note_instruction = |happening, instruction: &Instruction| {
            *timeline.add(happening, &[unit, &instruction.kind.to_string()]) =
                format!("number {}", instruction.number);
        };
        match call.content.as_ref()? {
            Content::Instruction(said) if call.from_driver => {
                let dictated = self.dictated.get(&said.number)?;
                let happening =
                    if said == dictated { Happening::ReadsBack } else { Happening::ReadsBackWrongly };
                note_instruction(happening, dictated);
            }
            Content::Instruction(said) => {
                note_instruction(Happening::Dictated, said);
                self.dictated.insert(said.number, said.clone());
            }
            Content::Confirmed(number) => {
                note_instruction(Happening::InForce, &self.dictated.remove(number)?)
            }
            Content::Text(text) => {
                timeline
                    .add(if call.from_driver { Happening::Says } else { Happening::IsTold }, &[unit, text]);
            }
            Content::Report(report) => {
                let (_, words) = REPORTS.iter().find(|(known, _)| i32::from(*known) == *report)?;
                let detail = timeline.add(Happening::Reports, &[unit, words]);
                if !call.board.is_empty() {
                    *detail = format!("before board {}", call.board);
                }
            }
        }
        Some(())
    }
}
