//! The faults of odometers, trains and the trackside.

use etcs_bus::Address;
use etcs_proto::Role;
use etcs_proto::fault::cab_failure::Part;
use etcs_proto::fault::console_defect::Kind as Console;
use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::fault::unit_defect::Kind as Defect;
use etcs_proto::fault::*;
use etcs_units::Speed;

use super::{Placed, Row, found, in_world, track, unit};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const ODOMETRY: &[Row] = &[
    (
        "the odometer of {unit} reads {number} times the truth",
        "Distance and speed. Within the train file's `odometer.percent`, the confidence interval still holds the truth",
        |words, names| {
            in_world(Cause::OdometerScale(OdometerScale {
                unit: unit(words, names)?,
                factor: words.number(1),
            }))
        },
    ),
    (
        "the odometer of {unit} drifts up by {percent} % a kilometre",
        "Its error grows with the distance run",
        |words, names| defect(Defect::OdometerDrift, words, names, words.number(1) / 100.0),
    ),
    (
        "the odometer of {unit} drifts down by {percent} % a kilometre",
        "It reads too little, and more so with the distance run",
        |words, names| defect(Defect::OdometerDrift, words, names, -words.number(1) / 100.0),
    ),
    ("the odometer of {unit} slips by {percent} %", "It reads that much more under power", |words, names| {
        defect(Defect::WheelSlip, words, names, words.number(1) / 100.0)
    }),
    (
        "the odometer of {unit} slides by {percent} %",
        "It reads that much less under the brake",
        |words, names| defect(Defect::WheelSlide, words, names, words.number(1) / 100.0),
    ),
    (
        "the odometer of {unit} is frozen",
        "The distance stays and the speed reads zero. Afterwards it counts on from there",
        |words, names| in_world(Cause::OdometerFrozen(OdometerFrozen { unit: unit(words, names)? })),
    ),
    (
        "the odometer of {unit} reads {number} km/h at rest",
        "Towards end A, and the distance with it",
        |words, names| defect(Defect::FalseMovement, words, names, Speed::from_kmh(words.number(1)).mps()),
    ),
];

pub(super) const TRAINS: &[Row] = &[
    ("the traction of {unit} is lost", "It still brakes, and can be towed", |words, names| {
        in_world(Cause::TractionLost(TractionLost { unit: unit(words, names)? }))
    }),
    ("the traction of {unit} gives {percent} %", "Of what the lever asks", |words, names| {
        defect(Defect::WeakTraction, words, names, words.number(1) / 100.0)
    }),
    ("the service brake of {unit} gives {percent} %", "Of its deceleration", |words, names| {
        defect(Defect::WeakServiceBrake, words, names, words.number(1) / 100.0)
    }),
    (
        "the service brake of {unit} wears by {percent} % a stop",
        "Of its full deceleration, each time that the train comes to rest",
        |words, names| defect(Defect::BrakeWear, words, names, words.number(1) / 100.0),
    ),
    (
        "an emergency arises in the passenger cabin of {unit}",
        "The cab shows that the train must be evacuated, at a platform with a stop mark",
        |words, names| defect(Defect::CabinEmergency, words, names, 0.0),
    ),
    ("the emergency brake of {unit} gives {percent} %", "Of its deceleration", |words, names| {
        defect(Defect::WeakEmergencyBrake, words, names, words.number(1) / 100.0)
    }),
    (
        "the couplers of {unit} make no contact",
        "They latch, and cannot be connected. A part without control current keeps its brakes on",
        |words, names| defect(Defect::NoCouplerContact, words, names, 0.0),
    ),
    ("the lever of {unit} sticks", "Power or brake stays as it is", |words, names| {
        cab(Part::Lever, words, names)
    }),
    ("the touch screen of {unit} is dead", "It still shows everything", |words, names| {
        cab(Part::TouchScreen, words, names)
    }),
    ("the cab of {unit} is silent", "No prompt or warning sounds", |words, names| {
        cab(Part::Sound, words, names)
    }),
    ("the control current switch of {unit} is broken", "It stays on, or off", |words, names| {
        cab(Part::ControlCurrentSwitch, words, names)
    }),
];

pub(super) const TRACKSIDE: &[Row] = &[
    ("balise group {balise group} is dead", "It is not read", |words, names| {
        in_world(Cause::BaliseGroupDead(BaliseGroupDead { group: group(words, names)? }))
    }),
    (
        "balise group {balise group} is moved {number} m forwards",
        "In its nominal direction. Moved off its track, it is gone",
        |words, names| moved(words, names, 1.0),
    ),
    (
        "balise group {balise group} is moved {number} m backwards",
        "Against its nominal direction. Moved off its track, it is gone",
        |words, names| moved(words, names, -1.0),
    ),
    (
        "points {points} are stuck",
        "They ignore orders. A throw that has begun is finished",
        |words, names| in_world(Cause::PointsStuck(PointsStuck { points: points(words, names)? })),
    ),
    ("points {points} are not detected", "They work, and report no lie", |words, names| {
        in_world(Cause::PointsUndetected(PointsUndetected { points: points(words, names)? }))
    }),
    (
        "points {points} report each order as carried out",
        "At once, wherever their blades are",
        |words, names| {
            in_world(Cause::PointsMisreported(PointsMisreported { points: points(words, names)? }))
        },
    ),
    (
        "points {points} take {number} s longer to move",
        "A throw that has begun keeps its time",
        |words, names| {
            in_world(Cause::PointsSlow(PointsSlow {
                points: points(words, names)?,
                seconds: words.number(1),
            }))
        },
    ),
    (
        "the axle counter of section {section} is disturbed",
        "It shows occupied, and after the fault until it is reset",
        |words, names| {
            in_world(Cause::SectionDisturbed(SectionDisturbed { section: section(words, names)? }))
        },
    ),
    (
        "the axle counter of section {section} is blind",
        "It shows clear with a train in it",
        |words, names| in_world(Cause::SectionBlind(SectionBlind { section: section(words, names)? })),
    ),
    (
        "the adhesion is {number} everywhere",
        "The coefficient limits braking, and traction over half the weight",
        |words, _| in_world(Cause::LowAdhesion(LowAdhesion { track: None, coefficient: words.number(0) })),
    ),
    (
        "the adhesion on track {track} is {number}",
        "The coefficient limits each unit's braking and traction while its end A is there",
        |words, names| {
            in_world(Cause::LowAdhesion(LowAdhesion {
                track: Some(track(words, 0, names)?),
                coefficient: words.number(1),
            }))
        },
    ),
    (
        "track {track} rises {number} permille more than its data say",
        "In its up direction",
        |words, names| slope(words, names, 1.0),
    ),
    (
        "track {track} falls {number} permille more than its data say",
        "In its up direction",
        |words, names| slope(words, names, -1.0),
    ),
    ("the {lock} lock is defeated", "The interlocking works without it", |words, _| {
        let lock = found(locks().find(|(name, _)| *name == words.text(0)).map(|(_, lock)| lock as u32))?;
        Ok((vec![Address::INTERLOCKING], Cause::LockDefeated(LockDefeated { lock: lock as i32 })))
    }),
    (
        "the RBC withdraws no authority",
        "Every RBC leaves a train its authority over a route that is taken back, and tells the interlocking otherwise",
        |_, names| {
            let rbcs = names.railway.layout.rbcs.iter().map(|(rbc, _)| Address::rbc(rbc.0));
            Ok((rbcs.collect(), Cause::AuthoritiesKept(AuthoritiesKept {})))
        },
    ),
    ("the RBC is down", "Every RBC stops, and goes on afterwards from what it knew", |_, names| {
        link(Role::Rbc, None, names)
    }),
    ("the interlocking is cut off", "From the RBCs and the console. It still works the field", |_, names| {
        link(Role::Interlocking, None, names)
    }),
    ("the link between the RBC and the interlocking is down", "Nothing passes either way", |_, names| {
        link(Role::Rbc, Some(Role::Interlocking), names)
    }),
    ("the link between the RBC and the console is down", "No position reports, and no orders", |_, names| {
        link(Role::Rbc, Some(Role::Dispatcher), names)
    }),
    (
        "the link between the interlocking and the console is down",
        "No indications, and no commands",
        |_, names| link(Role::Interlocking, Some(Role::Dispatcher), names),
    ),
    ("the console takes no route commands", "It says so", |_, _| console(Console::Deaf, 0, 0)),
    ("the console garbles route commands", "The interlocking refuses them", |_, _| {
        console(Console::Garbling, 0, 0)
    }),
    (
        "the console shows trains on track {track} on track {track}",
        "Its track names and the RBC's disagree",
        |words, names| console(Console::TrainsMisplaced, track(words, 0, names)?, track(words, 1, names)?),
    ),
    (
        "the interlocking takes routes to track {track} for routes to track {track}",
        "Its track names and the console's disagree",
        |words, names| console(Console::RoutesMisdirected, track(words, 0, names)?, track(words, 1, names)?),
    ),
];

/// The interlocking's locks, each with its name in a scenario.
pub(in crate::scenario) fn locks() -> impl Iterator<Item = (String, Lock)> {
    let name = |lock: Lock| lock.as_str_name().trim_start_matches("LOCK_").replace('_', " ").to_lowercase();
    (1..).map_while(|number| Lock::try_from(number).ok()).map(move |lock| (name(lock), lock))
}

fn points(words: &Words, names: &Vocabulary<'_>) -> Result<u32, String> {
    found(names.railway.layout.points.find(&words.text(0)))
}

fn section(words: &Words, names: &Vocabulary<'_>) -> Result<u32, String> {
    found(names.railway.layout.sections.find(&words.text(0)))
}

fn group(words: &Words, names: &Vocabulary<'_>) -> Result<u32, String> {
    found(names.railway.layout.balise_groups.find(&words.text(0)))
}

fn defect(kind: Defect, words: &Words, names: &Vocabulary<'_>, amount: f64) -> Placed {
    in_world(Cause::UnitDefect(UnitDefect {
        unit: unit(words, names)?,
        kind: kind.into(),
        amount: amount + 0.0,
    }))
}

fn cab(part: Part, words: &Words, names: &Vocabulary<'_>) -> Placed {
    Ok((vec![Address::dmi(unit(words, names)?)], Cause::CabFailure(CabFailure { part: part.into() })))
}

fn moved(words: &Words, names: &Vocabulary<'_>, sense: f64) -> Placed {
    in_world(Cause::BaliseGroupMoved(BaliseGroupMoved {
        group: group(words, names)?,
        by_m: sense * words.number(1) + 0.0,
    }))
}

fn slope(words: &Words, names: &Vocabulary<'_>, sense: f64) -> Placed {
    in_world(Cause::UnchartedSlope(UnchartedSlope {
        track: track(words, 0, names)?,
        permille: sense * words.number(1) + 0.0,
    }))
}

fn link(role: Role, peer: Option<Role>, names: &Vocabulary<'_>) -> Placed {
    let rbcs = names.railway.layout.rbcs.iter().map(|(rbc, _)| Address::rbc(rbc.0));
    let trackside = rbcs.chain([Address::INTERLOCKING, Address::DISPATCHER]).collect();
    Ok((trackside, Cause::LinkDown(LinkDown { role: role.into(), peer: peer.map(Into::into) })))
}

fn console(kind: Console, track: u32, taken_for: u32) -> Placed {
    Ok((
        vec![Address::DISPATCHER],
        Cause::ConsoleDefect(ConsoleDefect { kind: kind.into(), track, taken_for }),
    ))
}
