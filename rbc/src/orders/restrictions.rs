//! The temporary speed restrictions that one train holds, and their identities (SUBSET-026 3.11.5).

use etcs_proto::Restriction;
use etcs_railway::Direction;
use etcs_subset026::{PacketBody, Tsr};
use etcs_units::{Distance, Speed};

use crate::authority::Scene;
use crate::path::{Path, SAME_PLACE, Stretch};
use crate::train::Train;

/// The NID_TSR that RBCs may use (7.5.1.99). Each has a share of them, so that neighbours never use the same.
const FIRST_ID: usize = 127;
const IDS: usize = 128;
/// SUBSET-040 4.3.2.1.1 e): in one message.
const MOST_PARTS: usize = 10;

/// An unbroken stretch of a restriction on the train's path.
#[derive(Clone, Copy, Debug)]
struct Part {
    id: u8,
    /// The number of its order, or none if it is the neighbour's.
    order: Option<u32>,
    stretch: Stretch,
    speed: Speed,
}

#[derive(Debug, Default)]
pub(crate) struct Restrictions {
    held: Vec<Part>,
    /// To be revoked with each authority, until the train has acknowledged one.
    revoked: Vec<u8>,
}

impl Restrictions {
    pub(crate) fn acknowledge(&mut self) {
        self.revoked.clear();
    }

    /// Whether one that still binds the train's rear cannot be given from this reference.
    pub(crate) fn any_behind(&self, origin: Distance) -> bool {
        self.held.iter().any(|part| part.stretch.to < origin + SAME_PLACE)
    }

    pub(crate) fn packets(&self, origin: Distance) -> impl Iterator<Item = PacketBody> {
        let ahead = self.held.iter().filter(move |part| part.stretch.to > origin);
        let restrictions = ahead.map(move |&Part { id, stretch, speed, .. }| {
            let (start, end) = (stretch.from.max(origin) - origin, stretch.to - origin);
            PacketBody::Tsr(Tsr { id, start, end, speed, train_length_delay: true, ..Tsr::default() })
        });
        self.revoked.iter().map(|&id| PacketBody::TsrRevocation(id)).chain(restrictions)
    }

    /// Takes the parts that should be held, and says whether the train must hear of the difference.
    fn replace(&mut self, scene: Scene<'_>, mut parts: Vec<Part>, rear: Distance) -> bool {
        let (mut old, mut changed) = (std::mem::take(&mut self.held), false);
        let is_same = |a: &Part, b: &Part| {
            let is_same_place = (a.stretch.to - b.stretch.to).abs() < SAME_PLACE;
            (a.order, a.speed) == (b.order, b.speed) && is_same_place && (a.order.is_some() || a.id == b.id)
        };
        parts.retain(|part| {
            let Some(index) = old.iter().position(|other| is_same(part, other)) else { return true };
            self.held.push(Part { id: old.remove(index).id, ..*part });
            false
        });
        for mut part in parts {
            if part.order.is_some() {
                let former = old.iter().position(|other| other.order == part.order);
                part.id = former.map_or_else(|| self.free_id(scene), |index| old.remove(index).id);
            }
            self.held.push(part);
            changed = true;
        }
        changed |= old.iter().any(|part| part.stretch.to > rear);
        self.revoked.extend(old.iter().map(|part| part.id));
        self.revoked.retain(|&id| self.held.iter().all(|part| part.id != id));
        changed
    }

    fn free_id(&self, scene: Scene<'_>) -> u8 {
        let share = (IDS / scene.layout.rbcs.len()).max(MOST_PARTS);
        let first = FIRST_ID + scene.rbc.index() % (IDS / share) * share;
        let free =
            || (first..first + share).map(|id| id as u8).filter(|&id| self.held.iter().all(|it| it.id != id));
        free().find(|id| !self.revoked.contains(id)).or(free().next()).unwrap_or(first as u8)
    }
}

/// Brings a train's restrictions up to date, and says whether it must hear of them.
pub(crate) fn restrict(scene: Scene<'_>, train: &mut Train) -> bool {
    let (Some(authority), Some(location)) = (&train.authority, &train.location) else { return false };
    let beyond = train.beyond_border();
    if scene.orders.restrictions.is_empty() && train.restrictions.held.is_empty() && beyond.is_none() {
        return false;
    }
    let rear = location.min_safe_front() - train.length_or_least();
    let from = train.inbound.as_ref().map_or(rear, |inbound| inbound.border);
    let to = beyond.map_or(authority.last().supervised_location(), |(border, _)| border);
    let mut parts = Vec::new();
    for (number, order) in &scene.orders.restrictions {
        let speed = Speed::from_kmh(order.speed_kmh.into());
        let stretches = stretches_on(&location.path, order, Stretch { from, to });
        parts.extend(stretches.into_iter().map(|stretch| Part {
            id: 0,
            order: Some(*number),
            stretch,
            speed,
        }));
    }
    let mut neighbours = Vec::new();
    if let Some((border, information)) = beyond {
        neighbours.extend(information.packets.iter().filter_map(|packet| {
            let &PacketBody::Tsr(Tsr { id, start, end, speed, .. }) = packet else { return None };
            Some(Part { id, order: None, stretch: Stretch { from: border + start, to: border + end }, speed })
        }));
    }
    // No part spans the border, as each RBC can replace and revoke only its own.
    reduce(&mut parts, MOST_PARTS - neighbours.len().min(1));
    reduce(&mut neighbours, MOST_PARTS - parts.len());
    parts.append(&mut neighbours);
    train.restrictions.replace(scene, parts, rear)
}

/// The furthest become one, at their lowest speed, until the train comes nearer.
fn reduce(parts: &mut Vec<Part>, most: usize) {
    parts.sort_by(|a, b| a.stretch.from.total_cmp(&b.stretch.from));
    for extra in parts.split_off(parts.len().min(most)) {
        let last = &mut parts[most - 1];
        (last.stretch.to, last.speed) = (last.stretch.to.max(extra.stretch.to), last.speed.min(extra.speed));
    }
}

/// Where a restriction lies within a stretch of a path, with neighbours joined.
fn stretches_on(path: &Path, order: &Restriction, within: Stretch) -> Vec<Stretch> {
    let mut found = Vec::new();
    for piece in path.within(within) {
        for stretch in order.stretches.iter().filter(|stretch| stretch.track == piece.way.track.0) {
            let (from, to) = (Distance::from_metres(stretch.from_m), Distance::from_metres(stretch.to_m));
            let (from, to) = match piece.way.direction {
                Direction::Up => (piece.from + from, piece.from + to),
                Direction::Down => (piece.to - to, piece.to - from),
            };
            found.extend((to > within.from && from < within.to).then_some(Stretch { from, to }));
        }
    }
    Stretch::joined(found)
}
