//! The faults of level crossings, and what road users do wrong at them.

use etcs_bus::Address;
use etcs_proto::CrossingDefect;
use etcs_proto::crossing_defect::Kind;
use etcs_proto::fault::Cause;

use super::{Placed, Row, found, in_world};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const CAUSES: &[Row] = &[
    (
        "a vehicle strands on level crossing {crossing}",
        "It drives on when the road is open, and stays until the fault ends",
        |words, names| site(Kind::VehicleStrands, 0.0, words, names),
    ),
    (
        "a vehicle enters level crossing {crossing} late",
        "It goes under the next barriers that fall, and is shut in until the fault ends",
        |words, names| site(Kind::VehicleEntersLate, 0.0, words, names),
    ),
    (
        "a vehicle breaks onto level crossing {crossing}",
        "At once, through any barrier and into any train. It stays until the fault ends",
        |words, names| site(Kind::VehicleBreaksThrough, 0.0, words, names),
    ),
    (
        "the start detectors of level crossing {crossing} are dead",
        "They see no train. Only conventional control has them",
        |words, names| site(Kind::StartDetectorsDead, 0.0, words, names),
    ),
    (
        "the end detectors of level crossing {crossing} lose trains",
        "They see only a train's front",
        |words, names| site(Kind::EndDetectorsLoseTrains, 0.0, words, names),
    ),
    (
        "the lights and barriers of level crossing {crossing} are dead",
        "The lights are dark, and the barriers stay where they are",
        |words, names| site(Kind::WarningDead, 0.0, words, names),
    ),
    (
        "the barriers of level crossing {crossing} take {number} times as long",
        "To fall and to rise",
        |words, names| site(Kind::BarriersSlow, words.number(1), words, names),
    ),
    (
        "the proving contacts of level crossing {crossing} are stuck",
        "They say alight and down, whatever is so",
        |words, names| site(Kind::ProvingStuck, 0.0, words, names),
    ),
    ("the obstacle detector of level crossing {crossing} is blind", "It sees no vehicle", |words, names| {
        site(Kind::ObstacleDetectorBlind, 0.0, words, names)
    }),
    (
        "the obstacle detector of level crossing {crossing} is {number} s slow",
        "To see a vehicle",
        |words, names| site(Kind::ObstacleDetectorSlow, words.number(1), words, names),
    ),
    (
        "the obstacle signal of level crossing {crossing} is {number} s slow",
        "To light. Only conventional control has one",
        |words, names| site(Kind::ObstacleSignalSlow, words.number(1), words, names),
    ),
    (
        "level crossing {crossing} masks its start detector for {direction} trains",
        "Once, on each line, as for a train that is leaving",
        |words, names| {
            let kind = if words.text(1) == "up" { Kind::StrayMaskUp } else { Kind::StrayMaskDown };
            controller(kind, 0.0, words, names)
        },
    ),
    (
        "the masks of level crossing {crossing} come {number} s late",
        "Counted from when the train reaches the road",
        |words, names| controller(Kind::MasksLate, words.number(1), words, names),
    ),
    (
        "the masks of level crossing {crossing} are not lifted",
        "They stay behind their train, until the crossing is reset",
        |words, names| controller(Kind::MasksStay, 0.0, words, names),
    ),
    (
        "the link to level crossing {crossing} loses {percent} % of its messages",
        "Both ways. Only a closed loop has one, and the console still shows it",
        |words, names| controller(Kind::LinkLoss, words.number(1) / 100.0, words, names),
    ),
    ("the link to level crossing {crossing} is {number} s late", "Each way", |words, names| {
        controller(Kind::LinkLate, words.number(1), words, names)
    }),
];

fn defect(kind: Kind, amount: f64, words: &Words, names: &Vocabulary<'_>) -> Result<CrossingDefect, String> {
    let crossing = found(names.railway.layout.level_crossings.find(&words.text(0)))?;
    Ok(CrossingDefect { crossing, kind: kind.into(), amount })
}

fn site(kind: Kind, amount: f64, words: &Words, names: &Vocabulary<'_>) -> Placed {
    in_world(Cause::CrossingDefect(defect(kind, amount, words, names)?))
}

fn controller(kind: Kind, amount: f64, words: &Words, names: &Vocabulary<'_>) -> Placed {
    let defect = defect(kind, amount, words, names)?;
    Ok((vec![Address::crossing(defect.crossing)], Cause::CrossingDefect(defect)))
}
