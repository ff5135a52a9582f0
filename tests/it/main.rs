//! Tests through the program.

mod any_file;
mod api;
mod authoring;
mod bench;
mod browser;
mod campaign;
mod codec;
mod command_line;
#[cfg(target_os = "linux")]
mod containers;
mod curves;
mod import;
mod lab;
mod manual;
mod mutations;
mod pages;
#[cfg(target_os = "linux")]
mod processes;
mod program;
mod python;
mod recordings;
mod saved_files;
mod secured_bus;
mod server;
