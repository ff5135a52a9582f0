//! Modes, procedures and levels (SUBSET-026 chapters 4 to 6).

mod acceptance;
mod causes;
mod deletion;
mod display;
mod entries;
mod handover;
mod levels;
mod missions;
mod national_system;
mod overriding;
mod shunting;
mod transitions;
mod trips;
mod ways;
