//! Names everything, and writes the layout file.

use std::collections::BTreeMap;

use super::graph::{Graph, Joint, Piece, Shape};
use super::{Cm, METRE};
use crate::Report;
use crate::report::Heading::{Added, Assumed};
use crate::text::{Names, array, head, quoted};

const DEFAULT_SPEED_KMH: f64 = 160.0;
/// What a layout file takes.
const THROW_S: (f64, f64) = (0.1, 120.0);

const NATIONAL_VALUES: &str = r#"
[national_values]
V_NVSHUNT = 40
V_NVSTFF = 40
V_NVONSIGHT = 40
V_NVSUPOVTRP = 40
V_NVREL = 15
D_NVROLL = 5
D_NVOVTRP = 200
T_NVOVTRP = 60
D_NVPOTRP = 60
T_NVCONTACT = 35
M_NVCONTACT = "service-brake"
"#;

pub(super) fn layout(graph: &Graph, title: &str, report: &mut Report) -> String {
    let mut order: Vec<usize> =
        (0..graph.pieces.len()).filter(|&piece| !graph.pieces[piece].dropped).collect();
    order.sort_by_key(|&piece| (graph.pieces[piece].line.0, graph.pieces[piece].start));
    // A buffer stop's name is also a board's, and a track's is also a section's.
    let (mut places, mut parts) = (Names::default(), Names::default());
    let tracks = track_names(graph, &order, &mut parts);
    let boards = board_rows(graph, &order, &tracks, &mut places);
    let sections = section_names(graph, &order, &tracks, &mut parts);
    let mut joints: BTreeMap<usize, String> = BTreeMap::new();
    let mut rows = Vec::new();
    for &index in &order {
        let piece = &graph.pieces[index];
        let [from, to] = [(0, piece.start), (1, piece.start + piece.length)].map(|(end, at)| {
            let name = || match graph.joints[piece.joints[end]].name.as_str() {
                "" => places.fresh(&format!("{}@{}", piece.line.1, metres(at))),
                name => places.fresh(name),
            };
            quoted(joints.entry(piece.joints[end]).or_insert_with(name))
        });
        let id = quoted(&tracks[index]);
        let section = Some(&sections[index]).filter(|name| **name != tracks[index]);
        rows.push(format!("id = {id}, from = {from}, to = {to}, {}", properties(piece, section, report)));
    }
    let (points, crossings) = switch_rows(graph, &tracks, report);
    report.state(Added, "one RBC, balise groups, routes, and the national values of the built-in layouts");
    report.state(Assumed, "no overlaps, as OSRD has none");
    let arrays = [("tracks", rows), ("points", points), ("crossings", crossings), ("boards", boards)];
    let arrays = arrays.map(|(key, rows)| array(key, rows)).concat();
    format!("{}\noverlap_m = 0\n{arrays}{NATIONAL_VALUES}", head("layout", title, report))
}

fn metres(length: Cm) -> f64 {
    length as f64 / METRE as f64
}

/// By piece. A line that is cut has its parts numbered, and a platform also bears its station's name.
fn track_names(graph: &Graph, order: &[usize], names: &mut Names) -> Vec<String> {
    let mut tracks = vec![String::new(); graph.pieces.len()];
    for line in order.chunk_by(|&one, &other| graph.pieces[one].line.0 == graph.pieces[other].line.0) {
        for (number, &index) in (1..).zip(line) {
            let Piece { line: (_, id), profile, .. } = &graph.pieces[index];
            let part = if line.len() == 1 { id.clone() } else { format!("{id}.{number}") };
            let station = profile.station.as_ref().map_or(String::new(), |station| format!("{station}/"));
            tracks[index] = names.fresh(&(station + &part));
        }
    }
    tracks
}

/// By piece. A section is named after its first switch, or else its first track.
fn section_names(graph: &Graph, order: &[usize], tracks: &[String], names: &mut Names) -> Vec<String> {
    let sections = graph.sections();
    let mut named = BTreeMap::new();
    for joint in graph.joints.iter().filter(|joint| joint.shape != Shape::Plain) {
        named.entry(sections[joint.ends[0].piece]).or_insert_with(|| names.fresh(&joint.name));
    }
    for &piece in order {
        named.entry(sections[piece]).or_insert_with(|| tracks[piece].clone());
    }
    sections.iter().map(|section| named.get(section).cloned().unwrap_or_default()).collect()
}

fn properties(piece: &Piece, section: Option<&String>, report: &mut Report) -> String {
    let profile = &piece.profile;
    if profile.speed_kmh.is_none() {
        report.count(Assumed, &format!("tracks without a speed limit, given {DEFAULT_SPEED_KMH} km/h"), 1);
    }
    let cells = [
        Some(format!("length_m = {}", metres(piece.length))),
        Some(format!("speed_kmh = {}", profile.speed_kmh.unwrap_or(DEFAULT_SPEED_KMH))),
        (profile.gradient != 0.0).then(|| format!("gradient_permille = {}", profile.gradient)),
        section.map(|name| format!("section = {}", quoted(name))),
        profile.station.as_ref().map(|name| format!("platform = true, station = {}", quoted(name))),
    ];
    cells.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn board_rows(graph: &Graph, order: &[usize], tracks: &[String], names: &mut Names) -> Vec<String> {
    let boards =
        order.iter().flat_map(|&piece| graph.pieces[piece].boards.iter().map(move |board| (piece, board)));
    let rows = boards.map(|(piece, board)| {
        let (id, track) = (quoted(&names.fresh(&board.name)), quoted(&tracks[piece]));
        let direction = if board.up { "up" } else { "down" };
        format!("id = {id}, track = {track}, at_m = {}, direction = \"{direction}\"", metres(board.at))
    });
    rows.collect()
}

/// The rows of `points` and of `crossings`.
fn switch_rows(graph: &Graph, tracks: &[String], report: &mut Report) -> (Vec<String>, Vec<String>) {
    let (mut names, mut points, mut crossings) = (Names::default(), Vec::new(), Vec::new());
    for Joint { name, shape, ends, throw_s, .. } in graph.joints.iter().filter(|joint| joint.ends.len() > 2) {
        let (slip, endings): (_, &[&str]) = match shape {
            Shape::SingleSlip => (", slip = \"single\"", &["", "a", "b"]),
            Shape::DoubleSlip => (", slip = \"double\"", &["", "a", "b"]),
            _ => ("", &[""]),
        };
        let id = quoted(&names.fresh_with(name, endings));
        let mut throw = String::new();
        match (shape, *throw_s > 0.0) {
            (Shape::Crossing, _) => {}
            (_, true) => throw = format!(", throw_s = {}", throw_s.clamp(THROW_S.0, THROW_S.1)),
            (_, false) => report.count(Assumed, "switches without a delay, given the default throw time", 1),
        }
        match &ends.iter().map(|end| quoted(&tracks[end.piece])).collect::<Vec<_>>()[..] {
            [toe, normal, reverse] => {
                points.push(format!("id = {id}, toe = {toe}, normal = {normal}, reverse = {reverse}{throw}"));
            }
            legs => {
                let (a, b) = (legs[..2].join(", "), legs[2..].join(", "));
                crossings.push(format!("id = {id}, a = [{a}], b = [{b}]{slip}{throw}"));
            }
        }
    }
    (points, crossings)
}
