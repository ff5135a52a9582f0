//! Packets (7.4).

mod authority;
mod balises;
mod conditions;
mod infill;
mod national;
mod orders;
mod profiles;
mod restrictions;
mod text;
mod track;
mod train;
mod version_1;

pub use authority::*;
pub use balises::*;
pub use conditions::*;
pub use infill::*;
pub use national::*;
pub use orders::*;
pub use profiles::*;
pub use restrictions::*;
pub use text::*;
pub use track::*;
pub use train::*;
