//! Decides which physical facts are accidents.

use std::collections::BTreeSet;

use etcs_proto::incident::Kind;
use etcs_proto::{Incident, Truth};
use etcs_railway::{Railway, TrackId, UnitId};
use etcs_units::{Speed, Tick};

use crate::whereabouts::Whereabouts;
use crate::{Accident, AccidentKind};

#[derive(Debug, Default)]
pub(crate) struct Accidents {
    pub(crate) all: Vec<Accident>,
    /// Units that have collided, the lower first. They may stay in one another without a second accident.
    collided: BTreeSet<[UnitId; 2]>,
}

impl Accidents {
    pub(crate) fn judge(&mut self, railway: &Railway, whereabouts: &Whereabouts, tick: Tick, truth: &Truth) {
        for accident in truth.incidents.iter().filter_map(|incident| accident_in(railway, tick, incident)) {
            if let [one, other] = accident.units[..] {
                self.collided.insert([one.min(other), one.max(other)]);
            }
            self.all.push(accident);
        }
        for unit in truth.units.iter().filter_map(|moved| railway.units.checked(moved.unit)) {
            for shared in whereabouts.overlaps(unit) {
                if self.collided.insert([unit.min(shared.unit), unit.max(shared.unit)]) {
                    let [one, other] = [unit, shared.unit].map(|unit| &railway.units[unit].name);
                    let place = place(railway, shared.track, shared.low.metres());
                    let kmh = whereabouts.speed(unit).kmh();
                    let sentence = format!("{one} overlaps {other} ({place}, at {kmh:.1} km/h)");
                    let units = vec![unit, shared.unit];
                    self.all.push(Accident { tick, kind: AccidentKind::Collision, units, sentence });
                }
            }
        }
    }
}

fn accident_in(railway: &Railway, tick: Tick, incident: &Incident) -> Option<Accident> {
    let unit = railway.units.checked(incident.unit)?;
    let other = incident.other_unit.and_then(|other| railway.units.checked(other));
    let speed = Speed::from_mps(incident.speed_mps).abs();
    let points = (incident.points.and_then(|points| railway.layout.points.checked(points)))
        .map(|points| &railway.layout.points[points].name);
    let crossings = &railway.layout.level_crossings;
    let crossing =
        incident.crossing.and_then(|number| crossings.checked(number)).map(|id| &crossings[id].name);
    let (kind, event) = match incident.kind() {
        Kind::Contact => {
            let [own, other] = [unit, other?].map(|unit| &railway.units[unit]);
            if speed <= own.kind.coupling_speed && speed <= other.kind.coupling_speed {
                return None;
            }
            (AccidentKind::Collision, format!("ran into {}", other.name))
        }
        Kind::SideContact => {
            let at = points.map(|name| format!(" at points {name}")).unwrap_or_default();
            (AccidentKind::SideContact, format!("struck the side of {}{at}", railway.units[other?].name))
        }
        Kind::RoadVehicleStruck => {
            (AccidentKind::Collision, format!("ran into a road vehicle on level crossing {}", crossing?))
        }
        Kind::StruckByRoadVehicle => (
            AccidentKind::SideContact,
            format!("was struck in the side by a road vehicle on level crossing {}", crossing?),
        ),
        Kind::ObstructionStruck => (AccidentKind::Collision, "ran into an obstruction".to_owned()),
        Kind::BufferStopContact => (AccidentKind::Collision, "ran into the buffer stop".to_owned()),
        Kind::PointsNotSet => {
            (AccidentKind::Derailment, format!("derailed on points {}, which were not set for it", points?))
        }
        Kind::PointsMovedUnderTrain => {
            (AccidentKind::Derailment, format!("derailed on points {}, which moved under it", points?))
        }
        Kind::Coupled | Kind::Connected | Kind::Uncoupled | Kind::Unspecified => return None,
    };
    let at = incident.place.as_ref()?;
    let place = place(railway, railway.layout.tracks.checked(at.track)?, at.at_m);
    let sentence = format!("{} {event} ({place}, at {:.1} km/h)", railway.units[unit].name, speed.kmh());
    Some(Accident { tick, kind, units: [unit].into_iter().chain(other).collect(), sentence })
}

fn place(railway: &Railway, track: TrackId, at_m: f64) -> String {
    format!("{at_m:.0} m along track {}", railway.layout.tracks[track].name)
}
