//! Draws right-side faults, each on some train's way at about the time when it is due there.

use etcs_bus::Chance;
use etcs_railway::timetable::Timetable;
use etcs_railway::{Railway, Route};
use etcs_units::{Seconds, Tick};

use super::quoted;

/// From when the train is due to when the fault starts, and how long it lasts, in seconds.
const START_S: (f64, f64) = (-90.0, 150.0);
const DURATION_S: (f64, f64) = (5.0, 300.0);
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
    (lines, last_end)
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
    chance.pick(causes.into_iter().flatten())
}
