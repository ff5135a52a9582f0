//! Where a train may go that has no authority to say so.

use etcs_units::Distance;

use crate::authority::Scene;
use crate::location::Location;
use crate::path::Piece;

/// Room to brake from any speed that a driver may enter for Staff Responsible.
pub(super) const RANGE: Distance = Distance::from_metres(3000.0);
/// Bounds the search where many points are not detected.
const MOST_PIECES: usize = 500;

/// The train's path and the ways on from it, on the path's scale, up to another RBC's. They follow facing points as
/// those lie, and take every leg where that is not known.
pub(super) fn pieces(scene: Scene<'_>, location: &Location) -> Vec<Piece> {
    let Scene { layout, signalling, .. } = scene;
    let front = location.path.piece_at(location.front());
    let mut pieces = Vec::from_iter(location.path.pieces().filter(|piece| piece.from <= front.from));
    let mut index = pieces.len() - 1;
    while let Some(&Piece { way, to: from, .. }) = pieces.get(index).filter(|_| index < MOST_PIECES) {
        index += 1;
        if from > location.front() + RANGE {
            continue;
        }
        let set =
            layout.next(way, |points| signalling.lie(points)).filter(|_| signalling.is_current(scene.now));
        let ways = layout.exits(way).iter().map(|exit| exit.way);
        let open = ways.filter(|&way| set.is_none_or(|set| set == way) && scene.neighbour_on(way).is_none());
        pieces.extend(open.map(|way| Piece { way, from, to: from + layout.length(way) }));
    }
    pieces
}
