//! A train's braking data as a train file gives it (3.13.2.2).

mod validation;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use validation::BrakingError;
pub(crate) use validation::within;

/// The number of values of M_NVEBCL.
const CONFIDENCE_LEVELS: usize = 10;

/// How a train brakes. It needs `brake_percentage` (a lambda train), `gamma`, or both: then the percentage
/// is used wherever the conversion model is valid (3.13.2.2.1.3).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Braking {
    /// The setting of the brakes, which decides their build-up time in the conversion model.
    pub brake_position: BrakePosition,
    /// Of a lambda train.
    pub brake_percentage: Option<f64>,
    pub gamma: Option<Gamma>,
    /// Without it the train has no guidance curve.
    pub guidance: Option<Guidance>,
    /// From the command to the end of the tractive effort.
    pub traction_cut_off_s: f64,
    /// Where unknown, the worse of 2 % and 15 % is taken.
    pub rotating_mass_percent: Option<f64>,
    /// The EVC can command the service brake.
    #[serde(default = "fitted")]
    pub service_brake_interface: bool,
    /// The EVC can cut off traction.
    #[serde(default = "fitted")]
    pub traction_cut_off_interface: bool,
    /// The EVC reads the brake pipe's pressure.
    #[serde(default)]
    pub service_brake_feedback: bool,
    /// A brake that needs no adhesion is active and may be counted on (3.13.2.2.6.4).
    #[serde(default)]
    pub adhesion_independent_brake: bool,
}

const fn fitted() -> bool {
    true
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum BrakePosition {
    PassengerP,
    FreightP,
    FreightG,
}

/// Measured braking models, with all special brakes working.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Gamma {
    pub emergency: Vec<EmergencyStep>,
    pub service: Vec<DecelerationStep>,
    /// T_brake_emergency, the equivalent build-up time.
    pub emergency_build_up_s: f64,
    /// T_brake_service, the equivalent build-up time.
    pub service_build_up_s: f64,
    /// One entry for each combination of the special brakes that the models above count on.
    #[serde(default)]
    pub degraded: Vec<DegradedBrakes>,
}

/// The models that hold without some special brakes (3.13.2.2.3.1.7).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DegradedBrakes {
    pub without: Vec<SpecialBrake>,
    pub emergency: Vec<EmergencyStep>,
    pub service: Vec<DecelerationStep>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum SpecialBrake {
    Regenerative,
    EddyCurrent,
    MagneticShoe,
}

/// The nominal emergency deceleration above a speed, with its correction factors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct EmergencyStep {
    pub from_kmh: f64,
    pub deceleration_ms2: f64,
    pub kdry: Kdry,
    pub kwet: f64,
}

/// Kdry_rst, the share of the nominal deceleration that dry rails guarantee.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "kdry must be a number, or ten numbers for M_NVEBCL 0 to 9")]
pub enum Kdry {
    AtEveryLevel(f64),
    ByConfidenceLevel([f64; CONFIDENCE_LEVELS]),
}

/// A deceleration that holds above a speed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DecelerationStep {
    pub from_kmh: f64,
    pub deceleration_ms2: f64,
}

/// Comfortable braking, for the guidance curve (3.13.6.4).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Guidance {
    pub normal_service: Vec<DecelerationStep>,
    #[serde(default)]
    pub kn_uphill: Vec<KnStep>,
    #[serde(default)]
    pub kn_downhill: Vec<KnStep>,
}

/// How much of a gradient's effect normal braking makes up for, above a speed: at 9.81 m/s², about all.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct KnStep {
    pub from_kmh: f64,
    pub kn_ms2: f64,
}

/// A set of special brakes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BrakeSet(u8);

impl BrakeSet {
    pub(crate) fn of(brakes: &[SpecialBrake]) -> Self {
        brakes.iter().fold(Self::default(), |set, &brake| set.with(brake))
    }

    pub(crate) fn with(self, brake: SpecialBrake) -> Self {
        Self(self.0 | 1 << brake as u8)
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub(crate) fn count(self) -> u32 {
        self.0.count_ones()
    }
}

impl Kdry {
    fn values(&self) -> &[f64] {
        match self {
            Self::AtEveryLevel(factor) => std::slice::from_ref(factor),
            Self::ByConfidenceLevel(factors) => factors,
        }
    }

    /// A spare value of M_NVEBCL counts as the highest level.
    pub(crate) fn at(&self, confidence_level: u8) -> f64 {
        let values = self.values();
        values[usize::from(confidence_level).min(values.len() - 1)]
    }
}

impl Braking {
    /// A lambda train with a service brake and a traction cut-off interface.
    pub fn lambda(brake_position: BrakePosition, brake_percentage: f64, traction_cut_off_s: f64) -> Self {
        Self {
            brake_position,
            brake_percentage: Some(brake_percentage),
            gamma: None,
            guidance: None,
            traction_cut_off_s,
            rotating_mass_percent: None,
            service_brake_interface: true,
            traction_cut_off_interface: true,
            service_brake_feedback: false,
            adhesion_independent_brake: false,
        }
    }
}
