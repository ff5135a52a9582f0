//! The hazards and unsafe control actions of combining two trains, after Aantjes (2022), section 5.4.
//!
//! The thesis leaves every time and margin open. Ours are in `docs/monitor.md`.

mod admission;
mod cabs;
mod coupling;
mod driving;
mod early_route;
mod reference;
mod witness;

use etcs_bus::Envelope;
use etcs_proto::Payload;
use etcs_railway::{Railway, TrackId, UnitId};
use etcs_units::{Distance, Seconds, Tick};

use self::admission::Admission;
use self::cabs::CabWatch;
use self::coupling::Coupling;
use self::driving::Driving;
pub(crate) use self::early_route::EarlyOnSightRoute;
use self::witness::Witness;
use crate::Finding;
use crate::monitor::{Detector, Scene};

const H_1: &str = "combining/H-1";
const H_2: &str = "combining/H-2";
/// States are judged once in this many ticks, and actions as they happen.
const EVERY: u64 = 5;

/// What is meant to happen. The monitor holds what does happen against it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CombiningPlan {
    pub first: UnitId,
    pub second: UnitId,
    pub track: TrackId,
    /// Between these places on the track the first train's front is to stop.
    pub stop: (Distance, Distance),
    /// The unit whose driver closes up.
    pub coupler: UnitId,
}

impl CombiningPlan {
    pub fn new(
        [first, second]: [UnitId; 2],
        track: TrackId,
        stop: (Distance, Distance),
        coupler: UnitId,
    ) -> Self {
        Self { first, second, track, stop, coupler }
    }
}

/// How long something has been so without a break.
#[derive(Clone, Copy, Debug, Default)]
struct Spell(Option<Tick>);

impl Spell {
    fn lasts(&mut self, now: Tick, holds: bool, at_least_s: f64) -> bool {
        self.0 = holds.then(|| self.0.unwrap_or(now));
        holds && self.length(now) >= Seconds::from_secs(at_least_s)
    }

    fn length(self, now: Tick) -> Seconds {
        now - self.0.unwrap_or(now)
    }
}

/// One tick of one pair, and where its findings go.
struct Case<'a> {
    scene: &'a Scene<'a>,
    plan: &'a CombiningPlan,
    /// The first train's and the second's.
    witnesses: &'a [Witness; 2],
    findings: &'a mut Vec<Finding>,
}

impl<'a> Case<'a> {
    fn name(&self, unit: UnitId) -> &'a str {
        &self.scene.railway.units[unit].name
    }

    fn track_name(&self) -> &'a str {
        &self.scene.railway.layout.tracks[self.plan.track].name
    }

    /// Each finding is raised once for a unit.
    fn raise(&mut self, id: &'static str, unit: UnitId, sentence: impl FnOnce() -> String) {
        if !self.findings.iter().any(|known| (known.id, known.unit) == (id, unit)) {
            self.findings.push(Finding { id, tick: self.scene.tick, unit, sentence: sentence() });
        }
    }
}

#[derive(Debug)]
pub(crate) struct Pair {
    plan: CombiningPlan,
    witnesses: [Witness; 2],
    admission: Admission,
    driving: [Driving; 2],
    cabs: [CabWatch; 2],
    coupling: Coupling,
}

impl Pair {
    pub(crate) fn new(railway: &Railway, plan: CombiningPlan) -> Self {
        let witnesses = [plan.first, plan.second].map(|unit| Witness::new(unit, railway.units[unit].engine));
        let (admission, driving, cabs, coupling) = Default::default();
        Self { plan, witnesses, admission, driving, cabs, coupling }
    }

    fn judge_action(&mut self, scene: &Scene<'_>, envelope: &Envelope, findings: &mut Vec<Finding>) {
        let mut case = Case { scene, plan: &self.plan, witnesses: &self.witnesses, findings };
        self.admission.read(&mut case, envelope);
        self.coupling.read(&mut case, envelope);
        for (cab, witness) in self.cabs.iter_mut().zip(&self.witnesses) {
            cab.read(&mut case, witness, self.coupling.is_latched(), envelope);
        }
    }
}

impl Detector for Pair {
    fn observe(&mut self, scene: &Scene<'_>, mail: &[Envelope], findings: &mut Vec<Finding>) {
        for envelope in mail {
            match envelope.payload {
                // Most of the mail, and none of it is an action.
                Payload::Sight(_) | Payload::CabView(_) | Payload::CabMotion(_) | Payload::SignOfLife(_) => {
                    continue;
                }
                Payload::Odometry(_) | Payload::EvcDisplay(_) => {}
                _ => self.judge_action(scene, envelope, findings),
            }
            self.witnesses.iter_mut().for_each(|witness| witness.read(envelope));
        }
        if !scene.tick.0.is_multiple_of(EVERY) {
            return;
        }
        let mut case = Case { scene, plan: &self.plan, witnesses: &self.witnesses, findings };
        for ((driving, cab), witness) in self.driving.iter_mut().zip(&mut self.cabs).zip(&self.witnesses) {
            driving.judge(&mut case, witness);
            cab.judge(&mut case, witness);
        }
        self.admission.judge(&mut case);
        self.coupling.judge(&mut case);
    }
}
