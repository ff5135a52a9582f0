//! Checks that a train's braking data can be supervised.

use std::ops::RangeInclusive;

use super::{BrakeSet, Braking, DecelerationStep, EmergencyStep, Gamma, Guidance};

/// 3.13.2.2.3.1.2
const MOST_DECELERATION_STEPS: usize = 7;
/// 3.13.2.2.9.2.2
const MOST_KN_STEPS: usize = 5;
const DECELERATIONS_MS2: RangeInclusive<f64> = 0.01..=5.0;
const TIMES_S: RangeInclusive<f64> = 0.0..=120.0;
const FACTORS: RangeInclusive<f64> = 0.01..=1.5;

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

type Checked = Result<(), BrakingError>;

impl Braking {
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
