//! UCA-4, which needs no plan: it holds for any on-sight route.

use std::collections::BTreeSet;

use etcs_bus::{Address, Envelope};
use etcs_proto::console_input::Command;
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, Payload, RouteKind};
use etcs_railway::{RouteId, UnitId};
use etcs_units::Speed;

use crate::Finding;
use crate::monitor::{Detector, Scene};

/// UCA-4: an on-sight route is set before the train in its destination stands still.
#[derive(Debug, Default)]
pub(crate) struct EarlyOnSightRoute {
    /// The on-sight routes that have been locked and are not yet free again.
    locked: BTreeSet<RouteId>,
    /// Raised already. Asking again, or locking, is the same mistake until that unit has stopped.
    raised: Vec<(RouteId, UnitId)>,
}

impl Detector for EarlyOnSightRoute {
    fn observe(&mut self, scene: &Scene<'_>, _: &[Envelope], findings: &mut Vec<Finding>) {
        self.raised.retain(|&(_, unit)| scene.whereabouts.speed(unit) > Speed::ZERO);
        for envelope in scene.occasional_mail {
            match &envelope.payload {
                Payload::ConsoleInput(input) if envelope.to == Address::DISPATCHER => {
                    if let Some(Command::SetRoute(order)) = &input.command
                        && order.kind() == RouteKind::OnSight
                        && let Some(route) = scene.railway.layout.routes.find(&order.route)
                    {
                        findings.extend(self.judge(scene, route, "the dispatcher asked for"));
                    }
                }
                Payload::InterlockingState(state) => self.follow(scene, state, findings),
                _ => {}
            }
        }
    }
}

impl EarlyOnSightRoute {
    fn follow(&mut self, scene: &Scene<'_>, state: &InterlockingState, findings: &mut Vec<Finding>) {
        if state.whole {
            self.locked.retain(|route| state.routes.iter().any(|row| row.route == route.0));
        }
        for row in &state.routes {
            let Some(route) = scene.railway.layout.routes.checked(row.route) else { continue };
            match (row.kind(), row.phase()) {
                (RouteKind::Normal, _) | (_, Phase::Free | Phase::Setting) => {
                    self.locked.remove(&route);
                }
                (_, Phase::Locked) if self.locked.insert(route) => {
                    findings.extend(self.judge(scene, route, "the interlocking locked"));
                }
                _ => {}
            }
        }
    }

    fn judge(&mut self, scene: &Scene<'_>, id: RouteId, action: &str) -> Option<Finding> {
        let layout = &scene.railway.layout;
        let route = &layout.routes[id];
        let destination = &layout.sections[*route.sections.last()?];
        let mut units = destination.tracks.iter().flat_map(|&track| scene.whereabouts.units_on(track));
        let unit = units.find(|&unit| scene.whereabouts.speed(unit) > Speed::ZERO)?;
        if self.raised.iter().any(|&(raised, _)| raised == id) {
            return None;
        }
        self.raised.push((id, unit));
        let (name, kmh) = (&scene.railway.units[unit].name, scene.whereabouts.speed(unit).kmh());
        let sentence = format!(
            "{action} on-sight route {} while {name} was moving at {kmh:.1} km/h in section {}",
            route.name, destination.name
        );
        Some(Finding { id: "combining/UCA-4", tick: scene.tick, unit, sentence })
    }
}
