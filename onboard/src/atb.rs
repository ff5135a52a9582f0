//! The one national system: the Dutch ATB-EG in its simplest form.
//!
//! The speed steps are the real ones. The margin, the time to react and the test for braking are assumptions.

use etcs_proto::Mode;
use etcs_proto::speed_info::Status;
use etcs_units::{Acceleration, Seconds, Speed, Tick};

use crate::Evc;
use crate::brakes::Reason;

/// The speeds that a track code can mean. No code means the lowest, below which nothing is supervised.
const STEPS_KMH: [u32; 5] = [40, 60, 80, 130, 140];
const MARGIN: Speed = Speed::from_kmh(3.0);
const TIME_TO_REACT: Seconds = Seconds::from_secs(5.0);
/// Coasting does less, so the driver counts as braking.
const BRAKING: Acceleration = Acceleration::from_mps2(-0.25);

#[derive(Debug, Default)]
pub(crate) struct Atb {
    /// Set while the train is too fast and does not brake.
    intervenes: Option<Tick>,
}

impl Evc {
    pub(crate) fn atb_speed(&self) -> Speed {
        let code = self.inputs.track_code_kmh.filter(|code| STEPS_KMH.contains(code));
        Speed::from_kmh(code.unwrap_or(STEPS_KMH[0]).into())
    }

    pub(crate) fn atb_status(&self) -> Status {
        if self.brakes.has(Reason::NationalSystem) {
            Status::Intervention
        } else if self.atb.intervenes.is_some() {
            Status::Warning
        } else if self.position.speed() > self.atb_speed() {
            Status::Overspeed
        } else {
            Status::Normal
        }
    }

    pub(crate) fn watch_national_system(&mut self) {
        let too_fast = self.mode == Mode::Sn && self.position.speed() > self.atb_speed() + MARGIN;
        if !too_fast || self.position.acceleration() <= BRAKING {
            self.atb.intervenes = None;
        } else if self.clock.is_due(*self.atb.intervenes.get_or_insert(self.clock.now() + TIME_TO_REACT)) {
            self.brake_for(Reason::NationalSystem);
        }
    }
}
