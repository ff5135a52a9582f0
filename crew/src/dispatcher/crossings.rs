//! What the simulated dispatcher does for a train that a level crossing holds: instruction 8, and then packet 88.

use std::collections::BTreeSet;

use etcs_proto::call::Report;
use etcs_proto::console_input::Command;
use etcs_proto::console_view::issued::State;
use etcs_proto::instruction::Kind;
use etcs_proto::{Alarm, ConsoleView, Instruction};

/// The crossing that a driver's report is about, whether or not the driver can tell.
pub(super) fn holding<'a>(view: &'a ConsoleView, alarm: &'a Alarm) -> Option<&'a str> {
    let name = match alarm.report() {
        Report::AtLevelCrossing => &alarm.crossing,
        Report::AtEndOfAuthority => {
            &view.trains.iter().find(|train| train.name == alarm.subject)?.awaited_crossing
        }
        _ => return None,
    };
    Some(name.as_str()).filter(|name| !name.is_empty())
}

/// There is none for a crossing that shows obstructed.
pub(super) fn instruction_for(view: &ConsoleView, crossing: &str) -> Option<Instruction> {
    let row = view.level_crossings.iter().find(|row| row.name == crossing)?;
    let instruction = Instruction {
        kind: Kind::PassDefectiveCrossing.into(),
        crossing: crossing.into(),
        ..Instruction::default()
    };
    row.status.as_ref().is_none_or(|status| !status.obstructed).then_some(instruction)
}

/// The crossings that are kept defective for the trains which have been instructed.
#[derive(Default)]
pub(super) struct Defective(BTreeSet<String>);

impl Defective {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn note_instruction(&mut self, crossing: &str) {
        self.0.insert(crossing.into());
    }

    /// A crossing is declared defective once its train has the instruction, and tried again when none has.
    pub(super) fn commands(&mut self, view: &ConsoleView) -> Vec<(String, Command)> {
        let mut commands = Vec::new();
        self.0.retain(|name| {
            let is_for_it =
                |it: &Instruction| it.kind() == Kind::PassDefectiveCrossing && it.crossing == *name;
            let issued =
                view.instructions.iter().filter(|issued| issued.instruction.as_ref().is_some_and(is_for_it));
            let mut open = issued
                .filter(|issued| !matches!(issued.state(), State::Revoked | State::CarriedOut))
                .peekable();
            let is_open = open.peek().is_some();
            let waits = |unit: &str| {
                view.trains.iter().any(|train| train.name == unit && train.awaited_crossing == *name)
            };
            let is_declared =
                view.orders.as_ref().is_some_and(|orders| orders.defective_crossings.contains(name));
            if is_declared && !is_open {
                commands.push((name.clone(), Command::ReturnToService(name.clone())));
            } else if !is_declared
                && open.any(|issued| issued.state() == State::InForce && waits(&issued.unit))
            {
                commands.push((name.clone(), Command::DeclareDefective(name.clone())));
            }
            is_declared || is_open
        });
        commands
    }
}
