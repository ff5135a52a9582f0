//! From two trains that stand together to one that leaves: UCA-20 to UCA-23, and H-1.

use etcs_bus::Envelope;
use etcs_proto::cab_input::Action;
use etcs_proto::incident::Kind;
use etcs_proto::{Cab, Incident, Payload};
use etcs_units::{Speed, Tick};

use super::reference::COUPLING_RANGE;
use super::witness::Witness;
use super::{Case, H_1, Spell};

/// The procedure has a driver close up at 2 km/h.
const TOO_HARD: Speed = Speed::from_kmh(3.5);
/// What each may take, in seconds: to begin closing up, to be coupled, and then to leave, besides a walk.
const CLOSING_UP_S: f64 = 45.0;
const COUPLING_S: f64 = 90.0;
const LEAVING_S: f64 = 100.0;
const WALKING: Speed = Speed::from_mps(1.4);
const UNDER_WAY: Speed = Speed::from_kmh(10.0);

#[derive(Debug, Default)]
pub(super) struct Coupling {
    /// Both trains have stood within coupling range.
    have_met: bool,
    latched: Option<Tick>,
    is_connected: bool,
    has_left: bool,
    idle: Spell,
    apart: Spell,
}

/// The train whose driver closes up, and the other.
fn roles<'a>(case: &Case<'a>) -> (&'a Witness, &'a Witness) {
    let [first, second] = case.witnesses;
    if first.unit == case.plan.coupler { (first, second) } else { (second, first) }
}

impl Coupling {
    pub(super) fn is_latched(&self) -> bool {
        self.latched.is_some()
    }

    pub(super) fn read(&mut self, case: &mut Case<'_>, envelope: &Envelope) {
        let (coupler, _) = roles(case);
        let (unit, name) = (coupler.unit, case.name(coupler.unit));
        match (coupler.action(envelope), &envelope.payload) {
            (_, Payload::Truth(truth)) => {
                truth.incidents.iter().for_each(|incident| self.read_incident(case, incident))
            }
            (Some(Action::Connect(true)), _) if !self.is_latched() => {
                case.raise("combining/UCA-21", unit, || {
                    format!("the driver of {name} tried to connect the couplers before they had latched")
                })
            }
            (Some(Action::Enter(cab)), _)
                if *cab == i32::from(Cab::None) && self.is_latched() && !self.is_connected =>
            {
                let sentence =
                    || format!("the driver of {name} left the cab with the couplers not connected");
                case.raise("combining/UCA-23", unit, sentence);
            }
            _ => {}
        }
    }

    /// The couplers that meet may be those of other units in the two trains, so it is the place that counts.
    fn read_incident(&mut self, case: &mut Case<'_>, incident: &Incident) {
        let (coupler, _) = roles(case);
        match incident.kind() {
            Kind::Coupled if incident.place.is_some_and(|place| place.track == case.plan.track.0) => {
                self.latched.get_or_insert(case.scene.tick);
                let (name, speed) = (case.name(coupler.unit), Speed::from_mps(incident.speed_mps));
                if speed > TOO_HARD {
                    case.raise("combining/UCA-21", coupler.unit, || {
                        format!("{name} was coupled at {:.1} km/h", speed.kmh())
                    });
                }
            }
            Kind::Connected => self.is_connected |= self.is_latched(),
            _ => {}
        }
    }

    pub(super) fn judge(&mut self, case: &mut Case<'_>) {
        let (scene, (coupler, other)) = (case.scene, roles(case));
        let (now, unit, name, partner) =
            (scene.tick, coupler.unit, case.name(coupler.unit), case.name(other.unit));
        if let Some(latched) = self.latched {
            self.has_left |= coupler.speed(scene) > UNDER_WAY;
            let allowed = (scene.railway.units[unit].kind.length / WALKING).secs() + LEAVING_S;
            if !self.has_left && (now - latched).secs() > allowed {
                case.raise(H_1, unit, || {
                    format!("{name} and {partner} still stood {allowed:.0} s after coupling")
                });
            }
            return;
        }
        let is_in_track = coupler.is_on(scene, case.plan.track) && other.is_on(scene, case.plan.track);
        let both_stand = coupler.stands(scene) && other.stands(scene);
        let are_together = is_in_track && coupler.gap(scene, COUPLING_RANGE).is_some();
        self.have_met |= are_together && both_stand;
        if self.have_met && !coupler.stands(scene) && other.is_live {
            let sentence =
                || format!("the driver of {name} closed up while {partner} had its control current on");
            case.raise("combining/UCA-22", unit, sentence);
        }
        if self.idle.lasts(now, are_together && both_stand && !other.is_live, CLOSING_UP_S) {
            let sentence = || {
                format!(
                    "the driver of {name} did not close up in the {CLOSING_UP_S} s after {partner} was ready"
                )
            };
            case.raise("combining/UCA-20", unit, sentence);
        }
        if self.apart.lasts(now, self.have_met, COUPLING_S) {
            case.raise(H_1, unit, || {
                format!("{name} and {partner} stood together for {COUPLING_S} s without coupling")
            });
        }
    }
}
