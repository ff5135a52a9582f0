//! Triggers and revokes the commands and the supervision status (3.13.10, tables 5 to 15).

use etcs_units::{Distance, Speed};

use crate::fixed::{ebi_speed, sbi_speed, warning_speed};
use crate::limits::{Limits, Target, TargetKind};
use crate::model::Model;
use crate::signals::{Commands, Monitoring, Status};

/// The highest limit that the train is beyond. The tables' rows come down to this: a row for the ceiling and
/// a row for a target differ only in which of the two is the worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Excess {
    None,
    Permitted,
    Warning,
    ServiceIntervention,
    EmergencyIntervention,
}

impl Excess {
    fn highest([permitted, warning, sbi, ebi]: [bool; 4]) -> Self {
        match () {
            () if ebi => Self::EmergencyIntervention,
            () if sbi => Self::ServiceIntervention,
            () if warning => Self::Warning,
            () if permitted => Self::Permitted,
            () => Self::None,
        }
    }

    /// Table 5
    pub(crate) fn over_ceiling(speed: Speed, ceiling: Speed) -> Self {
        if speed <= ceiling {
            return Self::None;
        }
        Self::highest(
            [ceiling, warning_speed(ceiling), sbi_speed(ceiling), ebi_speed(ceiling)].map(|it| speed > it),
        )
    }

    /// Tables 8 and 9
    pub(crate) fn towards(
        target: &Target,
        limits: &Limits,
        release: Speed,
        speed: Speed,
        front: Distance,
    ) -> Self {
        let by_place =
            Self::highest([limits.permitted, limits.warning, limits.sbi, limits.ebi].map(|it| front > it));
        by_place.min(Self::possible_at(target, release, speed))
    }

    /// The worst that a target can make of a speed, however near it is.
    pub(crate) fn possible_at(target: &Target, release: Speed, speed: Speed) -> Self {
        match target.kind {
            TargetKind::SpeedDecrease | TargetKind::LimitOfAuthority => {
                Self::over_ceiling(speed, target.speed)
            }
            TargetKind::EndOfAuthority => Self::over_release(speed, release),
            TargetKind::StaffResponsibleEnd => Self::over_release(speed, Speed::ZERO),
        }
    }

    /// Table 13
    pub(crate) fn over_release(speed: Speed, release: Speed) -> Self {
        if speed > release { Self::EmergencyIntervention } else { Self::None }
    }
}

/// Each command holds until its revocation condition is met (3.13.10.2.2).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Latches {
    pub(crate) status: Status,
    traction_cut_off: bool,
    service_brake: bool,
    /// The emergency brake, standing in for the service brake and revoked like it (3.13.10.2.4).
    stand_in: bool,
    emergency_brake: bool,
}

impl Latches {
    pub(crate) fn update(&mut self, model: &Model, monitoring: Monitoring, excess: Excess, standstill: bool) {
        let braking = &model.train.braking;
        let within_limits = excess == Excess::None;

        // 3.13.10.6.3
        let cuts_off = monitoring == Monitoring::Target && braking.traction_cut_off_interface;
        self.traction_cut_off =
            cuts_off && !within_limits && (self.traction_cut_off || excess >= Excess::Warning);

        if within_limits || monitoring == Monitoring::Release {
            // 3.13.10.6.4
            (self.service_brake, self.stand_in) = (false, false);
        } else if excess >= Excess::ServiceIntervention {
            // 3.13.10.2.3. A service brake that is on already stays the only one (3.13.10.6.2.1).
            let available = match monitoring {
                Monitoring::Ceiling => braking.service_brake_interface,
                _ => model.has_service_brake_for_targets(),
            };
            self.service_brake |= available;
            self.stand_in |= !self.service_brake;
        }

        let releases_early = model.national.early_emergency_release && monitoring != Monitoring::Release;
        self.emergency_brake &= !(standstill || (releases_early && within_limits));
        self.emergency_brake |= excess == Excess::EmergencyIntervention;

        self.status = match excess {
            // 3.13.10.2.5
            _ if self.service_brake || self.stand_in || self.emergency_brake => Status::Intervention,
            Excess::None if monitoring == Monitoring::Ceiling => Status::Normal,
            Excess::None => Status::Indication,
            Excess::Permitted if self.status != Status::Warning => Status::Overspeed,
            _ => Status::Warning,
        };
    }

    pub(crate) fn commands(&self) -> Commands {
        Commands {
            traction_cut_off: self.traction_cut_off,
            service_brake: self.service_brake,
            emergency_brake: self.emergency_brake || self.stand_in,
        }
    }
}
