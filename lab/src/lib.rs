//! Scenarios, and assembling and judging a run.
