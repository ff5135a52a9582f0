//! The RBC through its mail alone, with trains that speak in real bits.

mod acceptance;
mod authorities;
mod bad_mail;
mod bench;
mod combining;
mod crossings;
mod emergency_stops;
mod handover;
mod levels;
mod locating;
mod message_sizes;
mod overlaps;
mod recovery;
mod restrictions;
mod sessions;
mod shunting;
mod staff_responsible;
mod standstill;
mod trips;
mod withdrawal;
