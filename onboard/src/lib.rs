//! The on-board computer (EVC).
