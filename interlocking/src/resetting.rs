//! Resets an axle counter, after which a section shows clear whatever stands in it.

use etcs_bus::Address;
use etcs_proto::{FieldCommand, field_command};
use etcs_railway::{RouteId, SectionId};
use etcs_units::{Seconds, Tick};

use crate::state::{CommandId, Cycle, Stage, Timer, Verdict, require};

/// How long a section may take to show clear.
const RESET_TIMEOUT: Seconds = Seconds::from_secs(3.0);

#[derive(Clone, Copy)]
pub(crate) struct Reset {
    command: CommandId,
    deadline: Tick,
}

impl Cycle<'_> {
    pub(crate) fn reset_section(&mut self, command: CommandId, id: SectionId) -> Verdict {
        self.field_known()?;
        let name = &self.layout.sections[id].name;
        self.may_reset(id).map_err(|why| format!("section {name} cannot be reset: {why}"))?;
        let deadline = self.now + RESET_TIMEOUT;
        let section = self.state.change_section(id);
        (section.unswept, section.sweeper, section.reset) = (true, None, Some(Reset { command, deadline }));
        self.state.timers.insert((deadline, Timer::Reset(id)));
        let command = Some(field_command::Command::ResetSection(id.0));
        self.state.send(Address::WORLD, FieldCommand { command });
        self.supervise_overlaps_in(id);
        Ok(())
    }

    fn may_reset(&self, id: SectionId) -> Verdict {
        let section = self.state.section(id);
        require(section.occupied(), || "it shows clear".into())?;
        require(section.reset.is_none(), || "it is already being reset".into())?;
        require(!section.holds_train || section.blocked, || {
            "a train has run into it and not out again; if it is empty all the same, block it first".into()
        })?;
        section.holders.iter().try_for_each(|&route| self.expects_no_train(route, id))
    }

    fn expects_no_train(&self, route: RouteId, section: SectionId) -> Verdict {
        let Some(set) = self.state.route(route) else { return Ok(()) };
        let name = &self.layout.routes[route].name;
        let is_at_front = set.passage.front() == Some(section);
        match &set.stage {
            _ if !is_at_front && !set.passage.is_ahead(section) => Ok(()),
            Stage::Cancelled(cancellation) if cancellation.is_agreed() => self.time_locking(route),
            _ if is_at_front => Err(format!("a train on route {name} has run into it and not out again")),
            Stage::Held(_) | Stage::Cancelled(_) => Ok(()),
            Stage::Setting(_) | Stage::Locked => Err(format!("route {name} leads a train into it")),
        }
    }

    pub(crate) fn reset_took_effect(&mut self, section: SectionId) {
        if let Some(reset) = self.state.section_mut(section).reset.take() {
            self.state.answer(reset.command, Ok(()));
        }
    }

    pub(crate) fn reset_due(&mut self, section: SectionId) {
        if let Some(reset) = self.state.section_mut(section).reset.take_if(|reset| reset.deadline <= self.now)
        {
            let name = &self.layout.sections[section].name;
            self.state
                .answer(reset.command, Err(format!("section {name} still shows occupied after the reset")));
        }
    }
}
