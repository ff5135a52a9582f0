//! The truth beside what each system believes.

mod trackside;
mod units;

use std::collections::BTreeMap;

use etcs_bus::Envelope;
use etcs_hazards::Monitor;
use etcs_proto::{ConsoleView, Payload, Role};
use etcs_railway::Railway;
use etcs_subset026::{TrainMessage, Version};
use etcs_units::Tick;
use serde::Serialize;

use self::trackside::Trackside;
use self::units::UnitFacts;
use crate::picture::{Picture, Placed};

/// What one system holds, in words, and whether that is far from the truth.
#[derive(Default, Serialize)]
struct Cell(String, bool);

/// Each row is a matter, with the truth in its first cell.
#[derive(Serialize)]
struct Table {
    title: String,
    heads: &'static [&'static str],
    rows: Vec<(String, Vec<Cell>)>,
}

/// A part of `Overview` in `page/overview.js`.
#[derive(Serialize)]
pub(super) struct Comparison<'a> {
    beliefs: Vec<Table>,
    picture: Picture<'a>,
}

pub(in crate::stack) struct Beliefs<'a> {
    railway: &'a Railway,
    units: Vec<UnitFacts>,
    by_engine: BTreeMap<u32, usize>,
    trackside: Trackside,
}

impl<'a> Beliefs<'a> {
    pub(super) fn new(railway: &'a Railway) -> Self {
        Self {
            railway,
            units: vec![UnitFacts::default(); railway.units.len()],
            by_engine: railway.units.iter().map(|(id, unit)| (unit.engine, id.index())).collect(),
            trackside: Trackside::default(),
        }
    }

    pub(in crate::stack) fn units(&self) -> &[UnitFacts] {
        &self.units
    }

    pub(super) fn note(&mut self, Envelope { from, to, payload }: &Envelope) -> Option<()> {
        let (sender, receiver) = (from.index as usize, to.index as usize);
        match payload {
            Payload::Truth(truth) => {
                self.trackside.note_truth(truth);
                for moved in &truth.units {
                    self.units.get_mut(moved.unit as usize)?.note_truth(*moved);
                }
            }
            Payload::InterlockingState(state) => self.trackside.note_state(state),
            Payload::Odometry(odometry) => self.units.get_mut(receiver)?.note_odometry(odometry),
            Payload::Lamps(lamps) => self.units.get_mut(receiver)?.consist.clone_from(&lamps.consist),
            Payload::EvcDisplay(display) => self.units.get_mut(sender)?.note_display(display),
            Payload::RadioFrame(frame) if from.role == Role::Onboard => {
                let report = TrainMessage::decode(&frame.data, Version::V2_1).ok()?.position?;
                self.units.get_mut(sender)?.sent = Some(report);
            }
            Payload::TrainReports(reports) => {
                if reports.recovery() != etcs_proto::Recovery::InService {
                    for unit in &mut self.units {
                        unit.registered.take_if(|(rbc, _)| rbc == from);
                    }
                }
                for engine in &reports.ended {
                    self.units[*self.by_engine.get(engine)?].registered.take_if(|(rbc, _)| rbc == from);
                }
                for report in &reports.trains {
                    let known = &mut self.units[*self.by_engine.get(&report.engine)?].registered;
                    // At a border two RBCs know the train, and the later report counts.
                    if known
                        .as_ref()
                        .is_none_or(|(rbc, last)| rbc == from || last.reported_tick <= report.reported_tick)
                    {
                        *known = Some((*from, report.clone()));
                    }
                }
            }
            _ => {}
        }
        Some(())
    }

    pub(super) fn compare(
        &self,
        now: Tick,
        monitor: &Monitor,
        console: Option<&ConsoleView>,
    ) -> Comparison<'a> {
        let (mut beliefs, mut picture) = (Vec::new(), self.trackside.picture(&self.railway.layout));
        for ((id, unit), facts) in self.railway.units.iter().zip(&self.units) {
            let placed = Placed::of(self.railway, monitor, id);
            let shown = console.and_then(|view| view.trains.iter().find(|train| train.name == unit.name));
            beliefs.push(facts.compare(self.railway, &placed, shown, now));
            picture.units.push(placed);
            let front = facts.registered.as_ref().and_then(|(_, report)| report.front);
            picture.reported.extend(front.map(|front| (unit.name.as_str(), front)));
        }
        beliefs.push(self.trackside.compare(&self.railway.layout, &picture.units, console));
        Comparison { beliefs, picture }
    }
}
