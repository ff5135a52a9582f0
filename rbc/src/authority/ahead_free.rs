//! Track Ahead Free: the driver vouches for the last stretch before a board (SUBSET-026 3.15.5).

use etcs_bus::Outbox;
use etcs_proto::Mode;
use etcs_units::Distance;

use super::extend::vehicle_ahead;
use super::{Scene, Stage};
use crate::path::Stretch;
use crate::radio::Duty;
use crate::train::Train;

/// As far as a driver is taken to see.
const SIGHT: Distance = Distance::from_metres(200.0);

/// The train's On Sight leg, if it is near the end of it and has Full Supervision beyond.
fn leg_to_lift(scene: Scene<'_>, train: &Train) -> Option<usize> {
    let authority = train.authority.as_ref().filter(|_| matches!(train.mode, Mode::Os | Mode::Sr))?;
    let location = train.location.as_ref().filter(|_| train.inbound.is_none())?;
    let index = authority.legs.iter().position(|leg| leg.stretch.to > location.front())?;
    let (leg, next) = (&authority.legs[index], authority.legs.get(index + 1)?);
    let fits = leg.on_sight && leg.board.is_some() && (leg.claim.is_none() || leg.is_at(Stage::Entered));
    let is_near = leg.stretch.to - location.front() <= SIGHT;
    (fits && is_near && !next.on_sight && vehicle_ahead(scene, &[*leg], location).is_none()).then_some(index)
}

/// Where the driver may answer.
pub(crate) fn window(scene: Scene<'_>, train: &Train) -> Option<Stretch> {
    let to = train.authority.as_ref()?.legs[leg_to_lift(scene, train)?].stretch.to;
    Some(Stretch { from: to - SIGHT, to })
}

pub(super) fn ask(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let index = leg_to_lift(scene, train);
    let (Some(index), Some(authority)) = (index, &mut train.authority) else { return };
    let board = authority.legs[index].board;
    if authority.acknowledged && std::mem::replace(&mut authority.asked_free_to, board) != board {
        outbox.remark(format!("Train {} is asked whether the track ahead is free", train.engine));
        train.owe(Duty::TrackAheadFree);
    }
}

/// Message 149.
pub(crate) fn grant(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let index = leg_to_lift(scene, train);
    let (Some(index), Some(authority)) = (index, &mut train.authority) else { return };
    if authority.asked_free_to == authority.legs[index].board {
        authority.legs[index].on_sight = false;
        outbox.remark(format!(
            "Train {} reports the track ahead free, and gets Full Supervision",
            train.engine
        ));
        train.stops.make_way_for_authority();
        train.send_authority();
    }
}
