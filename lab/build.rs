//! Cargo does not see into `include_dir!`, so it is told which folders are embedded.

fn main() {
    for folder in ["../library", "page", "../dmi/page", "../dispatcher/page"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
