//! Level crossings: the unsafe control actions of Takata, Asano and Nakamura, and how long road users are warned.

mod cabs;
mod catalogue;
mod masks;
mod obstacles;
mod passages;

use etcs_bus::{Address, Envelope};
use etcs_proto::{CrossingTruth, Payload};
use etcs_railway::{LevelCrossingId, Position, Railway, UnitId};
use etcs_units::{Distance, Seconds, Tick};

use self::cabs::Cabs;
pub(crate) use self::catalogue::FINDINGS;
pub use self::catalogue::OPEN_CROSSING;
use self::catalogue::Unsafe;
use self::masks::Masks;
use self::obstacles::Obstacles;
pub use self::passages::Passage;
use self::passages::Passages;
use crate::Finding;
use crate::monitor::Scene;

/// A train further off than this does not yet count as coming to a crossing.
const APPROACH: Distance = Distance::from_metres(3000.0);
/// An indicator may lag behind the barriers for this long.
const INDICATOR_LAG: Seconds = Seconds::from_secs(1.0);

/// What is true at one crossing.
#[derive(Clone, Copy, Debug, Default)]
struct Site {
    truth: CrossingTruth,
    warning_since: Option<Tick>,
    /// A train has come since the warning began.
    has_served: bool,
    /// When its indicator, which shows closed while it is not, will have done so for too long.
    lie_due: Option<Tick>,
}

impl Site {
    fn is_closed(&self) -> bool {
        self.truth.lights && self.truth.barriers == 1.0
    }
}

/// One tick, and the means to raise a finding in it.
struct Court<'a> {
    scene: &'a Scene<'a>,
    findings: &'a mut Vec<Finding>,
}

impl Court<'_> {
    /// The sentence follows the crossing's name.
    fn raise(&mut self, what: Unsafe, crossing: LevelCrossingId, unit: UnitId, sentence: &str) {
        let crossing = &self.scene.railway.layout.level_crossings[crossing];
        if let Some(id) = what.id(crossing.control) {
            let sentence = format!("level crossing {}: {sentence}", crossing.name);
            self.findings.push(Finding { id, tick: self.scene.tick, unit, sentence });
        }
    }

    /// For what no train is party to yet. It goes to the nearest that is coming, or else to the first.
    fn raise_at(&mut self, what: Unsafe, crossing: LevelCrossingId, sentence: &str) {
        let nearest = self.coming(crossing).min_by(|one, other| one.1.total_cmp(&other.1));
        if let Some(unit) = nearest.map(|(unit, _)| unit).or(self.scene.railway.units.checked(0)) {
            self.raise(what, crossing, unit, sentence);
        }
    }

    fn name(&self, unit: UnitId) -> &str {
        &self.scene.railway.units[unit].name
    }

    /// The crossings ahead of a place as the points lie, each with the distance to its road.
    fn roads_ahead(&self, from: Position) -> impl Iterator<Item = (LevelCrossingId, Distance)> {
        let layout = &self.scene.railway.layout;
        let ways = self.scene.whereabouts.line_ahead(layout, from, APPROACH);
        let roads = ways
            .flat_map(|(way, start)| layout.level_crossings_on(way).map(move |(id, at)| (id, start + at)));
        roads.filter(|(_, distance)| (Distance::ZERO..=APPROACH).contains(distance))
    }

    /// The leading units of the trains that run towards a crossing, each with the distance to its road.
    fn coming(&self, crossing: LevelCrossingId) -> impl Iterator<Item = (UnitId, Distance)> {
        let Scene { railway, whereabouts, .. } = self.scene;
        railway.units.iter().filter_map(move |(unit, _)| {
            let head = whereabouts.leading_end(unit)?;
            let (_, distance) = self.roads_ahead(head).find(|&(id, _)| id == crossing)?;
            whereabouts.gap_ahead(&railway.layout, unit, head, distance).is_none().then_some((unit, distance))
        })
    }
}

#[derive(Debug)]
pub(crate) struct Crossings {
    sites: Vec<Site>,
    cabs: Cabs,
    passages: Passages,
    masks: Masks,
    obstacles: Obstacles,
    /// Of all crossings together, for the warnings that have ended.
    pub(crate) road_closure: Seconds,
}

impl Crossings {
    pub(crate) fn new(railway: &Railway) -> Self {
        Self {
            sites: vec![Site::default(); railway.layout.level_crossings.len()],
            cabs: Cabs::new(railway),
            passages: Passages::default(),
            masks: Masks::default(),
            obstacles: Obstacles::default(),
            road_closure: Seconds::ZERO,
        }
    }

    pub(crate) fn passages(&self) -> &[Passage] {
        &self.passages.all
    }

    pub(crate) fn observe(&mut self, scene: &Scene<'_>, mail: &[Envelope], findings: &mut Vec<Finding>) {
        if self.sites.is_empty() {
            return;
        }
        let mut court = Court { scene, findings };
        for envelope in mail {
            self.cabs.read(scene, envelope);
            match &envelope.payload {
                Payload::Truth(truth) => {
                    truth.crossings.iter().for_each(|truth| self.note(&mut court, truth));
                    let entered = self.passages.follow(&mut court, truth, &mut self.sites, &mut self.cabs);
                    entered.into_iter().for_each(|entry| self.masks.note_entry(&court, entry));
                    self.obstacles.note_incidents(&mut court, truth);
                }
                Payload::CrossingReport(report) if envelope.to == Address::DISPATCHER => {
                    self.masks.read(&mut court, report)
                }
                _ => {}
            }
        }
        self.masks.judge(&mut court);
        self.obstacles.judge(&mut court, &self.sites);
        self.cabs.judge(&mut court);
        for (id, site) in (0..).zip(&mut self.sites).filter(|(_, site)| site.lie_due <= Some(scene.tick)) {
            if site.lie_due.take().is_some() {
                court.raise_at(
                    Unsafe::FalseIndicator,
                    LevelCrossingId(id),
                    "its indicator shows closed, and it is not",
                );
            }
        }
    }

    fn note(&mut self, court: &mut Court<'_>, truth: &CrossingTruth) {
        let Some(site) = self.sites.get_mut(truth.crossing as usize) else { return };
        let (now, before) = (court.scene.tick, *site);
        site.truth = *truth;
        match (truth.lights, site.warning_since) {
            (true, None) => (site.warning_since, site.has_served) = (Some(now), false),
            (false, Some(since)) => {
                (site.warning_since, self.road_closure) = (None, self.road_closure + (now - since))
            }
            _ => {}
        }
        let lies = |site: &Site| site.truth.indicator && !site.is_closed();
        if lies(site) != lies(&before) {
            site.lie_due = lies(site).then(|| now + INDICATOR_LAG);
        }
        if truth.vehicles > 0 && site.is_closed() {
            let has_intruder = truth.vehicles > before.truth.vehicles;
            self.obstacles.note_obstruction(court, LevelCrossingId(truth.crossing), has_intruder);
        }
    }
}
