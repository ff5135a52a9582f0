//! Generates the gRPC service, and tells Cargo which folders `include_dir!` embeds, since it does not see that.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    for folder in ["../library", "page", "../dmi/page", "../dispatcher/page", "../proto/etcs_lab"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    #[cfg(feature = "stack")]
    generate_service()?;
    Ok(())
}

#[cfg(feature = "stack")]
fn generate_service() -> Result<(), Box<dyn Error>> {
    use protox::prost::Message;

    let descriptors = protox::compile(["etcs_lab/api/v1/lab.proto"], ["../proto"])?;
    let path = std::path::Path::new(&std::env::var("OUT_DIR")?).join("api.bin");
    std::fs::write(path, descriptors.encode_to_vec())?;
    let builder =
        tonic_prost_build::configure().build_transport(false).extern_path(".etcs_lab.v1", "::etcs_proto");
    Ok(builder.compile_fds(descriptors)?)
}
