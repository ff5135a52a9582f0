//! Simulated drivers and dispatchers, in seats that a person can take over.
