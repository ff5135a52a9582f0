//! A network: its tracks, the equipment on them and the routes over them.

mod balises;
mod control_table;
mod crossings;
mod equipment;
mod file;
mod graph;
mod level_crossings;
mod load;
mod model;
mod national;
mod national_packet;
mod numbering;
mod overrides;
mod placing;
mod platform_doors;
mod protection;
mod routes;
mod station_balises;
mod telegrams;
mod topology;

pub use graph::{Direction, Exit, Position, Way};
pub use level_crossings::{CrossingControl, CrossingLine, LevelCrossing};
pub use model::{
    BaliseGroup, Board, Crossing, Fork, Joint, Layout, Overlap, Points, Rbc, Route, Section, Structure, Track,
};
pub use national::{ContactReaction, NationalValues, NationalValuesFile};
pub use platform_doors::PlatformDoors;
pub use station_balises::announced_stop;
