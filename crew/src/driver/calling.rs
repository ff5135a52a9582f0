//! A call at a platform with platform doors: the stop at the mark, and the driver's part of the departure.

use etcs_proto::cab_input::Action;
use etcs_proto::call::Report;
use etcs_proto::departure_lamps::Order;
use etcs_proto::landmark::Kind;
use etcs_proto::{Cab, DepartureLamps, Doors};
use etcs_units::Distance;

use super::orders::AT_BOARD;
use super::perception::Perception;
use super::{DriverSeat, DriverStep};

impl DriverSeat {
    /// Those of the platform at which the duty calls, or last called.
    fn departure_lamps(&self) -> Option<&DepartureLamps> {
        let lamps = self.view.lamps.as_ref()?.departure.as_ref()?;
        let is_due = matches!(self.seat.step(), Some(DriverStep::CallAt(name)) if *name == lamps.platform);
        (is_due || self.called_at.as_ref() == Some(&lamps.platform)).then_some(lamps)
    }

    /// It holds again if the permission is taken back after the step is done.
    pub(super) fn is_held_at_platform(&self) -> bool {
        let is_unlocked = self.view.lamps.as_ref().is_some_and(|lamps| lamps.doors_unlocked);
        self.departure_lamps().is_some_and(|lamps| lamps.order() != Order::Depart || is_unlocked)
    }

    pub(super) fn work_doors(&self) -> Option<Action> {
        let (cab, lamps) = (Perception(&self.view), self.departure_lamps()?);
        let on_left = lamps.on_left == (self.place.1 == Cab::A);
        let button = match (lamps.order(), cab.has_doors_released()) {
            (Order::OpenDoors, false) if cab.stands() && on_left => Doors::Left,
            (Order::OpenDoors, false) if cab.stands() => Doors::Right,
            (Order::CloseDoors | Order::Depart, true) => Doors::Closed,
            _ => return None,
        };
        Some(Action::Doors(button.into()))
    }

    /// With its tolerance. The mark itself is out of sight once it is passed, so the end of the platform serves.
    pub(super) fn distance_to_mark(&mut self) -> Option<(Distance, Distance)> {
        let Some(DriverStep::CallAt(name)) = self.seat.step() else { return None };
        let (layout, end) = (&self.railway.layout, (Kind::PlatformEnd, Some(name.as_str())));
        let track = layout.tracks.find(name)?;
        let (mark, tolerance) = (layout.door_mark(track)?, layout.tracks[track].platform_doors?.tolerance);
        let short_by = layout.length(mark.way) - mark.along;
        if self.lookout.has_passed(end, self.progress.start - AT_BOARD) {
            return Some((-AT_BOARD, tolerance));
        }
        Some((self.lookout.distance_to(end, Perception(&self.view), layout)? - short_by, tolerance))
    }

    /// With the permission, the doors locked and an authority. A driver who has overrun reports that, and goes on.
    pub(super) fn has_called(&mut self) -> bool {
        let cab = Perception(&self.view);
        let Some(DriverStep::CallAt(name)) = self.seat.step() else { return false };
        if self.departure_lamps().is_some_and(|lamps| lamps.platform == *name) {
            self.called_at = Some(name.clone());
            let may_go = cab.end_of_authority().is_none_or(|end| end > AT_BOARD) && cab.is_on_mission();
            return may_go && !self.is_held_at_platform();
        }
        if !(cab.stands() && self.distance_to_mark().is_some_and(|(left, tolerance)| left < -tolerance)) {
            return false;
        }
        self.radio.errand = Some(Report::BeyondMark);
        self.has_reported(Report::BeyondMark)
    }
}
