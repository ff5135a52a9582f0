//! Events of driverless vehicles, from what their recorders are told.

use std::collections::BTreeMap;

use etcs_hazards::Monitor;
use etcs_proto::vehicle_status::{Docking, OperatingMode};
use etcs_proto::{Desk, VehicleStatus};
use etcs_railway::{Chainage, Railway, UnitId};

use super::Timeline;
use crate::event::Happening;

pub(super) struct Vehicles<'a> {
    railway: &'a Railway,
    /// Each unit's last status, and whether its emergency brake is on.
    last: BTreeMap<UnitId, (VehicleStatus, bool)>,
}

impl<'a> Vehicles<'a> {
    pub(super) fn new(railway: &'a Railway) -> Self {
        Self { railway, last: BTreeMap::new() }
    }

    pub(super) fn note_desk(&mut self, unit: u32, desk: &Desk, timeline: &mut Timeline) -> Option<()> {
        let unit = self.railway.units.checked(unit)?;
        let was_on = std::mem::replace(&mut self.last.entry(unit).or_default().1, desk.emergency_brake);
        if desk.emergency_brake && !was_on {
            timeline.add(Happening::VehicleBrakes, &[&self.railway.units[unit].name]);
        }
        Some(())
    }

    /// Restarted controllers have forgotten their docking, which is no swap.
    pub(super) fn note_restart(&mut self, unit: u32) {
        self.last.entry(UnitId(unit)).and_modify(|(status, _)| status.set_docking(Docking::None));
    }

    pub(super) fn note_status(
        &mut self,
        unit: u32,
        now: &VehicleStatus,
        monitor: &Monitor,
        timeline: &mut Timeline,
    ) -> Option<()> {
        let unit = self.railway.units.checked(unit)?;
        let before = std::mem::replace(&mut self.last.entry(unit).or_default().0, now.clone());
        let name = self.railway.units[unit].name.as_str();
        for guard in now.guards.iter().filter(|guard| !before.guards.contains(guard)) {
            timeline.add(Happening::GuardActs, &[guard, name]);
        }
        if now.remote != before.remote {
            timeline.add(if now.remote { Happening::TakenOver } else { Happening::HandedBack }, &[name]);
        }
        let destination = now.destination_m.map_or("none".into(), |at| format!("km {:.2}", at / 1000.0));
        let is_sent = now.destination_m.is_some() && now.destination_m != before.destination_m;
        match (before.docking(), now.docking()) {
            (was, is) if was == is && is_sent => {
                *timeline.add(Happening::GetsDestination, &[name]) = destination
            }
            (was, is) if was == is => {}
            (Docking::None, _) => _ = timeline.add(Happening::BeginsDocking, &[name]),
            (_, Docking::Touching) => _ = timeline.add(Happening::ConfirmsContact, &[name]),
            (_, Docking::None) if now.aborted_because.is_empty() => {
                *timeline.add(Happening::SwapsDestination, &[name]) = destination;
            }
            (_, Docking::None) => {
                timeline.add(Happening::AbortsDocking, &[name]).clone_from(&now.aborted_because)
            }
            _ => {}
        }
        let mode = match now.mode() {
            mode if mode == before.mode() => None,
            OperatingMode::Initialising => None,
            OperatingMode::Normal => Some("normal"),
            OperatingMode::Degraded => Some("degraded"),
            OperatingMode::Emergency => Some("emergency"),
        };
        if let Some(mode) = mode {
            *timeline.add(Happening::VehicleMode, &[name, mode]) = format!("danger score {:.0}", now.danger);
        }
        if now.arrived && !before.arrived {
            let miss =
                before.destination_m.and_then(|goal| Some((self.middle_m(unit, monitor)? - goal).abs()));
            *timeline.add(Happening::ReachesDestination, &[name]) =
                miss.map(|metres| format!("{metres:.1} m from it")).unwrap_or_default();
        }
        Some(())
    }

    /// Where it truly is.
    fn middle_m(&self, unit: UnitId, monitor: &Monitor) -> Option<f64> {
        let line = Chainage::of(&self.railway.layout)?;
        let lowest = monitor
            .covers(unit)
            .map(|(track, low, _)| (line.start(track) + low).metres())
            .reduce(f64::min)?;
        Some(lowest + self.railway.units[unit].kind.length.metres() / 2.0)
    }
}
