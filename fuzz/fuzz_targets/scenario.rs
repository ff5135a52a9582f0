#![no_main]

#[path = "../../tests/it/any_file.rs"]
mod any_file;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(any_file::load("scenario", bytes)));
