//! What is physically so: trains, track equipment and the radio network. `docs/world.md` gives the model.

mod ahead;
mod balises;
mod controls;
mod couplers;
mod detection;
mod dynamics;
mod faults;
mod field;
mod fouling;
mod interference;
mod movement;
mod odometer;
mod radio;
mod sight;
mod signals;
mod train;
mod unit;
mod world;

pub use world::World;
