//! The `train` part of a study's file.

use etcs_units::{Acceleration, Distance, Speed};
use serde::Deserialize;

use super::numbers::{NumberOr, Stepped, Within, merged_starts};
use super::{Kmh, Metres, require};
use crate::braking::{
    BrakePosition, Braking, BrakingError, DecelerationStep, EmergencyStep, Gamma, Guidance, Kdry, KnStep,
};
use crate::train::Train;

/// The file's key for each key that [`Train::new`] can find fault with. The first that fits counts.
const TRAIN_KEYS: [(&str, &str); 10] = [
    ("kdry", "Kdry_rst"),
    ("kwet", "Kwet_rst"),
    ("emergency_build_up_s", "T_brake_emergency_s"),
    ("service_build_up_s", "T_brake_service_s"),
    ("gamma.emergency", "A_brake_emergency"),
    ("gamma.service", "A_brake_service"),
    ("normal_service", "A_brake_normal_service"),
    ("kn_uphill", "Kn_plus"),
    ("kn_downhill", "Kn_minus"),
    ("traction_cut_off_s", "T_traction_cut_off_s"),
];

pub(super) fn key_in_file(key: &str) -> &str {
    TRAIN_KEYS.iter().find(|(ours, _)| key.contains(ours)).map_or(key, |it| it.1)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
#[expect(non_snake_case, reason = "the fields are the file's keys")]
pub(super) struct TrainPart {
    r#type: TrainType,
    brake_position: Position,
    length_m: f64,
    max_speed_kmh: Option<Kmh>,
    rotating_mass_percent: Option<f64>,
    #[serde(default)]
    T_traction_cut_off_s: f64,
    service_brake_interface: Option<bool>,
    traction_cut_off_interface: Option<bool>,
    #[serde(default)]
    service_brake_feedback: bool,
    #[serde(default)]
    adhesion_independent_brake: bool,
    V_ura: Option<NumberOr<Inaccuracy, 50>>,
    #[serde(default)]
    position_inaccuracy_m: Metres,
    #[serde(default)]
    A_est_ms2: Within<-5, 5>,
    /// It matters only in level 1.
    #[serde(rename = "antenna_to_front_m")]
    _antenna_to_front_m: Option<Metres>,
    brake_percentage: Option<f64>,
    A_brake_emergency: Option<Stepped<5>>,
    A_brake_service: Option<Stepped<5>>,
    Kdry_rst: Option<Stepped<2>>,
    Kwet_rst: Option<Stepped<2>>,
    T_brake_emergency_s: Option<f64>,
    T_brake_service_s: Option<f64>,
    A_brake_normal_service: Option<Stepped<5>>,
    Kn_plus: Option<Stepped<10>>,
    Kn_minus: Option<Stepped<10>>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum TrainType {
    Gamma,
    Lambda,
}

#[derive(Deserialize)]
enum Position {
    #[serde(rename = "passenger_P")]
    PassengerP,
    #[serde(rename = "freight_P")]
    FreightP,
    #[serde(rename = "freight_G")]
    FreightG,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Inaccuracy {
    Subset041,
}

fn decelerations(steps: &Stepped<5>) -> Vec<DecelerationStep> {
    steps.map(|from_kmh, deceleration_ms2| DecelerationStep { from_kmh, deceleration_ms2 })
}

impl TrainPart {
    pub(super) fn train(&self, line_speed: Speed) -> Result<Train, BrakingError> {
        let max_speed = self.max_speed_kmh.map_or(line_speed, |it| Speed::from_kmh(it.0));
        require(self.length_m != 0.0, "length_m", "must be above 0")?;
        Train::new(&self.braking()?, Distance::from_metres(self.length_m), max_speed)
    }

    pub(super) fn speed_under_reading(&self) -> Option<Speed> {
        match self.V_ura {
            Some(NumberOr::Number(kmh)) => Some(Speed::from_kmh(kmh)),
            Some(NumberOr::Word(Inaccuracy::Subset041)) | None => None,
        }
    }

    pub(super) fn position_inaccuracy(&self) -> Distance {
        Distance::from_metres(self.position_inaccuracy_m.0)
    }

    pub(super) fn acceleration(&self) -> Acceleration {
        Acceleration::from_mps2(self.A_est_ms2.0)
    }

    fn braking(&self) -> Result<Braking, BrakingError> {
        let is_gamma = self.r#type == TrainType::Gamma;
        require(
            is_gamma || self.brake_percentage.is_some(),
            "brake_percentage",
            "is needed for a lambda train",
        )?;
        let kn = |steps: &Option<Stepped<10>>| {
            steps.iter().flat_map(|it| it.map(|from_kmh, kn_ms2| KnStep { from_kmh, kn_ms2 })).collect()
        };
        Ok(Braking {
            brake_position: match self.brake_position {
                Position::PassengerP => BrakePosition::PassengerP,
                Position::FreightP => BrakePosition::FreightP,
                Position::FreightG => BrakePosition::FreightG,
            },
            brake_percentage: self.brake_percentage.filter(|_| !is_gamma),
            gamma: is_gamma.then(|| self.gamma()).transpose()?,
            guidance: self.A_brake_normal_service.as_ref().map(|steps| Guidance {
                normal_service: decelerations(steps),
                kn_uphill: kn(&self.Kn_plus),
                kn_downhill: kn(&self.Kn_minus),
            }),
            traction_cut_off_s: self.T_traction_cut_off_s,
            rotating_mass_percent: self.rotating_mass_percent,
            service_brake_interface: self.service_brake_interface.unwrap_or(true),
            traction_cut_off_interface: self.traction_cut_off_interface.unwrap_or(true),
            service_brake_feedback: self.service_brake_feedback,
            adhesion_independent_brake: self.adhesion_independent_brake,
        })
    }

    fn gamma(&self) -> Result<Gamma, BrakingError> {
        fn needed<'a, T>(value: &'a Option<T>, key: &str) -> Result<&'a T, BrakingError> {
            value.as_ref().ok_or_else(|| BrakingError::new(key, "is needed for a gamma train"))
        }
        let emergency = needed(&self.A_brake_emergency, "A_brake_emergency")?;
        let (kdry, kwet) = (needed(&self.Kdry_rst, "Kdry_rst")?, needed(&self.Kwet_rst, "Kwet_rst")?);
        let step = |from_kmh| EmergencyStep {
            from_kmh,
            deceleration_ms2: emergency.above(from_kmh),
            kdry: Kdry::AtEveryLevel(kdry.above(from_kmh)),
            kwet: kwet.above(from_kmh),
        };
        Ok(Gamma {
            emergency: merged_starts(&[&emergency.0, &kdry.0, &kwet.0]).into_iter().map(step).collect(),
            service: decelerations(needed(&self.A_brake_service, "A_brake_service")?),
            emergency_build_up_s: *needed(&self.T_brake_emergency_s, "T_brake_emergency_s")?,
            service_build_up_s: *needed(&self.T_brake_service_s, "T_brake_service_s")?,
            degraded: Vec::new(),
        })
    }
}
