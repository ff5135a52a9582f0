//! Generates the Rust types from the `.proto` files, without `protoc`.

use std::error::Error;
use std::fs;
use std::path::Path;

use protox::prost::Message;

const FOLDER: &str = "etcs_lab/v1";

/// Large or rare parts are boxed, so that the frequent messages are cheap to move.
const BOXED: &[&str] = &[
    "Mail.payload.fault",
    "Mail.payload.ato_status",
    "Mail.payload.ato_supervision",
    "CabView.ato",
    "Mail.payload.vehicle_sensors",
    "Mail.payload.vehicle_status",
    "Mail.payload.peer_message",
    "EvcDisplay.state",
    "EvcDisplay.planning",
    "CabView.screen",
    "CabView.surroundings",
    "Surroundings.scenery",
    "Mail.payload.cab_view",
    "Mail.payload.console_view",
    "Mail.payload.call",
    "Mail.payload.handover_message",
    "Mail.payload.rbc_command",
    "Mail.payload.reminder",
    "Mail.payload.crossing_report",
    "CabInput.action.call",
    "TrainReports.orders",
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut files =
        fs::read_dir(FOLDER)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "proto"));
    files.sort();
    let descriptors = protox::compile(files, ["."])?;

    // Every recording carries these, and comments and line numbers would be most of their size.
    let mut bare = descriptors.clone();
    bare.file.iter_mut().for_each(|file| file.source_code_info = None);
    fs::write(Path::new(&std::env::var("OUT_DIR")?).join("descriptors.bin"), bare.encode_to_vec())?;
    pbjson_build::Builder::new()
        .register_descriptors(&descriptors.encode_to_vec())?
        .emit_fields()
        .build(&[".etcs_lab"])?;

    let mut config = prost_build::Config::new();
    for field in BOXED {
        config.boxed(format!(".etcs_lab.v1.{field}"));
    }
    Ok(config.compile_fds(descriptors)?)
}
