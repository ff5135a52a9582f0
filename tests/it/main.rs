//! Tests through the program.

mod browser;
mod campaign;
mod codec;
mod command_line;
mod curves;
mod import;
mod pages;
#[cfg(target_os = "linux")]
mod processes;
mod program;
mod recordings;
