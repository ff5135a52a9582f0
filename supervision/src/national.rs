//! The national values that concern speed and distance monitoring (3.13.2.3.7).

use etcs_units::{Acceleration, Distance, Speed};

/// `default()` gives the values of A.3.2. In a list of steps, each value holds above its speed or length.
#[derive(Clone, Debug, PartialEq)]
pub struct NationalValues {
    /// V_NVREL
    pub release_speed: Speed,
    /// Q_NVSBTSMPERM
    pub service_brake_in_target_monitoring: bool,
    /// Q_NVEMRRLS: the emergency brake is released at the permitted speed, not only at standstill.
    pub early_emergency_release: bool,
    /// Q_NVGUIPERM
    pub guidance_curves: bool,
    /// Q_NVSBFBPERM
    pub service_brake_feedback: bool,
    /// Q_NVINHSMICPERM
    pub ignore_speed_inaccuracy: bool,
    /// M_NVAVADH, from 0 (wet rails) to 1 (dry rails).
    pub available_adhesion: f64,
    /// M_NVEBCL, from 0 (50 %) to 9 (99.9999999 %).
    pub confidence_level: u8,
    /// A_NVMAXREDADH1 to 3: passenger trains with and without a brake that needs no adhesion, freight trains.
    pub reduced_adhesion: [ReducedAdhesion; 3],
    /// V_NVKVINT and M_NVKVINT for freight trains.
    pub kv_freight: Vec<(Speed, f64)>,
    pub kv_passenger: PassengerKv,
    /// L_NVKRINT and M_NVKRINT
    pub kr: Vec<(Distance, f64)>,
    /// M_NVKTINT
    pub kt: f64,
}

/// How a country guards against slippery rails. The displays do not wait for one to be reported (3.13.2.3.7.7).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReducedAdhesion {
    MaxDeceleration(Acceleration),
    /// Special value 61.
    ShowTarget,
    /// Special value 62.
    ShowTimeToIndication,
    /// Special value 63.
    NoEffect,
}

/// Kv_int for passenger trains, which depends on how hard they can brake (3.13.6.2.1.8.1).
#[derive(Clone, Debug, PartialEq)]
pub struct PassengerKv {
    /// A_NVP12: up to this deceleration the first factor of a step holds.
    pub weak_brakes: Acceleration,
    /// A_NVP23: from this deceleration the second factor holds.
    pub strong_brakes: Acceleration,
    pub steps: Vec<(Speed, [f64; 2])>,
}

impl Default for NationalValues {
    fn default() -> Self {
        const KV: f64 = 0.7;
        Self {
            release_speed: Speed::from_kmh(40.0),
            service_brake_in_target_monitoring: true,
            early_emergency_release: false,
            guidance_curves: false,
            service_brake_feedback: false,
            ignore_speed_inaccuracy: false,
            available_adhesion: 0.0,
            confidence_level: 9,
            reduced_adhesion: [1.0, 0.7, 0.7]
                .map(|most| ReducedAdhesion::MaxDeceleration(Acceleration::from_mps2(most))),
            kv_freight: vec![(Speed::ZERO, KV)],
            kv_passenger: PassengerKv {
                weak_brakes: Acceleration::ZERO,
                strong_brakes: Acceleration::ZERO,
                steps: vec![(Speed::ZERO, [KV; 2])],
            },
            kr: vec![(Distance::ZERO, 0.9)],
            kt: 1.1,
        }
    }
}
