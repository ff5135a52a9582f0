//! Matches each switch to a link, points, a crossing or a slip.

use std::collections::BTreeSet;

use etcs_railway::files::in_any_case;

use super::file::{self, Endpoint, Network, SwitchType, TrackEnd};
use super::graph::{End, Joint, Shape};
use super::lines::Lines;
use super::{Faults, Object};

/// OSRD's name, its ports in the order of [`Joint::ends`], and the pairs of those that a train can pass between.
type BuiltIn = (&'static str, Shape, &'static [&'static str], &'static [(usize, usize)]);

const FOUR_PORTS: &[&str] = &["A1", "A2", "B1", "B2"];
const BUILT_IN: [BuiltIn; 5] = [
    ("link", Shape::Plain, &["A", "B"], &[(0, 1)]),
    ("point_switch", Shape::Points, &["A", "B1", "B2"], &[(0, 1), (0, 2)]),
    ("crossing", Shape::Crossing, FOUR_PORTS, &[(0, 2), (1, 3)]),
    ("single_slip_switch", Shape::SingleSlip, FOUR_PORTS, &[(0, 2), (1, 3), (0, 3)]),
    ("double_slip_switch", Shape::DoubleSlip, FOUR_PORTS, &[(0, 2), (1, 3), (0, 3), (1, 2)]),
];

/// A joint for each switch. Its ends are those of whole lines.
pub(super) fn read(file: &Network, lines: &mut Lines<'_>, faults: &mut Faults<'_>) -> Vec<Joint> {
    let mut joints = Vec::new();
    for (index, switch) in file.switches.iter().enumerate() {
        let object = Object("switches", index, &switch.id);
        if switch.group_change_delay < 0.0 {
            faults.at::<()>(object, "its `group_change_delay` is negative");
        }
        if let Some((shape, ports)) = ports_of(switch, &file.extended_switch_types, object, faults)
            && let Some(mut ends) = attach(&ports, &joints, lines, object, faults)
        {
            if shape == Shape::Points && is_second_leg_straighter(file, &ends) {
                ends.swap(1, 2);
            }
            joints.push(Joint {
                shape,
                throw_s: switch.group_change_delay,
                ..Joint::plain(&switch.id, ends)
            });
        }
    }
    for (index, link) in file.track_section_links.iter().enumerate() {
        let object = Object("track_section_links", index, &link.id);
        let ends = attach(&[&link.src, &link.dst], &joints, lines, object, faults);
        joints.extend(ends.map(|ends| Joint::plain(&link.id, ends)));
    }
    joints
}

fn ports_of<'a>(
    switch: &'a file::Switch,
    types: &[SwitchType],
    object: Object<'_>,
    faults: &mut Faults<'_>,
) -> Option<(Shape, Vec<&'a TrackEnd>)> {
    let name = &switch.switch_type;
    let (shape, ports) = if let Some(own) = types.iter().find(|own| own.id == *name) {
        let why =
            format!("its type `{name}` is not a link, points, a crossing or a slip: build it from those");
        classify(own).or_else(|| faults.at(object, &why))?
    } else if let Some((_, shape, ports, _)) = BUILT_IN.iter().find(|row| row.0.eq_ignore_ascii_case(name)) {
        (*shape, ports.to_vec())
    } else {
        let known = BUILT_IN.iter().map(|row| row.0).chain(types.iter().map(|own| own.id.as_str()));
        return faults.unknown(object, "switch type", name, known);
    };
    let given = |port| in_any_case(port, switch.ports.keys().map(String::as_str));
    let ends: Vec<_> = ports.iter().filter_map(|&port| switch.ports.get(given(port)?)).collect();
    if ends.len() != ports.len() || ends.len() != switch.ports.len() {
        return faults.at(object, &format!("a `{name}` has exactly the ports {}", ports.join(", ")));
    }
    Some((shape, ends))
}

/// Tries each order of a type's ports against the built-in types.
fn classify(own: &SwitchType) -> Option<(Shape, Vec<&str>)> {
    fn pair<'a>(one: &'a str, other: &'a str) -> [&'a str; 2] {
        [one.min(other), one.max(other)]
    }
    let paths: BTreeSet<_> = own.groups.values().flatten().map(|path| pair(&path.src, &path.dst)).collect();
    let count = own.ports.len();
    BUILT_IN.iter().filter(|row| row.2.len() == count).find_map(|&(_, shape, _, wanted)| {
        let digits = |code: usize| (0..count as u32).rev().map(move |place| code / count.pow(place) % count);
        (0..count.pow(count as u32))
            .map(|code| digits(code).map(|port| own.ports[port].as_str()).collect::<Vec<_>>())
            .filter(|order| order.iter().collect::<BTreeSet<_>>().len() == count)
            .find(|order| paths == wanted.iter().map(|&(from, to)| pair(order[from], order[to])).collect())
            .map(|order| (shape, order))
    })
}

/// Gives these track ends to the joint that will follow `joints`.
fn attach(
    ports: &[&TrackEnd],
    joints: &[Joint],
    lines: &mut Lines<'_>,
    object: Object<'_>,
    faults: &mut Faults<'_>,
) -> Option<Vec<End>> {
    let mut ends = Vec::new();
    for port in ports {
        let Some(piece) = lines.find(object, &port.track, faults) else { continue };
        let end = End { piece, far: matches!(port.endpoint, Endpoint::End) };
        let holder = lines.all[piece].switches[end.index()].map(|other| joints[other].name.as_str());
        if let Some(other) = holder.or(ends.contains(&end).then_some(object.2)) {
            let side = if end.far { "end" } else { "beginning" };
            return faults.at(object, &format!("the {side} of `{}` is at `{other}` already", port.track));
        }
        ends.push(end);
    }
    if ends.len() < ports.len() {
        return None;
    }
    for end in &ends {
        lines.all[end.piece].switches[end.index()] = Some(joints.len());
    }
    Some(ends)
}

/// OSRD has no normal lie, so the map decides.
fn is_second_leg_straighter(file: &Network, ends: &[End]) -> bool {
    let heading = |end: End| {
        let points = &file.track_sections[end.piece].geo.as_ref()?.coordinates;
        let mut outwards = (0..points.len()).map(|i| &points[if end.far { points.len() - 1 - i } else { i }]);
        let from = outwards.next()?;
        let to = outwards.find(|point| *point != from)?;
        // The points are longitude and latitude, and a degree of longitude shortens towards the poles.
        let dx = (to.first()? - from.first()?) * libm::cos(from.get(1)?.to_radians());
        let dy = to.get(1)? - from.get(1)?;
        let length = (dx * dx + dy * dy).sqrt();
        Some([dx / length, dy / length])
    };
    let bend = |leg| heading(ends[0]).zip(heading(leg)).map(|(toe, leg)| toe[0] * leg[0] + toe[1] * leg[1]);
    bend(ends[1]).zip(bend(ends[2])).is_some_and(|(first, second)| second < first)
}
