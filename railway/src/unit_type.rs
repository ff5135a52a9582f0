//! A type of multiple unit: how it runs and brakes, and what its EVC is told about that.

use etcs_supervision::{BrakePosition, Braking, DecelerationStep, EmergencyStep, Gamma, Kdry, Train};
use etcs_units::{Acceleration, Distance, Seconds, Speed};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::files::{Diagnostics, Format, Reader, Source, Spanned};

const KIND: &str = "train";
const VERSION: u32 = 1;
/// The share of the emergency brake that the EVC counts on where a file gives no `[etcs]` table.
const ASSUMED_KDRY: f64 = 0.8;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnitType {
    pub title: String,
    /// Over the couplers.
    pub length: Distance,
    pub mass_t: f64,
    /// The inertia of wheels and motors, as a share of the mass.
    pub rotating_mass: f64,
    pub max_speed: Speed,
    /// The couplers latch on contact up to this speed. A faster contact is a collision.
    pub coupling_speed: Speed,
    /// A driver brings the couplers' electrical heads together. Otherwise that happens as they latch.
    pub manual_coupler: bool,
    /// Controllers and sensors take the place of its cabs.
    pub driverless: bool,
    /// From each end to its balise antenna.
    pub antenna: Distance,
    pub service_brake: Brake,
    pub emergency_brake: Brake,
    pub odometer: OdometerAccuracy,
    /// What the EVC is told about the brakes.
    pub etcs: Braking,
    /// Speeds, rising from zero, with the tractive effort in kN at each.
    traction: Vec<(Speed, f64)>,
    /// In kN, with the speed in km/h.
    davis: [f64; 3],
}

/// What a brake really does on dry, level track.
#[derive(Clone, Copy, Debug)]
pub struct Brake {
    pub deceleration: Acceleration,
    /// From the command to the full effort.
    pub build_up: Seconds,
}

/// The error that the odometer declares: a fixed part, and a share of the distance run.
#[derive(Clone, Copy, Debug)]
pub struct OdometerAccuracy {
    pub fixed: Distance,
    pub share: f64,
}

impl UnitType {
    pub const FORMAT: Format = Format::of::<TrainFile>(KIND, VERSION);

    pub fn load(source: &Source) -> Result<Self, Diagnostics> {
        let mut reader = Reader::new(source);
        let unit_type = reader.parse(KIND, VERSION).map(|file: TrainFile| file.read(&mut reader));
        reader.finish(unit_type)
    }

    /// At full power, in kN. It is linear between the curve's points and zero beyond the last.
    pub fn tractive_effort_kn(&self, speed: Speed) -> f64 {
        let Some(&[(low, from), (high, to)]) = self.traction.windows(2).find(|pair| speed <= pair[1].0)
        else {
            return 0.0;
        };
        from + (to - from) * ((speed - low) / (high - low))
    }

    pub fn resistance_kn(&self, speed: Speed) -> f64 {
        let [a, b, c] = self.davis;
        a + (b + c * speed.kmh()) * speed.kmh()
    }
}

type Number = Spanned<f64>;

/// A type of multiple unit, with one EVC and a cab at each end.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct TrainFile {
    /// What it is, in a line.
    title: Option<String>,
    /// Over the couplers.
    length_m: Number,
    mass_t: Number,
    /// The inertia of wheels and motors, as a share of the mass.
    rotating_mass_percent: Option<Number>,
    max_speed_kmh: Number,
    /// Couplers latch on contact up to this speed. A faster contact is a collision.
    coupling_speed_kmh: Number,
    /// After latching, a driver must connect the couplers.
    #[serde(default)]
    manual_coupler: bool,
    /// Controllers and sensors take the place of its cabs.
    #[serde(default)]
    driverless: bool,
    /// From each end to its balise antenna.
    antenna_m: Option<Number>,
    /// The effort at full power, from 0 km/h. It is linear between the points, and zero beyond.
    traction: Spanned<Vec<EffortRow>>,
    /// The running resistance, a + bv + cv².
    resistance: ResistanceRow,
    /// What it really does on dry, level track.
    service_brake: BrakeRow,
    /// What it really does on dry, level track.
    emergency_brake: BrakeRow,
    /// The error that it declares.
    #[serde(default)]
    odometer: OdometerRow,
    /// What the EVC is told about the brakes. By default the real ones, with a margin.
    etcs: Option<Spanned<Braking>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct EffortRow {
    speed_kmh: Number,
    force_kn: Number,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ResistanceRow {
    a_kn: Number,
    b_kn_per_kmh: Number,
    c_kn_per_kmh2: Number,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct BrakeRow {
    deceleration_ms2: Number,
    /// From the command to the full effort.
    build_up_s: Number,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct OdometerRow {
    fixed_m: Option<Number>,
    /// Of the distance run, on top of `fixed_m`.
    percent: Option<Number>,
}

impl TrainFile {
    fn read(&self, reader: &mut Reader<'_>) -> UnitType {
        let length = reader.number(&self.length_m, 5.0..=4095.0);
        let ResistanceRow { a_kn, b_kn_per_kmh, c_kn_per_kmh2 } = &self.resistance;
        let max_speed = Speed::from_kmh(reader.number(&self.max_speed_kmh, 5.0..=600.0));
        let (service_brake, emergency_brake) =
            (self.service_brake.read(reader), self.emergency_brake.read(reader));
        if let Some(etcs) = &self.etcs
            && let Err(error) = Train::new(etcs.get_ref(), Distance::from_metres(length), max_speed)
        {
            reader.error(etcs, format!("etcs.{}: {}", error.key, error.cause));
        }
        UnitType {
            etcs: self
                .etcs
                .clone()
                .map_or_else(|| gamma_from(service_brake, emergency_brake), Spanned::into_inner),
            title: self.title.clone().unwrap_or_default(),
            length: Distance::from_metres(length),
            mass_t: reader.number(&self.mass_t, 1.0..=50_000.0),
            rotating_mass: reader.number_or(&self.rotating_mass_percent, 0.0..=50.0, 6.0) / 100.0,
            max_speed,
            coupling_speed: Speed::from_kmh(reader.number(&self.coupling_speed_kmh, 0.5..=15.0)),
            manual_coupler: self.manual_coupler,
            driverless: self.driverless,
            antenna: Distance::from_metres(reader.number_or(&self.antenna_m, 0.0..=length / 2.0, 2.5)),
            service_brake,
            emergency_brake,
            // The defaults are the limits of SUBSET-041 5.3.1.1.
            odometer: OdometerAccuracy {
                fixed: Distance::from_metres(reader.number_or(&self.odometer.fixed_m, 0.0..=100.0, 5.0)),
                share: reader.number_or(&self.odometer.percent, 0.0..=50.0, 5.0) / 100.0,
            },
            traction: self.read_traction(reader),
            davis: [a_kn, b_kn_per_kmh, c_kn_per_kmh2].map(|term| reader.number(term, 0.0..=1000.0)),
        }
    }

    fn read_traction(&self, reader: &mut Reader<'_>) -> Vec<(Speed, f64)> {
        let rows = self.traction.get_ref();
        if rows.len() < 2 || *rows[0].speed_kmh.get_ref() != 0.0 {
            reader.error(&self.traction, "a traction curve needs at least two points, the first at 0 km/h");
        }
        for pair in rows.windows(2).filter(|pair| pair[1].speed_kmh.get_ref() <= pair[0].speed_kmh.get_ref())
        {
            reader.error(&pair[1].speed_kmh, "the speeds of a traction curve must rise");
        }
        let mut point = |row: &EffortRow| {
            (
                Speed::from_kmh(reader.number(&row.speed_kmh, 0.0..=700.0)),
                reader.number(&row.force_kn, 0.0..=5000.0),
            )
        };
        rows.iter().map(&mut point).collect()
    }
}

impl BrakeRow {
    fn read(&self, reader: &mut Reader<'_>) -> Brake {
        Brake {
            deceleration: Acceleration::from_mps2(reader.number(&self.deceleration_ms2, 0.05..=5.0)),
            build_up: Seconds::from_secs(reader.number(&self.build_up_s, 0.1..=60.0)),
        }
    }
}

fn gamma_from(service: Brake, emergency: Brake) -> Braking {
    let gamma = Gamma {
        emergency: vec![EmergencyStep {
            from_kmh: 0.0,
            deceleration_ms2: emergency.deceleration.mps2(),
            kdry: Kdry::AtEveryLevel(ASSUMED_KDRY),
            kwet: 1.0,
        }],
        service: vec![DecelerationStep { from_kmh: 0.0, deceleration_ms2: service.deceleration.mps2() }],
        emergency_build_up_s: emergency.build_up.secs(),
        service_build_up_s: service.build_up.secs(),
        degraded: Vec::new(),
    };
    Braking {
        brake_percentage: None,
        gamma: Some(gamma),
        ..Braking::lambda(BrakePosition::PassengerP, 100.0, 1.0)
    }
}
