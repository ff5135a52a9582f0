//! The overlap beyond an authority's last board, for as long as the interlocking keeps it (SUBSET-026 3.8.4.4).

use etcs_railway::{Layout, Route};
use etcs_subset026::Overlap;
use etcs_units::{Distance, Seconds, Speed};

use super::{Authority, Scene};
use crate::location::Location;

/// The timer on board runs out this long before the interlocking's. It also starts sooner, at the max safe front end.
const TIMER_MARGIN: Seconds = Seconds::from_secs(5.0);
/// The longest that T_OL can say.
const LONGEST_TIMER: Seconds = Seconds::from_secs(1022.0);

/// Gives the last leg its overlap or takes it away, and says whether it did either.
pub(super) fn follow_overlap(
    scene: Scene<'_>,
    authority: &mut Authority,
    location: &mut Location,
    speed: Speed,
) -> bool {
    let layout = scene.layout;
    let is_settled = authority.surrendered.is_empty();
    let Some(leg) = authority.legs.last_mut().filter(|leg| leg.board.is_some()) else { return false };
    let Some(id) = leg.over else { return false };
    let route = &layout.routes[id];
    let locked = route.overlap.as_ref().filter(|_| scene.signalling.has_overlap(id));
    let timer_start_before_end = last_section_to_board(layout, route);
    let is_timed =
        location.is_reported() && location.max_safe_front() > leg.stretch.to - timer_start_before_end;
    let path = &mut location.path;
    match (locked, leg.overlap) {
        (None, Some(_)) => leg.overlap = None,
        // The EVC lets it lapse at standstill and asks for a new authority, which must not bring it back.
        (_, Some(_)) if is_timed && speed == Speed::ZERO => leg.overlap = None,
        (Some(overlap), None) if !is_timed && is_settled && leg.claim.is_some() && !leg.on_sight => {
            path.drop_beyond(path.piece_at(leg.stretch.to).to);
            if route.ways.last() != Some(&path.last().way) {
                return false;
            }
            overlap.ways.iter().for_each(|&way| path.push_ahead(layout, way));
            leg.overlap = Some(Overlap {
                timer_start_before_end,
                timeout: (overlap.release_time - TIMER_MARGIN).clamp(Seconds::ZERO, LONGEST_TIMER),
                beyond_end: overlap.length,
                ..Overlap::default()
            });
        }
        _ => return false,
    }
    true
}

fn last_section_to_board(layout: &Layout, route: &Route) -> Distance {
    let in_last = |way: &&etcs_railway::Way| route.sections.last() == Some(&layout.tracks[way.track].section);
    let before: Distance =
        route.ways.iter().rev().skip(1).take_while(in_last).map(|&way| layout.length(way)).sum();
    before + layout.boards[route.to].position.along
}
