//! The hazards and unsafe control actions of a train that has ATO. The numbers are those of Suzuki (2025).

mod evacuation;
mod stops;

use std::collections::BTreeSet;

use etcs_bus::{Address, Envelope};
use etcs_proto::ato_status::State;
use etcs_proto::{Cab, Desk, Payload};
use etcs_railway::{Position, UnitId};
use etcs_units::{Distance, Seconds, Speed, Tick};

use self::evacuation::Evacuation;
use self::stops::Stops;
use crate::Finding;
use crate::monitor::{Detector, Scene};
use crate::restrictions::Ordered;

pub(crate) const FINDINGS: &[(&str, &str, &str)] = &[
    ("ato/H-5", "ato/H-5", "A train misses its stop mark"),
    ("ato/H-6", "ato/H-6", "A train in an emergency does not stop where it can be evacuated"),
    ("ato/UCA-29", "ato/H-6", "The driver leaves ATO on until the next platform is out of reach"),
    ("ato/UCA-38", "ato/H-5", "The driver brakes too late for a stop that ATO does not make"),
    ("ato/UCA-53", "ato/H-5", "ATO's braking is not enough for the stop mark"),
    ("ato/UCA-56", "ato/H-2", "ATO gives power above the speed limit"),
    ("ato/UCA-57", "ato/H-2", "ATO asks for power while the driver brakes"),
];

/// The ATO's last command may have left before it could know of the brake.
const SIGNAL_TIME: Seconds = Seconds::from_secs(0.3);
/// Above a limit: the odometer's error and a notch's worth, and where ETCS would warn.
const OVER: Speed = Speed::from_kmh(1.0);
const WELL_OVER: Speed = Speed::from_kmh(5.0);
/// Slower than this a train may close up on another.
const ON_SIGHT: Speed = Speed::from_kmh(40.0);

/// What is done in the unit, as its wires show it.
#[derive(Debug, Default)]
struct Controls {
    state: State,
    is_armed: bool,
    /// The ATO's.
    effort: f64,
    braked_by_hand_since: Option<Tick>,
    doors_released: bool,
    cabin_alarm: bool,
}

/// The unit in one tick.
struct Subject<'a> {
    scene: &'a Scene<'a>,
    unit: UnitId,
    front: Position,
    speed: Speed,
    controls: &'a Controls,
    raised: &'a mut Vec<(&'static str, String)>,
}

impl Subject<'_> {
    fn raise(&mut self, id: &'static str, words: String) {
        self.raised.push((id, words));
    }

    /// With this share of the service brake that the unit should have.
    fn braking_distance(&self, share: f64) -> Distance {
        let brake = self.scene.railway.units[self.unit].kind.service_brake;
        self.speed * (self.speed / (brake.deceleration * share) + brake.build_up) / 2.0
    }

    /// To a place on the line ahead, or on the track under the front. Negative beyond it.
    fn distance_to(&self, place: Position, range: Distance) -> Option<Distance> {
        let mut ahead = self.scene.whereabouts.line_ahead(&self.scene.railway.layout, self.front, range);
        ahead.find(|(way, _)| *way == place.way).map(|(_, start)| start + place.along)
    }

    fn platform(&self, mark: Position) -> &str {
        &self.scene.railway.layout.tracks[mark.way.track].name
    }

    fn check_separation(&mut self) {
        let (Scene { railway, whereabouts, .. }, reach) = (self.scene, self.braking_distance(1.0));
        let gap = whereabouts.gap_ahead(&railway.layout, self.unit, self.front, reach);
        if let Some(gap) = gap.filter(|_| self.speed > ON_SIGHT) {
            let words =
                format!("is {:.0} m from a train, and needs {:.0} m to stop", gap.metres(), reach.metres());
            self.raise("ato/H-1", words);
        }
    }

    /// Running well over a restriction is judged for every train, with the restrictions.
    fn check_speed(&mut self, ordered: &Ordered) {
        let (scene, kmh) = (self.scene, self.speed.kmh());
        let under = scene.whereabouts.covers_of(self.unit).iter();
        let line = under
            .map(|cover| scene.railway.layout.tracks[cover.track].speed)
            .fold(Speed::INFINITY, Speed::min);
        if self.speed > line + WELL_OVER {
            self.raise(
                "ato/H-2",
                format!("runs at {kmh:.0} km/h where the line speed is {:.0} km/h", line.kmh()),
            );
        }
        let orders = [ordered.signalled(scene, self.unit), ordered.spoken(scene.tick, self.unit)];
        let limit = orders.into_iter().flatten().fold(line, Speed::min);
        if self.controls.effort > 0.0 && self.speed > limit + OVER {
            self.raise(
                "ato/UCA-56",
                format!(
                    "is given power by its ATO at {kmh:.0} km/h where the limit is {:.0} km/h",
                    limit.kmh()
                ),
            );
        }
    }

    fn check_override(&mut self) {
        let is_braked =
            self.controls.braked_by_hand_since.is_some_and(|since| self.scene.tick > since + SIGNAL_TIME);
        if is_braked && self.controls.effort > 0.0 {
            self.raise("ato/UCA-57", "is braked by its driver, and its ATO still asks for power".into());
        }
    }
}

#[derive(Debug)]
pub(crate) struct AtoUnit {
    unit: UnitId,
    cab: Cab,
    controls: Controls,
    ordered: Ordered,
    stops: Stops,
    evacuation: Evacuation,
    /// Since the unit last began to move. Each is raised once in that time.
    raised: BTreeSet<&'static str>,
    stood: bool,
}

impl AtoUnit {
    pub(crate) fn new(unit: UnitId, cab: Cab, marks: Vec<Position>) -> Self {
        let (controls, ordered, evacuation, raised) = Default::default();
        Self { unit, cab, controls, ordered, stops: Stops::new(marks), evacuation, raised, stood: true }
    }

    fn note(&mut self, tick: Tick, Envelope { from, to, payload }: &Envelope) {
        let (ato, dmi, controls) = (Address::ato(self.unit.0), Address::dmi(self.unit.0), &mut self.controls);
        match payload {
            Payload::AtoStatus(status) if *from == ato => {
                (controls.state, controls.is_armed) = (status.state(), status.stop_control_armed);
            }
            Payload::AtoCommand(command) if *from == ato => controls.effort = command.effort,
            Payload::Desk(desk @ Desk { control_current: true, .. }) if *from == dmi => {
                let since = controls.braked_by_hand_since.unwrap_or(tick);
                controls.braked_by_hand_since = (desk.lever < 0.0 || desk.emergency_brake).then_some(since);
            }
            Payload::Lamps(lamps) if *to == dmi => {
                controls.doors_released = lamps.doors_left || lamps.doors_right
            }
            Payload::CabinAlarm(alarm) if *to == dmi => controls.cabin_alarm = alarm.raised,
            _ => {}
        }
    }
}

impl Detector for AtoUnit {
    fn observe(&mut self, scene: &Scene<'_>, mail: &[Envelope], findings: &mut Vec<Finding>) {
        let (unit, speed) = (self.unit, scene.whereabouts.speed(self.unit));
        // A command counts only in its own tick.
        self.controls.effort = 0.0;
        for envelope in mail {
            self.note(scene.tick, envelope);
        }
        self.ordered.note(scene);
        let Some(front) = scene.whereabouts.end(unit, self.cab) else { return };
        if std::mem::replace(&mut self.stood, speed == Speed::ZERO) && speed > Speed::ZERO {
            self.raised.clear();
        }
        let mut raised = Vec::new();
        let mut subject =
            Subject { scene, unit, front, speed, controls: &self.controls, raised: &mut raised };
        subject.check_separation();
        subject.check_override();
        subject.check_speed(&self.ordered);
        self.stops.check(&mut subject);
        self.evacuation.check(&mut subject, self.stops.next());
        for (id, words) in raised.into_iter().filter(|(id, _)| self.raised.insert(id)) {
            let sentence = format!("{} {words}", scene.railway.units[unit].name);
            findings.push(Finding { id, tick: scene.tick, unit, sentence });
        }
    }
}
