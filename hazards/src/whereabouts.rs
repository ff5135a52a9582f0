//! Where each unit truly is, worked out from its two ends, and how the points truly lie.

use etcs_proto::{Cab, Lie, Truth, UnitTruth};
use etcs_railway::{Direction, Layout, PointsId, Position, Railway, TrackId, UnitId, Way};
use etcs_units::{Distance, Speed};

/// Lengths that differ by less than this are the same.
pub(crate) const TOLERANCE: Distance = Distance::from_metres(0.01);

/// The part of a track that a unit covers, measured from the track's `from` joint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cover {
    pub(crate) unit: UnitId,
    pub(crate) track: TrackId,
    pub(crate) low: Distance,
    pub(crate) high: Distance,
}

#[derive(Debug)]
pub(crate) struct Whereabouts {
    /// By unit, positive towards its end A.
    speeds: Vec<Speed>,
    /// By unit: ends A and B, facing outwards.
    ends: Vec<Option<[Position; 2]>>,
    lies: Vec<Lie>,
    by_unit: Vec<Vec<Cover>>,
    by_track: Vec<Vec<Cover>>,
}

impl Whereabouts {
    pub(crate) fn new(railway: &Railway) -> Self {
        Self {
            speeds: vec![Speed::ZERO; railway.units.len()],
            ends: vec![None; railway.units.len()],
            lies: vec![Lie::Normal; railway.layout.points.len()],
            by_unit: vec![Vec::new(); railway.units.len()],
            by_track: vec![Vec::new(); railway.layout.tracks.len()],
        }
    }

    pub(crate) fn note(&mut self, railway: &Railway, truth: &UnitTruth) {
        let layout = &railway.layout;
        let [a, b] = [&truth.end_a, &truth.end_b].map(|end| layout.from_message(end.as_ref()?));
        let (Some(unit), Some(a), Some(b)) = (railway.units.checked(truth.unit), a, b) else { return };
        self.speeds[unit.index()] = Speed::from_mps(truth.speed_mps);
        self.ends[unit.index()] = Some([a, b]);
        let (covers, length) = (&mut self.by_unit[unit.index()], railway.units[unit].kind.length);
        // Most of the time a unit is alone on one track, and stays there.
        let rear = layout.turned(b);
        if let [old] = &mut covers[..]
            && let [listed] = &mut self.by_track[old.track.index()][..]
            && old.track == rear.way.track
            && arrives(rear, a, length)
            && let Some(new) = cover(layout, unit, rear, a.along)
        {
            (*old, *listed) = (new, new);
            return;
        }
        for old in covers.drain(..) {
            self.by_track[old.track.index()].retain(|cover| cover.unit != unit);
        }
        if a.along.is_finite() && b.along.is_finite() {
            trace(layout, unit, rear, a, length, covers);
        }
        covers.iter().for_each(|&cover| self.by_track[cover.track.index()].push(cover));
    }

    pub(crate) fn note_points(&mut self, truth: &Truth) {
        for row in &truth.points {
            self.lies.get_mut(row.points as usize).into_iter().for_each(|lie| *lie = row.lie());
        }
    }

    pub(crate) fn lie(&self, points: PointsId) -> Lie {
        self.lies[points.index()]
    }

    pub(crate) fn end(&self, unit: UnitId, cab: Cab) -> Option<Position> {
        Some(self.ends[unit.index()]?[usize::from(cab == Cab::B)])
    }

    /// The end that leads, if the unit moves.
    pub(crate) fn leading_end(&self, unit: UnitId) -> Option<Position> {
        let speed = Some(self.speeds[unit.index()]).filter(|speed| *speed != Speed::ZERO)?;
        self.end(unit, if speed > Speed::ZERO { Cab::A } else { Cab::B })
    }

    pub(crate) fn covers_of(&self, unit: UnitId) -> &[Cover] {
        &self.by_unit[unit.index()]
    }

    pub(crate) fn covers_on(&self, track: TrackId) -> &[Cover] {
        &self.by_track[track.index()]
    }

    pub(crate) fn speed(&self, unit: UnitId) -> Speed {
        self.speeds[unit.index()].abs()
    }

    pub(crate) fn units_on(&self, track: TrackId) -> impl Iterator<Item = UnitId> {
        self.by_track[track.index()].iter().map(|cover| cover.unit)
    }

    /// The ways from a position on, as the points lie, each with the distance to its beginning.
    pub(crate) fn line_ahead(
        &self,
        layout: &Layout,
        from: Position,
        range: Distance,
    ) -> impl Iterator<Item = (Way, Distance)> {
        std::iter::successors(Some((from.way, -from.along)), move |&(way, start)| {
            let next = layout.next(way, |points| self.lie(points))?;
            Some((next, start + layout.length(way))).filter(|(_, start)| *start <= range)
        })
    }

    /// From one of a unit's ends to the next unit.
    pub(crate) fn gap_ahead(
        &self,
        layout: &Layout,
        unit: UnitId,
        from: Position,
        range: Distance,
    ) -> Option<Distance> {
        let gap = self.line_ahead(layout, from, range).find_map(|(way, start)| {
            let others = self.covers_on(way.track).iter().filter(|cover| cover.unit != unit);
            let near = |cover: &Cover| {
                if way.direction == Direction::Up { cover.low } else { layout.length(way) - cover.high }
            };
            others.map(|cover| start + near(cover)).filter(|gap| *gap > -TOLERANCE).reduce(Distance::min)
        });
        gap.filter(|gap| *gap <= range)
    }

    /// The stretches of track that other units share with this one.
    pub(crate) fn overlaps(&self, unit: UnitId) -> impl Iterator<Item = Cover> {
        self.by_unit[unit.index()].iter().flat_map(move |own| {
            (self.by_track[own.track.index()].iter())
                .map(|other| Cover { low: own.low.max(other.low), high: own.high.min(other.high), ..*other })
                .filter(move |shared| shared.unit != unit && shared.high - shared.low > TOLERANCE)
        })
    }
}

/// Seeks the path of a given length between two positions, and adds what it covers if there is one.
fn trace(
    layout: &Layout,
    unit: UnitId,
    from: Position,
    to: Position,
    left: Distance,
    covers: &mut Vec<Cover>,
) -> bool {
    let (way, length) = (from.way, layout.length(from.way));
    let arrives = arrives(from, to, left);
    let beyond = left - (length - from.along);
    let goes_on = |covers: &mut Vec<Cover>| {
        let mut onwards =
            layout.exits(way).iter().map(|exit| Position { way: exit.way, along: Distance::ZERO });
        beyond >= -TOLERANCE
            && from.along <= length + TOLERANCE
            && onwards.any(|next| trace(layout, unit, next, to, beyond, covers))
    };
    if !arrives && !goes_on(covers) {
        return false;
    }
    covers.extend(cover(layout, unit, from, if arrives { to.along } else { length }));
    true
}

fn arrives(from: Position, to: Position, left: Distance) -> bool {
    from.way == to.way && (to.along - from.along - left).abs() <= TOLERANCE
}

/// From a position up to `end` on the same way.
fn cover(
    layout: &Layout,
    unit: UnitId,
    Position { way, along: start }: Position,
    end: Distance,
) -> Option<Cover> {
    let length = layout.length(way);
    let (low, high) =
        if way.direction == Direction::Up { (start, end) } else { (length - end, length - start) };
    (high - low > TOLERANCE).then_some(Cover { unit, track: way.track, low, high })
}
