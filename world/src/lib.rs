//! What is physically so: trains, track equipment and the radio network. `docs/world.md` gives the model.

mod ahead;
mod ato;
mod balises;
mod controls;
mod couplers;
mod crossings;
mod dangers;
mod detection;
mod doors;
mod dynamics;
mod faults;
mod field;
mod fouling;
mod interference;
mod line;
mod mail;
mod movement;
mod odometer;
mod plan;
mod platforms;
mod radio;
mod scenery;
mod sight;
mod signals;
mod surroundings;
mod train;
mod unit;
mod vehicle_sensors;
mod watchdogs;
mod world;

pub use world::World;
