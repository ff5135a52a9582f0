//! The parts of a RailJSON network that are read. Its units are m, m/s and permille.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::Report;
use crate::report::Heading::Ignored;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Network {
    pub(super) track_sections: Vec<TrackSection>,
    pub(super) switches: Vec<Switch>,
    #[serde(alias = "switch_types")]
    pub(super) extended_switch_types: Vec<SwitchType>,
    pub(super) signals: Vec<Signal>,
    pub(super) detectors: Vec<Marker>,
    pub(super) buffer_stops: Vec<Marker>,
    pub(super) speed_sections: Vec<SpeedSection>,
    pub(super) operational_points: Vec<OperationalPoint>,
    /// Older versions keep links apart from switches.
    pub(super) track_section_links: Vec<Link>,
    #[serde(flatten)]
    others: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
pub(super) struct TrackSection {
    pub(super) id: String,
    pub(super) length: f64,
    #[serde(default)]
    pub(super) slopes: Vec<Slope>,
    pub(super) geo: Option<LineString>,
    #[serde(default)]
    curves: Vec<IgnoredAny>,
    #[serde(default)]
    loading_gauge_limits: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
pub(super) struct LineString {
    pub(super) coordinates: Vec<Vec<f64>>,
}

#[derive(Deserialize)]
pub(super) struct Slope {
    pub(super) begin: f64,
    pub(super) end: f64,
    pub(super) gradient: f64,
}

#[derive(Deserialize)]
pub(super) struct Switch {
    pub(super) id: String,
    pub(super) switch_type: String,
    #[serde(default)]
    pub(super) group_change_delay: f64,
    pub(super) ports: BTreeMap<String, TrackEnd>,
}

#[derive(Deserialize)]
pub(super) struct Link {
    pub(super) id: String,
    pub(super) src: TrackEnd,
    pub(super) dst: TrackEnd,
}

#[derive(Deserialize)]
pub(super) struct TrackEnd {
    pub(super) track: String,
    pub(super) endpoint: Endpoint,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum Endpoint {
    Begin,
    End,
}

#[derive(Deserialize)]
pub(super) struct SwitchType {
    pub(super) id: String,
    pub(super) ports: Vec<String>,
    pub(super) groups: BTreeMap<String, Vec<Connection>>,
}

#[derive(Deserialize)]
pub(super) struct Connection {
    pub(super) src: String,
    pub(super) dst: String,
}

#[derive(Deserialize)]
pub(super) struct Marker {
    pub(super) id: String,
    pub(super) track: String,
    pub(super) position: f64,
}

#[derive(Deserialize)]
pub(super) struct Signal {
    pub(super) id: String,
    pub(super) track: String,
    pub(super) position: f64,
    pub(super) direction: Direction,
    #[serde(default)]
    logical_signals: Vec<IgnoredAny>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Direction {
    StartToStop,
    StopToStart,
}

#[derive(Deserialize)]
pub(super) struct SpeedSection {
    pub(super) id: String,
    pub(super) speed_limit: Option<f64>,
    pub(super) track_ranges: Vec<TrackRange>,
    pub(super) on_routes: Option<Vec<IgnoredAny>>,
    #[serde(default)]
    speed_limit_by_tag: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
pub(super) struct TrackRange {
    pub(super) track: String,
    pub(super) begin: f64,
    pub(super) end: f64,
    pub(super) applicable_directions: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct OperationalPoint {
    pub(super) id: String,
    pub(super) parts: Vec<Part>,
}

#[derive(Deserialize)]
pub(super) struct Part {
    pub(super) track: String,
    pub(super) position: f64,
}

impl Network {
    /// Each list's name, with the ids in it.
    pub(super) fn ids(&self) -> [(&'static str, Vec<&String>); 9] {
        [
            ("track_sections", self.track_sections.iter().map(|it| &it.id).collect()),
            ("switches", self.switches.iter().map(|it| &it.id).collect()),
            ("extended_switch_types", self.extended_switch_types.iter().map(|it| &it.id).collect()),
            ("signals", self.signals.iter().map(|it| &it.id).collect()),
            ("detectors", self.detectors.iter().map(|it| &it.id).collect()),
            ("buffer_stops", self.buffer_stops.iter().map(|it| &it.id).collect()),
            ("speed_sections", self.speed_sections.iter().map(|it| &it.id).collect()),
            ("operational_points", self.operational_points.iter().map(|it| &it.id).collect()),
            ("track_section_links", self.track_section_links.iter().map(|it| &it.id).collect()),
        ]
    }

    pub(super) fn list_ignored(&self, report: &mut Report) {
        for (key, value) in &self.others {
            report.count(Ignored, &key.replace('_', " "), value.as_array().map_or(0, Vec::len));
        }
        for track in &self.track_sections {
            report.count(Ignored, "curves", track.curves.len());
            report.count(Ignored, "loading gauge limits", track.loading_gauge_limits.len());
        }
        for signal in &self.signals {
            report.count(Ignored, "lineside signalling settings", signal.logical_signals.len());
        }
        for section in &self.speed_sections {
            report.count(Ignored, "speed limits by train category", section.speed_limit_by_tag.len());
        }
    }
}
