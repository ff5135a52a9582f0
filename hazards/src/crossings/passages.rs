//! Each time that a train comes onto a level crossing, and whether that is closed until it has left.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::Truth;
use etcs_railway::{Direction, LevelCrossingId, UnitId};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::cabs::Cabs;
use super::{Court, Site, Unsafe};
use crate::monitor::Scene;

/// Lights that have been on for less than this have warned nobody.
const LEAST_WARNING: Seconds = Seconds::from_secs(2.0);

/// A train's coming onto a level crossing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    pub crossing: LevelCrossingId,
    pub unit: UnitId,
    pub tick: Tick,
    pub speed: Speed,
    /// For how long road users had been warned, if they were.
    pub warning: Option<Seconds>,
    /// No other train had come during that warning.
    pub is_first: bool,
    /// Its driver had instruction 8.
    pub is_instructed: bool,
    /// On its way there it was braked for an end of authority at the crossing.
    pub was_braked: bool,
}

/// A crossing, and the number of one of its lines.
pub(super) type Line = (LevelCrossingId, usize);

#[derive(Debug, Default)]
pub(super) struct Passages {
    pub(super) all: Vec<Passage>,
    /// The lines that a train is on, each with its first unit if the crossing must stay closed for it.
    covered: BTreeMap<Line, Option<UnitId>>,
}

fn unit_on(scene: &Scene<'_>, line: Line) -> Option<UnitId> {
    unit_within(scene, line, Distance::ZERO)
}

pub(super) fn unit_within(scene: &Scene<'_>, (id, line): Line, margin: Distance) -> Option<UnitId> {
    let crossing = &scene.railway.layout.level_crossings[id];
    let edge = crossing.lines[line].edge(Direction::Up);
    let mut covers = scene.whereabouts.covers_on(edge.way.track).iter();
    covers
        .find(|cover| cover.high + margin > edge.along && cover.low - margin < edge.along + crossing.width)
        .map(|cover| cover.unit)
}

impl Passages {
    /// Gives the lines that a train has just come onto, each with the way in which it runs.
    pub(super) fn follow(
        &mut self,
        court: &mut Court<'_>,
        truth: &Truth,
        sites: &mut [Site],
        cabs: &mut Cabs,
    ) -> Vec<(Line, Direction)> {
        let scene @ Scene { railway, whereabouts, .. } = court.scene;
        self.covered.retain(|&line, _| unit_on(scene, line).is_some());
        for (&(id, _), first) in self.covered.iter_mut().filter(|((id, _), _)| !sites[id.index()].is_closed())
        {
            if let Some(unit) = first.take() {
                let sentence = format!("it opens with {} still on it", court.name(unit));
                court.raise(Unsafe::EarlyOpening, id, unit, &sentence);
                court.raise(Unsafe::TrainOnOpenCrossing, id, unit, &sentence);
            }
        }
        let moved = truth.units.iter().filter_map(|moved| railway.units.checked(moved.unit));
        let tracks = moved
            .flat_map(|unit| whereabouts.covers_of(unit))
            .map(|cover| &railway.layout.tracks[cover.track]);
        let near: BTreeSet<Line> = tracks.flat_map(|track| track.level_crossings.iter().copied()).collect();
        let mut entered = Vec::new();
        for line in near {
            let Some(unit) = unit_on(scene, line).filter(|_| !self.covered.contains_key(&line)) else {
                continue;
            };
            // One that stands there from the start has not come onto it.
            let head = whereabouts.leading_end(unit);
            let is_protected =
                head.is_some() && self.enter(court, (line.0, unit), &mut sites[line.0.index()], cabs);
            self.covered.insert(line, is_protected.then_some(unit));
            entered.extend(head.map(|head| (line, head.way.direction)));
        }
        entered
    }

    /// Says whether the train relies on the crossing's being closed, and it is.
    fn enter(
        &mut self,
        court: &mut Court<'_>,
        (crossing, unit): (LevelCrossingId, UnitId),
        site: &mut Site,
        cabs: &mut Cabs,
    ) -> bool {
        let (tick, speed) = (court.scene.tick, court.scene.whereabouts.speed(unit));
        let (is_instructed, was_braked) = cabs.0[unit.index()].enter(crossing);
        let warning = site.warning_since.map(|since| tick - since).filter(|time| *time >= LEAST_WARNING);
        let is_first = !std::mem::replace(&mut site.has_served, true);
        self.all.push(Passage { crossing, unit, tick, speed, warning, is_first, is_instructed, was_braked });
        if !is_instructed && !site.is_closed() {
            let (what, how) = match warning {
                None => (Unsafe::NoWarning, "with no warning"),
                Some(_) => (Unsafe::LateBarriers, "before the barriers are down"),
            };
            let sentence = format!("{} comes onto it at {:.0} km/h {how}", court.name(unit), speed.kmh());
            court.raise(what, crossing, unit, &sentence);
            court.raise(Unsafe::TrainOnOpenCrossing, crossing, unit, &sentence);
        }
        !is_instructed && site.is_closed()
    }
}
