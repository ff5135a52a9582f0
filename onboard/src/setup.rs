//! What an EVC is given before a run.

use etcs_proto::Level;
use etcs_subset026::{BaliseGroupId, NationalValues, RbcId};
use etcs_supervision::Braking;
use etcs_units::{Distance, Speed};

/// The configuration of one unit's EVC.
#[derive(Clone, Debug)]
pub struct EvcSetup {
    /// The unit's index, which is also that of its DMI.
    pub unit: u32,
    /// NID_ENGINE
    pub engine: u32,
    pub length: Distance,
    /// From each end of the unit to the balise antenna near it.
    pub antenna_from_end: Distance,
    pub odometer_accuracy: OdometerAccuracy,
    pub max_speed: Speed,
    pub braking: Braking,
    pub stored: StoredData,
}

/// The error that the odometer declares: `fixed`, plus `share` of the distance run since the last balise group.
#[derive(Clone, Copy, Debug)]
pub struct OdometerAccuracy {
    pub fixed: Distance,
    pub share: f64,
}

/// What the EVC remembers from before the run. Without a valid position the driver must confirm the level
/// and the RBC (5.4.3.2 D2).
#[derive(Clone, Debug, Default)]
pub struct StoredData {
    pub level: Option<Level>,
    pub rbc: Option<RbcId>,
    /// Without them the defaults of A.3.2 apply.
    pub national_values: Option<NationalValues>,
    pub position: Option<StoredPosition>,
}

/// The last relevant balise group.
#[derive(Clone, Copy, Debug)]
pub struct StoredPosition {
    pub lrbg: BaliseGroupId,
    /// On the odometer's axis, where end A starts at zero and end B at minus the unit's length.
    pub place: Distance,
    /// The group's nominal direction is the one in which end A points.
    pub nominal_towards_a: bool,
    pub valid: bool,
}
