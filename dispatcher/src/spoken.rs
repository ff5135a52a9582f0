//! Turns a spoken restriction into a signalled one over the same section.

use std::collections::BTreeSet;

use etcs_proto::restriction::Stretch;
use etcs_proto::{Instruction, Restriction, TrackPosition};
use etcs_railway::{Direction, Layout, Position, Way};
use etcs_units::Distance;

use crate::orders::find;

/// Where the instruction names no board, the train's front or its end of authority stands in.
pub(crate) fn signalled(
    layout: &Layout,
    instruction: &Instruction,
    [front, end_of_authority]: [Option<TrackPosition>; 2],
) -> Result<Restriction, String> {
    let place = |board: &str, otherwise: Option<TrackPosition>, what: &str| match board {
        "" => (otherwise.and_then(|at| layout.from_message(&at)))
            .ok_or_else(|| format!("the instruction names no board, and the train's {what} is not known")),
        _ => Ok(layout.boards[find("board", board, &layout.boards)?].position),
    };
    let from = place(&instruction.from_board, front, "position")?;
    let to = place(&instruction.to_board, end_of_authority, "end of authority")?;
    let stretches = between(layout, from, to);
    if stretches.is_empty() {
        return Err("no line leads from the beginning of that instruction to its end".into());
    }
    let name = format!("instruction {}", instruction.number);
    Ok(Restriction { name, stretches, speed_kmh: instruction.speed_kmh() })
}

/// Over every way that leads from the one to the other, since the route may not be set yet.
fn between(layout: &Layout, from: Position, to: Position) -> Vec<Stretch> {
    let leading_there: BTreeSet<_> = reached(layout, to.way.reversed(), from.way.reversed())
        .iter()
        .map(|way| way.reversed().index())
        .collect();
    let ways =
        reached(layout, from.way, to.way).into_iter().filter(|way| leading_there.contains(&way.index()));
    let stretch = |way: Way| {
        let length = layout.length(way);
        let start = if way == from.way { from.along } else { Distance::ZERO };
        let end = if way == to.way { to.along } else { length };
        let (low, high) =
            if way.direction == Direction::Up { (start, end) } else { (length - end, length - start) };
        (low < high).then(|| Stretch { track: way.track.0, from_m: low.metres(), to_m: high.metres() })
    };
    ways.filter_map(stretch).collect()
}

fn reached(layout: &Layout, first: Way, last: Way) -> Vec<Way> {
    let (mut ways, mut seen, mut next) = (vec![first], BTreeSet::from([first.index()]), 0);
    while let Some(&way) = ways.get(next) {
        let onwards = layout.exits(way).iter().map(|exit| exit.way).filter(|_| way != last);
        ways.extend(onwards.filter(|way| seen.insert(way.index())));
        next += 1;
    }
    ways
}
