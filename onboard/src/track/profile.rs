//! Anything that holds along stretches of the line (3.6.3.2, 3.7.3).

use etcs_units::Distance;

/// Sums of scaled distances can differ by rounding, where the trackside meant one place.
pub(crate) const ROUNDING: Distance = Distance::from_metres(1e-3);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment<T> {
    pub(crate) start: Distance,
    /// May be infinite.
    pub(crate) end: Distance,
    pub(crate) value: T,
}

impl<T> Segment<T> {
    pub(crate) fn contains(&self, place: Distance) -> bool {
        self.start <= place && place <= self.end
    }
}

/// New segments, which replace all that is stored beyond `from`.
#[derive(Clone, Debug)]
pub(crate) struct Update<T> {
    pub(crate) from: Distance,
    pub(crate) segments: Vec<Segment<T>>,
}

/// Segments in the order of their starts.
#[derive(Clone, Debug)]
pub(crate) struct Profile<T>(pub(crate) Vec<Segment<T>>);

impl<T> Default for Profile<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Profile<T> {
    pub(crate) fn iter(&self) -> std::slice::Iter<'_, Segment<T>> {
        self.0.iter()
    }

    pub(crate) fn update(&mut self, update: &Update<T>) {
        self.cut(update.from);
        self.0.extend_from_slice(&update.segments);
    }

    /// Deletes what lies beyond a place.
    pub(crate) fn cut(&mut self, at: Distance) {
        self.0.retain(|segment| segment.start + ROUNDING < at);
        self.0.iter_mut().for_each(|segment| segment.end = segment.end.min(at));
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn forget_behind(&mut self, place: Distance) {
        self.0.retain(|segment| segment.end >= place);
    }

    /// Deletes all that lies in rear of a place.
    pub(crate) fn begin_at(&mut self, place: Distance) {
        self.forget_behind(place);
        self.0.iter_mut().for_each(|segment| segment.start = segment.start.max(place));
    }

    pub(crate) fn start(&self) -> Option<Distance> {
        self.0.first().map(|segment| segment.start)
    }

    /// Whether there is no gap from `from`, or from `to` if that is earlier, up to `to`.
    pub(crate) fn covers(&self, from: Distance, to: Distance) -> bool {
        let from = from.min(to);
        let joined = |reach: Distance, next: &Segment<T>| {
            if next.start <= reach + ROUNDING { reach.max(next.end) } else { reach }
        };
        self.start().is_some_and(|start| start <= from + ROUNDING)
            && self.iter().fold(from, joined) + ROUNDING >= to
    }
}
