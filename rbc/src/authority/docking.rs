//! An extension of ETCS: two named trains get On Sight authorities towards each other, over plain line and without
//! routes. No third train can come between them there.

use etcs_units::{Acceleration, Distance, Seconds, Speed};

use super::{Authority, Leg, Scene, Withheld};
use crate::location::Location;
use crate::path::{Path, Stretch};
use crate::train::Train;

/// How far beyond the partner's reported front end the authority ends, so that no odometer error keeps them apart.
const REACH: Distance = Distance::from_metres(20.0);
/// For the room that a train keeps when its docking is over: V_TRAIN's step, and a late and gentle brake.
const SPEED_STEP: Speed = Speed::from_kmh(5.0);
const REACTION: Seconds = Seconds::from_secs(8.0);
const BRAKING: Acceleration = Acceleration::from_mps2(0.5);

/// Says whether the train has a new authority.
pub(super) fn give(scene: Scene<'_>, train: &mut Train, partner: u32) -> Result<bool, Withheld> {
    let (Some(location), old) = (&train.location, train.authority.as_ref()) else { return Ok(false) };
    if old.is_some_and(|old| old.is_for_docking) {
        return Ok(false);
    }
    if !scene.signalling.is_current(scene.now) {
        return Err(Withheld::InterlockingSilent);
    }
    if train.motion.speed >= scene.layout.national_values.v_nvonsight {
        return Err(Withheld::Docking(partner, "it runs too fast for On Sight"));
    }
    let (body, mut location) = (train.body(location), location.clone());
    let to = way_to(scene, &mut location, body, partner).map_err(|why| Withheld::Docking(partner, why))?;
    let leg = Leg::on_sight_short_of_board(Stretch { from: body.from, to }, Distance::ZERO);
    train.authority = Some(Authority { is_for_docking: true, ..Authority::new(leg) });
    train.location = Some(location);
    Ok(true)
}

/// Lays the path up to the partner, and gives the end of authority on it.
fn way_to(
    scene: Scene<'_>,
    location: &mut Location,
    body: Stretch,
    partner: u32,
) -> Result<Distance, &'static str> {
    let Scene { layout, signalling, others, .. } = scene;
    let there = others
        .all()
        .find(|it| it.engine == partner)
        .and_then(|other| Some((other, other.location.as_ref()?)));
    let (other, there) = there.ok_or("the position of that train is not known")?;
    let (goal, path) = (there.path.position(there.front()), &mut location.path);
    path.drop_beyond(body.to);
    let go_on = |path: &mut Path| match layout.exits(path.last().way) {
        [exit] if exit.needs.is_empty() && scene.owns(exit.way) && !path.has(exit.way.track) => {
            path.push_ahead(layout, exit.way);
            Ok(())
        }
        _ => Err("no plain line of this RBC leads to that train"),
    };
    while path.last().way.track != goal.way.track {
        go_on(path)?;
    }
    let gap = Stretch { from: body.to, to: path.last().place(layout, goal) };
    if gap.to < body.from {
        return Err("that train is behind it");
    }
    while path.last().to < gap.to + REACH && go_on(path).is_ok() {}
    let end = (gap.to + REACH).min(path.last().to);

    let is_theirs =
        |section| other.is_in(layout, section) || location.sections(layout, body).any(|it| it == section);
    for section in location.sections(layout, gap) {
        if signalling.route_holding(section).is_some() {
            return Err("a route is set between them");
        }
        if signalling.is_occupied(section) && !is_theirs(section) {
            return Err("the line between them is occupied");
        }
    }
    let is_between = |(third, place): (&Train, &Location)| {
        third.engine != partner && location.path.overlaps(gap, &place.path, third.body(place))
    };
    if others.along(layout, &location.path, gap).any(is_between) {
        return Err("another train is between them");
    }
    Ok(end)
}

/// Once the order has ended, leaves the train only the room to stop.
pub(super) fn withdraw(scene: Scene<'_>, train: &mut Train) -> Option<Withheld> {
    let authority = train.authority.as_mut().filter(|it| it.is_for_docking)?;
    let location =
        train.location.as_ref().filter(|_| scene.orders.docking_partner(train.engine).is_none())?;
    let speed = train.motion.speed + SPEED_STEP;
    let end = location.max_safe_front() + speed * (REACTION + speed / BRAKING / 2.0);
    authority.legs = vec![authority.last().ending_at(end.min(authority.end()))];
    (authority.is_for_docking, authority.is_room_to_stop) = (false, true);
    Some(Withheld::DockingOver)
}
