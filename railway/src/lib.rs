//! The track graph, rolling stock and their files.

mod chainage;
pub mod files;
mod fleet;
mod ids;
mod layout;
pub mod timetable;
mod unit_type;

pub use chainage::Chainage;
pub use fleet::{Consist, Member, Railway, Unit};
pub use ids::{
    BaliseGroupId, BoardId, CrossingId, JointId, LevelCrossingId, PointsId, RbcId, RouteId, SectionId, Table,
    TrackId, UnitId,
};
pub use layout::*;
pub use unit_type::{Brake, OdometerAccuracy, UnitType};
