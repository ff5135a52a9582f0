//! Keeps an authority true to the routes under it, and cuts it where one no longer bears it.

use etcs_proto::route_state::Phase;
use etcs_railway::RouteId;
use etcs_units::{Acceleration, Distance, Seconds, Speed};

use super::extend::vehicle_ahead;
use super::{Authority, Claim, Scene, Stage, Withheld};
use crate::location::Location;
use crate::motion::Motion;
use crate::path::{Piece, SAME_PLACE, Stretch};

/// For how far a train can have come since its last report: V_TRAIN's step, the briskest start, the report's delay.
const SPEED_STEP: Speed = Speed::from_kmh(5.0);
const BRISK_START: Acceleration = Acceleration::from_mps2(1.5);
const REPORT_DELAY: Seconds = Seconds::from_secs(3.0);

/// Gives the reason if the authority has become more restrictive.
pub(super) fn follow_routes(
    scene: Scene<'_>,
    authority: &mut Authority,
    location: &Location,
    motion: &Motion,
) -> Option<Withheld> {
    let age = (scene.now - motion.dated) + REPORT_DELAY;
    let reach = location.max_safe_front() + (motion.speed + SPEED_STEP + BRISK_START * age) * age;
    for index in 0..authority.legs.len() {
        let Some(mut claim) = authority.legs[index].claim else { continue };
        let before = index.checked_sub(1).map(|before| authority.legs[before]);
        let reach = match before {
            _ if location.is_reported() => reach,
            // Of a train that is coming from a neighbour it is only known that it takes its routes in turn.
            Some(leg) if leg.claim.is_some() && !leg.is_at(Stage::Entered) => -Distance::INFINITY,
            _ => Distance::INFINITY,
        };
        // A report from after the route was entered can show that it was not by this train.
        let is_later = location.is_reported() && motion.dated > claim.since + REPORT_DELAY;
        let is_short =
            before.is_some_and(|leg| location.max_safe_front() < leg.stretch.to + leg.danger_point);
        let standing = if claim.stage == Stage::Entered && is_later && is_short {
            claim.stage = Stage::Given;
            authority.legs[index].claim = Some(claim);
            Err(Withheld::Intruded(claim.route))
        } else if claim.stage == Stage::Kept && is_later && is_short && motion.speed == Speed::ZERO {
            // Whatever it answered, a train that stands short of a route can do without it.
            Err(Withheld::NotLocked(claim.route))
        } else {
            standing_of(scene, authority, index, claim, location, reach)
        };
        match standing {
            Ok(Some(stage)) if stage == claim.stage => {}
            Ok(stage) => {
                authority.legs[index].claim = stage.map(|stage| Claim { stage, since: scene.now, ..claim })
            }
            Err(reason) if cut(scene, authority, index, location) => return Some(reason),
            Err(_) => {}
        }
    }
    // A vehicle can make itself known in a gap that was taken as free.
    let gap = authority.legs.first().filter(|leg| !leg.proved && !leg.on_sight)?;
    let engine = vehicle_ahead(scene, &[*gap], location)?;
    authority.legs[0].on_sight = true;
    Some(Withheld::NotFirst(engine))
}

/// The stage that a claim has now reached, which is `None` once the route is released behind the train.
fn standing_of(
    scene: Scene<'_>,
    authority: &Authority,
    index: usize,
    claim: Claim,
    location: &Location,
    reach: Distance,
) -> Result<Option<Stage>, Withheld> {
    let Scene { layout, signalling, .. } = scene;
    let (leg, route) = (&authority.legs[index], claim.route);
    match (claim.stage, signalling.phase(route)) {
        (Stage::Entered, Phase::InUse) => Ok(Some(Stage::Entered)),
        (_, Phase::InUse) if reach >= leg.stretch.from => Ok(Some(Stage::Entered)),
        (_, Phase::InUse) => Err(Withheld::Intruded(route)),
        (Stage::Proposed | Stage::Kept, Phase::Held)
            if is_intact(scene, route, reach >= leg.stretch.from) =>
        {
            Ok(Some(claim.stage))
        }
        (Stage::Entered | Stage::Kept, Phase::Free | Phase::Setting | Phase::Locked)
            if claim.stage == Stage::Entered || location.front() > leg.stretch.from =>
        {
            // The interlocking sees a train arrive before its report says so.
            let arrived =
                layout.routes[route].sections.last().is_some_and(|&last| signalling.is_occupied(last));
            let gone_on = authority.legs[index + 1..]
                .iter()
                .any(|leg| leg.route().is_some_and(|next| signalling.phase(next) == Phase::InUse));
            if arrived || gone_on || location.front() > leg.stretch.to {
                Ok(None)
            } else {
                Err(Withheld::NotLocked(route))
            }
        }
        (stage, Phase::Locked) if signalling.is_on_sight(route) == leg.on_sight => {
            match vehicle_ahead(scene, &authority.legs[..index], location) {
                Some(engine) => Err(Withheld::NotFirst(engine)),
                None => Ok(Some(if stage == Stage::Kept { Stage::Given } else { stage })),
            }
        }
        _ => Err(Withheld::NotLocked(route)),
    }
}

/// A held route no longer says whether it is proved, so for a train that cannot stop the RBC looks for itself.
fn is_intact(scene: Scene<'_>, id: RouteId, may_have_entered: bool) -> bool {
    let Scene { layout, signalling, .. } = scene;
    let route = &layout.routes[id];
    let is_clear = || !route.sections.iter().any(|&section| signalling.is_occupied(section));
    route.points.iter().all(|&(points, lie)| signalling.lie(points) == lie)
        && (may_have_entered || signalling.is_on_sight(id) || is_clear())
}

/// Ends the authority before a leg or, if the train is in it, with the train's section. Says whether the end moved.
fn cut(scene: Scene<'_>, authority: &mut Authority, index: usize, location: &Location) -> bool {
    let leg = authority.legs[index];
    if !authority.is_inside(index, location) {
        authority.surrender_from(index);
        return true;
    }
    // The confidence interval may reach into a section that detection shows the train not to be in.
    let doubt = Stretch {
        from: location.min_safe_front().min(location.max_safe_front()),
        to: location.max_safe_front(),
    };
    let is_occupied =
        |piece: &Piece| scene.signalling.is_occupied(scene.layout.tracks[piece.way.track].section);
    let detected = location.path.within(doubt).filter(is_occupied).last();
    let head = detected.map_or(doubt.to, |piece| (piece.to - SAME_PLACE).min(doubt.to));
    let end = location.path.end_of_section(scene.layout, head.max(leg.stretch.from));
    if end >= leg.stretch.to {
        // The rest of the route is the train's own section, which it cannot lose.
        authority.legs[index].claim = None;
        return false;
    }
    authority.surrender_from(index);
    authority.legs.push(leg.ending_at(end));
    true
}
