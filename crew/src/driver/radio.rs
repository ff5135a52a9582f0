//! The driver's end of the cab radio: reading instructions back, and reporting until somebody answers.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::call::{Content, Report};
use etcs_proto::instruction::Kind;
use etcs_proto::{Call, Instruction};
use etcs_units::{Seconds, Tick};

/// To write an instruction down.
const WRITING: Seconds = Seconds::from_secs(3.0);
/// What gets no answer in this time is said again.
const UNANSWERED: Seconds = Seconds::from_secs(20.0);
/// So is a report whose cause is still there this long after an answer.
const UNRESOLVED: Seconds = Seconds::from_secs(120.0);
const MISHEARD_KMH: u32 = 20;

/// Something to report, once it has lasted this long.
pub(super) type Concern = (Report, Seconds);

struct Matter {
    report: Report,
    since: Tick,
    patience: Seconds,
    not_before: Tick,
}

#[derive(Default)]
pub(super) struct Radio {
    /// By number: as written down, and when to read it back.
    dictated: BTreeMap<u32, (Instruction, Tick)>,
    confirmed: BTreeSet<u32>,
    matter: Option<Matter>,
    /// A report that the duty called for, until it is answered or the train moves on.
    pub(super) errand: Option<Report>,
}

impl Radio {
    /// Gives an instruction that now comes into force.
    pub(super) fn hear(&mut self, now: Tick, call: &Call, mishears: bool) -> Option<Instruction> {
        if call.from_driver {
            return None;
        }
        if let Some(matter) = self.matter.as_mut().filter(|matter| matter.not_before > Tick::ZERO) {
            matter.not_before = now + UNRESOLVED;
            self.errand.take_if(|errand| *errand == matter.report);
        }
        match call.content.as_ref()? {
            Content::Instruction(said) => {
                let is_new =
                    !self.dictated.contains_key(&said.number) && !self.confirmed.contains(&said.number);
                let written = if mishears && is_new { misheard(said) } else { said.clone() };
                self.dictated.insert(said.number, (written, now + WRITING));
                None
            }
            Content::Confirmed(number) => {
                let (instruction, _) = self.dictated.remove(number)?;
                self.confirmed.insert(*number).then_some(instruction)
            }
            _ => None,
        }
    }

    /// What to say now, if anything.
    pub(super) fn speak(&mut self, now: Tick, concern: Option<Concern>) -> Option<Content> {
        let concern = self.errand.map(|report| (report, Seconds::ZERO)).or(concern);
        self.matter = concern.map(|(report, patience)| match self.matter.take() {
            Some(matter) if matter.report == report => Matter { patience, ..matter },
            _ => Matter { report, since: now, patience, not_before: Tick::ZERO },
        });
        if let Some((instruction, due)) = self.dictated.values_mut().find(|(_, due)| *due <= now) {
            *due = now + UNANSWERED;
            return Some(Content::Instruction(instruction.clone()));
        }
        let matter = self.matter.as_mut().filter(|it| now >= it.not_before.max(it.since + it.patience))?;
        matter.not_before = now + UNANSWERED;
        Some(Content::Report(matter.report.into()))
    }
}

/// A wrong speed where there is one, and otherwise the wrong form.
fn misheard(said: &Instruction) -> Instruction {
    let mut heard = said.clone();
    match said.speed_kmh {
        Some(speed) => heard.speed_kmh = Some(speed.saturating_add(MISHEARD_KMH)),
        None if said.kind() == Kind::RunOnSight => heard.set_kind(Kind::PassEndOfAuthority),
        None => heard.set_kind(Kind::RunOnSight),
    }
    heard
}
