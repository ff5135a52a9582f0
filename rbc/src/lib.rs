//! The radio block centre.
