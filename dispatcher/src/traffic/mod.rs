//! Runs a timetable: follows its trains, sets their routes and shows their delays.

mod bookmark;
mod hindrance;
mod journey;
mod progress;
mod schedule;
mod setting;
mod timekeeping;
mod trail;

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::Outbox;
use etcs_proto::alarm::Kind;
use etcs_proto::console_input::Automatic;
use etcs_proto::console_view::Journey;
use etcs_proto::route_state::Phase;
use etcs_proto::{Alarm, CommandResult, ConsoleView, InterlockingState, TrainReport};
use etcs_railway::timetable::{MoveId, Timetable};
use etcs_railway::{BoardId, Railway, RouteId, SectionId, UnitId};
use etcs_units::Tick;

use self::hindrance::Hindrance;
use self::journey::Summary;
use self::progress::{Progress, Scene};
use self::schedule::Schedule;
use self::setting::Request;
use self::timekeeping::Timekeeping;
use crate::alarms::alarm;
use crate::commands::Commands;
use crate::orders::find;
use crate::picture::Picture;

/// A working, as far as it has come.
#[derive(Default)]
struct Runner {
    progress: Progress,
    timekeeping: Timekeeping,
    request: Request,
    hindrance: Option<Hindrance>,
    /// How many of its moves the schedule knows to be made.
    completed: usize,
    by_hand: bool,
    /// The last to report or call.
    leading: Option<UnitId>,
    /// The board that its driver has just reported standing before.
    called_from: Option<BoardId>,
    shown: Journey,
    summary: Option<Summary>,
}

pub(crate) struct Traffic {
    railway: Arc<Railway>,
    timetable: Arc<Timetable>,
    schedule: Schedule,
    /// By working.
    runners: Vec<Runner>,
    /// By unit, for those that have trains.
    working_of: Vec<Option<usize>>,
    /// By route: whom it was locked for, until it is free again.
    owners: Vec<Option<MoveId>>,
    /// The working that each unanswered command was for.
    asked: BTreeMap<u32, usize>,
    automatic: bool,
}

impl Traffic {
    pub(crate) fn new(railway: Arc<Railway>, timetable: Arc<Timetable>) -> Self {
        let consists = railway.consists.iter().zip(&timetable.workings).enumerate();
        let running = consists.filter(|(_, (_, working))| !working.moves.is_empty());
        let mut working_of = vec![None; railway.units.len()];
        for (index, (consist, _)) in running {
            consist.members.iter().for_each(|member| working_of[member.unit.index()] = Some(index));
        }
        Self {
            working_of,
            runners: timetable.workings.iter().map(|_| Runner::default()).collect(),
            schedule: Schedule::new(timetable.clone()),
            owners: vec![None; railway.layout.routes.len()],
            asked: BTreeMap::new(),
            automatic: true,
            railway,
            timetable,
        }
    }

    pub(crate) fn runs(&self, unit: UnitId) -> bool {
        self.working_of[unit.index()].is_some()
    }

    fn owner(&self, route: RouteId) -> Option<MoveId> {
        self.owners[route.index()]
    }

    fn name(&self, working: usize) -> &str {
        &self.railway.units[self.timetable.workings[working].unit].name
    }

    /// With no report, the unit's session has ended.
    pub(crate) fn hear(&mut self, unit: UnitId, report: Option<&TrainReport>) {
        let Some(runner) = self.working_of[unit.index()].map(|working| &mut self.runners[working]) else {
            return;
        };
        match report {
            Some(report) if report.mode() != etcs_proto::Mode::Sl => {
                runner.leading = Some(unit);
                runner.progress.hear(report);
            }
            None if runner.leading == Some(unit) => runner.progress.report = None,
            _ => {}
        }
    }

    pub(crate) fn hear_call(&mut self, unit: UnitId, board: &str) {
        if let Some(working) = self.working_of[unit.index()] {
            self.runners[working].leading = Some(unit);
            self.runners[working].called_from = self.railway.layout.boards.find(board);
        }
    }

    pub(crate) fn note_releases(&mut self, state: &InterlockingState) {
        for route in state.routes.iter().filter(|route| route.phase() == Phase::Free) {
            self.owners.get_mut(route.route as usize).and_then(Option::take);
        }
    }

    pub(crate) fn conclude(&mut self, now: Tick, result: &CommandResult) {
        if let Some(working) = self.asked.remove(&result.id) {
            self.runners[working].request.conclude(now, &result.refusal);
        }
    }

    pub(crate) fn switch(&mut self, order: &Automatic, update: &mut ConsoleView) -> Result<(), String> {
        if order.unit.is_empty() {
            (self.automatic, update.automatic) = (order.on, Some(order.on));
            return Ok(());
        }
        let working = self.working_of[find("unit", &order.unit, &self.railway.units)?.index()];
        self.runners[working.ok_or_else(|| format!("{} has no train in the timetable", order.unit))?]
            .by_hand = !order.on;
        Ok(())
    }

    /// Looks at every train once, and gives the units that have come into a new section.
    pub(crate) fn review(
        &mut self,
        now: Tick,
        picture: &Picture,
        commands: &mut Commands,
        update: &mut ConsoleView,
        outbox: &mut Outbox,
    ) -> Vec<UnitId> {
        let (railway, timetable, mut moved) = (self.railway.clone(), self.timetable.clone(), Vec::new());
        for (index, working) in timetable.workings.iter().enumerate() {
            if self.runners[index].timekeeping.legs_done == working.legs.len() {
                continue;
            }
            let scene = Scene { layout: &railway.layout, picture, working, now };
            self.adopt_routes(scene, index);
            if self.follow(scene, index) {
                moved.extend(railway.consists[index].members.iter().map(|member| member.unit));
            }
            let runner = &mut self.runners[index];
            runner.timekeeping.keep(scene, &timetable.trains, &runner.progress, &mut update.timings);
            let is_automatic = self.automatic && !runner.by_hand;
            self.runners[index].hindrance =
                is_automatic.then(|| self.set_next_route(scene, index, commands, outbox).err()).flatten();
            update.journeys.extend(self.changed_journey(scene, index));
        }
        self.cancel_passed_routes(picture, commands, outbox);
        moved
    }

    fn follow(&mut self, scene: Scene<'_>, working: usize) -> bool {
        let runner = &mut self.runners[working];
        if let Some(board) = runner.called_from.take() {
            runner.progress.place_before(scene, board);
        }
        let has_moved = runner.progress.follow(scene, self.schedule.granted(working));
        if runner.progress.entered > self.schedule.granted(working) {
            self.schedule.concede(working);
        }
        while runner.completed < runner.progress.completed(scene) {
            self.schedule.complete(MoveId { working, index: runner.completed });
            runner.completed += 1;
        }
        has_moved
    }

    /// Adds the sections in which its trains may be.
    pub(crate) fn explain(&self, now: Tick, picture: &Picture, sections: &mut Vec<SectionId>) {
        for (working, runner) in
            self.timetable.workings.iter().zip(&self.runners).filter(|(working, _)| !working.moves.is_empty())
        {
            let arrived = working.legs[..runner.timekeeping.legs_done].last().map_or(0, |leg| leg.moves.end);
            runner.progress.explain(
                Scene { layout: &self.railway.layout, picture, working, now },
                arrived,
                sections,
            );
        }
    }

    /// Whether a train has yet to reach the end of this route.
    pub(crate) fn is_awaited(&self, route: RouteId) -> bool {
        self.owner(route).is_some_and(|owner| self.runners[owner.working].completed <= owner.index)
    }

    pub(crate) fn alarms(&self) -> impl Iterator<Item = Alarm> {
        let on_sight = self.runners.iter().enumerate().filter_map(|(working, runner)| {
            let hindrance = runner.hindrance.as_ref()?;
            let (route, why) =
                (&self.railway.layout.routes[hindrance.on_sight()?].name, hindrance.words(self));
            Some(alarm(
                Kind::OnSightRouteNeeded,
                route,
                format!("{} needs route {route} on sight: {why}", self.name(working)),
            ))
        });
        let stuck: Vec<_> = self
            .schedule
            .stuck
            .iter()
            .map(|&working| self.runners[working].shown.running_number.as_str())
            .filter(|number| !number.is_empty())
            .collect();
        let text = format!(
            "the timetable cannot be run from here: trains {} are in each other's way",
            stuck.join(" and ")
        );
        on_sight.chain((!stuck.is_empty()).then(|| alarm(Kind::TimetableStuck, "timetable", text)))
    }
}
