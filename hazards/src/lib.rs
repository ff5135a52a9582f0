//! The monitor, which judges a run from the truth.
