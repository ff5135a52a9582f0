//! The static drawing of a layout.

mod columns;
mod lanes;
mod lines;
mod placement;
mod runs;
mod schematic;
mod widths;

use etcs_proto::diagram::{Board, LevelCrossing, Point, Points, Route, Section, Track};
use etcs_proto::{Diagram, TrackPosition};
use etcs_railway::{Joint, Layout, Position, Structure, Way};
use etcs_units::Distance;

/// What the console page draws the live state on. Joints without a place in the layout are given one.
pub fn diagram(layout: &Layout) -> Diagram {
    let tracks = layout.tracks.values().zip(placement::paths(layout)).map(|(track, path)| Track {
        name: track.name.clone(),
        section: layout.sections[track.section].name.clone(),
        path: path.into_iter().map(|[x, y]| Point { x, y }).collect(),
        length_m: track.length.metres(),
        platform: track.platform,
        combining: track.combining,
        tunnel: track.structure == Some(Structure::Tunnel),
        bridge: track.structure == Some(Structure::Bridge),
        level: track.level.into(),
        station: track.station.clone().unwrap_or_default(),
    });
    let sections = (layout.sections.values().zip(widths::longest_tracks(layout)))
        .map(|(section, track)| Section { name: section.name.clone(), longest_track: track.0 });
    let points = layout.points.values().map(|points| {
        let arriving = &layout.joints[points.joint].arriving;
        let leg = |track| arriving.iter().find(|way| way.track == track).map(|&way| back_along(layout, way));
        Points {
            name: points.name.clone(),
            toe: leg(points.toe),
            normal: leg(points.normal),
            reverse: leg(points.reverse),
        }
    });
    let boards = layout.boards.values().map(|board| Board {
        name: board.name.clone(),
        position: Some(layout.to_message(board.position)),
        buffer_stop: board.buffer_stop,
    });
    let routes = layout.routes.values().map(|route| Route {
        name: route.name.clone(),
        from: layout.boards[route.from].name.clone(),
        to: layout.boards[route.to].name.clone(),
        tracks: route.ways.iter().map(|way| way.track.0).collect(),
    });
    let level_crossings = layout.level_crossings.values().map(|crossing| {
        let middle =
            |edge: Position| layout.to_message(Position { along: edge.along + crossing.width / 2.0, ..edge });
        LevelCrossing {
            name: crossing.name.clone(),
            control: crossing.control.name().into(),
            places: crossing.lines.iter().map(|line| middle(line.edges[0])).collect(),
        }
    });
    let joints = |wanted: &dyn Fn(&[Way]) -> bool| {
        let chosen = layout.joints.values().filter(|joint| wanted(&joint.arriving));
        chosen.map(|joint: &Joint| back_along(layout, joint.arriving[0])).collect()
    };
    let section = |way: &Way| layout.tracks[way.track].section;
    let area = |way: &Way| (layout.tracks[way.track].rbc, layout.tracks[way.track].level);
    Diagram {
        title: layout.title.clone(),
        tracks: tracks.collect(),
        sections: sections.collect(),
        points: points.collect(),
        boards: boards.collect(),
        routes: routes.collect(),
        level_crossings: level_crossings.collect(),
        section_ends: joints(&|ways| ways.windows(2).any(|pair| section(&pair[0]) != section(&pair[1]))),
        buffer_stops: joints(&|ways| ways.len() == 1),
        borders: joints(&|ways| ways.windows(2).any(|pair| area(&pair[0]) != area(&pair[1]))),
    }
}

/// The joint into which a way runs, facing back along it.
fn back_along(layout: &Layout, way: Way) -> TrackPosition {
    layout.to_message(Position { way: way.reversed(), along: Distance::ZERO })
}
