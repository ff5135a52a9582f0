//! Draws the message sequence chart.

use std::collections::BTreeSet;

use etcs_bus::Address;
use etcs_proto::Role;
use etcs_railway::Railway;
use etcs_units::{Seconds, Tick};

use super::sequence::Exchanges;
use crate::Outcome;
use crate::html::Svg;

const LEFT: f64 = 110.0;
const COLUMN: f64 = 190.0;
const ROW: f64 = 21.0;
/// The lifelines are named again after this many rows.
const ROWS_A_HEADING: usize = 40;
/// A browser draws no more than this in good time. The timeline has the rest.
const MOST_ARROWS: usize = 3000;

fn name(railway: &Railway, node: Address) -> Option<&str> {
    Some(match node.role {
        Role::Dispatcher => "Dispatcher",
        Role::Interlocking => "Interlocking",
        Role::Rbc => &railway.layout.rbcs[railway.layout.rbcs.checked(node.index)?].name,
        _ => &railway.units[railway.units.checked(node.index)?].name,
    })
}

pub(super) fn draw(exchanges: &Exchanges<'_>, outcome: &Outcome) -> String {
    let arrows = &exchanges.arrows[..exchanges.arrows.len().min(MOST_ARROWS)];
    let order = |node: Address| (node != Address::DISPATCHER, node);
    let nodes: BTreeSet<_> = arrows.iter().flat_map(|arrow| [order(arrow.from), order(arrow.to)]).collect();
    let x = |node: Address| LEFT + nodes.range(..order(node)).count() as f64 * COLUMN;
    let findings =
        outcome.finding_details.iter().map(|it| (Tick::ZERO + Seconds::from_secs(it.time_s), Err(it)));
    let mut rows: Vec<_> = arrows.iter().map(|arrow| (arrow.tick, Ok(arrow))).chain(findings).collect();
    rows.sort_by_key(|(tick, _)| *tick);

    let height = (rows.len() + rows.len().div_ceil(ROWS_A_HEADING) + 2) as f64 * ROW;
    let mut svg =
        Svg::new(LEFT + nodes.len().max(5) as f64 * COLUMN - 100.0, height, "Message sequence chart");
    nodes.iter().for_each(|&(_, node)| svg.line("grid", [(x(node), ROW), (x(node), height)]));
    let mut y = 0.0;
    for (index, (tick, row)) in rows.into_iter().enumerate() {
        if index % ROWS_A_HEADING == 0 {
            y += ROW;
            nodes.iter().for_each(|&(_, node)| {
                svg.text("middle", (x(node), y - 4.0), name(exchanges.railway, node).unwrap_or("?"))
            });
        }
        y += ROW;
        svg.text("start", (0.0, y + 3.0), tick);
        let arrow = match row {
            Ok(arrow) => arrow,
            Err(finding) => {
                svg.text("finding", (LEFT, y + 3.0), format!("{}: {}", finding.id, finding.description));
                continue;
            }
        };
        let (from, to) = (x(arrow.from), x(arrow.to));
        let back = to - 7.0_f64.copysign(to - from);
        svg.line(if arrow.under_way.is_some() { "finding lost" } else { "" }, [(from, y), (to, y)]);
        svg.line("", [(back, y - 3.0), (to, y), (back, y + 3.0)]);
        svg.text("start", (from.min(to) + 10.0, y - 4.0), &arrow.words);
    }
    if arrows.len() < exchanges.arrows.len() {
        svg.text("start", (LEFT, y + ROW), format!("And {} more", exchanges.arrows.len() - arrows.len()));
    }
    svg.finish()
}
