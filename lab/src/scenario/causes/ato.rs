//! What goes wrong in a unit's ATO.

use etcs_bus::Address;
use etcs_proto::AtoDefect;
use etcs_proto::ato_defect::Kind;
use etcs_proto::fault::{Cause, SwitchedOff};

use super::{Placed, Row, unit};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const CAUSES: &[Row] = &[
    (
        "the ATO of {unit with ATO} is cut off from the on-board computer",
        "It notices the silence, and gives the train back with an alarm",
        |words, names| defect(Kind::LinkDown, words, names),
    ),
    (
        "the ATO of {unit with ATO} gets no new limits",
        "It goes by the speed profile and the authority that it had, and has no permitted speed",
        |words, names| defect(Kind::LimitsLost, words, names),
    ),
    (
        "the stop control of {unit with ATO} does not arm",
        "The ATO slows to 30 km/h for the platform, and runs on",
        |words, names| defect(Kind::NoArming, words, names),
    ),
    (
        "the stop control of {unit with ATO} leaves its flag set",
        "After the next stop, manual braking no longer ends interstation mode",
        |words, names| defect(Kind::FlagStays, words, names),
    ),
    (
        "the ATO of {unit with ATO} is switched off",
        "Its command lapses. Afterwards it is off, and knows no position until a balise group",
        |words, names| Ok((vec![Address::ato(unit(words, names)?)], Cause::SwitchedOff(SwitchedOff {}))),
    ),
];

fn defect(kind: Kind, words: &Words, names: &Vocabulary<'_>) -> Placed {
    Ok((vec![Address::ato(unit(words, names)?)], Cause::AtoDefect(AtoDefect { kind: kind.into() })))
}
