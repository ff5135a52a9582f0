//! The speed restriction that ensures a permitted braking distance (3.11.11).

use etcs_units::{Distance, Gradient, Seconds, Speed};

use crate::curve::Pen;
use crate::fixed::{ebi_speed, sbi_speed};
use crate::model::{Effort, Model};
use crate::release::highest_speed;
use crate::zones::{Conditions, Zone};

/// T41: from a balise to the brake command (SUBSET-041 5.2.1.1).
const PROCESSING_DELAY: Seconds = Seconds::from_secs(1.0);
/// 3.11.11.6
const RESOLUTION_KMH: f64 = 5.0;

/// One section of packet 52.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PermittedBrakingDistance {
    pub distance: Distance,
    pub gradient: Gradient,
    /// The train must stop with the service brake, not only with the emergency brake.
    pub with_service_brake: bool,
}

impl PermittedBrakingDistance {
    /// `line` holds what applies everywhere: the driver's choice of adhesion, and brakes that are not active.
    pub(crate) fn speed(&self, model: &Model, line: Conditions, antenna_to_front: Distance) -> Speed {
        let conditions = Conditions { gradient: self.gradient, ..line };
        let pen = Pen { model, zones: &[Zone { start: -Distance::INFINITY, conditions }] };
        let [ebd, sbd] =
            [Effort::Safe, Effort::Expected].map(|effort| pen.to(effort, self.distance, Speed::ZERO));
        let waits = self.with_service_brake && model.has_service_brake_for_targets();
        let service_delay = if waits { model.build_up(Speed::ZERO).service } else { Seconds::ZERO };
        let emergency_delay = PROCESSING_DELAY + model.unaided_emergency_delay(Speed::ZERO);
        let highest = highest_speed(Speed::ZERO, |ceiling| {
            let speed = if self.with_service_brake { sbi_speed(ceiling) } else { ebi_speed(ceiling) };
            let actual = speed + model.predicted_compensation(speed);
            let unbraked = antenna_to_front + speed * service_delay;
            unbraked + actual * emergency_delay <= ebd.place_of(actual)
                && (!self.with_service_brake || unbraked + speed * PROCESSING_DELAY <= sbd.place_of(speed))
        });
        Speed::from_kmh((highest.kmh() / RESOLUTION_KMH).floor() * RESOLUTION_KMH)
    }
}
