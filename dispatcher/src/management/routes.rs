//! Sets the routes that take each driverless vehicle where it is going, and cancels those that it no longer needs.

use std::collections::BTreeSet;

use etcs_bus::Outbox;
use etcs_proto::CommandResult;
use etcs_proto::interlocking_command::{Command, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_railway::{Direction, RouteId, UnitId};
use etcs_units::{Seconds, Tick};

use super::{Management, REVIEW};
use crate::commands::Commands;
use crate::picture::Picture;

const RETRY: Seconds = Seconds::from_secs(10.0);
/// How far ahead routes are set, which is well over a braking distance.
const HORIZON_M: f64 = 2000.0;
/// From a vehicle's front at its destination to the end of its authority.
const ROOM_M: f64 = 30.0;

/// Between the middles of two vehicles that do not mean to dock.
const CLEARANCE_M: f64 = 100.0;

#[derive(Default)]
pub(super) struct Booking {
    /// Set for this vehicle, and not yet entered.
    routes: BTreeSet<RouteId>,
    /// The id of the last command, and when the next may be given.
    asked: u32,
    not_before: Tick,
    pub(super) waiting_for: String,
}

impl Management {
    pub(crate) fn conclude(&mut self, result: &CommandResult) {
        let bookings = self.vehicles.values_mut().map(|vehicle| &mut vehicle.booking);
        for booking in bookings.filter(|booking| booking.asked == result.id && result.id != 0) {
            booking.waiting_for.clone_from(&result.refusal);
            if result.refusal.is_empty() {
                booking.not_before = Tick::ZERO;
            }
        }
    }

    pub(crate) fn set_routes(
        &mut self,
        now: Tick,
        picture: &Picture,
        commands: &mut Commands,
        outbox: &mut Outbox,
    ) {
        if now < self.next_routing {
            return;
        }
        self.next_routing = now + REVIEW;
        let wanted: Vec<_> = self.vehicles.keys().map(|&unit| self.wanted(unit)).collect();
        for (vehicle, wanted) in self.vehicles.values_mut().zip(wanted) {
            let booking = &mut vehicle.booking;
            booking.routes.retain(|&route| !matches!(picture.phase(route), Phase::Free | Phase::InUse));
            let routes = wanted.as_deref().unwrap_or_default();
            let needless = booking.routes.iter().find(|it| !routes.contains(it) && picture.is_locked(**it));
            let next = routes.iter().find(|&&route| picture.phase(route) == Phase::Free);
            let command = match (needless, next) {
                (None, None) => {
                    booking.waiting_for = wanted.err().unwrap_or_default();
                    continue;
                }
                _ if now < booking.not_before => continue,
                (Some(route), _) => Command::CancelRoute(route.0),
                (None, Some(&route)) => {
                    booking.routes.insert(route);
                    Command::SetRoute(SetRoute { route: route.0, ..SetRoute::default() })
                }
            };
            (booking.asked, booking.not_before) = (commands.send(command, outbox), now + RETRY);
        }
    }

    /// Where the vehicle means to run to, if anywhere.
    fn goal(&self, unit: UnitId) -> Option<f64> {
        let vehicle = &self.vehicles[&unit];
        let status = &vehicle.status;
        match vehicle.remote {
            _ if vehicle.may_dock => None,
            Some(controls) if controls.speed_kmh == 0.0 && status.speed_kmh == 0.0 => None,
            Some(controls) => Some(status.at_m + if controls.down { -HORIZON_M } else { HORIZON_M }),
            None => {
                status.destination_m.filter(|_| status.partner.is_none() && status.aborted_because.is_empty())
            }
        }
    }

    /// The routes ahead of a vehicle, nearest first, or why it is to have none.
    fn wanted(&self, unit: UnitId) -> Result<Vec<RouteId>, String> {
        let (layout, units) = (&self.railway.layout, &self.railway.units);
        let Some(goal) = self.goal(unit) else { return Ok(Vec::new()) };
        let own = &self.vehicles[&unit];
        let at = own.status.at_m;
        let (direction, sign) = if goal < at { (Direction::Down, -1.0) } else { (Direction::Up, 1.0) };
        let ahead = |place: f64| (place - at) * sign;
        // Routes towards it would leave the two face to face, where only a docking helps.
        let in_the_way = self.vehicles.iter().find(|&(&other, vehicle)| {
            let there = ahead(vehicle.status.at_m);
            let gives_way = self.goal(other).is_some_and(|its| ahead(its) > there);
            own.remote.is_none()
                && other != unit
                && 0.0 < there
                && there < ahead(goal) + CLEARANCE_M
                && !gives_way
        });
        if let Some((&other, _)) = in_the_way {
            return Err(format!("{} is in the way", units[other].name));
        }
        let front = units[unit].kind.length.metres() / 2.0;
        let furthest = (ahead(goal) + front + ROOM_M).min(HORIZON_M);
        let routes = layout.routes.iter().filter_map(|(id, route)| {
            let board = &layout.boards[route.from];
            let gap = ahead(self.line.at(layout, board.position).metres());
            let is_ahead = gap + board.danger_point.metres() > 0.0 && gap < furthest;
            (board.position.way.direction == direction && is_ahead).then_some((gap, id))
        });
        let mut routes: Vec<_> = routes.collect();
        routes.sort_by(|one, other| one.0.total_cmp(&other.0));
        Ok(routes.into_iter().map(|(_, route)| route).collect())
    }
}
