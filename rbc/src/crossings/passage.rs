//! One train's way over the level crossings along its authority.

use etcs_proto::crossing_demand;
use etcs_railway::{CrossingControl, Layout, LevelCrossingId};
use etcs_subset026::PacketBody;
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use super::notices::Hazard;
use crate::authority::{Authority, Scene};
use crate::location::Location;
use crate::path::{SAME_PLACE, Stretch};
use crate::train::Train;

/// From the end of authority to the road, which is its danger point.
const SHORT_OF_ROAD: Distance = Distance::from_metres(25.0);
/// V_TRAIN may be rounded down by its step, so a change of speed is measured over at least this long.
const SPEED_STEP: Speed = Speed::from_kmh(5.0);
const BASELINE: Seconds = Seconds::from_secs(5.0);

/// What the train has been told of a crossing.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Leave {
    /// It has never had an authority over it.
    Withheld,
    Granted,
    /// Packet 88.
    Unprotected,
    /// It had one, and the crossing no longer protects it.
    Withdrawn,
}

#[derive(Clone, Copy, Debug)]
struct Passage {
    crossing: LevelCrossingId,
    ticket: u64,
    /// On the train's path.
    road: Stretch,
    /// From its end of authority to the road, while that is withheld.
    margin: Distance,
    /// Under comprehensive control, the authority goes no further than this until the crossing has acknowledged.
    gate: Option<Distance>,
    leave: Leave,
    was_unprotected: bool,
}

/// Where an authority ends for a level crossing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hold {
    /// Absent where the train has no room for one more that is not protected.
    pub crossing: Option<LevelCrossingId>,
    pub end: Distance,
    /// Nothing that the train supervises may lie beyond this.
    pub road: Distance,
}

#[derive(Debug, Default)]
pub(crate) struct Passages {
    /// In running order.
    list: Vec<Passage>,
    /// Two earlier speeds, the older first.
    speeds: [(Tick, Speed); 2],
}

impl Passages {
    /// The roads that the train must now be stopped short of, although it had an authority over it.
    pub(crate) fn withdrawals(&self) -> impl Iterator<Item = (Distance, LevelCrossingId)> {
        self.list.iter().filter(|it| it.leave == Leave::Withdrawn).map(|it| (it.road.from, it.crossing))
    }

    pub(super) fn demands(
        &self,
        layout: &Layout,
        train: &Train,
    ) -> impl Iterator<Item = (LevelCrossingId, crossing_demand::Train)> {
        let motion = train.motion;
        let (since, earlier) = self.speeds[0];
        let acceleration = if motion.dated > since {
            (motion.speed - earlier) / (motion.dated - since)
        } else {
            Acceleration::ZERO
        };
        let first_held = self.list.iter().position(|it| it.leave == Leave::Withheld);
        let booked = self
            .list
            .iter()
            .enumerate()
            .filter(|(_, it)| layout.level_crossings[it.crossing].control.is_closed_loop());
        booked.map(move |(place, passage)| {
            let location = train.location.as_ref().filter(|it| it.is_reported());
            let ahead =
                Stretch { from: location.map_or(passage.road.from, Location::front), to: passage.road.to };
            let pieces = train.location.iter().flat_map(|it| it.path.within(ahead));
            let line_speed =
                pieces.map(|it| layout.tracks[it.way.track].speed).fold(motion.speed, Speed::max);
            let speed = if motion.speed > Speed::ZERO {
                (motion.speed + SPEED_STEP).min(line_speed)
            } else {
                Speed::ZERO
            };
            let distance = location
                .map_or(Distance::INFINITY, |it| passage.road.from - passage.margin - it.max_safe_front());
            let demand = crossing_demand::Train {
                ticket: passage.ticket,
                distance_m: distance.metres(),
                speed_mps: speed.mps(),
                acceleration_mps2: acceleration.mps2(),
                measured_tick: motion.dated.0,
                line_speed_mps: line_speed.mps(),
                is_next: first_held.is_none_or(|first| place <= first),
                is_committed: matches!(passage.leave, Leave::Granted | Leave::Withdrawn),
                start_tick: None,
            };
            (passage.crossing, demand)
        })
    }

    fn note_speed(&mut self, at: Tick, speed: Speed) {
        if at - self.speeds[1].0 >= BASELINE {
            self.speeds = [self.speeds[1], (at, speed)];
        }
    }
}

/// Brings a train's passages and the hold on its authority up to date, and says whether it must hear of them.
pub(crate) fn follow(scene: Scene<'_>, train: &mut Train, end_before: Option<Distance>) -> bool {
    if scene.layout.level_crossings.is_empty() {
        return false;
    }
    train.passages.note_speed(train.motion.dated, train.motion.speed);
    let mut before = std::mem::take(&mut train.passages.list);
    let mut list = Vec::new();
    if let (Some(authority), Some(location)) = (&train.authority, &train.location) {
        for (crossing, road) in roads(scene, train, authority, location) {
            // A path may meet a crossing twice, and a new position may shift it.
            let is_same =
                |it: &Passage| it.crossing == crossing && !(is_behind(train, it) && it.road.to < road.from);
            let known = before.iter().position(is_same).map(|index| before.remove(index));
            let known = known.unwrap_or_else(|| {
                let ticket = (scene.now.0 << 8 | list.len() as u64 & 0xff) << 24 | u64::from(train.engine);
                open(scene, ticket, (crossing, road), (authority, location), end_before)
            });
            list.push(decide(scene, Passage { road, ..known }, location));
        }
    }
    list.extend(before.into_iter().filter(|passage| may_still_come(train, passage)));
    train.passages.list = list;
    let hazards = hazards(train);
    let (Some(authority), Some(location)) = (&mut train.authority, &train.location) else { return false };
    let (has_news, untold) = train.notices.replace(scene, hazards, location.min_safe_front());
    let hold = hold(&train.passages.list, untold.filter(|&road| road < authority.end()));
    std::mem::replace(&mut authority.hold, hold) != hold || has_news
}

/// One that was given as not protected stays so until it protects this train.
fn hazards(train: &Train) -> Vec<Hazard> {
    let own = train.passages.list.iter().filter(|it| it.was_unprotected && it.leave != Leave::Granted);
    let neighbours = train.beyond_border().into_iter().flat_map(|(border, information)| {
        information.packets.iter().filter_map(move |packet| {
            let PacketBody::LevelCrossing(crossing) = packet else { return None };
            let road = Stretch { from: border + crossing.start, to: border + crossing.end };
            crossing.unprotected.map(|_| Hazard { road, id: Some(crossing.id) })
        })
    });
    own.map(|passage| Hazard { road: passage.road, id: None }).chain(neighbours).collect()
}

/// This RBC's roads, from under the train's rear to the last board of its authority.
fn roads(
    scene: Scene<'_>,
    train: &Train,
    authority: &Authority,
    location: &Location,
) -> Vec<(LevelCrossingId, Stretch)> {
    let from = train.min_safe_rear(location);
    let reach = Stretch { from, to: authority.end() };
    let pieces = location.path.within(reach).filter(|piece| scene.owns(piece.way));
    let roads = pieces.flat_map(|piece| {
        scene.layout.level_crossings_on(piece.way).map(move |(id, along)| {
            let from = piece.from + along;
            (id, Stretch { from, to: from + scene.layout.level_crossings[id].width })
        })
    });
    let mut roads: Vec<_> = roads.filter(|(_, road)| road.to > reach.from && road.from < reach.to).collect();
    roads.sort_by(|one, other| one.1.from.total_cmp(&other.1.from));
    roads
}

fn open(
    scene: Scene<'_>,
    ticket: u64,
    (crossing, road): (LevelCrossingId, Stretch),
    (authority, location): (&Authority, &Location),
    end_before: Option<Distance>,
) -> Passage {
    let usual = road.from - SHORT_OF_ROAD;
    let boards = || authority.legs.iter().map(|leg| leg.stretch.to).filter(|&end| end <= road.from);
    // A board that stands nearer serves as the end, and a train that does is not tripped where it stands.
    let end = if location.max_safe_front() > usual { road.from } else { boards().fold(usual, Distance::max) };
    let platform =
        location.path.pieces().rfind(|it| it.from < end && scene.layout.tracks[it.way.track].platform);
    let starting_board = platform.and_then(|platform| boards().find(|&board| board > platform.from));
    let gate = [starting_board, end_before].into_iter().flatten().reduce(Distance::max);
    let is_comprehensive = scene.layout.level_crossings[crossing].control == CrossingControl::Comprehensive;
    Passage {
        crossing,
        ticket,
        road,
        margin: road.from - end,
        gate: gate.filter(|&gate| {
            is_comprehensive && location.max_safe_front() < gate + SHORT_OF_ROAD && gate < end
        }),
        leave: Leave::Withheld,
        was_unprotected: false,
    }
}

fn decide(scene: Scene<'_>, passage: Passage, location: &Location) -> Passage {
    let crossing = &scene.layout.level_crossings[passage.crossing];
    let booking = scene.crossings.booking(passage.crossing, scene.rbc, passage.ticket);
    let is_reached = location.is_reported() && location.front() > passage.road.from + SAME_PLACE;
    let leave = match passage.leave {
        Leave::Withheld if is_reached => Leave::Granted,
        leave if is_reached && leave != Leave::Withdrawn => leave,
        _ if scene.orders.is_defective(&crossing.name) => Leave::Unprotected,
        _ if !crossing.control.is_closed_loop() || booking.is_some_and(|it| it.is_protected) => {
            Leave::Granted
        }
        Leave::Withheld => Leave::Withheld,
        _ => Leave::Withdrawn,
    };
    let gate = passage.gate.filter(|_| leave == Leave::Withheld && booking.is_none());
    Passage {
        leave,
        gate,
        was_unprotected: passage.was_unprotected || leave == Leave::Unprotected,
        ..passage
    }
}

fn is_behind(train: &Train, passage: &Passage) -> bool {
    train.location.as_ref().is_some_and(|it| train.min_safe_rear(it) > passage.road.to)
}

/// A crossing stays closed for a train that has lost its authority over it, until that train knows, or stands.
fn may_still_come(train: &Train, passage: &Passage) -> bool {
    let is_unaware = train.authority.as_ref().is_some_and(|authority| !authority.acknowledged);
    let is_moving = train.motion.speed > Speed::ZERO && !train.is_parked() && !train.is_handed_over;
    passage.leave != Leave::Withheld
        && !is_behind(train, passage)
        && (is_unaware
            || (is_moving && train.authority.as_ref().is_none_or(|it| it.end() <= passage.road.from)))
}

fn hold(list: &[Passage], untold: Option<Distance>) -> Option<Hold> {
    let withheld = list.iter().filter(|passage| passage.leave == Leave::Withheld);
    let holds = withheld.map(|&Passage { crossing, road, margin, gate, .. }| Hold {
        crossing: Some(crossing),
        end: gate.unwrap_or(road.from - margin),
        road: road.from,
    });
    let untold = untold.map(|road| Hold { crossing: None, end: road - SHORT_OF_ROAD, road });
    holds.chain(untold).min_by(|one, other| one.end.total_cmp(&other.end))
}
