//! The conversion model, which turns a brake percentage and position into braking models (3.13.3).

use etcs_units::{Distance, Seconds, Speed};

use crate::braking::BrakePosition::{self, FreightG, FreightP, PassengerP};
use crate::steps::Steps;

/// A.3.7.1
const HIGHEST_SERVICE_PERCENTAGE: f64 = 135.0;

/// A.3.7.5 and A.3.7.6: the band of speed in km/h, and the coefficients from the third power down.
const POLYNOMIALS: [(f64, f64, [f64; 4]); 5] = [
    (0.0, 100.0, [-6.30e-7, 6.10e-5, 4.72e-3, 0.0663]),
    (100.0, 120.0, [2.73e-7, -4.54e-6, 5.14e-3, 0.1300]),
    (120.0, 150.0, [5.58e-8, -6.76e-6, 5.81e-3, 0.0479]),
    (150.0, 180.0, [3.00e-8, -3.85e-6, 5.52e-3, 0.0480]),
    (180.0, f64::INFINITY, [3.23e-9, 1.66e-6, 5.06e-3, 0.0559]),
];

/// A.3.8 and A.3.9: longer freight trains have their own coefficients.
const LONG_TRAIN_M: f64 = 900.0;
/// A.3.8 and A.3.9: some formulas count a shorter train as this long.
const SHORT_TRAIN_M: f64 = 400.0;

/// The validity limit of 3.13.3.2.1 that the train breaks, if any.
pub(crate) fn obstacle(
    percentage: f64,
    position: BrakePosition,
    length: Distance,
    max_speed: Speed,
) -> Option<&'static str> {
    if !(30.0..=250.0).contains(&percentage) {
        Some("from 30 % to 250 %")
    } else if max_speed > Speed::from_kmh(200.0) {
        Some("up to 200 km/h")
    } else if position == PassengerP && length.metres() > 900.0 {
        Some("for passenger trains of up to 900 m")
    } else if length.metres() > 1500.0 {
        Some("for freight trains of up to 1500 m")
    } else {
        None
    }
}

/// A.3.7
pub(crate) fn emergency_deceleration(percentage: f64) -> Steps {
    let limit_kmh = 16.85 * libm::pow(percentage, 0.428);
    let faster =
        POLYNOMIALS.iter().filter(|(_, to_kmh, _)| limit_kmh < *to_kmh).map(|(from_kmh, _, terms)| {
            (Speed::from_kmh(from_kmh.max(limit_kmh)), polynomial(terms, percentage))
        });
    [(Speed::ZERO, 0.0075 * percentage + 0.076)].into_iter().chain(faster).collect()
}

pub(crate) fn service_deceleration(percentage: f64) -> Steps {
    emergency_deceleration(percentage.min(HIGHEST_SERVICE_PERCENTAGE))
}

/// T_brake_basic_eb (A.3.8)
pub(crate) fn emergency_build_up(position: BrakePosition, length: Distance) -> Seconds {
    let metres = length.metres();
    match position {
        FreightP | FreightG if metres > LONG_TRAIN_M => build_up([0.03, 1.6, -0.4], metres),
        PassengerP | FreightP => build_up([0.17, 0.0, 2.3], metres.max(SHORT_TRAIN_M)),
        FreightG => build_up([0.05, 0.0, 12.0], metres),
    }
}

/// T_brake_basic_sb (A.3.9)
pub(crate) fn service_build_up(position: BrakePosition, length: Distance) -> Seconds {
    let metres = length.metres();
    match position {
        PassengerP => build_up([0.1, 1.5, 3.0], metres),
        _ if metres > LONG_TRAIN_M => build_up([0.18, 0.32, 10.5], metres),
        FreightP => build_up([0.0, 2.77, 3.0], metres),
        FreightG => build_up([0.0, 2.77, 3.0], metres.max(SHORT_TRAIN_M)),
    }
}

/// kto, which lengthens both build-up times for a target speed above zero (A.3.8.5).
pub(crate) fn slowing_factor(position: BrakePosition) -> f64 {
    if position == FreightG { 1.16 } else { 1.2 }
}

fn build_up(terms: [f64; 3], metres: f64) -> Seconds {
    Seconds::from_secs(polynomial(&terms, metres / 100.0))
}

fn polynomial(terms: &[f64], x: f64) -> f64 {
    terms.iter().fold(0.0, |sum, term| sum * x + term)
}
