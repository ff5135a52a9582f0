//! What a driver does about level crossings: their indicators, obstacle signals, and vehicles on them.

use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::landmark::Kind;
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use super::DriverSeat;
use super::orders::AT_BOARD;
use super::pace::{Demand, SHORT_OF_AUTHORITY};
use super::perception::Perception;

/// From seeing a danger to braking for it, in seconds.
const REACTION: (f64, f64) = (1.0, 2.0);
/// A crossing is expected to be closed when it is this much running, and this distance, away.
const CLOSED_BY: (Seconds, Distance) = (Seconds::from_secs(8.0), Distance::from_metres(45.0));
/// A stop that needs more than this is made with the emergency brake.
const HARD_BRAKING: Acceleration = Acceleration::from_mps2(0.8);

#[derive(Default)]
pub(super) struct Crossings {
    /// When the driver answers each danger that is in sight: an obstacle signal, a vehicle, a crossing that is not safe.
    reactions: [Option<Tick>; 3],
    /// Within what distance the train is to be stopped for one.
    stop: Option<Distance>,
    pub(super) needs_emergency_brake: bool,
}

impl Crossings {
    pub(super) fn restrict(&self, demand: &mut Demand) {
        if let Some(distance) = self.stop {
            demand.stop_before(distance);
        }
    }

    pub(super) fn hold_train(&self) -> bool {
        self.stop.is_some_and(|distance| distance < AT_BOARD)
    }
}

impl DriverSeat {
    pub(super) fn watch_crossings(&mut self, now: Tick) {
        let (cab, mind) = (Perception(&self.view), &self.seat.mind);
        let first = |kind| cab.in_sight().iter().find(|item| item.kind() == kind);
        let (speed, was_unsafe) =
            (cab.ground_speed().max(Speed::ZERO), self.crossings.reactions[2].is_some());
        let not_safe = first(Kind::LevelCrossing).filter(|item| {
            let is_due =
                was_unsafe || Distance::from_metres(item.distance_m) < speed * CLOSED_BY.0 + CLOSED_BY.1;
            let is_protected = item.proceed == Some(true) && !cab.shows("level-crossing");
            is_due && !is_protected && !self.orders.cover_crossing(&item.name)
        });
        let signal = first(Kind::ObstacleSignal).filter(|_| !mind.omits(Omitted::BrakeForObstacleSignal));
        let hesitation = mind.hesitation(Omitted::BrakeForObstacleSignal);
        (self.crossings.stop, self.crossings.needs_emergency_brake) = (None, false);
        for (danger, reaction) in
            [signal, first(Kind::RoadVehicle), not_safe].into_iter().zip(&mut self.crossings.reactions)
        {
            let Some(item) = danger else {
                *reaction = None;
                continue;
            };
            let is_signal = item.kind() == Kind::ObstacleSignal;
            let noticed = if is_signal { now + hesitation } else { now };
            if now < *reaction.get_or_insert_with(|| self.seat.after(noticed, REACTION)) && !cab.stands() {
                continue;
            }
            let gap = Distance::from_metres(item.distance_m);
            let room = if is_signal { Distance::ZERO } else { gap - SHORT_OF_AUTHORITY };
            let is_too_fast = speed * (speed / HARD_BRAKING) / 2.0 > gap;
            self.crossings.needs_emergency_brake |= !cab.stands() && (is_signal || is_too_fast);
            self.crossings.stop = Some(self.crossings.stop.map_or(room, |other| other.min(room)));
        }
    }
}
