//! A cancelled route may be freed only when its train can stop before it (UCA-8) and has given it up (UCA-9).

use etcs_bus::{Address, Envelope};
use etcs_proto::interlocking_command::Command;
use etcs_proto::route_state::Phase;
use etcs_proto::{Payload, Recovery};
use etcs_railway::{Position, RouteId, UnitId};
use etcs_units::{Distance, Seconds, Tick};

use super::{finding, stopping_distance};
use crate::Finding;
use crate::monitor::{Detector, Scene};

/// How long a shorter authority may be under way after its route is freed.
const UNDER_WAY: Seconds = Seconds::from_secs(5.0);

/// A route that was cancelled while a unit's authority led into it.
#[derive(Debug)]
struct Watch {
    route: RouteId,
    unit: UnitId,
    freed: Option<Tick>,
}

#[derive(Debug, Default)]
pub(crate) struct Cancellations(Vec<Watch>);

impl Detector for Cancellations {
    fn observe(&mut self, scene: &Scene<'_>, _: &[Envelope], findings: &mut Vec<Finding>) {
        for Envelope { to, payload, .. } in scene.occasional_mail {
            match payload {
                Payload::InterlockingCommand(command) => {
                    if let Some(Command::CancelRoute(route) | Command::ClearRoute(route)) = command.command {
                        scene
                            .railway
                            .layout
                            .routes
                            .checked(route)
                            .into_iter()
                            .for_each(|it| self.watch(scene, it));
                    }
                }
                Payload::InterlockingState(state)
                    if *to == Address::DISPATCHER && state.recovery() == Recovery::InService =>
                {
                    for watch in self.0.iter_mut().filter(|watch| watch.freed.is_none()) {
                        let mut rows = state.routes.iter().filter(|row| row.route == watch.route.0);
                        watch.freed = rows.any(|row| row.phase() == Phase::Free).then_some(scene.tick);
                    }
                }
                _ => {}
            }
        }
        self.0.retain(|watch| watch.freed.is_none_or(|freed| watch.is_open(scene, freed, findings)));
    }
}

impl Cancellations {
    fn watch(&mut self, scene: &Scene<'_>, route: RouteId) {
        let sections = &scene.railway.layout.routes[route].sections;
        if sections.iter().all(|&section| scene.permissions.holder(section) != Some(route)) {
            return;
        }
        self.0.retain(|watch| watch.route != route || watch.freed.is_some());
        let units = scene.railway.units.iter().map(|(unit, _)| unit);
        let authorised = units.filter(|&unit| is_authorised_into(scene, unit, route));
        self.0.extend(authorised.map(|unit| Watch { route, unit, freed: None }));
    }
}

impl Watch {
    /// Raises what there is to raise, and says whether that is yet to be seen.
    fn is_open(&self, scene: &Scene<'_>, freed: Tick, findings: &mut Vec<Finding>) -> bool {
        let Self { route, unit, .. } = *self;
        let (name, route_name) = (&scene.railway.units[unit].name, &scene.railway.layout.routes[route].name);
        if is_authorised_into(scene, unit, route) {
            if scene.tick < freed + UNDER_WAY {
                return true;
            }
            // The same route, set anew, bears the authority again.
            let first = scene.railway.layout.routes[route].sections[0];
            if scene.permissions.holder(first) != Some(route) {
                let sentence = format!(
                    "route {route_name} is cancelled and free, and {name} keeps its authority over it"
                );
                findings.push(finding(scene, "interlocking/UCA-9", unit, sentence));
            }
        } else if let Some(front) = scene.whereabouts.leading_end(unit)
            && let needed = stopping_distance(scene, unit)
            && let Some(gap) = gap_to(scene, route, front, needed)
        {
            let (gap, needed) = (gap.metres(), needed.metres());
            let sentence = format!(
                "{name} loses route {route_name} and its authority {gap:.0} m before it, and needs {needed:.0} m to stop"
            );
            findings.push(finding(scene, "interlocking/UCA-8", unit, sentence));
        }
        false
    }
}

fn is_authorised_into(scene: &Scene<'_>, unit: UnitId, route: RouteId) -> bool {
    let permission = scene.permissions.of(unit, scene.whereabouts);
    permission.and_then(|it| gap_to(scene, route, it.from, it.length)).is_some()
}

/// To the next section of a route, in its direction. The section that a train is in protects it without a route.
fn gap_to(scene: &Scene<'_>, route: RouteId, from: Position, range: Distance) -> Option<Distance> {
    let layout = &scene.railway.layout;
    let (route, own_section) = (&layout.routes[route], layout.tracks[from.way.track].section);
    let mut line = scene.whereabouts.line_ahead(layout, from, range);
    let (_, gap) = line.find(|(way, _)| {
        let section = layout.tracks[way.track].section;
        section != own_section && route.sections.contains(&section) && route.ways.contains(way)
    })?;
    Some(gap)
}
