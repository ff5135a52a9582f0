//! How much room each track needs. Long tracks are drawn longer, but far from to scale.

use etcs_railway::{Direction, Layout, TrackId, Way};

/// The width over which a branch reaches its lane.
pub(super) const RAMP: f64 = 70.0;
const NARROWEST: f64 = 40.0;
const WIDEST_FOR_LENGTH: f64 = 180.0;
const WITH_BOARDS: f64 = 130.0;
const PLATFORM: f64 = 280.0;
/// Of the console's lettering, and of what surrounds a name.
const LETTER: f64 = 8.0;
const PLATE: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) width: f64,
    /// It has no boards and no platform, so it may be drawn aslant.
    pub(super) bare: bool,
    /// It is a leg of points or of a crossing.
    pub(super) leg: bool,
}

/// The track at which each section's name is written.
pub(super) fn longest_tracks(layout: &Layout) -> Vec<TrackId> {
    let longer = |a: &&TrackId, b: &&TrackId| layout.tracks[**a].length.total_cmp(&layout.tracks[**b].length);
    layout
        .sections
        .values()
        .map(|section| *section.tracks.iter().max_by(longer).unwrap_or(&TrackId(0)))
        .collect()
}

/// By track.
pub(super) fn rooms(layout: &Layout) -> Vec<Room> {
    let plate = |name: &str| PLATE + LETTER * name.chars().count() as f64;
    let mut names = vec![0.0; layout.tracks.len()];
    let longest = longest_tracks(layout);
    for (track, section) in longest.iter().zip(layout.sections.values()) {
        names[track.index()] = plate(&section.name);
    }
    // Points bear their own name in place of their section's, and half of it hangs over the toe.
    for points in layout.points.values() {
        names[longest[points.section.index()].index()] = 0.0;
    }
    for points in layout.points.values() {
        names[points.toe.index()] = plate(&points.name) / 2.0;
    }
    let rooms = layout.tracks.iter().map(|(id, track)| {
        let ways = [Direction::Up, Direction::Down].map(|direction| Way { track: id, direction });
        let boards =
            ways.map(|way| layout.boards_on(way).map(|board| plate(&layout.boards[board].name)).sum());
        let is_leg = |way: &&Way| {
            layout.joints[layout.end_of(**way)].forks.iter().any(|fork| fork.legs.contains(&way.reversed()))
        };
        let (ramps, bare) = (ways.iter().filter(is_leg).count(), track.boards.is_empty() && !track.platform);
        let least = match (track.platform, bare) {
            (true, _) => PLATFORM,
            (false, false) => WITH_BOARDS,
            (false, true) => NARROWEST,
        };
        let for_length = (8.0 * track.length.metres().sqrt()).min(WIDEST_FOR_LENGTH);
        let width = for_length.max(least).max(names[id.index()] + f64::max(boards[0], boards[1]));
        let aslant = RAMP * ramps as f64;
        Room { width: if bare { width.max(aslant) } else { width + aslant }.round(), bare, leg: ramps > 0 }
    });
    rooms.collect()
}
