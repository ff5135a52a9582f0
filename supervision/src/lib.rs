//! Speed and distance monitoring after SUBSET-026 3.11 and 3.13.
//!
//! Every place is a [`Distance`](etcs_units::Distance) on one axis that grows in the train's direction.
//! Give a [`Supervisor`] its [`Train`], [`NationalValues`] and [`Track`] when they change, and the train's
//! [`Motion`] every tick. It answers with a [`Supervision`]: the commands and what the driver is shown.

mod braking;
mod commands;
mod conversion;
mod curve;
mod feedback;
mod fixed;
mod limits;
mod model;
mod monitor;
mod national;
mod outlook;
mod permitted_distance;
mod perturbation;
mod plan;
mod profile;
mod release;
mod signals;
mod steps;
mod study;
mod supervisor;
mod track;
mod train;
mod zones;

pub use braking::{
    BrakePosition, Braking, BrakingError, DecelerationStep, DegradedBrakes, EmergencyStep, Gamma, Guidance,
    Kdry, KnStep, SpecialBrake,
};
pub use fixed::speed_inaccuracy;
pub use national::{NationalValues, PassengerKv, ReducedAdhesion};
pub use permitted_distance::PermittedBrakingDistance;
pub use profile::SpeedStep;
pub use signals::{Commands, DisplayedTarget, Monitoring, Motion, Status, Supervision};
pub use study::{LimitsRow, Study, StudyError, StudyFile};
pub use supervisor::Supervisor;
pub use track::{
    Authority, BrakeInhibition, InhibitedBrake, ReferenceGroup, ReleaseSpeed, Restriction, Slope, Stretch,
    TemporaryStop, Track,
};
pub use train::Train;
