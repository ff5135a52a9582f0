//! Protection against movements that nobody asked for or allowed (3.14.2 to 3.14.4, 3.18.3.3.1, 4.4).

use etcs_proto::Mode::{self, *};
use etcs_proto::Reverser;
use etcs_units::Distance;

use crate::Evc;
use crate::brakes::Reason;
use crate::modes::{Modes, RUNNING, WITH_AUTHORITY};

/// The modes with roll-away protection (4.5.2).
const DRIVEN: Modes = WITH_AUTHORITY.and(&[Sr, Sh, Un, Pt, Rv]);

#[derive(Debug, Default)]
pub(crate) struct Protection {
    against_controller: Drift,
    against_mode: Drift,
    reversed_after_trip: Distance,
    /// What a movement brings while the driver has a window open that needs standstill.
    during_entry: Option<Reason>,
}

/// How far the train has gone each way while it was not to.
#[derive(Debug, Default)]
struct Drift {
    forwards: Distance,
    backwards: Distance,
}

impl Drift {
    fn grow(&mut self, moved: Distance, may_advance: bool, may_reverse: bool) -> Distance {
        let grown =
            |drift: Distance, allowed| if allowed { Distance::ZERO } else { drift.max(Distance::ZERO) };
        self.forwards = grown(self.forwards + moved, may_advance);
        self.backwards = grown(self.backwards - moved, may_reverse);
        self.forwards.max(self.backwards)
    }
}

impl Protection {
    /// After a brake command the present place is the new reference.
    pub(crate) fn rearm(&mut self) {
        (self.against_controller, self.against_mode) = Default::default();
    }

    pub(crate) fn note_entry(&mut self, reason: Option<Reason>) {
        self.during_entry = reason;
    }

    pub(crate) fn change_mode(&mut self, left: Mode, entered: Mode) {
        // DMI 11.7.1.7: a window stays open as long as its button is enabled.
        let stays_open = |&reason: &Reason| reason == Reason::TrainDataEntry && RUNNING.has(entered);
        let during_entry = self.during_entry.filter(stays_open);
        if !(WITH_AUTHORITY.has(left) && WITH_AUTHORITY.has(entered)) {
            *self = Self::default();
        }
        self.during_entry = during_entry;
    }
}

impl Evc {
    pub(crate) fn protect_against_movement(&mut self) {
        let (mode, moved, limit) = (self.mode, self.position.moved(), self.national.roll_away_distance);
        if self.track.reversing.distance_left(self.position.front().estimated) >= Some(Distance::ZERO) {
            self.release_brake(Reason::ReversingDistance);
        }
        if moved == Distance::ZERO {
            return;
        }
        if let Some(reason) = self.protection.during_entry.take() {
            self.brake_for(reason);
        }
        let (reverser, free) = (self.inputs.reverser(), !DRIVEN.has(mode));
        let (may_advance, may_reverse) = (reverser == Reverser::Forward, reverser == Reverser::Backward);
        if self.protection.against_controller.grow(moved, free || may_advance, free || may_reverse) > limit {
            self.brake_for(Reason::RollAway);
        }
        let may_advance = !matches!(mode, Sb | Pt | Rv);
        if self.protection.against_mode.grow(moved, may_advance, self.may_run_backwards()) > limit {
            self.brake_for(if mode == Sb { Reason::StandstillSupervision } else { Reason::WrongDirection });
        }
        let reversing = moved < Distance::ZERO;
        if mode == Pt {
            self.protection.reversed_after_trip -= moved;
            if reversing && self.protection.reversed_after_trip > self.national.post_trip_distance {
                self.brake_for(Reason::PostTripDistance);
            }
        }
        let left = self.track.reversing.distance_left(self.position.front().estimated);
        if mode == Rv && reversing && left < Some(Distance::ZERO) {
            self.brake_for(Reason::ReversingDistance);
        }
    }

    pub(crate) fn may_run_backwards(&self) -> bool {
        !WITH_AUTHORITY.and(&[Sr, Sb]).has(self.mode)
    }
}
