//! Gives any bytes at all to one of the loaders, which must not panic. The fuzz targets run this too.

use std::path::Path;

use etcs_lab_core::{Recording, Scenario, check_file};
use etcs_railway::files::Source;
use etcs_railway::{Layout, UnitType};
use etcs_supervision::Study;

/// Where a timetable's trains are planned.
const CORRIDOR: &str = "kind = 'scenario'
version = 1
layout = 'corridor'
units.2401 = { type = 'sprinter', track = 'W2', at_m = 320, direction = 'up' }
units.4074 = { type = 'intercity', track = 'W1', at_m = 320, direction = 'up' }
units.2402 = { type = 'sprinter', track = 'Z1', at_m = 50, direction = 'down' }
";

/// Gives the refusal, if there is one.
pub(crate) fn load(format: &str, bytes: &[u8]) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(if format == "timetable_csv" { "input.csv" } else { "input" });
    std::fs::write(&path, bytes).unwrap();
    let result = load_file(format, &path).map_err(|error| error.to_string());
    assert_ne!(result, Err(String::new()), "a refusal must say why");
    result
}

fn load_file(format: &str, path: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let name = path.to_str().unwrap();
    let source = || Source::read(path).map_err(|error| error.to_string());
    match format {
        "layout" => drop(Layout::load(&source()?)?.control_table()),
        "train" => drop(UnitType::load(&source()?)?),
        "scenario" => drop(Scenario::load(name)?),
        "assumptions" => drop(check_file(name)?),
        "timetable_csv" | "timetable_toml" => {
            let scenario = path.with_file_name("scenario.toml");
            std::fs::write(&scenario, format!("{CORRIDOR}timetable = '{name}'")).unwrap();
            Scenario::load(scenario.to_str().unwrap())?;
        }
        "railjson" => drop(etcs_import::railjson(&source()?)?),
        "curves" => {
            let source = source()?;
            let file = source.json().map_err(|error| error.to_string())?;
            drop(Study::new(file, &source.text).map_err(|error| error.cause)?.svg());
        }
        "recording" => drop(Recording::open(path)?.play(None)?),
        _ => panic!("there is no format `{format}`"),
    }
    Ok(())
}
