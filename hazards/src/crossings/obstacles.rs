//! A vehicle on a closed crossing: every train that is coming must be told to stop, and must be able to.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::Truth;
use etcs_proto::incident::Kind;
use etcs_railway::{LevelCrossingId, UnitId};
use etcs_units::{Distance, Seconds, Tick};

use super::{Court, Site, Unsafe};

/// The signal must be lit, or the authority taken back, within this time.
const ALLOWED: Seconds = Seconds::from_secs(3.0);

#[derive(Debug, Default)]
pub(super) struct Obstacles {
    obstructed: BTreeSet<LevelCrossingId>,
    /// The trains that run towards one and have not been told to stop, with since when.
    unwarned: BTreeMap<(LevelCrossingId, UnitId), Tick>,
    /// Those for which the hazard has been raised.
    doomed: BTreeSet<(LevelCrossingId, UnitId)>,
}

fn cannot_stop(court: &Court<'_>, (unit, distance): (UnitId, Distance)) -> bool {
    let (speed, brake) =
        (court.scene.whereabouts.speed(unit), court.scene.railway.units[unit].kind.emergency_brake);
    speed * (speed / brake.deceleration) / 2.0 > distance
}

impl Obstacles {
    pub(super) fn note_obstruction(
        &mut self,
        court: &mut Court<'_>,
        id: LevelCrossingId,
        has_intruder: bool,
    ) {
        self.obstructed.insert(id);
        let late: Vec<_> =
            court.coming(id).filter(|&train| has_intruder && cannot_stop(court, train)).collect();
        for (unit, distance) in late {
            let (name, metres) = (court.name(unit), distance.metres());
            let sentence =
                format!("a vehicle breaks in with {name} {metres:.0} m away, inside its braking distance");
            court.raise(Unsafe::LateIntruder, id, unit, &sentence);
        }
    }

    pub(super) fn note_incidents(&mut self, court: &mut Court<'_>, truth: &Truth) {
        let railway = court.scene.railway;
        for incident in &truth.incidents {
            let crossing =
                incident.crossing.and_then(|number| railway.layout.level_crossings.checked(number));
            let Some((id, unit)) = crossing.zip(railway.units.checked(incident.unit)) else { continue };
            if incident.kind() == Kind::StruckByRoadVehicle {
                court.raise(
                    Unsafe::IntoTheSide,
                    id,
                    unit,
                    &format!("a vehicle enters while {} is on it", court.name(unit)),
                );
            }
            self.doom(court, id, unit);
        }
    }

    fn doom(&mut self, court: &mut Court<'_>, id: LevelCrossingId, unit: UnitId) {
        if self.doomed.insert((id, unit)) {
            court.raise(
                Unsafe::VehicleInTheWay,
                id,
                unit,
                &format!("{} cannot avoid a vehicle on it", court.name(unit)),
            );
        }
    }

    pub(super) fn judge(&mut self, court: &mut Court<'_>, sites: &[Site]) {
        let (now, layout) = (court.scene.tick, &court.scene.railway.layout);
        self.obstructed.retain(|id| sites[id.index()].truth.vehicles > 0 && sites[id.index()].is_closed());
        let mut before = std::mem::take(&mut self.unwarned);
        for id in self.obstructed.clone() {
            for train @ (unit, distance) in court.coming(id).collect::<Vec<_>>() {
                if cannot_stop(court, train) {
                    self.doom(court, id, unit);
                }
                let is_told = if layout.level_crossings[id].control.is_closed_loop() {
                    court
                        .scene
                        .permissions
                        .of(unit, court.scene.whereabouts)
                        .is_none_or(|it| it.length < distance)
                } else {
                    sites[id.index()].truth.obstacle_signal
                };
                let since = before.remove(&(id, unit)).unwrap_or(now);
                if !is_told {
                    self.unwarned.insert((id, unit), since);
                } else if now - since > ALLOWED {
                    let (name, seconds) = (court.name(unit), (now - since).secs());
                    court.raise(
                        Unsafe::LateStopOrder,
                        id,
                        unit,
                        &format!("{name} is told to stop {seconds:.0} s after it was obstructed"),
                    );
                }
            }
        }
        for ((id, unit), since) in before.into_iter().filter(|&(_, since)| now - since > ALLOWED) {
            let (name, seconds) = (court.name(unit), (now - since).secs());
            court.raise(
                Unsafe::NoStopOrder,
                id,
                unit,
                &format!("it was obstructed for {seconds:.0} s, and {name} was never told to stop"),
            );
        }
    }
}
