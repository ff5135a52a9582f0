//! A unit's cabs: display, desk and view ahead, and their page.
//!
//! A bare clause, table or figure number refers to ERA_ERTMS_015560 3.6.0, touch screen technology.

mod ahead;
mod ato;
mod button;
mod cab;
mod data_view;
mod dialogue;
mod display;
mod dutch;
mod entry;
mod fields;
mod gauge;
mod keyboard;
mod language;
mod life;
mod node;
mod orders;
mod pad;
mod planning;
mod preferences;
mod prospect;
mod sounds;
mod symbols;
mod texts;
mod windows;

pub use node::Dmi;
