mod bad_files;
mod claims;
mod derived_routes;
mod junctions;
mod placed_balises;
mod saved_text;
mod saved_timetables;

use etcs_railway::Layout;
use etcs_railway::files::Source;

const STATION: &str = include_str!("../../../library/layouts/station.toml");
const JUNCTION: &str = include_str!("junction.toml");

fn layout(text: &str) -> Layout {
    Layout::load(&Source::new("test.toml", text)).unwrap_or_else(|errors| panic!("{errors}"))
}
