//! The faults of driverless vehicles.

use etcs_bus::Address;
use etcs_proto::VehicleDefect;
use etcs_proto::fault::{Cause, SwitchedOff};
use etcs_proto::vehicle_defect::Kind;

use super::{Placed, Row, in_world, unit};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const CAUSES: &[Row] = &[
    (
        "the obstacle detector of {vehicle} gives a score of {percent}",
        "At both ends, without noise",
        |words, names| sensor(Kind::FixedScore, words.number(1), words, names),
    ),
    (
        "the speed sensor of {vehicle} reads {percent} % of the speed",
        "The EVC has its own",
        |words, names| sensor(Kind::SpeedScale, words.number(1) / 100.0, words, names),
    ),
    (
        "the speed sensor of {vehicle} is frozen",
        "It repeats its last reading, with the time of that",
        |words, names| sensor(Kind::SpeedFrozen, 0.0, words, names),
    ),
    ("the range sensor of {vehicle} gets no echo", "As if nothing were within 50 m", |words, names| {
        sensor(Kind::RangeBlind, 0.0, words, names)
    }),
    ("the range sensor of {vehicle} reads {number} m too far", "At both ends", |words, names| {
        sensor(Kind::RangeLong, words.number(1), words, names)
    }),
    ("the contact sensor of {vehicle} is dead", "It feels no other vehicle", |words, names| {
        sensor(Kind::ContactDead, 0.0, words, names)
    }),
    (
        "the speed orders of {vehicle} are {number} s late",
        "From its operating controller to its drive controller",
        |words, names| controller(Kind::SpeedOrdersLate, words.number(1), words, names),
    ),
    (
        "the mode orders of {vehicle} are {number} s late",
        "Forward, backward and emergency",
        |words, names| controller(Kind::ModeOrdersLate, words.number(1), words, names),
    ),
    (
        "the mode orders of {vehicle} are lost",
        "The drive controller keeps the mode that it has",
        |words, names| controller(Kind::ModeOrdersLost, 0.0, words, names),
    ),
    ("{vehicle} takes its direction to be forward", "Also while its end B leads", |words, names| {
        controller(Kind::BelievesForward, 0.0, words, names)
    }),
    ("the management link of {vehicle} is lost", "Both ways, and remote control with it", |words, names| {
        controller(Kind::ManagementLinkLost, 0.0, words, names)
    }),
    ("the peer link of {vehicle} is lost", "Both ways", |words, names| {
        controller(Kind::PeerLinkLost, 0.0, words, names)
    }),
    (
        "the position that {vehicle} sends is frozen",
        "Its partner gets the last one again, with the time of that",
        |words, names| controller(Kind::SentPositionFrozen, 0.0, words, names),
    ),
    ("the position that {vehicle} sends is {number} m out", "Away from its partner", |words, names| {
        controller(Kind::SentPositionWrong, words.number(1), words, names)
    }),
    (
        "the controllers of {vehicle} are switched off",
        "The emergency brake applies. Afterwards they have no destination",
        |words, names| {
            Ok((vec![Address::driverless(unit(words, names)?)], Cause::SwitchedOff(SwitchedOff {})))
        },
    ),
];

fn defect(kind: Kind, amount: f64, unit: u32) -> Cause {
    Cause::VehicleDefect(VehicleDefect { unit, kind: kind.into(), amount })
}

fn sensor(kind: Kind, amount: f64, words: &Words, names: &Vocabulary<'_>) -> Placed {
    in_world(defect(kind, amount, unit(words, names)?))
}

fn controller(kind: Kind, amount: f64, words: &Words, names: &Vocabulary<'_>) -> Placed {
    let unit = unit(words, names)?;
    Ok((vec![Address::driverless(unit)], defect(kind, amount, unit)))
}
