//! A world of round figures, so that what it should do can be worked by hand.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::fault::Cause;
use etcs_proto::field_command::Command;
use etcs_proto::*;
use etcs_railway::files::Source;
use etcs_railway::{Consist, Direction, Layout, Member, Railway, Table, Unit, UnitType};
use etcs_units::{Distance, Seconds, Tick};
use etcs_world::World;

pub(crate) use etcs_railway::Direction::{Down, Up};

/// 125 kN on an inertia of 125 t gives 1 m/s².
pub(crate) const UNIT: &str = r#"
kind = "train"
version = 1
length_m = 100
mass_t = 100
rotating_mass_percent = 25
max_speed_kmh = 160
coupling_speed_kmh = 5
antenna_m = 4
traction = [{ speed_kmh = 0, force_kn = 125 }, { speed_kmh = 200, force_kn = 125 }]
resistance = { a_kn = 0, b_kn_per_kmh = 0, c_kn_per_kmh2 = 0 }
service_brake = { deceleration_ms2 = 1, build_up_s = 2 }
emergency_brake = { deceleration_ms2 = 2, build_up_s = 1 }
odometer = { fixed_m = 2, percent = 0 }
"#;

/// A level line with a passing loop. The reverse leg of P2 is drawn against the others, and the normal leg of P1
/// is shorter than the fouling distance.
pub(crate) const LOOP: &str = r#"
kind = "layout"
version = 1
country = 7
rbcs = [{ id = "one", number = 1 }, { id = "two", number = 2 }]
tracks = [
  { id = "west", from = "W", to = "a", length_m = 2000, speed_kmh = 160 },
  { id = "toe1", from = "a", to = "p1", length_m = 20, speed_kmh = 80, section = "P1" },
  { id = "normal1", from = "p1", to = "b", length_m = 20, speed_kmh = 80, section = "P1" },
  { id = "reverse1", from = "p1", to = "c", length_m = 50, speed_kmh = 80, section = "P1" },
  { id = "main", from = "b", to = "d", length_m = 430, speed_kmh = 80, platform = true },
  { id = "loop", from = "c", to = "e", length_m = 400, speed_kmh = 80 },
  { id = "normal2", from = "d", to = "p2", length_m = 50, speed_kmh = 80, section = "P2" },
  { id = "reverse2", from = "p2", to = "e", length_m = 50, speed_kmh = 80, section = "P2" },
  { id = "toe2", from = "p2", to = "f", length_m = 20, speed_kmh = 80, section = "P2" },
  { id = "east", from = "f", to = "E", length_m = 1000, speed_kmh = 160 },
]
points = [
  { id = "P1", toe = "toe1", normal = "normal1", reverse = "reverse1", fouling_m = 40, throw_s = 5 },
  { id = "P2", toe = "toe2", normal = "normal2", reverse = "reverse2", fouling_m = 40, throw_s = 5 },
]
boards = [
  { id = "A", track = "west", at_m = 1950, direction = "up" },
  { id = "M", track = "main", at_m = 400, direction = "up" },
  { id = "N", track = "main", at_m = 30, direction = "down" },
]
balise_groups = [{ id = 17, track = "west", at_m = 600 }]
"#;

/// The track, the place and the direction of a train's front, and the leading cab of each of its units.
pub(crate) type Placing = (&'static str, f64, Direction, &'static [Cab]);

pub(crate) const A: &[Cab] = &[Cab::A];
pub(crate) const B: &[Cab] = &[Cab::B];

pub(crate) struct Rig {
    pub(crate) railway: Arc<Railway>,
    pub(crate) now: Tick,
    pub(crate) wakes: Tick,
    pub(crate) sent: Vec<(Tick, Envelope)>,
    world: World,
    inbox: Vec<Envelope>,
}

/// The messages of one type that the world has sent to an address, each with its tick.
macro_rules! sent {
    ($rig:expr, $to:expr, $message:ident) => {
        ($rig.sent.iter()).filter_map(|(tick, envelope)| match &envelope.payload {
            etcs_proto::Payload::$message(message) if envelope.to == $to => Some((*tick, message)),
            _ => None,
        })
    };
}

/// The latest of them.
macro_rules! latest {
    ($rig:expr, $to:expr, $message:ident) => {
        $crate::rig::sent!($rig, $to, $message).next_back().expect("such a message").1
    };
}

pub(crate) use {latest, sent};

#[track_caller]
pub(crate) fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

pub(crate) fn live(cab: Cab, lever: f64) -> Desk {
    let (cab, reverser) = (cab.into(), Reverser::Forward.into());
    Desk { cab, occupied: true, control_current: true, reverser, lever, ..Desk::default() }
}

pub(crate) fn off(cab: Cab) -> Desk {
    Desk { cab: cab.into(), ..Desk::default() }
}

impl Rig {
    pub(crate) fn new(trains: &[Placing]) -> Self {
        Self::with(LOOP, &[UNIT], trains, 1)
    }

    /// Units take the types in turn. Unit n has the engine number 100 + n.
    pub(crate) fn with(layout: &str, types: &[&str], trains: &[Placing], seed: u64) -> Self {
        let layout = Layout::load(&Source::new("layout", layout)).unwrap();
        let (mut units, mut consists) = (Table::default(), Vec::new());
        for &(track, at_m, direction, cabs) in trains {
            let (mut members, mut length) = (Vec::new(), Distance::ZERO);
            for &leading in cabs {
                let number = units.len();
                let kind =
                    Arc::new(UnitType::load(&Source::new("unit", types[number % types.len()])).unwrap());
                length += kind.length;
                let unit = Unit { name: number.to_string(), engine: 100 + number as u32, kind };
                members.push(Member { unit: units.add(&number.to_string(), unit).unwrap(), leading });
            }
            let front =
                layout.position(layout.tracks.find(track).unwrap(), Distance::from_metres(at_m), direction);
            consists.push(Consist::place(&layout, members, front, length).unwrap());
        }
        let railway = Arc::new(Railway { layout, units, consists });
        let world = World::new(Arc::clone(&railway), seed).with_pictures();
        let mut rig =
            Self { railway, now: Tick::ZERO, wakes: Tick::ZERO, sent: Vec::new(), world, inbox: Vec::new() };
        // Its computers live for ever, unless a test sends a shorter sign.
        let units =
            (0..).take(rig.railway.units.len()).flat_map(|unit| [Address::onboard(unit), Address::dmi(unit)]);
        units.chain([Address::INTERLOCKING]).for_each(|from| rig.post(from, SignOfLife { ticks: u32::MAX }));
        rig.run(0.1);
        rig
    }

    pub(crate) fn post(&mut self, from: Address, payload: impl Into<Payload>) {
        self.inbox.push(Envelope::new(from, Address::WORLD, payload));
    }

    /// Steps the world only when a runner would.
    pub(crate) fn run(&mut self, seconds: f64) {
        let end = self.now + Seconds::from_secs(seconds);
        while self.now < end {
            if self.wakes <= self.now || !self.inbox.is_empty() {
                let mut outbox = Outbox::new(Address::WORLD);
                self.wakes = self.world.step(self.now, &std::mem::take(&mut self.inbox), &mut outbox);
                self.sent.extend(outbox.take().into_iter().map(|envelope| (self.now, envelope)));
            }
            self.now = self.now.next();
        }
    }

    pub(crate) fn desk(&mut self, unit: u32, desk: Desk) {
        self.post(Address::dmi(unit), Desk { seat: unit, ..desk });
    }

    pub(crate) fn hold(&mut self, unit: u32, desk: Desk, seconds: f64) {
        self.desk(unit, desk);
        self.run(seconds);
    }

    /// Releases the brakes, and leaves a single unit of the round type coasting at this speed.
    pub(crate) fn set_rolling(&mut self, unit: u32, cab: Cab, mps: f64) {
        // A tenth of the effort comes and goes within a tick, so it gives a tenth of 1 m/s² for as long as it is asked.
        let lever = if mps < 5.0 { 0.1 } else { 1.0 };
        self.hold(unit, live(cab, 0.0), 2.0);
        self.hold(unit, live(cab, lever), mps / lever);
        self.hold(unit, live(cab, 0.0), 0.6);
    }

    pub(crate) fn throw(&mut self, points: u32, lie: Lie) {
        let command = Some(Command::MovePoints(field_state::Points { points, lie: lie.into() }));
        self.post(Address::INTERLOCKING, FieldCommand { command });
    }

    pub(crate) fn start_fault(&mut self, id: u32, cause: Cause) {
        self.post(Address::LAB, Fault { id, active: true, cause: Some(cause), ..Fault::default() });
    }

    pub(crate) fn end_fault(&mut self, id: u32) {
        self.post(Address::LAB, Fault { id, ..Fault::default() });
    }

    pub(crate) fn truth(&self, unit: u32) -> UnitTruth {
        let mut all = sent!(self, Address::LAB, Truth).flat_map(|(_, truth)| &truth.units);
        *all.rfind(|truth| truth.unit == unit).unwrap()
    }

    pub(crate) fn speed(&self, unit: u32) -> f64 {
        self.truth(unit).speed_mps
    }

    pub(crate) fn place(&self, unit: u32, cab: Cab) -> (&str, f64) {
        let truth = self.truth(unit);
        let end = if cab == Cab::A { truth.end_a } else { truth.end_b }.unwrap();
        (&self.railway.layout.tracks[end.track.into()].name, end.at_m)
    }

    #[track_caller]
    pub(crate) fn assert_at(&self, unit: u32, cab: Cab, track: &str, at_m: f64) {
        assert_eq!(self.place(unit, cab).0, track);
        assert_near(self.place(unit, cab).1, at_m, 1e-6);
    }

    pub(crate) fn incidents(&self) -> Vec<Incident> {
        sent!(self, Address::LAB, Truth).flat_map(|(_, truth)| truth.incidents.clone()).collect()
    }

    pub(crate) fn incident_kinds(&self) -> Vec<incident::Kind> {
        self.incidents().iter().map(Incident::kind).collect()
    }

    pub(crate) fn occupied(&self) -> Vec<&str> {
        let mut occupied = vec![false; self.railway.layout.sections.len()];
        for row in sent!(self, Address::INTERLOCKING, FieldState).flat_map(|(_, state)| &state.sections) {
            occupied[row.section as usize] = row.occupied;
        }
        let sections = self.railway.layout.sections.values().zip(occupied);
        sections.filter(|(_, occupied)| *occupied).map(|(section, _)| section.name.as_str()).collect()
    }
}
