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
mod running_back;
mod shunting;
mod train_data;
mod transitions;
mod trips;
mod ways;
