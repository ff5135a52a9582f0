//! The world, through its mail alone.

mod accidents;
mod ato;
mod cabs;
mod coupling;
mod defects;
mod doors;
mod equipment;
mod interference;
mod radio;
mod rig;
mod running;
mod sensors;
mod sight;
mod surroundings;
mod wandering;
mod watchdogs;
