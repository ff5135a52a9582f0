//! Draws right-side faults, each on some train's way at about the time when it is due there.

use etcs_bus::Chance;
use etcs_railway::timetable::Timetable;
use etcs_railway::{Layout, Railway, Route};
use etcs_units::{Seconds, Tick};

use super::quoted;

/// From when the train is due to when the fault starts, and how long it lasts, in seconds.
const START_S: (f64, f64) = (-90.0, 150.0);
const DURATION_S: (f64, f64) = (5.0, 300.0);
/// In per cent.
const MOST_LINK_LOSS: f64 = 60.0;
const MOST_RADIO_LOSS: f64 = 20.0;
/// With the odometer's own error, this stays within the 2% that the built-in trains declare.
const ODOMETER_FACTOR: (f64, f64) = (0.985, 1.015);

/// Gives one for each train, as lines of a scenario, and when the last of them ends.
pub(super) fn draw(railway: &Railway, timetable: &Timetable, seed: u64) -> (Vec<String>, Tick) {
    let (mut chance, mut last_end) = (Chance::new(seed, "soak faults"), Tick::ZERO);
    let moves: Vec<_> = timetable
        .workings
        .iter()
        .flat_map(|working| working.moves.iter().map(|made| (working.unit, made)))
        .collect();
    let mut lines = Vec::new();
    for number in 1..=timetable.trains.len() {
        let Some(&(unit, made)) = chance.pick(&moves) else { break };
        let Some(cause) =
            cause(railway, &railway.units[unit].name, &railway.layout.routes[made.route], &mut chance)
        else {
            continue;
        };
        let after_s = (made.due.elapsed().secs() + chance.between(START_S.0, START_S.1)).max(0.0).round();
        let for_s = chance.between(DURATION_S.0, DURATION_S.1).round();
        last_end = last_end.max(Tick::ZERO + Seconds::from_secs(after_s + for_s));
        // An odometer's errors must not add up, so each unit has one such fault at most.
        let name = if cause.contains("odometer") {
            format!("odometer-{}", railway.units[unit].name)
        } else {
            number.to_string()
        };
        if !lines.iter().any(|line: &String| line.starts_with(&format!("faults.{name} "))) {
            lines.push(format!(
                "faults.{name} = {{ cause = {}, after_s = {after_s}, for_s = {for_s} }}\n",
                quoted(&cause)
            ));
        }
    }
    lines.extend(message_loss(&railway.layout, last_end, &mut chance));
    (lines, last_end)
}

/// Where there are closed-loop crossings, their links and the radio lose messages until the last other fault ends.
fn message_loss(layout: &Layout, until: Tick, chance: &mut Chance) -> Vec<String> {
    let closed_loops = layout.level_crossings.values().filter(|crossing| crossing.control.is_closed_loop());
    let mut causes: Vec<_> = closed_loops
        .map(|crossing| (&crossing.name, chance.between(0.0, MOST_LINK_LOSS)))
        .map(|(name, loss)| format!("the link to level crossing {name} loses {loss:.0} % of its messages"))
        .collect();
    if !causes.is_empty() {
        causes.push(format!(
            "the radio of every unit loses {:.0} % of all messages",
            chance.between(0.0, MOST_RADIO_LOSS)
        ));
    }
    let for_s = until.elapsed().secs().max(DURATION_S.0);
    let line = |(number, cause): (usize, String)| {
        format!("faults.loss-{number} = {{ cause = {}, for_s = {for_s} }}\n", quoted(&cause))
    };
    causes.into_iter().enumerate().map(line).collect()
}

/// A conventional crossing cannot always stop a train for a stranded vehicle, so those are left to the closed loops.
fn crossing_causes(layout: &Layout, route: &Route, chance: &mut Chance) -> Vec<String> {
    let crossings = route.ways.iter().flat_map(|&way| layout.level_crossings_on(way));
    let crossings =
        crossings.map(|(id, _)| &layout.level_crossings[id]).filter(|it| it.control.is_closed_loop());
    let causes = |name: &String| {
        [
            format!("the link to level crossing {name} loses 100 % of its messages"),
            format!("the link to level crossing {name} is {:.0} s late", chance.between(1.0, 20.0)),
            format!(
                "the barriers of level crossing {name} take {:.0} times as long",
                chance.between(2.0, 30.0)
            ),
            format!("a vehicle strands on level crossing {name}"),
        ]
    };
    crossings.map(|crossing| &crossing.name).flat_map(causes).collect()
}

fn cause(railway: &Railway, unit: &str, route: &Route, chance: &mut Chance) -> Option<String> {
    let layout = &railway.layout;
    let groups = route.ways.iter().flat_map(|way| &layout.tracks[way.track].balise_groups);
    let points =
        route.points.iter().map(|&(points, _)| points).chain(route.flank.iter().map(|&(points, ..)| points));
    let points = chance.pick(points).map(|points| &layout.points[points].name);
    let causes = [
        Some(format!("the radio of {unit} is lost")),
        Some("the radio is lost everywhere".to_owned()),
        Some(format!(
            "the odometer of {unit} reads {:.3} times the truth",
            chance.between(ODOMETER_FACTOR.0, ODOMETER_FACTOR.1)
        )),
        Some(format!("the traction of {unit} is lost")),
        chance
            .pick(groups)
            .map(|&group| format!("balise group {} is dead", layout.balise_groups[group].number)),
        points.map(|name| format!("points {name} are stuck")),
        points.map(|name| format!("points {name} are not detected")),
        chance.pick(&route.sections).map(|&section| {
            format!("the axle counter of section {} is disturbed", layout.sections[section].name)
        }),
    ];
    let at_crossings = crossing_causes(layout, route, chance);
    chance.pick(causes.into_iter().flatten().chain(at_crossings))
}
