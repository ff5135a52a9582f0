//! The console, driven through its mail, and its diagram.

mod console;
mod drawing;
mod model;
mod route_setting;

use etcs_railway::Layout;
use etcs_railway::files::Source;

const STATION: &str = include_str!("../../../library/layouts/station.toml");

fn load(layout: &str) -> Layout {
    Layout::load(&Source::new("layout", layout)).unwrap()
}
