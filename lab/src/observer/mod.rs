//! Listens to all mail and writes the timeline. It changes nothing.

mod ato;
mod crossings;
mod driverless;
mod movement;
mod platforms;
mod radio;
mod timeline;
mod trackside;
mod units;
mod voice;

use std::collections::BTreeMap;

use etcs_bus::{Address, Envelope};
use etcs_hazards::Monitor;
use etcs_proto::{Payload, Role, SeatStatus};
use etcs_railway::UnitId;
use etcs_units::Tick;

use self::ato::AtoWatch;
use self::crossings::Crossings;
use self::driverless::Vehicles;
use self::movement::Movements;
use self::platforms::Platforms;
use self::timeline::Timeline;
use self::trackside::Trackside;
use self::units::UnitWatch;
use self::voice::Voices;
use crate::event::Happening;
use crate::{Event, Scenario};

pub(crate) struct Observer<'a> {
    scenario: &'a Scenario,
    timeline: Timeline,
    pub(crate) monitor: Monitor,
    units: Vec<UnitWatch<'a>>,
    by_engine: BTreeMap<u32, UnitId>,
    atos: Vec<AtoWatch<'a>>,
    movements: Movements<'a>,
    crossings: Crossings<'a>,
    trackside: Trackside<'a>,
    platforms: Platforms,
    voices: Voices,
    vehicles: Vehicles<'a>,
    /// By driver.
    duties_done: Vec<Option<Tick>>,
    plan_done: bool,
    /// Each time that a person took a seat or gave it back.
    holders: Vec<(Tick, Address, bool)>,
    has_seen_fault: bool,
}

impl<'a> Observer<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let railway = &scenario.railway;
        let monitor =
            scenario.journeys.iter().fold(Monitor::new(railway.clone()), |monitor, (&unit, journey)| {
                let stops = journey.timing_points().iter().filter(|point| point.stops);
                monitor.with_ato(unit, journey.cab, stops.map(|point| point.mark).collect())
            });
        Self {
            scenario,
            timeline: Timeline::default(),
            monitor: scenario.combining.iter().cloned().fold(monitor, Monitor::with_combining),
            units: railway.units.values().map(|unit| UnitWatch::new(&unit.name)).collect(),
            by_engine: railway.units.iter().map(|(id, unit)| (unit.engine, id)).collect(),
            atos: scenario
                .journeys
                .iter()
                .map(|(&unit, journey)| AtoWatch::new(railway, unit, journey))
                .collect(),
            movements: Movements::new(railway, scenario.marks.clone()),
            crossings: Crossings::new(railway),
            trackside: Trackside::new(&railway.layout),
            platforms: Platforms::default(),
            voices: Voices::default(),
            vehicles: Vehicles::new(railway),
            duties_done: vec![None; scenario.drivers.len()],
            plan_done: false,
            holders: Vec::new(),
            has_seen_fault: false,
        }
    }

    pub(crate) fn events(&self) -> &[Event] {
        &self.timeline.events
    }

    pub(crate) fn forget_events(&mut self) {
        self.timeline.events.clear();
    }

    /// The lab's own. It is no message, so the digest stays the same.
    pub(crate) fn remark(&mut self, text: &str) {
        self.timeline.remark("lab", text);
    }

    /// From now on, also notes when these are passed.
    #[cfg(feature = "stack")]
    pub(crate) fn watch_for(&mut self, marks: Vec<crate::scenario::Mark>) {
        let known = &mut self.movements.marks;
        let new: Vec<_> = marks.into_iter().filter(|mark| !known.contains(mark)).collect();
        known.extend(new);
    }

    pub(crate) fn modes(&self) -> BTreeMap<String, Vec<String>> {
        self.units
            .iter()
            .map(|unit| {
                (unit.name.to_owned(), unit.modes.iter().map(|mode| mode.abbreviation().into()).collect())
            })
            .collect()
    }

    pub(crate) fn duties_done(&self) -> &[Option<Tick>] {
        &self.duties_done
    }

    pub(crate) fn was_held_by_person(&self, seat: Address, at: Tick) -> bool {
        self.holders.iter().rfind(|change| change.0 <= at && change.1 == seat).is_some_and(|change| change.2)
    }

    pub(crate) fn has_seen_person(&self) -> bool {
        !self.holders.is_empty()
    }

    /// A person or a fault has had a hand in the run.
    pub(crate) fn is_disturbed(&self) -> bool {
        self.has_seen_fault || self.has_seen_person()
    }

    pub(crate) fn is_all_done(&self) -> bool {
        self.plan_done && self.duties_done.iter().all(Option::is_some)
    }

    pub(crate) fn observe(&mut self, now: Tick, mail: &[Envelope]) {
        self.timeline.now = now;
        for envelope in mail {
            self.note(envelope);
            self.atos.iter_mut().for_each(|ato| ato.note(envelope, &mut self.timeline));
        }
        let (findings, accidents) = (self.monitor.findings().len(), self.monitor.accidents().len());
        let passages = self.monitor.passages().len();
        self.monitor.observe(now, mail);
        for passage in &self.monitor.passages()[passages..] {
            self.crossings.note_passage(passage, &mut self.timeline);
        }
        for finding in &self.monitor.findings()[findings..] {
            self.timeline.remark(&format!("FINDING {}", finding.id), &finding.sentence);
        }
        for accident in &self.monitor.accidents()[accidents..] {
            self.timeline.remark(&format!("ACCIDENT, {}", accident.kind), &accident.sentence);
        }
    }

    /// In place of [`Self::observe`], for the rest of a run whose events nobody reads.
    pub(crate) fn observe_without_events(&mut self, now: Tick, mail: &[Envelope]) {
        self.timeline.now = now;
        for envelope in
            mail.iter().filter(|it| matches!(it.payload, Payload::SeatStatus(_) | Payload::Fault(_)))
        {
            self.note(envelope);
        }
        self.monitor.observe(now, mail);
    }

    /// Gives `None` for mail about something that the run does not have.
    fn note(&mut self, Envelope { from, to, payload }: &Envelope) -> Option<()> {
        let (timeline, sender) = (&mut self.timeline, from.index as usize);
        match payload {
            Payload::Truth(truth) => {
                self.movements.note(truth, timeline);
                truth.crossings.iter().for_each(|crossing| self.crossings.note(crossing, timeline));
            }
            Payload::PlatformTruth(truth) => self.platforms.note(&self.scenario.railway, *truth, timeline)?,
            Payload::EvcDisplay(display) => {
                let unit = self.units.get_mut(sender)?;
                display.speed.iter().for_each(|speed| unit.note_speed(speed, timeline));
                unit.note_state(display.state.as_deref()?, &self.scenario.railway.layout, timeline)
            }
            Payload::TrainCommands(commands) => {
                self.units.get_mut(sender)?.note_commands(*commands, timeline)
            }
            Payload::Desk(desk) if from.role == Role::Dmi => {
                self.units.get_mut(sender)?.note_desk(desk, timeline)
            }
            Payload::Desk(desk) if from.role == Role::Driverless => {
                self.vehicles.note_desk(from.index, desk, timeline)?;
                self.units.get_mut(sender)?.note_desk(desk, timeline)
            }
            Payload::StateRequest(_) if from.role == Role::Driverless => {
                self.vehicles.note_restart(from.index)
            }
            Payload::VehicleStatus(status) if *to == Address::LAB => {
                self.vehicles.note_status(from.index, status, &self.monitor, timeline)?
            }
            Payload::Lamps(lamps) => self.units.get_mut(to.index as usize)?.note_lamps(lamps, timeline),
            Payload::CabinAlarm(alarm) if alarm.raised => {
                timeline.add(Happening::CabinEmergency, &[self.units.get(to.index as usize)?.name]);
            }
            Payload::DriverRequest(request) => self.units.get(sender)?.note_request(request, timeline),
            Payload::RadioFrame(frame) if from.role == Role::Onboard => {
                radio::note_sent(self.units.get(sender)?.name, frame, timeline)
            }
            Payload::RadioFrame(frame) if to.role == Role::Onboard => {
                radio::note_received(self.units.get(to.index as usize)?.name, frame, timeline)
            }
            Payload::Call(call) if from.role == Role::Dmi || (to.role == Role::Dmi && !call.from_driver) => {
                self.voices.note(self.units.get(call.unit as usize)?.name, call, timeline)?
            }
            Payload::TrainReports(reports) => {
                if let Some(orders) = &reports.orders {
                    self.trackside.note_orders(from.index, orders, timeline);
                }
                for report in &reports.trains {
                    self.units[self.by_engine.get(&report.engine)?.index()].note_report(report, timeline);
                }
            }
            Payload::InterlockingState(state) => self.trackside.note_state(state, timeline),
            Payload::ConsoleView(view) => self.trackside.note_refusals(view, timeline),
            Payload::SeatStatus(status) => self.note_seat(*from, status)?,
            Payload::Fault(fault) if !fault.words.is_empty() => {
                self.has_seen_fault = true;
                let happening = if fault.active { Happening::FaultStarts } else { Happening::FaultEnds };
                timeline.add(happening, &[&fault.name]).clone_from(&fault.words);
            }
            Payload::Remark(remark) => {
                let who = self.name_of(*from)?;
                self.timeline.remark(who, &remark.text);
            }
            _ => {}
        }
        Some(())
    }

    fn note_seat(&mut self, seat: Address, status: &SeatStatus) -> Option<()> {
        if status.held_by_person != self.was_held_by_person(seat, Tick::NEVER) {
            self.holders.push((self.timeline.now, seat, status.held_by_person));
            let change =
                if status.held_by_person { "a person takes over" } else { "the simulation takes over" };
            self.timeline.remark(&self.scenario.seat_name(seat)?, change);
        }
        if !status.task.is_empty() {
            return None;
        }
        if seat.role == Role::DispatcherSeat {
            if !std::mem::replace(&mut self.plan_done, true) {
                self.timeline.add(Happening::PlanDone, &[]);
            }
        } else if let done @ None = self.duties_done.get_mut(seat.index as usize)? {
            *done = Some(self.timeline.now);
            self.timeline.add(Happening::DutyDone, &[&self.scenario.drivers[seat.index as usize].name]);
        }
        Some(())
    }

    fn name_of(&self, node: Address) -> Option<&'a str> {
        let railway = &self.scenario.railway;
        Some(match node.role {
            Role::Onboard | Role::Dmi | Role::Ato | Role::Driverless => {
                &railway.units[railway.units.checked(node.index)?].name
            }
            Role::Rbc => &railway.layout.rbcs[railway.layout.rbcs.checked(node.index)?].name,
            Role::DriverSeat => &self.scenario.drivers.get(node.index as usize)?.name,
            Role::Dispatcher | Role::DispatcherSeat => "dispatcher",
            Role::Interlocking => "interlocking",
            Role::Crossing => {
                let crossings = &railway.layout.level_crossings;
                &crossings[crossings.checked(node.index)?].name
            }
            Role::Attendant => "attendant",
            Role::World => "world",
            Role::Lab => "lab",
        })
    }
}
