//! The faults of GSM-R.

use etcs_proto::fault::radio_trouble::Kind;
use etcs_proto::fault::{Cause, CoverageHole, RadioLoss, RadioTrouble};

use super::{Placed, Row, in_world, track, unit};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const CAUSES: &[Row] = &[
    (
        "the radio is lost everywhere",
        "Messages and calls vanish. After 10 s the network drops the connections",
        |_, _| in_world(Cause::RadioLoss(RadioLoss { unit: None })),
    ),
    (
        "the radio of {unit} is lost",
        "Its messages and calls vanish. After 10 s the network drops its connection",
        |words, names| in_world(Cause::RadioLoss(RadioLoss { unit: Some(unit(words, names)?) })),
    ),
    (
        "track {track} has no radio coverage",
        "Each unit's radio is lost while its end A is there",
        |words, names| hole(track(words, 0, names)?, 0.0, f64::MAX),
    ),
    (
        "track {track} has no radio coverage from {number} m to {number} m",
        "Each unit's radio is lost while its end A is on that stretch",
        |words, names| hole(track(words, 0, names)?, words.number(1), words.number(2)),
    ),
    (
        "the radio of {radio} loses {percent} % of {messages}",
        "Each is lost by chance, and the connection stays",
        |words, names| by_chance(Kind::Loss, words, names, 0.0),
    ),
    (
        "the radio of {radio} loses {percent} % of {messages} in bursts of {number} s",
        "All are lost during bursts of that mean length, which take that share of the time",
        |words, names| match words.number(3) {
            0.1.. => by_chance(Kind::BurstLoss, words, names, words.number(3)),
            _ => Err("a burst lasts at least 0.1 s".into()),
        },
    ),
    (
        "the radio of {radio} corrupts {percent} % of {messages}",
        "The safety layer discards them, and drops the connection after three in a row",
        |words, names| by_chance(Kind::Corruption, words, names, 0.0),
    ),
    ("the radio of {radio} duplicates {percent} % of {messages}", "They arrive twice", |words, names| {
        by_chance(Kind::Duplication, words, names, 0.0)
    }),
    (
        "the radio of {radio} reorders {percent} % of {messages}",
        "They arrive 4 s late, after later ones",
        |words, names| by_chance(Kind::Reordering, words, names, 0.0),
    ),
    ("the radio of {radio} delays {messages} by {number} s", "They keep their order", |words, names| {
        trouble(Kind::Delay, words, names, &words.text(1), (0.0, words.number(2)))
    }),
    (
        "the radio of {radio} delays {messages} by {number} to {number} s",
        "Each by a time of its own, and they keep their order",
        |words, names| {
            let (one, other) = (words.number(2), words.number(3));
            trouble(Kind::Delay, words, names, &words.text(1), ((other - one).abs(), one.min(other)))
        },
    ),
    (
        "the radio of {radio} takes {number} s longer to connect",
        "An EVC calls again after 10 s",
        |words, names| trouble(Kind::SlowSetUp, words, names, "", (0.0, words.number(1))),
    ),
    (
        "the radio of {radio} drops its connection",
        "Once, when the fault starts. Both ends are told",
        |words, names| trouble(Kind::Drop, words, names, "", (0.0, 0.0)),
    ),
];

/// Whether the messages are those to the RBC, and their NID_MESSAGE, where the words limit either.
pub(in crate::scenario) fn traffic(words: &str) -> Option<(Option<bool>, Option<u32>)> {
    Some(match words {
        "all messages" => (None, None),
        "messages to the RBC" => (Some(true), None),
        "messages to the train" => (Some(false), None),
        _ => (None, Some(words.strip_prefix("message ")?.parse::<u8>().ok()?.into())),
    })
}

fn hole(track: u32, one_m: f64, other_m: f64) -> Placed {
    in_world(Cause::CoverageHole(CoverageHole {
        track,
        from_m: one_m.min(other_m),
        to_m: one_m.max(other_m),
    }))
}

fn by_chance(kind: Kind, words: &Words, names: &Vocabulary<'_>, seconds: f64) -> Placed {
    trouble(kind, words, names, &words.text(2), (words.number(1) / 100.0, seconds))
}

fn trouble(
    kind: Kind,
    words: &Words,
    names: &Vocabulary<'_>,
    messages: &str,
    (amount, seconds): (f64, f64),
) -> Placed {
    let (to_rbc, message) = traffic(messages).unwrap_or_default();
    let unit = names.railway.units.find(&words.text(0)).map(u32::from);
    in_world(Cause::RadioTrouble(RadioTrouble { unit, kind: kind.into(), amount, seconds, to_rbc, message }))
}
