//! The world, through its mail alone.

mod accidents;
mod cabs;
mod coupling;
mod equipment;
mod radio;
mod rig;
mod running;
mod sensors;
mod sight;
mod wandering;
