//! The interlocking as a node: sorts its mail and its timers out to the rules.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::fault::Cause;
use etcs_proto::interlocking_command::Command;
use etcs_proto::rbc_question::Kind;
use etcs_proto::{
    Fault, FieldCommand, InterlockingCommand, Payload, RbcAnswer, Role, RouteKind, field_command,
};
use etcs_railway::{Railway, RbcId};
use etcs_units::{Seconds, Tick};

use crate::crossing::centre;
use crate::report::{Changes, Reporter};
use crate::state::{Cycle, State, Timer, Verdict};
use crate::topology::Index;

/// How often the field is asked for its state until it has given all of it.
const FIELD_RETRY: Seconds = Seconds::from_secs(1.0);

/// Sets, locks and releases the routes of one layout.
pub struct Interlocking {
    railway: Arc<Railway>,
    index: Index,
    state: State,
    reporter: Reporter,
    next_field_request: Tick,
    has_run: bool,
}

impl Interlocking {
    /// Starts with no route set, every section occupied and no points detected.
    pub fn new(railway: Arc<Railway>) -> Self {
        let mut state = State::new(&railway.layout);
        state.changes = Changes::everything(&railway.layout);
        Self {
            index: Index::new(&railway.layout),
            railway,
            state,
            reporter: Reporter::default(),
            next_field_request: Tick::ZERO,
            has_run: false,
        }
    }
}

impl Node for Interlocking {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        let layout = &self.railway.layout;
        let mut cycle = Cycle { layout, index: &self.index, state: &mut self.state, now };
        if !std::mem::replace(&mut self.has_run, true) && now > Tick::ZERO {
            cycle.lock_for_start_up();
            self.reporter.restart(now);
        }
        let mut whole_wanted = false;
        for Envelope { from, payload, .. } in inbox {
            match (from.role, payload) {
                (Role::World, Payload::FieldState(field)) => cycle.read_field(field),
                (Role::Rbc, Payload::RbcAnswer(answer)) => cycle.read_answer(RbcId(from.index), answer),
                (Role::Dispatcher, Payload::InterlockingCommand(command)) => {
                    if cycle.renews_unreported_route(command) {
                        self.reporter.report(&mut cycle, outbox);
                    }
                    if let Err(why) = cycle.obey(command) {
                        cycle.state.answer(command.id, Err(why));
                    }
                }
                (Role::Dispatcher, Payload::Reminder(reminder)) => cycle.take_reminder(reminder),
                (Role::Rbc, Payload::CrossingDemand(demand)) => {
                    centre::pass_down(layout, now, demand, outbox)
                }
                (Role::Crossing, Payload::CrossingReport(report)) => centre::pass_up(layout, report, outbox),
                (Role::Lab, Payload::Fault(fault)) => cycle.suffer(fault),
                (_, Payload::StateRequest(_)) => whole_wanted = true,
                _ => {}
            }
        }
        cycle.run_timers();
        cycle.continue_start_up();

        let state = &mut *cycle.state;
        if whole_wanted {
            state.changes = Changes::everything(layout);
        }
        if state.unreported > 0 && now >= self.next_field_request {
            self.next_field_request = now + FIELD_RETRY;
            state.send(
                Address::WORLD,
                FieldCommand { command: Some(field_command::Command::ReportAll(true)) },
            );
        }
        self.reporter.report(&mut cycle, outbox);
        let state = &mut self.state;
        for (to, payload) in state.post.drain(..) {
            outbox.send(to, payload);
        }
        state.timers.first().map_or(Tick::NEVER, |&(due, _)| due).min(self.reporter.due)
    }
}

impl Cycle<'_> {
    /// A command that is not refused here is answered by the rule that takes it on.
    fn obey(&mut self, command: &InterlockingCommand) -> Verdict {
        self.start_up_locking()?;
        let layout = self.layout;
        let route =
            |number| layout.routes.checked(number).ok_or_else(|| format!("there is no route {number}"));
        let points =
            |number| layout.points.checked(number).ok_or_else(|| format!("there are no points {number}"));
        let section =
            |number| layout.sections.checked(number).ok_or_else(|| format!("there is no section {number}"));
        match command.command.as_ref().ok_or("the command is empty")? {
            Command::SetRoute(set) => {
                let kind = RouteKind::try_from(set.kind).or(Err("there is no such kind of route"))?;
                self.set_route(command.id, route(set.route)?, kind)
            }
            Command::CancelRoute(number) => self.cancel_route(command.id, route(*number)?),
            Command::MovePoints(order) => self.move_points(command.id, points(order.points)?, order.lie()),
            Command::BlockSection(block) => {
                self.block_section(command.id, section(block.index)?, block.blocked)
            }
            Command::BlockPoints(block) => self.block_points(command.id, points(block.index)?, block.blocked),
            Command::ClearRoute(number) => self.clear_route(command.id, route(*number)?),
            Command::ResetSection(number) => self.reset_section(command.id, section(*number)?),
        }
    }

    fn suffer(&mut self, fault: &Fault) {
        if !fault.active {
            self.state.defeated.remove(&fault.id);
        } else if let Some(Cause::LockDefeated(defeated)) = &fault.cause {
            self.state.defeated.insert(fault.id, defeated.lock());
        }
        // A lock that is back in force holds the routes that were set against it.
        self.layout.routes.iter().for_each(|(route, _)| self.supervise(route));
    }

    /// An RBC must see a route free between two settings, or it would take the second for the first.
    fn renews_unreported_route(&self, command: &InterlockingCommand) -> bool {
        matches!(&command.command, Some(Command::SetRoute(set)) if self.state.changes.routes.contains(&set.route.into()))
    }

    fn read_answer(&mut self, rbc: RbcId, answer: &RbcAnswer) {
        let Some(question) = &answer.question else { return };
        let Some(route) = self.layout.routes.checked(question.route) else { return };
        match Kind::try_from(question.kind) {
            Ok(Kind::Standstill) => self.standstill_answered(route, rbc, &answer.objection),
            Ok(Kind::AuthorityWithdrawn) => self.withdrawal_answered(route, rbc, &answer.objection),
            Ok(Kind::Vacated) => self.vacated_answered(route, rbc, &answer.objection),
            _ => {}
        }
    }

    fn run_timers(&mut self) {
        while let Some(&(_, timer)) = self.state.timers.first().filter(|(due, _)| *due <= self.now) {
            self.state.timers.pop_first();
            match timer {
                Timer::Points(points) => self.points_due(points),
                Timer::Standstill(route) => self.standstill_due(route),
                Timer::Cancellation(route) => self.cancellation_due(route),
                Timer::Clearing(route) => self.clearing_due(route),
                Timer::Overlap(route) => self.overlap_due(route),
                Timer::Reset(section) => self.reset_due(section),
                Timer::StartUp => {}
            }
        }
    }
}
