//! Runs a timetable: follows its trains, sets their routes and shows their delays.

mod bookmark;
mod progress;
mod schedule;
mod setting;
mod timekeeping;
mod trail;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use etcs_bus::Outbox;
use etcs_proto::alarm::Kind;
use etcs_proto::console_input::Automatic;
use etcs_proto::console_view::Journey;
use etcs_proto::route_state::Phase;
use etcs_proto::{Alarm, CommandResult, ConsoleView, InterlockingState, TrainReport};
use etcs_railway::timetable::{MoveId, Timetable};
use etcs_railway::{BoardId, Railway, RouteId, SectionId, UnitId};
use etcs_units::{Distance, Tick};

use self::progress::{AT_THE_BOARD, Progress, Scene};
use self::schedule::Schedule;
use self::setting::{Hindrance, Request};
use self::timekeeping::Timekeeping;
use crate::alarms::alarm;
use crate::commands::Commands;
use crate::orders::find;
use crate::picture::Picture;

/// How far beyond a train's next route its plan is shown.
const LATER_ROUTES: usize = 3;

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
}

pub(crate) struct Traffic {
    railway: Arc<Railway>,
    timetable: Arc<Timetable>,
    schedule: Schedule,
    /// By working.
    runners: Vec<Runner>,
    /// For the units that have trains.
    working_of: BTreeMap<UnitId, usize>,
    /// Whom each route was locked for, until it is free again.
    owners: BTreeMap<RouteId, MoveId>,
    /// The working that each unanswered command was for.
    asked: BTreeMap<u32, usize>,
    automatic: bool,
}

impl Traffic {
    pub(crate) fn new(railway: Arc<Railway>, timetable: Arc<Timetable>) -> Self {
        let consists = railway.consists.iter().zip(&timetable.workings).enumerate();
        let running = consists.filter(|(_, (_, working))| !working.moves.is_empty());
        Self {
            working_of: running
                .flat_map(|(index, (consist, _))| {
                    consist.members.iter().map(move |member| (member.unit, index))
                })
                .collect(),
            runners: timetable.workings.iter().map(|_| Runner::default()).collect(),
            schedule: Schedule::new(timetable.clone()),
            owners: BTreeMap::new(),
            asked: BTreeMap::new(),
            automatic: true,
            railway,
            timetable,
        }
    }

    pub(crate) fn runs(&self, unit: UnitId) -> bool {
        self.working_of.contains_key(&unit)
    }

    fn name(&self, working: usize) -> &str {
        &self.railway.units[self.timetable.workings[working].unit].name
    }

    /// With no report, the unit's session has ended.
    pub(crate) fn hear(&mut self, unit: UnitId, report: Option<&TrainReport>) {
        let Some(runner) = self.working_of.get(&unit).map(|&working| &mut self.runners[working]) else {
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
        if let Some(&working) = self.working_of.get(&unit) {
            self.runners[working].leading = Some(unit);
            self.runners[working].called_from = self.railway.layout.boards.find(board);
        }
    }

    pub(crate) fn note_releases(&mut self, state: &InterlockingState) {
        for route in state.routes.iter().filter(|route| route.phase() == Phase::Free) {
            self.owners.remove(&RouteId(route.route));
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
        let working = self.working_of.get(&find("unit", &order.unit, &self.railway.units)?);
        self.runners[*working.ok_or_else(|| format!("{} has no train in the timetable", order.unit))?]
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
            let row = self.journey(scene, index);
            if row != self.runners[index].shown {
                update.journeys.push(row.clone());
                self.runners[index].shown = row;
            }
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

    fn journey(&self, scene: Scene<'_>, working: usize) -> Journey {
        let (layout, runner, trains) = (scene.layout, &self.runners[working], &self.timetable.trains);
        let leg = scene.working.legs.get(runner.timekeeping.legs_done);
        let route_name =
            |index: usize| scene.working.moves.get(index).map(|step| layout.routes[step.route].name.clone());
        let (next, is_inside) = (runner.completed, runner.progress.entered > runner.completed);
        let owns_next = self.owns(scene, working, next);
        // In a route's last section its own occupation protects a train, but only a board ahead stops it there.
        let has_board_ahead = !is_inside && runner.progress.to_go(scene).1 >= Distance::ZERO;
        let secured = if owns_next { Some(next) } else { next.checked_sub(1).filter(|_| has_board_ahead) };
        let board = (owns_next && !is_inside).then(|| layout.boards[scene.route(next).from].name.clone());
        let call = leg.map(|leg| trains[leg.train].calls[runner.timekeeping.next_call(leg)].track);
        let unset = self.first_unset(scene, working, next);
        Journey {
            name: self.name(working).into(),
            running_number: leg
                .or(scene.working.legs.last())
                .map(|leg| trains[leg.train].running_number.clone())
                .unwrap_or_default(),
            next_call: call.map(|track| layout.tracks[track].name.clone()).unwrap_or_default(),
            delay_s: runner.timekeeping.delay_s(scene, trains),
            next_route: route_name(unset).unwrap_or_default(),
            later_routes: (unset + 1..).map_while(route_name).take(LATER_ROUTES).collect(),
            waiting_for: match &runner.hindrance {
                Some(Hindrance::Words(why) | Hindrance::OnSight(_, why)) => why.clone(),
                None => String::new(),
            },
            automatic: self.automatic && !runner.by_hand,
            bookmark: Some(self.bookmark(working)),
            secured_route: secured.and_then(route_name).unwrap_or_default(),
            short_of_board: is_inside || runner.progress.to_go(scene).0 > AT_THE_BOARD,
            secured_from: board.unwrap_or_default(),
            leading_unit: runner
                .leading
                .map(|unit| self.railway.units[unit].name.clone())
                .unwrap_or_default(),
        }
    }

    /// Adds the sections in which its trains may be.
    pub(crate) fn explain(&self, now: Tick, picture: &Picture, sections: &mut BTreeSet<SectionId>) {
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
        self.owners.get(&route).is_some_and(|owner| self.runners[owner.working].completed <= owner.index)
    }

    pub(crate) fn alarms(&self) -> impl Iterator<Item = Alarm> {
        let on_sight = self.runners.iter().enumerate().filter_map(|(working, runner)| {
            let Some(Hindrance::OnSight(route, why)) = &runner.hindrance else { return None };
            let route = &self.railway.layout.routes[*route].name;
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
