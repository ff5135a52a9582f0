//! The `national_values` part of a study's file.

use etcs_units::{Acceleration, Distance, Speed};
use serde::Deserialize;

use super::Kmh;
use super::numbers::{Stepped, Within, merged_starts};
use crate::braking::BrakingError;
use crate::national::{NationalValues, PassengerKv, ReducedAdhesion};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
#[expect(non_snake_case, reason = "the fields are the file's keys")]
pub(super) struct NationalPart {
    Q_NVSBTSMPERM: Option<bool>,
    Q_NVINHSMICPERM: Option<bool>,
    Q_NVGUIPERM: Option<bool>,
    Q_NVSBFBPERM: Option<bool>,
    M_NVAVADH: Option<Within<0, 1>>,
    V_NVREL: Option<Kmh>,
    A_NVMAXREDADH1: Option<Within<0, 3>>,
    A_NVMAXREDADH2: Option<Within<0, 3>>,
    A_NVMAXREDADH3: Option<Within<0, 3>>,
    Kv_int: Option<Stepped<3>>,
    Kv_int_b: Option<Stepped<3>>,
    A_NVP12: Option<Within<0, 4>>,
    A_NVP23: Option<Within<0, 4>>,
    Kr_int: Option<Stepped<2>>,
    Kt_int: Option<Within<0, 2>>,
}

impl NationalPart {
    pub(super) fn values(&self) -> Result<NationalValues, BrakingError> {
        let default = NationalValues::default();
        let most = [self.A_NVMAXREDADH1, self.A_NVMAXREDADH2, self.A_NVMAXREDADH3]
            .map(|given| given.map(|it| ReducedAdhesion::MaxDeceleration(Acceleration::from_mps2(it.0))));
        let kv_freight = self.Kv_int.as_ref().map(|it| it.map(|kmh, kv| (Speed::from_kmh(kmh), kv)));
        let kr = self.Kr_int.as_ref().map(|it| it.map(|metres, kr| (Distance::from_metres(metres), kr)));
        Ok(NationalValues {
            release_speed: self.V_NVREL.map_or(default.release_speed, |it| Speed::from_kmh(it.0)),
            service_brake_in_target_monitoring: self
                .Q_NVSBTSMPERM
                .unwrap_or(default.service_brake_in_target_monitoring),
            guidance_curves: self.Q_NVGUIPERM.unwrap_or(default.guidance_curves),
            service_brake_feedback: self.Q_NVSBFBPERM.unwrap_or(default.service_brake_feedback),
            ignore_speed_inaccuracy: self.Q_NVINHSMICPERM.unwrap_or(default.ignore_speed_inaccuracy),
            available_adhesion: self.M_NVAVADH.map_or(default.available_adhesion, |it| it.0),
            reduced_adhesion: std::array::from_fn(|index| {
                most[index].unwrap_or(default.reduced_adhesion[index])
            }),
            kv_freight: kv_freight.unwrap_or(default.kv_freight),
            kv_passenger: self.passenger_kv()?.unwrap_or(default.kv_passenger),
            kr: kr.unwrap_or(default.kr),
            kt: self.Kt_int.map_or(default.kt, |it| it.0),
            ..default
        })
    }

    fn passenger_kv(&self) -> Result<Option<PassengerKv>, BrakingError> {
        let (a, b, weak, strong) = match (&self.Kv_int, &self.Kv_int_b, self.A_NVP12, self.A_NVP23) {
            (None, None, ..) => return Ok(None),
            (Some(a), None, ..) => (a, a, 0.0, 0.0),
            (Some(a), Some(b), Some(weak), Some(strong)) if weak.0 <= strong.0 => (a, b, weak.0, strong.0),
            _ => return Err(BrakingError::new("Kv_int_b", "needs `Kv_int`, and `A_NVP12` up to `A_NVP23`")),
        };
        let step = |kmh| (Speed::from_kmh(kmh), [a.above(kmh), b.above(kmh)]);
        Ok(Some(PassengerKv {
            weak_brakes: Acceleration::from_mps2(weak),
            strong_brakes: Acceleration::from_mps2(strong),
            steps: merged_starts(&[&a.0, &b.0]).into_iter().map(step).collect(),
        }))
    }
}
