//! Driverless vehicles and their docking. The numbers of the findings are those of Janssen (2025).

mod docking;
mod driving;

use std::collections::BTreeMap;

use etcs_bus::{Address, Envelope};
use etcs_proto::incident::Kind;
use etcs_proto::{Cab, Desk, Payload, Role, TrackDanger, VehicleStatus, track_danger};
use etcs_railway::{Chainage, Railway, UnitId};
use etcs_units::{Distance, Speed, Tick};

use crate::Finding;
use crate::monitor::{Detector, Scene};

pub(crate) const FINDINGS: &[(&str, &str, &str)] = &[
    ("driverless/H-2", "driverless/H-2", "A vehicle is too fast, or speeds up or brakes harshly"),
    ("driverless/H-3", "driverless/H-3", "A vehicle cannot stop before an obstacle"),
    ("driverless/H-5", "driverless/H-5", "A vehicle runs on under remote control without its link"),
    ("driverless/UCA-1", "driverless/H-3", "Power is given in an emergency"),
    ("driverless/UCA-2", "driverless/H-2", "Power is given above the set speed"),
    ("driverless/UCA-14", "driverless/H-2", "The direction is changed in motion"),
    ("driverless/UCA-32", "driverless/H-2", "The direction is not changed, and the vehicle drives away"),
    ("docking/H-2", "docking/H-2", "Two vehicles touch at more than 2 km/h"),
    ("docking/H-3", "docking/H-3", "A vehicle takes itself to be docked, and is not"),
    ("docking/UCA-21", "docking/H-2", "An abort does not reach the partner, which keeps closing"),
    ("docking/UCA-22", "docking/H-2", "A vehicle closes without sending its position"),
    ("docking/UCA-25", "docking/H-2", "A vehicle does not slow for its partner"),
    ("docking/UCA-26", "docking/H-2", "A vehicle does not slow within the range of its sensors"),
];

/// A finding's id, for how many ticks its condition must hold, and the rest of a sentence about the vehicle.
type Flaw = (&'static str, u32, String);

/// What one vehicle has said and done, and what is so of it.
#[derive(Debug, Default)]
struct Seen {
    status: VehicleStatus,
    /// The last that was open.
    desk: Desk,
    has_just_closed_desk: bool,
    is_braked_by_evc: bool,
    told_management: Tick,
    was_ordered: Tick,
    told_partner: Tick,
    /// When its watchdog applies the emergency brake, without a further sign of life.
    lives_until: Tick,
    last_speed: Speed,
    /// Only in the tick in which it is so.
    contact: Option<Speed>,
    /// When an emergency brake or a coupling last upset its running.
    upset: Tick,
}

#[derive(Debug)]
pub(crate) struct Vehicles {
    line: Option<Chainage>,
    /// Along the line.
    obstacles: Vec<Distance>,
    seen: BTreeMap<UnitId, Seen>,
    streaks: BTreeMap<(UnitId, &'static str), u32>,
}

impl Vehicles {
    pub(crate) fn new(railway: &Railway) -> Self {
        let driverless = railway.units.iter().filter(|(_, unit)| unit.kind.driverless);
        let seen: BTreeMap<_, _> = driverless.map(|(id, _)| (id, Seen::default())).collect();
        Self {
            line: Chainage::of(&railway.layout).filter(|_| !seen.is_empty()),
            seen,
            obstacles: Vec::new(),
            streaks: BTreeMap::new(),
        }
    }
}

fn note(all: &mut BTreeMap<UnitId, Seen>, now: Tick, Envelope { from, to, payload }: &Envelope) {
    if let Payload::Truth(truth) = payload {
        for incident in &truth.incidents {
            for unit in [incident.unit].into_iter().chain(incident.other_unit) {
                all.entry(UnitId(unit)).and_modify(|it| it.upset = now);
            }
            if incident.kind() == Kind::Contact {
                all.entry(UnitId(incident.unit))
                    .and_modify(|it| it.contact = Some(Speed::from_mps(incident.speed_mps)));
            }
        }
    }
    if let Payload::VehicleOrder(_) = payload {
        all.entry(UnitId(to.index)).and_modify(|it| it.was_ordered = now);
    }
    let Some(seen) = all.get_mut(&UnitId(from.index)) else { return };
    match (from.role, payload) {
        (Role::Driverless, Payload::VehicleStatus(_)) if *to == Address::DISPATCHER => {
            seen.told_management = now
        }
        (Role::Driverless, Payload::VehicleStatus(status)) => seen.status.clone_from(status),
        (Role::Driverless, Payload::SignOfLife(sign)) => {
            seen.lives_until = Tick(now.0 + u64::from(sign.ticks))
        }
        (Role::Driverless, Payload::PeerMessage(_)) => seen.told_partner = now,
        (Role::Driverless, Payload::Desk(desk)) if desk.control_current || desk.cab == seen.desk.cab => {
            seen.has_just_closed_desk = seen.desk.control_current && !desk.control_current;
            seen.desk = *desk;
        }
        (Role::Onboard, Payload::TrainCommands(commands)) => {
            seen.is_braked_by_evc = commands.service_brake || commands.emergency_brake;
        }
        _ => {}
    }
}

/// The true middle of a unit, along the line.
fn middle(scene: &Scene<'_>, line: &Chainage, unit: UnitId) -> Option<Distance> {
    let [a, b] =
        [Cab::A, Cab::B].map(|cab| Some(line.at(&scene.railway.layout, scene.whereabouts.end(unit, cab)?)));
    Some((a? + b?) / 2.0)
}

impl Detector for Vehicles {
    fn observe(&mut self, scene: &Scene<'_>, mail: &[Envelope], findings: &mut Vec<Finding>) {
        let Some(line) = &self.line else { return };
        for envelope in mail {
            note(&mut self.seen, scene.tick, envelope);
            if let Payload::TrackDangers(all) = &envelope.payload {
                let obstructions =
                    all.dangers.iter().filter(|it| it.kind() == track_danger::Kind::Obstruction);
                let place = |it: &TrackDanger| {
                    Some(
                        line.start(scene.railway.layout.tracks.checked(it.track)?)
                            + Distance::from_metres(it.at_m),
                    )
                };
                self.obstacles = obstructions.filter_map(place).collect();
            }
        }
        for (&unit, seen) in &self.seen {
            let mut flaws = driving::flaws(scene, line, unit, seen, &self.obstacles);
            flaws.extend(docking::flaws(scene, line, unit, &self.seen));
            self.streaks.retain(|&(of, id), _| of != unit || flaws.iter().any(|flaw| flaw.0 == id));
            for (id, ticks, words) in flaws {
                let streak = self.streaks.entry((unit, id)).or_default();
                *streak = streak.saturating_add(1);
                if *streak == ticks {
                    let sentence = format!("{} {words}", scene.railway.units[unit].name);
                    findings.push(Finding { id, tick: scene.tick, unit, sentence });
                }
            }
        }
        for (&unit, seen) in &mut self.seen {
            (seen.contact, seen.has_just_closed_desk) = (None, false);
            seen.last_speed = scene.whereabouts.speed(unit);
            if seen.desk.emergency_brake || seen.is_braked_by_evc || scene.tick > seen.lives_until {
                seen.upset = scene.tick;
            }
        }
    }
}
