//! Level crossings that are not protected (3.12.5, 5.16).

use etcs_units::{Distance, Speed};

use super::ROUNDING;
use crate::Evc;
use crate::modes::WITH_AUTHORITY;

/// What packet 88 says of a crossing that is not protected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unprotected {
    pub(crate) start: Distance,
    pub(crate) end: Distance,
    pub(crate) speed: Speed,
    /// The length of the area short of it in which the train must first stop.
    pub(crate) stopping_area: Option<Distance>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    id: u8,
    pub(crate) order: Unprotected,
    /// From here its speed holds. Until that is decided, its start is an end of authority.
    pub(crate) passable_from: Option<Distance>,
    pub(crate) indicated: bool,
    /// Its place rests on an unlinked group.
    unlinked: bool,
}

impl Crossing {
    pub(super) fn relocate(&mut self, shift: Distance) {
        if std::mem::take(&mut self.unlinked) {
            let places =
                [&mut self.order.start, &mut self.order.end].into_iter().chain(&mut self.passable_from);
            places.for_each(|place| *place += shift);
        }
    }
}

impl Evc {
    pub(crate) fn store_crossing(&mut self, id: u8, order: Option<Unprotected>, unlinked: bool) {
        let crossings = &mut self.track.crossings;
        // An order that is merely repeated must not stop the train a second time.
        let repeated = |known: &Unprotected| {
            order.is_some_and(|it| it.speed == known.speed && (it.start - known.start).abs() <= ROUNDING)
        };
        let former = crossings.iter().find(|it| it.id == id && repeated(&it.order)).copied();
        crossings.retain(|crossing| crossing.id != id);
        let (passable_from, indicated) = former.map_or((None, false), |it| (it.passable_from, it.indicated));
        crossings.extend(order.map(|order| Crossing { id, order, passable_from, indicated, unlinked }));
        crossings.sort_by(|a, b| a.order.start.total_cmp(&b.order.start));
    }

    pub(super) fn watch_crossings(&mut self) {
        if self.track.crossings.is_empty() || !WITH_AUTHORITY.has(self.mode) {
            return;
        }
        let (front, motion) = (self.position.front(), self.motion());
        // One that has been passed holds again for a train that runs back (A.3.6.2.1).
        self.track.crossings.retain_mut(|crossing| {
            let is_ahead = front.min <= crossing.order.end;
            if crossing.passable_from.is_some() {
                crossing.indicated = is_ahead;
            }
            is_ahead || crossing.passable_from.is_some()
        });
        let Some(next) = self.track.crossings.iter_mut().find(|it| it.passable_from.is_none()) else {
            return;
        };
        let Unprotected { start, speed, stopping_area, .. } = next.order;
        let is_next_stop = self.monitor.next_stop() == Some(start);
        next.indicated |= is_next_stop && self.monitor.is_braking_to_stop();
        let passable = match stopping_area {
            Some(length) => {
                self.position.is_standstill() && (start - length..=start).contains(&front.estimated)
            }
            None => is_next_stop && self.monitor.supervisor().has_reached_permitted_limit(speed, &motion),
        };
        if passable {
            (next.passable_from, next.indicated) = (Some(front.estimated.min(start)), true);
            self.monitor.replan();
        }
    }
}
