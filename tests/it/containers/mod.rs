//! The image, in real containers: `cargo test --test it containers -- --ignored`.

mod compose;
mod failures;

use std::process::Command;
use std::sync::Once;

use crate::program::{call, output_of};

const TOKEN: &str = "for-this-test";

fn docker(arguments: &[&str]) -> String {
    output_of(Command::new("docker").args(arguments)).trim().to_owned()
}

fn build_image() {
    static BUILT: Once = Once::new();
    BUILT.call_once(|| drop(output_of(&mut script("build"))));
}

/// Without what Cargo tells a test, which would make it build everything again.
fn script(name: &str) -> Command {
    let mut command = Command::new(format!("{}/deploy/{name}", env!("CARGO_MANIFEST_DIR")));
    let told = std::env::vars().map(|(name, _)| name);
    for name in
        told.filter(|name| ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|start| name.starts_with(start)))
    {
        command.env_remove(name);
    }
    command
}

#[test]
#[ignore = "needs Docker"]
fn the_image_is_small_and_does_not_run_as_root() {
    build_image();
    let inspect = |field: &str| docker(&["image", "inspect", "--format", field, "etcs-lab"]);
    assert!(inspect("{{.Size}}").parse::<u64>().unwrap() < 50_000_000);
    assert_eq!(inspect("{{.Config.User}}"), "65532:65532");
}

#[test]
#[ignore = "needs a release build"]
fn the_archive_runs_the_main_job_outside_the_checkout() {
    let (folder, archive) = (tempfile::tempdir().unwrap(), output_of(&mut script("archive")));
    output_of(
        Command::new("tar").args(["--strip-components=1", "-xzf", archive.trim(), "-C"]).arg(folder.path()),
    );
    let mut run = Command::new(folder.path().join("etcs-lab"));
    let run =
        run.current_dir(folder.path()).args(["run", "combine-opposite", "--bus", "--json"]).output().unwrap();
    let outcome: serde_json::Value = serde_json::from_slice(&run.stdout).unwrap();
    assert!(
        run.status.success()
            && outcome["digest"] == call(&["run", "combine-opposite", "--json"]).rows()[0]["digest"]
    );
    assert!(folder.path().join("proto/etcs_lab/api/v1/lab.proto").exists());
}
