//! The console as a node.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::call::Content;
use etcs_proto::console_input::Command;
use etcs_proto::remedies::Remedy;
use etcs_proto::{Call, ConsoleInput, ConsoleView, Payload, Recovery, Role, StateRequest, TrainReports};
use etcs_railway::timetable::Timetable;
use etcs_railway::{Railway, RbcId, UnitId};
use etcs_units::{Seconds, Tick};

use crate::alarms::{Alarms, trackside};
use crate::commands::Commands;
use crate::crossings::Crossings;
use crate::defects::Defects;
use crate::indications::{Indications, show_the_worst};
use crate::management::Management;
use crate::orders::translate;
use crate::picture::Picture;
use crate::restarts::Restarts;
use crate::traffic::Traffic;
use crate::trains::Trains;
use crate::voice::Voice;
use crate::whereabouts::Whereabouts;

/// How often the timetable's trains are looked at, and how often the causes of alarms.
const TRAFFIC_REVIEW: Seconds = Seconds::from_secs(1.0);
const ALARM_REVIEW: Seconds = Seconds::from_secs(2.0);

/// Passes the dispatcher's commands on, runs the timetable, and tells the dispatcher's seat what has changed.
pub struct Dispatcher {
    railway: Arc<Railway>,
    commands: Commands,
    crossings: Crossings,
    defects: Defects,
    indications: Indications,
    picture: Picture,
    trains: Trains,
    whereabouts: Whereabouts,
    voice: Voice,
    alarms: Alarms,
    restarts: Restarts,
    /// It has run from the first tick, or has had back what its seat was last shown.
    has_memory: bool,
    lifts_only_by_name: bool,
    traffic: Option<Traffic>,
    management: Option<Management>,
    next_traffic_review: Tick,
    next_alarm_review: Tick,
    /// What the seat has not been told yet.
    update: ConsoleView,
}

impl Dispatcher {
    pub fn new(railway: Arc<Railway>) -> Self {
        Self {
            commands: Commands::new(&railway.layout),
            crossings: Crossings::default(),
            defects: Defects::default(),
            indications: Indications::default(),
            picture: Picture::new(&railway.layout),
            trains: Trains::new(&railway.units),
            whereabouts: Whereabouts::new(&railway),
            voice: Voice::default(),
            alarms: Alarms::default(),
            restarts: Restarts::default(),
            has_memory: false,
            lifts_only_by_name: false,
            traffic: None,
            management: Management::new(&railway),
            next_traffic_review: Tick::ZERO,
            next_alarm_review: Tick::ZERO,
            update: show_the_worst(&railway.layout),
            railway,
        }
    }

    /// Sets the routes of this timetable, which must have been loaded for the same railway.
    pub fn with_timetable(mut self, timetable: Arc<Timetable>) -> Self {
        let traffic = Traffic::new(self.railway.clone(), timetable);
        self.whereabouts.forget(|unit| traffic.runs(unit));
        (self.traffic, self.update.automatic) = (Some(traffic), Some(true));
        self
    }

    fn take_input(&mut self, now: Tick, input: &ConsoleInput, outbox: &mut Outbox) {
        let Self { railway, update, .. } = self;
        let outcome = match (&input.command, &mut self.traffic) {
            (Some(Command::Call(call)), _) => {
                self.voice.say(railway, now, call, update, outbox).map(|unit| {
                    if !matches!(call.content, Some(Content::Instruction(_))) {
                        self.alarms.close_report(unit);
                    }
                })
            }
            (Some(Command::Automatic(order)), Some(traffic)) => traffic.switch(order, update),
            (Some(Command::ClearRestrictions(_)), _) if self.lifts_only_by_name => {
                Err("restrictions are lifted one at a time, by name".into())
            }
            (Some(Command::Vehicle(command)), _) => {
                let management = self.management.as_mut().ok_or("there is no driverless vehicle".to_owned());
                match management.and_then(|it| it.translate(command)) {
                    Ok(order) => return self.commands.give(now, order, input, outbox),
                    Err(refusal) => Err(refusal),
                }
            }
            (Some(Command::Automatic(_)), None) => Err("there is no timetable".into()),
            _ => match translate(railway, &self.trains, &self.voice, input)
                .and_then(|it| self.defects.pass_on(&railway.layout, it))
            {
                Ok(order) => return self.commands.give(now, order, input, outbox),
                Err(refusal) => Err(refusal),
            },
        };
        self.commands.reply(now, input.clone(), outcome.err().unwrap_or_default(), update);
    }

    /// Takes up its work from what the seat was last shown. Says whether it has.
    fn recall(&mut self, inbox: &[Envelope], outbox: &mut Outbox) -> bool {
        let mut shown = None;
        for Envelope { from, payload, .. } in inbox {
            match (from.role, payload) {
                (Role::DispatcherSeat, Payload::ConsoleView(view)) => shown = Some(view),
                (Role::Lab, Payload::Fault(fault)) => self.defects.note(fault),
                _ => {}
            }
        }
        let Some(shown) = shown else { return false };
        let Self { railway, update, .. } = self;
        self.commands.recall(shown);
        self.restarts.recall(&railway.layout, shown);
        self.trains.recall(&railway.layout, shown, update);
        self.whereabouts.recall(railway, shown);
        self.voice.recall(railway, shown, update);
        self.traffic.iter_mut().for_each(|traffic| traffic.recall(shown, update));
        railway.layout.rbcs.iter().for_each(|(rbc, _)| outbox.send(Address::rbc(rbc.0), StateRequest {}));
        outbox.send(Address::INTERLOCKING, StateRequest {});
        for (crossing, _) in railway.layout.level_crossings.iter() {
            outbox.send(Address::crossing(crossing.0), StateRequest {});
        }
        outbox.remark("the console has restarted");
        true
    }

    /// An RBC that is not in service knows none of the trains that it had.
    fn hear_rbc(&mut self, rbc: RbcId, reports: &TrainReports, outbox: &mut Outbox) {
        self.restarts.hear_rbc(rbc, reports.recovery());
        if reports.recovery() == Recovery::AwaitsReminder {
            outbox.send(Address::rbc(rbc.0), self.trains.all_orders());
        }
        if reports.recovery() != Recovery::InService {
            self.take_reports(
                rbc,
                &TrainReports { ended: self.trains.reported_by(rbc), ..Default::default() },
            );
        }
        let misread = self.defects.misread(&self.railway.layout, reports);
        self.take_reports(rbc, misread.as_ref().unwrap_or(reports));
    }

    fn take_reports(&mut self, rbc: RbcId, reports: &TrainReports) {
        self.trains.read(&self.railway.layout, rbc, reports, &mut self.update);
        let news = reports
            .trains
            .iter()
            .map(|report| (report.engine, Some(report)))
            .chain(reports.ended.iter().map(|&engine| (engine, None)));
        for (engine, report) in news {
            let Some(unit) = self
                .trains
                .unit(engine)
                .filter(|_| report.is_some() || self.trains.reporter(engine).is_none())
            else {
                continue;
            };
            self.alarms.hear(unit, report);
            self.traffic.iter_mut().for_each(|traffic| traffic.hear(unit, report));
            let Some(report) = report else { continue };
            self.whereabouts.hear(&self.railway.layout, unit, report);
            self.voice.note_place(&self.railway, unit, report.front, &mut self.update);
            if report.speed_kmh > 0 && report.connected {
                self.note_movement(unit);
            }
        }
    }

    fn note_movement(&mut self, unit: UnitId) {
        self.alarms.close_report(unit);
        self.voice.note_movement(unit, &mut self.update);
    }

    fn take_call(&mut self, now: Tick, call: &Call, outbox: &mut Outbox) {
        let Some(unit) = self.railway.units.checked(call.unit) else { return };
        self.voice.hear(&self.railway, now, call, &mut self.update, outbox);
        self.traffic.iter_mut().for_each(|traffic| traffic.hear_call(unit, &call.board));
        if let Some(Content::Report(report)) = call.content {
            self.alarms.take_report(unit, report.try_into().unwrap_or_default(), call);
        }
    }

    /// The interlocking's signs of life bring the node round to this, and without them there is nothing to go by.
    fn review(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        if let Some(traffic) = self.traffic.as_mut().filter(|_| now >= self.next_traffic_review) {
            self.next_traffic_review = now + TRAFFIC_REVIEW;
            for unit in traffic.review(now, &self.picture, &mut self.commands, &mut self.update, outbox) {
                self.note_movement(unit);
            }
        }
        if now >= self.next_alarm_review {
            self.next_alarm_review = now + ALARM_REVIEW;
            let (traffic, mut explained) =
                (self.traffic.as_ref(), Vec::from_iter(self.whereabouts.sections()));
            traffic.inspect(|traffic| traffic.explain(now, &self.picture, &mut explained));
            let mut found = trackside(now, &self.railway, &self.picture, &explained, traffic);
            found.extend(traffic.into_iter().flat_map(Traffic::alarms));
            found.extend(self.crossings.alarms(&self.railway.layout));
            found.extend(self.restarts.alarms(&self.railway.layout, self.whereabouts.heads()));
            self.alarms.review(now, &self.railway, &self.picture, found, &mut self.update);
        }
        if self.traffic.is_some() { self.next_traffic_review } else { Tick::NEVER }
    }
}

impl Node for Dispatcher {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        for envelope in inbox {
            if let Payload::Remedies(fitted) = &envelope.payload {
                self.lifts_only_by_name = fitted.remedies().any(|remedy| remedy == Remedy::LiftByName);
            }
        }
        if !self.has_memory && now > Tick::ZERO {
            if !self.recall(inbox, outbox) {
                outbox.send(Address::DISPATCHER_SEAT, StateRequest {});
                return now + TRAFFIC_REVIEW;
            }
            self.indications.expect_from(now);
        }
        self.has_memory = true;
        for Envelope { from, payload, .. } in inbox {
            match (from.role, payload) {
                (Role::Interlocking, Payload::InterlockingState(state)) => {
                    self.indications.read(&self.railway.layout, now, state, &mut self.update, outbox);
                    self.restarts.hear_interlocking(&self.railway.layout, state, outbox);
                    self.picture.read(&self.railway.layout, now, state);
                    self.traffic.iter_mut().for_each(|traffic| traffic.note_releases(state));
                }
                (Role::Crossing, Payload::CrossingReport(report)) => {
                    self.crossings.read(&self.railway.layout, report, &mut self.update)
                }
                (
                    Role::Interlocking | Role::Rbc | Role::Crossing | Role::Driverless,
                    Payload::CommandResult(result),
                ) => {
                    self.management.iter_mut().for_each(|it| it.conclude(result));
                    self.commands.conclude(now, *from, result, &mut self.update);
                    self.traffic.iter_mut().for_each(|traffic| traffic.conclude(now, result));
                }
                (Role::Rbc, Payload::TrainReports(reports)) => {
                    self.hear_rbc(RbcId(from.index), reports, outbox)
                }
                (Role::Driverless, Payload::VehicleStatus(status)) => {
                    self.management.iter_mut().for_each(|it| it.hear(now, UnitId(from.index), status));
                }
                (Role::Lab, Payload::Fault(fault)) => self.defects.note(fault),
                (Role::DispatcherSeat, Payload::ConsoleInput(input)) => self.take_input(now, input, outbox),
                (Role::World, Payload::Call(call)) => self.take_call(now, call, outbox),
                _ => {}
            }
        }
        let update = &mut self.update;
        let mut wake = self.commands.expire(now, update).min(self.indications.watch_for_silence(now, update));
        if self.indications.are_current() {
            wake = wake.min(self.review(now, outbox));
        }
        if let Some(management) = &mut self.management {
            if self.indications.are_current() {
                management.set_routes(now, &self.picture, &mut self.commands, outbox);
            }
            wake = wake.min(management.attend(now, &self.trains, &mut self.update, outbox));
        }
        if self.update != ConsoleView::default() {
            outbox.send(Address::DISPATCHER_SEAT, std::mem::take(&mut self.update));
        }
        wake
    }
}
