//! Small RailJSON files, imported and then loaded.

mod any_network;
mod bad_networks;
mod networks;
mod rolling_stock;

use etcs_railway::Layout;
use etcs_railway::files::Source;
use serde_json::{Value, json};

/// A network under construction.
#[derive(Clone)]
struct Network(Value);

impl Network {
    fn new(tracks: &[(&str, f64)]) -> Self {
        let tracks: Vec<_> = tracks.iter().map(|(id, length)| json!({"id": id, "length": length})).collect();
        Self(json!({"version": "3.4.12", "track_sections": tracks}))
    }

    /// 1000 m of track `t`, with a signal and its detector in the middle.
    fn line() -> Self {
        Self::new(&[("t", 1000.0)]).signal("S", "t", 480.0, true).detector("D", "t", 500.0)
    }

    fn with(mut self, list: &str, object: Value) -> Self {
        match self.0[list].as_array_mut() {
            Some(objects) => objects.push(object),
            None => self.0[list] = json!([object]),
        }
        self
    }

    fn signal(self, id: &str, track: &str, at: f64, up: bool) -> Self {
        let direction = if up { "START_TO_STOP" } else { "STOP_TO_START" };
        self.with("signals", json!({"id": id, "track": track, "position": at, "direction": direction}))
    }

    fn detector(self, id: &str, track: &str, at: f64) -> Self {
        self.with("detectors", json!({"id": id, "track": track, "position": at}))
    }

    fn buffer_stop(self, id: &str, track: &str, at: f64) -> Self {
        self.with("buffer_stops", json!({"id": id, "track": track, "position": at}))
    }

    /// Each port has a track, and whether it is that track's end.
    fn switch(self, id: &str, kind: &str, ports: &[(&str, &str, bool)]) -> Self {
        let port = |&(port, track, end): &(&str, &str, bool)| {
            (port.to_owned(), json!({"track": track, "endpoint": if end { "END" } else { "BEGIN" }}))
        };
        let ports: serde_json::Map<_, _> = ports.iter().map(port).collect();
        self.with("switches", json!({"id": id, "switch_type": kind, "ports": ports}))
    }

    /// The layout and the report.
    fn import(&self) -> (Layout, String) {
        let imported = etcs_import::railjson(&Source::new("net.json", self.0.to_string()));
        let imported = imported.unwrap_or_else(|errors| panic!("{errors}\n{}", self.0));
        (Layout::load(&Source::new("net.toml", imported.text)).unwrap(), imported.report.to_string())
    }
}

fn refusal(text: &str) -> String {
    etcs_import::railjson(&Source::new("net.json", text)).unwrap_err().to_string()
}

fn routes(layout: &Layout) -> Vec<&str> {
    let mut names: Vec<_> = layout.routes.names().collect();
    names.sort_unstable();
    names
}

#[track_caller]
fn assert_says(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "no `{wanted}` in:\n{text}");
}
