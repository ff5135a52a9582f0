//! A train's braking data as a train file gives it (3.13.2.2), and its validation.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The number of values of M_NVEBCL.
const CONFIDENCE_LEVELS: usize = 10;
/// 3.13.2.2.3.1.2
const MOST_DECELERATION_STEPS: usize = 7;
/// 3.13.2.2.9.2.2
const MOST_KN_STEPS: usize = 5;
const DECELERATIONS_MS2: RangeInclusive<f64> = 0.01..=5.0;
const TIMES_S: RangeInclusive<f64> = 0.0..=120.0;
const FACTORS: RangeInclusive<f64> = 0.01..=1.5;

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

/// Braking data that cannot be supervised.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{key}` {cause}")]
pub struct BrakingError {
    /// The path of the key at fault, such as `gamma.emergency[1].kwet`.
    pub key: String,
    pub cause: String,
}

impl BrakingError {
    pub(crate) fn new(key: &str, cause: impl Into<String>) -> Self {
        Self { key: key.to_owned(), cause: cause.into() }
    }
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

type Checked = Result<(), BrakingError>;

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

    /// Checks all that does not depend on the train's length and speed; [`Train::new`](crate::Train::new)
    /// checks the rest too.
    pub fn validate(&self) -> Result<(), BrakingError> {
        within("traction_cut_off_s", self.traction_cut_off_s, TIMES_S)?;
        if let Some(percent) = self.rotating_mass_percent {
            within("rotating_mass_percent", percent, 0.0..=100.0)?;
        }
        match self.brake_percentage {
            // A.3.11
            Some(percentage) => within("brake_percentage", percentage, 10.0..=250.0)?,
            None if self.gamma.is_none() => {
                return Err(BrakingError::new("brake_percentage", "or `gamma` must be given"));
            }
            None => {}
        }
        self.gamma.iter().try_for_each(Gamma::validate)?;
        self.guidance.iter().try_for_each(Guidance::validate)
    }
}

impl Gamma {
    fn validate(&self) -> Checked {
        within("gamma.emergency_build_up_s", self.emergency_build_up_s, TIMES_S)?;
        within("gamma.service_build_up_s", self.service_build_up_s, TIMES_S)?;
        check_emergency("gamma.emergency", &self.emergency)?;
        check_decelerations("gamma.service", &self.service)?;
        let mut sets = vec![BrakeSet::default()];
        for (index, degraded) in self.degraded.iter().enumerate() {
            let key = format!("gamma.degraded[{index}]");
            check_emergency(&format!("{key}.emergency"), &degraded.emergency)?;
            check_decelerations(&format!("{key}.service"), &degraded.service)?;
            let set = BrakeSet::of(&degraded.without);
            if sets.contains(&set) {
                let cause = "must name special brakes, in a combination that no other entry has";
                return Err(BrakingError::new(&format!("{key}.without"), cause));
            }
            sets.push(set);
        }
        let named = BrakeSet(sets.iter().fold(0, |all, set| all | set.0));
        let needed = (1 << named.count()) - 1;
        if self.degraded.len() != needed {
            let cause = format!("needs {needed} entries, one for each combination of the brakes it names");
            return Err(BrakingError::new("gamma.degraded", cause));
        }
        Ok(())
    }
}

impl Guidance {
    fn validate(&self) -> Checked {
        check_decelerations("guidance.normal_service", &self.normal_service)?;
        for (key, steps) in
            [("guidance.kn_uphill", &self.kn_uphill), ("guidance.kn_downhill", &self.kn_downhill)]
        {
            if !steps.is_empty() {
                check_speeds(key, steps.iter().map(|step| step.from_kmh), MOST_KN_STEPS)?;
            }
            for (index, step) in steps.iter().enumerate() {
                // 3.13.2.2.9.2.1
                within(&format!("{key}[{index}].kn_ms2"), step.kn_ms2, 0.0..=10.0)?;
            }
        }
        Ok(())
    }
}

fn check_emergency(key: &str, steps: &[EmergencyStep]) -> Checked {
    check_speeds(key, steps.iter().map(|step| step.from_kmh), MOST_DECELERATION_STEPS)?;
    steps.iter().enumerate().try_for_each(|(index, step)| {
        within(&format!("{key}[{index}].deceleration_ms2"), step.deceleration_ms2, DECELERATIONS_MS2)?;
        within(&format!("{key}[{index}].kwet"), step.kwet, FACTORS)?;
        step.kdry.values().iter().try_for_each(|&kdry| within(&format!("{key}[{index}].kdry"), kdry, FACTORS))
    })
}

fn check_decelerations(key: &str, steps: &[DecelerationStep]) -> Checked {
    check_speeds(key, steps.iter().map(|step| step.from_kmh), MOST_DECELERATION_STEPS)?;
    steps.iter().enumerate().try_for_each(|(index, step)| {
        within(&format!("{key}[{index}].deceleration_ms2"), step.deceleration_ms2, DECELERATIONS_MS2)
    })
}

fn check_speeds(key: &str, speeds: impl ExactSizeIterator<Item = f64>, most: usize) -> Checked {
    if !(1..=most).contains(&speeds.len()) {
        return Err(BrakingError::new(key, format!("has {} steps; it needs 1 to {most}", speeds.len())));
    }
    let mut previous = None;
    for (index, speed) in speeds.enumerate() {
        let key = format!("{key}[{index}].from_kmh");
        within(&key, speed, 0.0..=600.0)?;
        match previous.replace(speed) {
            None if speed != 0.0 => {
                return Err(BrakingError::new(&key, format!("is {speed}; the first step must start at 0")));
            }
            Some(previous) if speed <= previous => {
                return Err(BrakingError::new(&key, format!("is {speed}; it must be above {previous}")));
            }
            _ => {}
        }
    }
    Ok(())
}

pub(crate) fn within(key: &str, value: f64, range: RangeInclusive<f64>) -> Checked {
    if range.contains(&value) {
        return Ok(());
    }
    Err(BrakingError::new(key, format!("is {value}; it must be from {} to {}", range.start(), range.end())))
}
