//! What may fill each kind of gap in a phrase.

use std::collections::BTreeSet;

use etcs_proto::{Level, Mode};
use etcs_railway::files::{Reader, Spanned, in_any_case};

use super::{Vocabulary, modes};
use crate::event::REPORTS;
use crate::scenario::LONGEST_TIME_S;
use crate::scenario::causes::{driver_actions, locks, traffic};
use crate::scenario::file::{ScenarioFile, Text};

/// The gaps that take the program's own words, which may be in any letter case. The others take users' names.
const OWN_WORDS: [&str; 10] =
    ["direction", "lock", "report", "lie", "mode", "level", "operating mode", "remedy", "cab", "action"];

/// The names that a scenario gives, besides those of its layout. Each list is sorted.
#[derive(Clone, Debug)]
pub(in crate::scenario) struct Names {
    units: Vec<String>,
    units_with_ato: Vec<String>,
    drivers: Vec<String>,
    pub(in crate::scenario) faults: Vec<String>,
    /// The driver's number, and a name and word on which a step of that duty depends.
    pub(in crate::scenario) conditions: BTreeSet<(u32, String, String)>,
    /// The plan has a step in which the dispatcher lets one train join another.
    pub(in crate::scenario) has_combining_move: bool,
}

impl Names {
    pub(in crate::scenario) fn of(file: &ScenarioFile) -> Self {
        let name = |key: &Text| key.get_ref().clone();
        Self {
            units: file.units.keys().map(name).collect(),
            units_with_ato: file
                .units
                .iter()
                .filter(|(_, row)| row.ato.is_some())
                .map(|(key, _)| name(key))
                .collect(),
            drivers: file.drivers.keys().map(name).collect(),
            faults: file.faults.keys().map(name).collect(),
            conditions: BTreeSet::new(),
            has_combining_move: false,
        }
    }
}

impl Vocabulary<'_> {
    pub(super) fn respelt(&self, gap: &str, word: &str) -> String {
        match gap {
            "messages" => word.to_ascii_lowercase().replace("rbc", "RBC"),
            "radio" if word.eq_ignore_ascii_case("every unit") => word.to_ascii_lowercase(),
            _ if OWN_WORDS.contains(&gap) => {
                let known = self.choices(gap).unwrap_or_default();
                in_any_case(word, known.iter().map(String::as_str)).unwrap_or(word).to_owned()
            }
            _ => word.to_owned(),
        }
    }

    pub(in crate::scenario) fn driver(&self, name: &str) -> Option<u32> {
        place_of(name, &self.names.drivers).map(|index| index as u32)
    }

    /// All that may fill a gap of this kind. Absent where it takes a number or free words.
    pub(in crate::scenario) fn choices(&self, gap: &str) -> Option<Vec<String>> {
        let layout = &self.railway.layout;
        let known: Vec<&str> = match gap {
            "track" => layout.tracks.names().collect(),
            "board" => layout.boards.names().collect(),
            "route" => layout.routes.names().collect(),
            "section" => layout.sections.names().collect(),
            "points" => layout.points.names().collect(),
            "balise group" => layout.balise_groups.names().collect(),
            "crossing" => layout.level_crossings.names().collect(),
            "direction" => vec!["up", "down"],
            "RBC" => layout.rbcs.names().collect(),
            "lock" => return Some(locks().map(|(name, _)| name).collect()),
            "report" => REPORTS.map(|(_, words)| words).into(),
            "instruction" => vec!["1", "2", "3", "4", "5", "6", "7", "8", "9"],
            "lie" => vec!["normal", "reverse"],
            "platform" => layout
                .tracks
                .values()
                .filter(|track| track.platform)
                .map(|track| track.name.as_str())
                .collect(),
            "attended platform" => {
                let attended = layout.tracks.values().filter(|track| track.platform_doors.is_some());
                attended.map(|track| track.name.as_str()).collect()
            }
            "unit" => return Some(self.names.units.clone()),
            "unit with ATO" => return Some(self.names.units_with_ato.clone()),
            "radio" => self.names.units.iter().map(String::as_str).chain(["every unit"]).collect(),
            "driver" => return Some(self.names.drivers.clone()),
            "fault" => return Some(self.names.faults.clone()),
            "mode" => modes().map(Mode::abbreviation).collect(),
            "level" => [Level::Zero, Level::Ntc, Level::Two].map(Level::abbreviation).into(),
            "operating mode" => vec!["normal", "degraded", "emergency"],
            "remedy" => return Some(etcs_proto::remedies::Remedy::all().map(|it| it.name()).collect()),
            "vehicle" => {
                let driverless = self.railway.units.values().filter(|unit| unit.kind.driverless);
                driverless.map(|unit| unit.name.as_str()).collect()
            }
            "cab" => vec!["A", "B"],
            "action" => driver_actions().map(|(words, _)| words).into(),
            _ => return None,
        };
        Some(known.into_iter().map(str::to_owned).collect())
    }

    /// Spares listing the choices where there may be thousands.
    fn is_found_by_name(&self, gap: &str, name: &str) -> bool {
        let layout = &self.railway.layout;
        let track = || layout.tracks.find(name).map(|id| &layout.tracks[id]);
        match gap {
            "track" => track().is_some(),
            "platform" => track().is_some_and(|track| track.platform),
            "attended platform" => track().is_some_and(|track| track.platform_doors.is_some()),
            "board" => layout.boards.find(name).is_some(),
            "route" => layout.routes.find(name).is_some(),
            "section" => layout.sections.find(name).is_some(),
            "points" => layout.points.find(name).is_some(),
            "balise group" => layout.balise_groups.find(name).is_some(),
            "crossing" => layout.level_crossings.find(name).is_some(),
            "unit" | "radio" => place_of(name, &self.names.units).is_some(),
            "driver" => self.driver(name).is_some(),
            _ => false,
        }
    }

    pub(in crate::scenario) fn check(&self, gap: &str, word: &Text, reader: &mut Reader<'_>) -> Option<()> {
        let text = word.get_ref().as_str();
        if self.is_found_by_name(gap, text) {
            return Some(());
        }
        if let Some(known) = self.choices(gap) {
            let kind = match gap {
                "radio" => "unit",
                "vehicle" => "driverless vehicle",
                "crossing" => "level crossing",
                _ => gap,
            };
            let is_known = known.iter().any(|name| name == text);
            return if is_known {
                Some(())
            } else {
                reader.unknown(kind, word, known.iter().map(String::as_str))
            };
        }
        match gap {
            "tracks" => {
                let track = |name: &str| Spanned::new(word.span(), name.trim().to_owned());
                text.split(',').try_for_each(|name| self.check("track", &track(name), reader))
            }
            "messages" if traffic(text).is_none() => {
                let help =
                    "write `all messages`, `messages to the RBC`, `messages to the train` or `message 150`";
                reader.report(word.span(), format!("`{text}` names no messages"), Some(help.into()));
                None
            }
            "percent" if !text.parse().is_ok_and(|number| (0.0..=100.0).contains(&number)) => {
                reader.fail(word, format!("`{text}` is not a number from 0 to 100"))
            }
            "number" if !text.parse().is_ok_and(|number| (0.0..=LONGEST_TIME_S).contains(&number)) => {
                reader.fail(word, format!("`{text}` is not a number from 0 to {LONGEST_TIME_S}"))
            }
            // NID_OPERATIONAL, SUBSET-026 7.5.1.92.
            "running number" if text.len() > 8 || !text.bytes().all(|digit| digit.is_ascii_digit()) => {
                reader.fail(word, format!("`{text}` is not a running number, which has up to 8 digits"))
            }
            _ => Some(()),
        }
    }
}

fn place_of(name: &str, sorted: &[String]) -> Option<usize> {
    sorted.binary_search_by(|known| known.as_str().cmp(name)).ok()
}
