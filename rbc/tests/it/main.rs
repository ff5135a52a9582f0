//! The RBC through its mail alone, with trains that speak in real bits.

mod authorities;
mod bad_mail;
mod bench;
mod combining;
mod locating;
mod sessions;
mod standstill;
mod trips;
mod withdrawal;
