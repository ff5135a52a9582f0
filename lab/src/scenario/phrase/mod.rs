//! Scenarios are written in fixed phrases with gaps, such as `set route {route}`. This matches and checks them.

use std::collections::BTreeSet;

use etcs_proto::call::Report;
use etcs_proto::{Level, Mode};
use etcs_railway::files::{Reader, Spanned, in_any_case};
use etcs_railway::{Direction, Position, Railway, TrackId};
use etcs_units::Speed;

use super::LONGEST_TIME_S;
use super::causes::{driver_actions, locks, traffic};
use super::file::{ScenarioFile, Text};
use crate::event::{HAPPENINGS, Happening, REPORTS};

/// The gaps that take the program's own words, which may be in any letter case. The others take users' names.
const OWN_WORDS: [&str; 10] =
    ["direction", "lock", "report", "lie", "mode", "level", "operating mode", "remedy", "cab", "action"];

/// Something that the scenario's sentences name, and that is therefore watched for. Each has its number as written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    Place(Position, String),
    /// Anywhere, or with the head of the unit on this track.
    Above(Speed, Option<TrackId>, String),
    Below(Speed, String),
}

/// The names that a scenario gives, besides those of its layout. Each list is sorted.
#[derive(Clone, Debug)]
pub(super) struct Names {
    units: Vec<String>,
    units_with_ato: Vec<String>,
    drivers: Vec<String>,
    pub(super) faults: Vec<String>,
    /// The driver's number, and a name and word on which a step of that duty depends.
    pub(super) conditions: BTreeSet<(u32, String, String)>,
    /// The plan has a step in which the dispatcher lets one train join another.
    pub(super) has_combining_move: bool,
}

impl Names {
    pub(super) fn of(file: &ScenarioFile) -> Self {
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

/// The names that may fill the gaps.
pub(super) struct Vocabulary<'a> {
    pub(super) railway: &'a Railway,
    pub(super) names: Names,
    pub(super) marks: Vec<Mark>,
}

/// What filled a phrase's gaps, each checked for its kind.
pub(super) struct Words {
    gaps: Vec<String>,
    /// The whole, with the program's own words as it spells them.
    pub(super) sentence: String,
}

impl Words {
    pub(super) fn text(&self, gap: usize) -> String {
        self.gaps[gap].clone()
    }

    pub(super) fn number(&self, gap: usize) -> f64 {
        self.gaps[gap].parse().unwrap_or_default()
    }

    pub(super) fn report(&self, gap: usize) -> Option<Report> {
        REPORTS.iter().find(|(_, said)| *said == self.gaps[gap]).map(|(report, _)| *report)
    }

    pub(super) fn mode(&self, gap: usize) -> Mode {
        modes().find(|mode| mode.abbreviation() == self.gaps[gap]).unwrap_or_default()
    }
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(railway: &'a Railway, names: Names) -> Self {
        Self { railway, names, marks: Vec::new() }
    }

    /// The meaning of the phrase that `text` is. Where several fit, the one with the most fixed words counts.
    pub(super) fn read<Meaning: Copy>(
        &self,
        what: &str,
        text: &Text,
        phrases: &[(&str, Meaning)],
        reader: &mut Reader<'_>,
    ) -> Option<(Meaning, Words)> {
        let sentence = text.get_ref().trim();
        let fits =
            phrases.iter().filter_map(|&(phrase, meaning)| Some((phrase, meaning, split(phrase, sentence)?)));
        let Some((phrase, meaning, words)) = fits.min_by_key(|(_, _, words)| words.concat().len()) else {
            let nearest = phrases
                .iter()
                .map(|(phrase, _)| (likeness(phrase, sentence), phrase))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let help = nearest
                .map(|(_, phrase)| format!("did you mean `{phrase}`? `etcs-lab faults` lists the causes, and docs/scenarios.md the rest"));
            reader.report(text.span(), format!("`{sentence}` is not {what}"), help);
            return None;
        };
        let gaps = phrase.split(['{', '}']).skip(1).step_by(2);
        let words: Vec<String> = gaps.clone().zip(words).map(|(gap, word)| self.respelt(gap, word)).collect();
        let checks = gaps
            .zip(&words)
            .map(|(gap, word)| self.check(gap, &Spanned::new(text.span(), word.clone()), reader));
        let wrong = checks.filter(Option::is_none).count();
        let filled = words.iter().map(String::as_str).chain([""]);
        let sentence = phrase.split(['{', '}']).step_by(2).zip(filled).flat_map(<[_; 2]>::from).collect();
        (wrong == 0).then_some((meaning, Words { gaps: words, sentence }))
    }

    fn respelt(&self, gap: &str, word: &str) -> String {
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

    /// An event's sentence, exactly as the timeline would have it.
    pub(super) fn event(&mut self, text: &Text, reader: &mut Reader<'_>) -> Option<String> {
        let (happening, words) = self.read("an event", text, HAPPENINGS, reader)?;
        let (layout, speed) = (&self.railway.layout, || Speed::from_kmh(words.number(1)));
        let mark = match happening {
            Happening::PassesPlace => {
                let (track, at_m) =
                    (Spanned::new(text.span(), words.text(2)), Spanned::new(text.span(), words.number(1)));
                Some(Mark::Place(layout.read_position(&track, &at_m, Direction::Up, reader)?, words.text(1)))
            }
            Happening::Exceeds => Some(Mark::Above(speed(), None, words.text(1))),
            Happening::ExceedsOnTrack => {
                Some(Mark::Above(speed(), layout.tracks.find(&words.text(2)), words.text(1)))
            }
            Happening::Slows => Some(Mark::Below(speed(), words.text(1))),
            _ => None,
        };
        self.marks.extend(mark.filter(|mark| !self.marks.contains(mark)));
        Some(happening.with(&words.gaps.iter().map(String::as_str).collect::<Vec<_>>()))
    }

    pub(super) fn driver(&self, name: &str) -> Option<u32> {
        place_of(name, &self.names.drivers).map(|index| index as u32)
    }

    /// All that may fill a gap of this kind. Absent where it takes a number or free words.
    pub(super) fn choices(&self, gap: &str) -> Option<Vec<String>> {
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

    pub(super) fn check(&self, gap: &str, word: &Text, reader: &mut Reader<'_>) -> Option<()> {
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

fn modes() -> impl Iterator<Item = Mode> {
    (1..).map_while(|number| Mode::try_from(number).ok())
}

/// What fills the gaps, if the sentence is this phrase in any letter case.
pub(super) fn split<'s>(phrase: &str, sentence: &'s str) -> Option<Vec<&'s str>> {
    let mut fixed = phrase.split(['{', '}']).step_by(2).peekable();
    let mut rest = around(sentence, 0, fixed.next()?)?.1;
    let mut words = Vec::new();
    while let Some(next) = fixed.next() {
        let (word, after) = if fixed.peek().is_some() {
            (0..=rest.len()).find_map(|at| around(rest, at, next))?
        } else {
            around(rest, rest.len().checked_sub(next.len())?, next)?
        };
        words.push(word);
        rest = after;
    }
    (rest.is_empty() && !words.contains(&"")).then_some(words)
}

/// What comes before and after the fixed words, if they are at this place.
fn around<'s>(text: &'s str, at: usize, fixed: &str) -> Option<(&'s str, &'s str)> {
    let end = at + fixed.len();
    text.get(at..end)?.eq_ignore_ascii_case(fixed).then(|| (&text[..at], &text[end..]))
}

fn likeness(phrase: &str, sentence: &str) -> f64 {
    strsim::sorensen_dice(
        &phrase.split(['{', '}']).step_by(2).collect::<String>().to_lowercase(),
        &sentence.to_lowercase(),
    )
}
