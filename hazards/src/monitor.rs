//! Listens to a run, and puts each tick before the detectors.

use std::fmt::Debug;
use std::sync::Arc;

use etcs_bus::{Address, Envelope};
use etcs_proto::{Cab, Payload};
use etcs_railway::{Position, Railway, TrackId, UnitId};
use etcs_units::{Distance, Seconds, Tick};

use crate::accidents::Accidents;
use crate::authority::UnprotectedAuthority;
use crate::combining::{CombiningPlan, EarlyOnSightRoute, Pair};
use crate::crossings::Crossings;
use crate::driverless::Vehicles;
use crate::interlocking::{Cancellations, LineAhead, PointsUnderTrains};
use crate::permissions::Permissions;
use crate::platforms::Departures;
use crate::restrictions::Restrictions;
use crate::semi_automatic::AtoUnit;
use crate::whereabouts::Whereabouts;
use crate::{Accident, Finding, Passage};

/// What is true in one tick.
pub(crate) struct Scene<'a> {
    pub(crate) tick: Tick,
    pub(crate) railway: &'a Railway,
    pub(crate) whereabouts: &'a Whereabouts,
    pub(crate) permissions: &'a Permissions,
    /// The mail of this tick, without the readings and views that each running train causes all the time.
    pub(crate) occasional_mail: &'a [&'a Envelope],
}

fn is_occasional(envelope: &Envelope) -> bool {
    use Payload::*;
    !matches!(envelope.payload, Odometry(_) | Sight(_) | EvcDisplay(_) | CabMotion(_) | SignOfLife(_))
}

impl Scene<'_> {
    /// The units take turns, so that each is due once a second.
    pub(crate) fn units_due(&self) -> impl Iterator<Item = UnitId> + use<> {
        const EVERY: u32 = 10;
        let first = (self.tick.0 % u64::from(EVERY)) as u32;
        (first..self.railway.units.len() as u32).step_by(EVERY as usize).map(UnitId)
    }
}

/// Looks for one hazard or unsafe control action.
pub(crate) trait Detector: Debug + Send {
    fn observe(&mut self, scene: &Scene<'_>, mail: &[Envelope], findings: &mut Vec<Finding>);
}

/// Judges a run from the truth and from what was done. It only listens.
#[derive(Debug)]
pub struct Monitor {
    railway: Arc<Railway>,
    whereabouts: Whereabouts,
    permissions: Permissions,
    detectors: Vec<Box<dyn Detector>>,
    crossings: Crossings,
    accidents: Accidents,
    findings: Vec<Finding>,
}

impl Monitor {
    pub fn new(railway: Arc<Railway>) -> Self {
        Self {
            whereabouts: Whereabouts::new(&railway),
            permissions: Permissions::new(&railway),
            detectors: vec![
                Box::new(PointsUnderTrains::new(&railway)),
                Box::new(Cancellations::default()),
                Box::new(Vehicles::new(&railway)),
                Box::new(LineAhead::new(&railway)),
                Box::new(EarlyOnSightRoute::default()),
                Box::new(UnprotectedAuthority::new(&railway)),
                Box::new(Restrictions::default()),
                Box::new(Departures::default()),
            ],
            crossings: Crossings::new(&railway),
            railway,
            accidents: Accidents::default(),
            findings: Vec::new(),
        }
    }

    /// Also holds two trains to a plan, and looks for all that can go wrong in combining them.
    pub fn with_combining(mut self, plan: CombiningPlan) -> Self {
        self.detectors.push(Box::new(Pair::new(&self.railway, plan)));
        self
    }

    /// Also looks for the hazards of a unit with ATO, which leads with this cab and is to stop at these marks.
    pub fn with_ato(mut self, unit: UnitId, cab: Cab, marks: Vec<Position>) -> Self {
        self.detectors.push(Box::new(AtoUnit::new(unit, cab, marks)));
        self
    }

    /// Takes all that was sent in one tick.
    pub fn observe(&mut self, tick: Tick, mail: &[Envelope]) {
        // The lab's own mail comes first, and holds the faults.
        let mail = &mail[mail.iter().take_while(|envelope| envelope.from == Address::LAB).count()..];
        let mut occasional = Vec::with_capacity(mail.len());
        occasional.extend(mail.iter().filter(|envelope| is_occasional(envelope)));
        for envelope in &occasional {
            if let Payload::Truth(truth) = &envelope.payload {
                truth.units.iter().for_each(|unit| self.whereabouts.note(&self.railway, unit));
                self.whereabouts.note_points(truth);
                self.accidents.judge(&self.railway, &self.whereabouts, tick, truth);
            }
        }
        self.permissions.note(&self.railway, mail);
        let Self { railway, whereabouts, permissions, .. } = self;
        let scene = Scene { tick, railway, whereabouts, permissions, occasional_mail: &occasional };
        for detector in &mut self.detectors {
            detector.observe(&scene, mail, &mut self.findings);
        }
        self.crossings.observe(&scene, mail, &mut self.findings);
    }

    /// Over level crossings, in the order in which they began.
    pub fn passages(&self) -> &[Passage] {
        self.crossings.passages()
    }

    /// How long the warnings that have ended lasted, at all level crossings together.
    pub fn road_closure(&self) -> Seconds {
        self.crossings.road_closure
    }

    /// Each track that a unit truly stands on, with the part of it, measured from the track's `from` joint.
    pub fn covers(&self, unit: UnitId) -> impl Iterator<Item = (TrackId, Distance, Distance)> {
        self.whereabouts.covers_of(unit).iter().map(|cover| (cover.track, cover.low, cover.high))
    }

    /// In the order in which they happened.
    pub fn accidents(&self) -> &[Accident] {
        &self.accidents.all
    }

    /// In the order in which they were raised.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}
