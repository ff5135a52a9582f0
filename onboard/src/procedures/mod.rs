//! The procedures of chapter 5.

mod emergency;
mod levels;
mod mission;
mod overriding;
mod shunting;
mod train_data;

pub(crate) use levels::{Levels, Table};
pub(crate) use mission::Mission;
pub(crate) use overriding::{Override, StaffResponsible};
pub(crate) use shunting::Shunting;
