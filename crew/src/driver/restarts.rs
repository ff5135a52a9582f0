//! What a driver does when the DMI, the on-board computer or the RBC has restarted.

use etcs_bus::{Address, Outbox};
use etcs_proto::cab_input::Action;
use etcs_proto::evc_state::Connection;
use etcs_proto::{Cab, CabInput, CabView, Level, Mode};
use etcs_units::{Distance, Seconds, Tick};

use super::DriverSeat;
use super::perception::Perception;
use super::traction::Traction;

/// A cab that shows nothing is entered again after this long.
const KNOCKING: Seconds = Seconds::from_secs(2.0);

#[derive(Default)]
pub(super) struct Restarts {
    next_knock: Tick,
    /// The run when the cab last showed anything.
    pub(super) seen_run: Distance,
    /// The last mode shown at this desk had an RBC to speak to, and whether that was connected.
    was_under_way: bool,
    was_connected: bool,
    /// The display has gone back to Stand By with the desk open.
    pub(super) mission_is_lost: bool,
    /// The RBC has ended the session in the middle of the mission.
    pub(super) must_call_rbc: bool,
}

impl DriverSeat {
    /// Gives when to look again.
    pub(super) fn enter_cab(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        if self.arrival.take_if(|arrival| *arrival <= now).is_some() {
            (self.whereabouts.walking, self.restarts.next_knock) = (false, now);
            self.seat.has_news = true;
        }
        if self.arrival.is_none() && self.view.place.is_none() && now >= self.restarts.next_knock {
            self.operate(Action::Enter(self.place.1.into()), outbox);
            self.restarts.next_knock = now + KNOCKING;
        }
        self.restarts.next_knock
    }

    fn is_in_unit_of(&self, dmi: Address) -> bool {
        self.arrival.is_none() && dmi == Address::dmi(self.place.0.0)
    }

    pub(super) fn sits_in(&self, dmi: Address) -> bool {
        self.is_in_unit_of(dmi) && self.view.place.is_some()
    }

    /// Whether a view is of the driver's cab. A restarted DMI shows the one that it last knew the driver to be in.
    pub(super) fn is_own_view(&mut self, from: Address, update: &CabView, outbox: &mut Outbox) -> bool {
        let Some(place) = &update.place else { return self.sits_in(from) };
        let is_in_unit = self.is_in_unit_of(from);
        if !is_in_unit {
            outbox.send(from, CabInput { action: Some(Action::Enter(Cab::None.into())) });
        }
        if self.sits_in(from) {
            // The speed that the dead cab went on showing was not the train's.
            (self.lookout.run, self.traction) = (self.restarts.seen_run, Traction::default());
        }
        is_in_unit && place.cab() == self.place.1
    }

    pub(super) fn notice_restarts(&mut self) {
        let (cab, restarts) = (Perception(&self.view), &mut self.restarts);
        if !cab.desk().control_current {
            *restarts = Restarts {
                next_knock: restarts.next_knock,
                seen_run: restarts.seen_run,
                ..Restarts::default()
            };
        }
        let Some(screen) = cab.screen().filter(|screen| screen.mode() != Mode::Unspecified) else { return };
        let is_under_way = matches!(screen.mode(), Mode::Fs | Mode::Os | Mode::Sr | Mode::Tr | Mode::Pt);
        let was_under_way = std::mem::replace(&mut restarts.was_under_way, is_under_way);
        restarts.mission_is_lost = screen.mode() == Mode::Sb && (restarts.mission_is_lost || was_under_way);
        // The other train is let in only when this one is known to stand, which it can no longer report itself.
        self.recovery.owes_standstill_call |=
            restarts.mission_is_lost && was_under_way && self.seat.combining_track.is_some();
        let was_connected =
            std::mem::replace(&mut restarts.was_connected, screen.connection() == Connection::Up);
        restarts.must_call_rbc = (restarts.must_call_rbc || was_connected)
            && is_under_way
            && (screen.level(), screen.connection()) == (Level::Two, Connection::None);
    }
}
