//! A network: its tracks, the equipment on them and the routes over them.

mod balises;
mod equipment;
mod file;
mod graph;
mod load;
mod model;
mod national;
mod national_packet;
mod routes;
mod topology;

pub use graph::{Direction, Exit, Position, Way};
pub use model::{BaliseGroup, Board, Joint, Layout, Points, Rbc, Route, Section, Track};
pub use national::{ContactReaction, NationalValues, NationalValuesFile};
