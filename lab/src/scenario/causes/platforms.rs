//! What befalls passengers at a platform with platform doors, and the errors of its attendant.

use etcs_bus::Address;
use etcs_proto::PlatformDefect;
use etcs_proto::fault::Cause;
use etcs_proto::fault::belief::Topic;
use etcs_proto::fault::omission::Action;
use etcs_proto::platform_defect::Kind;

use super::people::{belief, hesitation, omission};
use super::{Placed, Row, in_world, track};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const CAUSES: &[Row] = &[
    (
        "a passenger is caught in a door at platform {attended platform}",
        "When the doors next close. It is seen, and the door does not lock",
        |words, names| site(Kind::PassengerCaught, words, names),
    ),
    (
        "a strap is caught in a door at platform {attended platform}",
        "When the doors next close. They lock, and nothing is seen until its owner is dragged",
        |words, names| site(Kind::StrapCaught, words, names),
    ),
    (
        "a child slips into the gap at platform {attended platform}",
        "When the doors next close. Only the sensor sees it",
        |words, names| site(Kind::ChildInGap, words, names),
    ),
    (
        "a passenger falls into the gap at platform {attended platform}",
        "As soon as a train stands there, in plain view",
        |words, names| site(Kind::FallIntoGap, words, names),
    ),
    ("the gap sensor of platform {attended platform} is blind", "It gives no alarm", |words, names| {
        site(Kind::GapSensorBlind, words, names)
    }),
    (
        "the attendant of platform {attended platform} takes gap alarms for false",
        "Unless somebody is to be seen there",
        |words, names| attendant(belief(Topic::FalseGapAlarm, 0.0), words, names),
    ),
    (
        "the attendant of platform {attended platform} does not look along the train",
        "And goes by the lamps alone",
        |words, names| attendant(omission(Action::WatchPlatform), words, names),
    ),
    (
        "the attendant of platform {attended platform} is {number} s slow",
        "In all that is done",
        |words, names| attendant(hesitation(Action::WatchPlatform, words.number(1)), words, names),
    ),
];

fn site(kind: Kind, words: &Words, names: &Vocabulary<'_>) -> Placed {
    in_world(Cause::PlatformDefect(PlatformDefect { track: track(words, 0, names)?, kind: kind.into() }))
}

fn attendant(cause: Cause, words: &Words, names: &Vocabulary<'_>) -> Placed {
    Ok((vec![Address::attendant(track(words, 0, names)?)], cause))
}
