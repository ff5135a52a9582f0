//! Tests through the program.

mod browser;
mod command_line;
mod pages;
#[cfg(target_os = "linux")]
mod processes;
mod program;
