//! The most restrictive speed profile (3.13.7).

use etcs_units::{Distance, Speed};

use crate::track::{Restriction, Track};
use crate::train::Train;
use crate::zones::{ROUNDING, boundaries};

/// A step of the most restrictive speed profile, which holds for the front end until the next one starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpeedStep {
    /// Minus infinity for the first step.
    pub start: Distance,
    pub speed: Speed,
    /// A temporary speed restriction sets it.
    pub(crate) temporary: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Profile(pub(crate) Vec<SpeedStep>);

impl Profile {
    pub(crate) fn new(track: &Track, train: &Train) -> Self {
        let ceiling = train.max_speed.min(track.ceiling.unwrap_or(Speed::INFINITY));
        let end = |it: &Restriction| {
            let end = if it.train_length_delay { it.end + train.length } else { it.end };
            // One of no length still counts (3.6.3.2.2 e), so it must reach beyond the probe.
            if end >= it.start { end.max(it.start + ROUNDING * 2.0) } else { end }
        };
        let step = |start: Distance| {
            // Looking a little ahead closes the gaps that rounding leaves between neighbours.
            let probe = start + ROUNDING;
            let mut step = SpeedStep { start, speed: ceiling, temporary: false };
            for it in track.restrictions.iter().filter(|it| it.start <= probe && probe < end(it)) {
                if it.speed < step.speed || (it.speed == step.speed && it.temporary) {
                    step = SpeedStep { start, speed: it.speed, temporary: it.temporary };
                }
            }
            step
        };
        let edges = boundaries(track.restrictions.iter().flat_map(|it| [it.start, end(it)]));
        let mut steps: Vec<_> = edges.into_iter().map(step).collect();
        steps.dedup_by_key(|step| step.speed);
        Self(steps)
    }

    /// The lowest speed anywhere between two places.
    pub(crate) fn lowest(&self, from: Distance, to: Distance) -> Speed {
        let first = self.0[1..].iter().take_while(|step| step.start <= from).count();
        let later = self.0[first + 1..].iter().take_while(|step| step.start <= to);
        later.fold(self.0[first].speed, |lowest, step| lowest.min(step.speed))
    }

    pub(crate) fn decreases(&self) -> impl Iterator<Item = &SpeedStep> {
        self.0.windows(2).filter(|pair| pair[1].speed < pair[0].speed).map(|pair| &pair[1])
    }

    /// Each step with its end.
    pub(crate) fn elements(&self) -> impl Iterator<Item = (&SpeedStep, Distance)> {
        self.0.iter().zip(self.0.iter().skip(1).map(|step| step.start).chain([Distance::INFINITY]))
    }
}
