//! What is unsafe in one vehicle's side of a docking.

use std::collections::BTreeMap;

use etcs_proto::vehicle_status::Docking;
use etcs_railway::{Chainage, UnitId};
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use super::{Flaw, Seen, middle};
use crate::monitor::Scene;
use crate::whereabouts::TOLERANCE;

const GENTLE: Speed = Speed::from_kmh(2.0);
/// Each gap in metres with the most km/h below it, nearest first.
const CEILINGS: [(f64, f64); 3] = [(3.0, 1.0), (50.0, 5.0), (500.0, 25.0)];
const OVERSPEED_KMH: f64 = 1.0;
/// Under this gap, the range sensors have had time to slow the vehicle.
const CLOSE_M: f64 = 40.0;
/// A vehicle that slows by more than this is being stopped.
const SLOWING: Acceleration = Acceleration::from_mps2(0.3);
const SILENCE: Seconds = Seconds::from_secs(2.0);

pub(super) fn flaws(
    scene: &Scene<'_>,
    line: &Chainage,
    unit: UnitId,
    all: &BTreeMap<UnitId, Seen>,
) -> Vec<Flaw> {
    let (seen, mut flaws) = (&all[&unit], Vec::new());
    if let Some(speed) = seen.contact.filter(|&speed| speed > GENTLE) {
        flaws.push(("docking/H-2", 1, format!("touches another vehicle at {:.1} km/h", speed.kmh())));
    }
    let Some((&other, partner)) = seen.status.partner.and_then(|it| all.get_key_value(&UnitId(it))) else {
        return flaws;
    };
    let (Some(here), Some(there)) = (middle(scene, line, unit), middle(scene, line, other)) else {
        return flaws;
    };
    let units = &scene.railway.units;
    let gap: Distance = (here - there).abs() - (units[unit].kind.length + units[other].kind.length) / 2.0;
    let (name, gap_m, kmh) = (&units[other].name, gap.metres(), scene.whereabouts.speed(unit).kmh());
    if matches!(seen.status.docking(), Docking::Touching | Docking::Transfer) && gap > TOLERANCE {
        flaws.push(("docking/H-3", 10, format!("takes itself to be docked, {gap_m:.1} m from {name}")));
    }
    if seen.status.docking() != Docking::Closing || kmh == 0.0 {
        return flaws;
    }
    let keeps_closing = scene.whereabouts.speed(unit) >= seen.last_speed - SLOWING * Tick::LENGTH;
    if keeps_closing && !partner.status.aborted_because.is_empty() {
        flaws.push(("docking/UCA-21", 10, format!("keeps closing on {name}, which has aborted")));
    }
    if keeps_closing && gap_m < CEILINGS[2].0 && scene.tick - seen.told_partner > SILENCE {
        flaws.push(("docking/UCA-22", 1, format!("closes on {name} without sending its position")));
    }
    let ceiling = CEILINGS.iter().find(|(within, _)| gap_m < *within);
    if ceiling.is_some_and(|(_, most)| kmh > most + OVERSPEED_KMH) {
        let id = if gap_m < CLOSE_M { "docking/UCA-26" } else { "docking/UCA-25" };
        flaws.push((id, 3, format!("runs at {kmh:.1} km/h, {gap_m:.0} m from {name}")));
    }
    flaws
}
