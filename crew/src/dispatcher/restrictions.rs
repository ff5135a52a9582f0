//! How the simulated dispatcher lifts restrictions, backs spoken ones up and has the line examined.

use std::collections::{BTreeMap, BTreeSet};

use etcs_bus::{Address, Outbox};
use etcs_proto::call::{Content, Report};
use etcs_proto::console_input::{ClearRestrictions, Command};
use etcs_proto::console_view::issued::State;
use etcs_proto::fault::belief::Topic;
use etcs_proto::instruction::Kind;
use etcs_proto::remedies::Remedy;
use etcs_proto::{Call, ConsoleInput, ConsoleView};
use etcs_units::Tick;

use super::{DispatcherSeat, DispatcherStep};
use crate::mind::{EXAMINE, WHOLE_SECTION_QUESTION};

#[derive(Default)]
pub(super) struct Restrictions {
    /// The tracks of each that was set, by its name.
    tracks: BTreeMap<String, Vec<String>>,
    /// The numbers of the spoken ones that have been seen to.
    signalled: BTreeSet<u32>,
    /// What is to be given beside the plan, and when.
    due: Vec<(Command, Tick)>,
    /// The units that are held to have examined their section.
    pub(super) examined: BTreeSet<String>,
}

fn tell(unit: &str, words: &str) -> Command {
    Command::Call(Call {
        unit_name: unit.into(),
        content: Some(Content::Text(words.into())),
        ..Call::default()
    })
}

impl DispatcherStep {
    /// Asks a driver who has instruction 5 to report on its section.
    pub fn ask_to_examine(unit: &str) -> Self {
        Self::Give(tell(unit, EXAMINE))
    }
}

impl DispatcherSeat {
    pub(super) fn watch_restrictions(&mut self, now: Tick, update: &ConsoleView) {
        let (own, seat) = (&mut self.restrictions, &mut self.seat);
        for reply in &update.replies {
            match reply.command.as_ref().and_then(|input| input.command.as_ref()) {
                Some(Command::ClearRestrictions(_)) if !reply.refusal.is_empty() => seat.mind.realise(),
                Some(Command::ClearRestrictions(cleared)) => {
                    let gone =
                        own.tracks.extract_if(.., |_, all| all.iter().all(|it| cleared.tracks.contains(it)));
                    self.noticed.accepted.extend(gone.map(|(name, _)| Command::LiftRestriction(name)));
                }
                Some(Command::LiftRestriction(name)) if reply.refusal.is_empty() => {
                    drop(own.tracks.remove(name))
                }
                Some(Command::SetRestriction(set)) if reply.refusal.is_empty() => {
                    own.tracks
                        .insert(set.name.clone(), set.stretches.iter().map(|it| it.track.clone()).collect());
                }
                _ => {}
            }
        }
        let mut wanted = Vec::new();
        for issued in update.instructions.iter().filter(|issued| issued.state() == State::InForce) {
            let is_restriction =
                issued.instruction.as_ref().is_some_and(|it| it.kind() == Kind::RunUnderRestrictions);
            if is_restriction
                && seat.mind.has(Remedy::SignalSpokenRestrictions)
                && own.signalled.insert(issued.number())
            {
                wanted.push(Command::SignalInstruction(issued.number()));
            }
        }
        for call in &update.calls {
            let report =
                if let Some(Content::Report(it)) = call.content { Report::try_from(it).ok() } else { None };
            let is_all = match report {
                Some(Report::LineClear) => true,
                Some(Report::Debris) if seat.mind.has(Remedy::WholeSectionQuestion) => {
                    wanted.push(tell(&call.unit_name, WHOLE_SECTION_QUESTION));
                    false
                }
                Some(Report::Debris) => seat.mind.belief(Topic::FirstFindIsAll).is_some(),
                _ => false,
            };
            own.examined.extend(is_all.then(|| call.unit_name.clone()));
        }
        for command in wanted {
            own.due.push((command, seat.after(now, seat.times.commanding)));
        }
    }

    /// What is given where this command is meant.
    pub(super) fn as_believed(&self, command: Command) -> Command {
        let mind = &self.seat.mind;
        let sees_only_one =
            mind.belief(Topic::OnlyRestriction).is_some() && !mind.has(Remedy::DistinctRestrictions);
        match &command {
            Command::LiftRestriction(name) if sees_only_one => (self.restrictions.tracks.get(name).cloned())
                .map_or(command, |tracks| Command::ClearRestrictions(ClearRestrictions { tracks })),
            _ => command,
        }
    }

    /// Gives the tick in which there is next something to do.
    pub(super) fn follow_restrictions(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        let due = &mut self.restrictions.due;
        for (command, _) in due.extract_if(.., |(_, at)| *at <= now).filter(|_| !self.seat.held_by_person) {
            outbox.send(Address::DISPATCHER, ConsoleInput { command: Some(command) });
        }
        due.iter().map(|(_, at)| *at).min().unwrap_or(Tick::NEVER)
    }
}
