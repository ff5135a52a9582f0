//! What goes in and comes out every tick.

use etcs_units::{Acceleration, Distance, Seconds, Speed};

/// The odometer's view of the train.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    /// The estimated speed, without a sign. Exactly zero means standstill.
    pub speed: Speed,
    /// V_ura: by how much the true speed may be higher. See [`speed_inaccuracy`](crate::speed_inaccuracy).
    pub speed_under_reading: Speed,
    pub acceleration: Acceleration,
    pub min_safe_front: Distance,
    pub estimated_front: Distance,
    pub max_safe_front: Distance,
    /// How far the brake pipe's pressure is below its running value. Read only with service brake feedback.
    pub brake_pipe_drop_kpa: f64,
}

impl Motion {
    pub(crate) fn is_standstill(&self) -> bool {
        self.speed <= Speed::ZERO
    }

    pub(crate) fn confidence_interval(&self) -> Distance {
        self.max_safe_front - self.min_safe_front
    }

    /// How far the true front end may be ahead of the estimated one.
    pub(crate) fn lead(&self) -> Distance {
        self.max_safe_front - self.estimated_front
    }
}

/// 3.13.10.1.2
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Monitoring {
    #[default]
    Ceiling,
    Target,
    Release,
}

/// The supervision status, from the mildest up (3.13.10.1.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Normal,
    Indication,
    Overspeed,
    Warning,
    Intervention,
}

/// The commands to the train interface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Commands {
    pub traction_cut_off: bool,
    pub service_brake: bool,
    pub emergency_brake: bool,
}

/// The most relevant displayed target (3.13.10.4.2).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DisplayedTarget {
    pub speed: Speed,
    /// The distance to show, which for a speed reduction ends a little short of the place (3.13.10.4.7).
    pub distance: Distance,
}

/// The result of one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Supervision {
    pub monitoring: Monitoring,
    pub status: Status,
    pub commands: Commands,
    /// V_MRSP: the lowest restriction between the min and the max safe front end.
    pub ceiling_speed: Speed,
    pub permitted_speed: Speed,
    /// The SBI speed. Always valid and never below the permitted speed; the DMI shows it from Overspeed up.
    pub intervention_speed: Speed,
    /// Present while the displayed target is an end of authority that has one.
    pub release_speed: Option<Speed>,
    /// Always present in target and release speed monitoring. In ceiling speed monitoring, only where the
    /// national values ask for it.
    pub target: Option<DisplayedTarget>,
    /// In this tick a target began to be supervised or took another's place: the driver is to be informed.
    pub target_changed: bool,
    /// In ceiling speed monitoring, the distance to the first Indication location, for the planning area.
    pub indication_distance: Option<Distance>,
    /// The place of the target that it belongs to.
    pub indication_target: Option<Distance>,
    /// Present only while it is to be shown (3.13.10.3.10).
    pub time_to_indication: Option<Seconds>,
}
