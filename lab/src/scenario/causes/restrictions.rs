//! What makes a speed restriction necessary, and what people get wrong about one.

use etcs_bus::Address;
use etcs_proto::TrackDanger;
use etcs_proto::fault::Cause;
use etcs_proto::fault::belief::Topic;
use etcs_proto::track_danger::Kind;

use super::people::{belief, driver};
use super::{Placed, Row, in_world, track};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const CAUSES: &[Row] = &[
    (
        "track {track} bears only {number} km/h",
        "Nothing shows it. The monitor judges trains and restrictions by it",
        |words, names| {
            let (track, speed_kmh) = (track(words, 0, names)?, words.number(1));
            in_world(Cause::TrackDanger(TrackDanger {
                kind: Kind::Unfit.into(),
                track,
                speed_kmh,
                at_m: 0.0,
            }))
        },
    ),
    (
        "debris lies on track {track} at {number} m",
        "A driver reports it, and runs over it",
        |words, names| object(Kind::Debris, words, names),
    ),
    (
        "an obstruction lies on track {track} at {number} m",
        "It is seen from 500 m, and wrecks a train that meets it",
        |words, names| object(Kind::Obstruction, words, names),
    ),
    (
        "the dispatcher overlooks an overlapping restriction",
        "And lifts one by clearing its tracks of all",
        |_, _| Ok((vec![Address::DISPATCHER_SEAT], belief(Topic::OnlyRestriction, 0.0))),
    ),
    (
        "the dispatcher takes the first find for all",
        "A report of debris ends the wait for a section to be examined",
        |_, _| Ok((vec![Address::DISPATCHER_SEAT], belief(Topic::FirstFindIsAll, 0.0))),
    ),
    (
        "driver {driver} takes a signalled restriction for the spoken one",
        "If the display shows one of the same speed, and then follows only the display",
        |words, names| driver(words, names, belief(Topic::SpokenIsSignalled, 0.0)),
    ),
];

fn object(kind: Kind, words: &Words, names: &Vocabulary<'_>) -> Placed {
    let (track, at_m) = (track(words, 0, names)?, words.number(1));
    let length = names.railway.layout.tracks[track.into()].length.metres();
    if at_m > length {
        return Err(format!("track {} is only {length} m long", words.text(0)));
    }
    in_world(Cause::TrackDanger(TrackDanger { kind: kind.into(), track, at_m, speed_kmh: 0.0 }))
}
