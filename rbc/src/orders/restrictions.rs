//! The temporary speed restrictions that one train holds, and their identities (SUBSET-026 3.11.5).

use etcs_proto::{Mode, Restriction};
use etcs_railway::Direction;
use etcs_subset026::{PacketBody, Tsr};
use etcs_units::{Distance, Speed};

use super::look_ahead;
use crate::area::MOST_OF_A_KIND;
use crate::authority::Scene;
use crate::location::Location;
use crate::path::{Piece, SAME_PLACE, Stretch};
use crate::radio::Duty;
use crate::train::Train;

/// An unbroken stretch of a restriction on the train's path.
#[derive(Clone, Copy, Debug)]
struct Part {
    id: u8,
    /// The number of its order, or none if it is the neighbour's.
    order: Option<u32>,
    stretch: Stretch,
    speed: Speed,
    is_acknowledged: bool,
}

impl Part {
    /// Whether a train that holds the other need not hear of this.
    fn is_covered_by(&self, other: &Self) -> bool {
        let is_same = (self.order, self.speed) == (other.order, other.speed);
        let is_same_place = (self.stretch.to - other.stretch.to).abs() < SAME_PLACE
            && self.stretch.from > other.stretch.from - SAME_PLACE;
        is_same && is_same_place && (self.order.is_some() || self.id == other.id)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Restrictions {
    held: Vec<Part>,
    /// To be revoked with each message, until the train has acknowledged one.
    revoked: Vec<u8>,
    /// The train has yet to acknowledge them as they are.
    is_owed: bool,
}

impl Restrictions {
    pub(crate) fn acknowledge(&mut self) {
        self.held.iter_mut().for_each(|part| part.is_acknowledged = true);
        self.revoked.clear();
        self.is_owed = false;
    }

    /// The train may have rejected what it acknowledged.
    pub(crate) fn doubt(&mut self) {
        self.is_owed |= !self.held.is_empty();
    }

    pub(crate) fn is_owed(&self) -> bool {
        self.is_owed
    }

    /// SUBSET-026 4.10.
    pub(crate) fn change_mode(&mut self, mode: Mode) {
        if matches!(mode, Mode::Sb | Mode::Sh | Mode::Ps | Mode::Sl | Mode::Nl | Mode::Sn | Mode::Rv) {
            *self = Self::default();
        }
    }

    /// Whether one that still binds the train's rear cannot be given from this reference.
    pub(crate) fn any_behind(&self, origin: Distance) -> bool {
        self.held.iter().any(|part| part.stretch.to < origin + SAME_PLACE)
    }

    pub(crate) fn packets(&self, origin: Distance) -> impl Iterator<Item = PacketBody> {
        self.packets_of(origin, |_| true)
    }

    /// For message 24, which cannot shift its reference. What it says of one that begins between the train and an
    /// LRBG ahead must not replace the whole.
    pub(crate) fn packets_from_lrbg(&self, location: &Location) -> impl Iterator<Item = PacketBody> {
        let (lrbg, front) = (location.lrbg_at, location.front());
        self.packets_of(lrbg, move |part| !(part.is_acknowledged && part.stretch.from.max(front) < lrbg))
    }

    fn packets_of(
        &self,
        origin: Distance,
        which: impl Fn(&Part) -> bool,
    ) -> impl Iterator<Item = PacketBody> {
        let ahead = self.held.iter().filter(move |part| part.stretch.to > origin && which(part));
        let restrictions = ahead.map(move |&Part { id, stretch, speed, .. }| {
            let (start, end) = (stretch.from.max(origin) - origin, stretch.to - origin);
            PacketBody::Tsr(Tsr { id, start, end, speed, train_length_delay: true, ..Tsr::default() })
        });
        self.revoked.iter().map(|&id| PacketBody::TsrRevocation(id)).chain(restrictions)
    }

    /// Takes the parts that should be held, and says whether the train must hear of the difference.
    fn replace(
        &mut self,
        scene: Scene<'_>,
        mut parts: Vec<Part>,
        mut beyond: Vec<Part>,
        rear: Distance,
    ) -> bool {
        // No part spans the border, as each RBC can replace and revoke only its own.
        reduce(&mut parts, MOST_OF_A_KIND - beyond.len().min(1));
        reduce(&mut beyond, MOST_OF_A_KIND - parts.len());
        let is_the_neighbours = |id: u8| beyond.iter().any(|part| part.id == id);
        parts.extend(&beyond);
        let (mut old, mut changed) = (std::mem::take(&mut self.held), false);
        old.retain(|part| part.order.is_none() || !is_the_neighbours(part.id));
        parts.retain(|part| {
            let Some(index) = old.iter().position(|other| part.is_covered_by(other)) else { return true };
            self.held.push(Part { stretch: part.stretch, ..old.remove(index) });
            false
        });
        for mut part in parts {
            if part.order.is_some() {
                let former = old.iter().position(|other| other.order == part.order);
                let free = || self.free_id(scene.identities().filter(|&id| !is_the_neighbours(id)), &old);
                part.id = match former {
                    Some(index) => old.remove(index).id,
                    None => free().unwrap_or(scene.identities().start),
                };
            }
            self.held.push(part);
            changed = true;
        }
        changed |= old.iter().any(|part| part.stretch.to > rear);
        self.revoked.extend(old.iter().map(|part| part.id));
        self.revoked.retain(|&id| self.held.iter().all(|part| part.id != id));
        self.is_owed |= changed;
        changed
    }

    /// For choice, one that the train cannot still hold.
    fn free_id(&self, ids: impl Iterator<Item = u8>, old: &[Part]) -> Option<u8> {
        let free = ids.filter(|&id| self.held.iter().all(|part| part.id != id));
        free.min_by_key(|id| self.revoked.contains(id) || old.iter().any(|part| part.id == *id))
    }
}

/// Brings the restrictions along a train's authority up to date, and says whether it must hear of them.
pub(crate) fn restrict(scene: Scene<'_>, train: &mut Train) -> bool {
    let (Some(authority), Some(location)) = (&train.authority, &train.location) else { return false };
    let beyond = train.beyond_border();
    if scene.orders.restrictions.is_empty() && train.restrictions.held.is_empty() && beyond.is_none() {
        return false;
    }
    let rear = train.min_safe_rear(location);
    let within = Stretch {
        from: train.inbound.as_ref().map_or(rear, |inbound| inbound.border),
        to: beyond.map_or(authority.last().supervised_location(), |(border, _)| border),
    };
    let own = parts_on(scene, || location.path.within(within), within);
    let mut neighbours = Vec::new();
    if let Some((border, information)) = beyond {
        neighbours.extend(information.packets.iter().filter_map(|packet| {
            let &PacketBody::Tsr(Tsr { id, start, end, speed, .. }) = packet else { return None };
            let stretch = Stretch { from: border + start, to: border + end };
            Some(Part { id, order: None, stretch, speed, is_acknowledged: false })
        }));
    }
    train.restrictions.replace(scene, own, neighbours, rear)
}

/// The same without an authority (SUBSET-026 3.7.2.4). The train keeps what it has of the neighbour's.
pub(crate) fn restrict_staff_responsible(scene: Scene<'_>, train: &mut Train) {
    let held = &train.restrictions.held;
    let has_any = !scene.orders.restrictions.is_empty() || !held.is_empty();
    let Some(location) = train.location.as_ref().filter(|_| has_any && train.runs_without_authority()) else {
        return;
    };
    let within = Stretch { from: train.min_safe_rear(location), to: location.front() + look_ahead::RANGE };
    let pieces = look_ahead::pieces(scene, location);
    let own = parts_on(scene, || pieces.iter().copied(), within);
    let neighbours = held.iter().filter(|part| part.order.is_none() && part.stretch.to > within.from);
    let neighbours = neighbours.copied().collect();
    if train.restrictions.replace(scene, own, neighbours, within.from) {
        train.owe(Duty::Restrictions);
    }
}

fn parts_on<I: Iterator<Item = Piece>>(
    scene: Scene<'_>,
    pieces: impl Fn() -> I,
    within: Stretch,
) -> Vec<Part> {
    let parts = scene.orders.restrictions.iter().flat_map(|(number, order)| {
        let speed = Speed::from_kmh(order.speed_kmh.into());
        let part =
            move |stretch| Part { id: 0, order: Some(*number), stretch, speed, is_acknowledged: false };
        stretches_on(pieces(), order, within).into_iter().map(part)
    });
    parts.collect()
}

/// The furthest become one, at their lowest speed, until the train comes nearer.
fn reduce(parts: &mut Vec<Part>, most: usize) {
    parts.sort_by(|a, b| a.stretch.from.total_cmp(&b.stretch.from));
    for extra in parts.split_off(parts.len().min(most)) {
        let last = &mut parts[most - 1];
        (last.stretch.to, last.speed) = (last.stretch.to.max(extra.stretch.to), last.speed.min(extra.speed));
    }
}

/// Where a restriction lies within a stretch of some pieces, with neighbours joined.
fn stretches_on(pieces: impl Iterator<Item = Piece>, order: &Restriction, within: Stretch) -> Vec<Stretch> {
    let mut found = Vec::new();
    for piece in pieces {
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
