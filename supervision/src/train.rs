//! Train data that is fit to be supervised.

use etcs_units::{Distance, Speed};

use crate::braking::{Braking, BrakingError, Gamma, within};
use crate::conversion;

/// The Train Data that speed and distance monitoring uses, validated.
#[derive(Clone, Debug, PartialEq)]
pub struct Train {
    pub(crate) braking: Braking,
    pub(crate) brakes: Brakes,
    pub(crate) length: Distance,
    pub(crate) max_speed: Speed,
}

/// The source of the braking models, chosen by 3.13.2.2.1.3.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Brakes {
    Lambda { percentage: f64 },
    Gamma(Gamma),
}

impl Train {
    /// Fails on invalid braking data, and for a train outside the conversion model that has no `gamma`.
    pub fn new(braking: &Braking, length: Distance, max_speed: Speed) -> Result<Self, BrakingError> {
        braking.validate()?;
        // A.3.11
        within("length_m", length.metres(), 0.0..=4095.0)?;
        within("max_speed_kmh", (max_speed.kmh() * 1e6).round() / 1e6, 0.0..=600.0)?;
        let percentage = braking.brake_percentage.unwrap_or_default();
        let obstacle = conversion::obstacle(percentage, braking.brake_position, length, max_speed);
        let brakes = match (obstacle, &braking.gamma) {
            (None, _) => Brakes::Lambda { percentage },
            (Some(_), Some(gamma)) => Brakes::Gamma(gamma.clone()),
            (Some(limit), None) => {
                let cause = format!("is not enough: the conversion model holds only {limit}");
                return Err(BrakingError::new("brake_percentage", cause));
            }
        };
        Ok(Self { braking: braking.clone(), brakes, length, max_speed })
    }
}
