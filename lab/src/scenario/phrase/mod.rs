//! Scenarios are written in fixed phrases with gaps, such as `set route {route}`. This matches them.

mod gaps;

use etcs_proto::Mode;
use etcs_proto::call::Report;
use etcs_railway::files::{Reader, Spanned};
use etcs_railway::{Direction, Position, Railway, TrackId};
use etcs_units::Speed;

pub(super) use self::gaps::Names;
use super::file::Text;
use crate::event::{HAPPENINGS, Happening, REPORTS};

/// Something that the scenario's sentences name, and that is therefore watched for. Each has its number as written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    Place(Position, String),
    /// Anywhere, or with the head of the unit on this track.
    Above(Speed, Option<TrackId>, String),
    Below(Speed, String),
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
