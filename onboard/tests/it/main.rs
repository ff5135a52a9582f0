//! The EVC, driven through its inputs and judged by its outputs.

mod bench;
mod combining;
mod operation;
mod protection;
