//! Letting a second train into a combining track: when, by which route, and what to do if that goes wrong.

use std::collections::BTreeSet;

use etcs_bus::{Address, Outbox};
use etcs_proto::call::{Content, Report};
use etcs_proto::console_input::{Command, SetRoute};
use etcs_proto::fault::belief::Topic;
use etcs_proto::fault::omission::Action;
use etcs_proto::remedies::Remedy;
use etcs_proto::route_state::Phase;
use etcs_proto::{Call, ConsoleInput, ConsoleView, Instruction, Lie, RouteKind, alarm, instruction};
use etcs_railway::{Layout, RouteId};
use etcs_units::Tick;

use super::DispatcherStep;
use super::dictation::{in_force, next_words};
use crate::mind::{BRIEFING, STANDSTILL_QUESTION};
use crate::seat::Seat;

/// After so many refusals the dispatcher thinks again.
const REFUSALS: u32 = 3;

/// A planned move into a combining track, by the names on the console.
#[derive(Clone, Debug, PartialEq)]
pub struct CombiningMove {
    first: String,
    second: String,
    route: String,
    board: String,
    track: String,
    section: String,
    points: Vec<String>,
    /// Each track that can be reached from the board, with its route.
    choices: Vec<(String, String)>,
}

impl CombiningMove {
    /// The `second` unit is to join the `first`, which stands at the end of the route.
    pub fn new(layout: &Layout, second: &str, first: &str, route: RouteId) -> Self {
        let end = |route: RouteId| &layout.tracks[layout.boards[layout.routes[route].to].position.way.track];
        let board = &layout.boards[layout.routes[route].from];
        Self {
            first: first.into(),
            second: second.into(),
            route: layout.routes[route].name.clone(),
            board: board.name.clone(),
            track: end(route).name.clone(),
            section: layout.sections[end(route).section].name.clone(),
            points: layout.routes[route]
                .points
                .iter()
                .map(|(id, _)| layout.points[*id].name.clone())
                .collect(),
            choices: board
                .routes
                .iter()
                .map(|&id| (end(id).name.clone(), layout.routes[id].name.clone()))
                .collect(),
        }
    }

    fn route_to(&self, track: &str) -> Option<&str> {
        self.choices.iter().find(|(end, _)| end == track).map(|(_, route)| route.as_str())
    }
}

/// How far the move has come, as the dispatcher has followed it.
#[derive(Default)]
pub(super) struct Combining {
    /// Where the first train was shown on its way in.
    approach: BTreeSet<String>,
    stands_since: Option<Tick>,
    has_briefed: bool,
    first_has_called: bool,
    /// The first driver has said that the train will not move.
    has_word: bool,
    /// The second driver has called, and the matter is yet to be looked into.
    is_prompted: bool,
    cleared_up_at: Option<Tick>,
    refusals: u32,
    is_entered: bool,
}

fn phase(view: &ConsoleView, route: &str) -> Phase {
    view.routes.iter().find(|row| row.name == route).map_or(Phase::Free, |row| row.phase())
}

fn tell(unit: &str, words: String, outbox: &mut Outbox) {
    let call = Call { unit_name: unit.into(), content: Some(Content::Text(words)), ..Call::default() };
    outbox.send(Address::DISPATCHER, ConsoleInput { command: Some(Command::Call(call)) });
}

impl Combining {
    pub(super) fn watch(&mut self, planned: &CombiningMove, update: &ConsoleView) {
        for call in update.calls.iter().filter(|call| call.from_driver) {
            let says = |report: Report| call.content == Some(Content::Report(report.into()));
            if call.unit_name == planned.first {
                self.first_has_called = true;
                self.has_word |= says(Report::WillNotMove);
            } else if call.unit_name == planned.second {
                self.is_prompted |= says(Report::AtEndOfAuthority) || says(Report::WrongRoute);
            }
        }
        for reply in update.replies.iter().filter(|reply| !reply.refusal.is_empty()) {
            let command = reply.command.as_ref().and_then(|input| input.command.as_ref());
            self.refusals += u32::from(matches!(command, Some(Command::SetRoute(_))));
        }
        self.is_entered |= phase(update, &planned.route) == Phase::InUse;
    }

    pub(super) fn is_done(&self, planned: &CombiningMove, view: &ConsoleView) -> bool {
        self.is_entered || in_force(view, &planned.second, instruction::Kind::PassEndOfAuthority).is_some()
    }

    /// Makes the calls that are due, and gives the command that is.
    pub(super) fn work(
        &mut self,
        now: Tick,
        planned: &CombiningMove,
        view: &ConsoleView,
        seat: &mut Seat<DispatcherStep>,
        outbox: &mut Outbox,
    ) -> Option<Command> {
        let is_known = view.trains.iter().any(|train| train.name == planned.first);
        if is_known && seat.mind.has(Remedy::Briefing) && !std::mem::replace(&mut self.has_briefed, true) {
            tell(
                &planned.first,
                format!("{BRIEFING}. {} comes by route {}.", planned.second, planned.route),
                outbox,
            );
        }
        // What the first driver has reported is dealt with first.
        let is_busy = view
            .alarms
            .iter()
            .any(|it| it.kind() == alarm::Kind::DriverReport && it.subject == planned.first);
        if !is_busy && std::mem::take(&mut self.is_prompted) && !self.has_word {
            tell(&planned.first, STANDSTILL_QUESTION.into(), outbox);
            self.cleared_up_at.get_or_insert(now + seat.calling);
        }
        let is_cleared_up = self.cleared_up_at.is_some_and(|at| at <= now);
        if is_cleared_up || self.refusals >= REFUSALS {
            seat.mind.realise();
        }
        let wanted = self.choose(now, planned, view, seat, is_cleared_up)?;
        let mut others =
            planned.choices.iter().map(|(_, route)| route).filter(|route| **route != wanted.route);
        if let Some(wrong) = others.find(|route| phase(view, route) == Phase::Locked) {
            return is_cleared_up.then(|| Command::CancelRoute(wrong.clone()));
        }
        let is_undetected = |name: &String| {
            view.points.iter().any(|row| row.name == *name && row.lie() == Lie::Unknown && row.failed)
        };
        if self.refusals >= REFUSALS && planned.points.iter().any(is_undetected) {
            let kind = instruction::Kind::PassEndOfAuthority.into();
            let instruction =
                Instruction { kind, from_board: planned.board.clone(), ..Instruction::default() };
            return Some(next_words(view, &planned.second, &instruction));
        }
        matches!(phase(view, &wanted.route), Phase::Free | Phase::Setting)
            .then_some(Command::SetRoute(wanted))
    }

    /// The route that the dispatcher holds to be due.
    fn choose(
        &mut self,
        now: Tick,
        planned: &CombiningMove,
        view: &ConsoleView,
        seat: &Seat<DispatcherStep>,
        is_cleared_up: bool,
    ) -> Option<SetRoute> {
        let mind = &seat.mind;
        let first = view.trains.iter().find(|train| train.name == planned.first);
        if !view.sections.iter().any(|row| row.name == planned.section && row.occupied) {
            self.approach
                .extend(first.filter(|it| !self.approach.contains(&it.track)).map(|it| it.track.clone()));
            return None;
        }
        let shown = if self.has_word && (is_cleared_up || mind.has(Remedy::StandstillCall)) {
            &planned.track
        } else {
            let slow = mind.number(Topic::AsGoodAsStopped).unwrap_or(0.0);
            let first = first.filter(|first| {
                let will_do = mind.omits(Action::CheckStandstill) || f64::from(first.speed_kmh) < slow;
                (first.standstill && !self.approach.contains(&first.track))
                    || (will_do && first.track == planned.track)
            })?;
            let doubt = *self.stands_since.get_or_insert(now) + mind.hesitation(Action::SetOnSightRoute);
            let waits = now < doubt
                || mind.belief(Topic::WillMoveAgain).is_some()
                || (mind.belief(Topic::CallNeeded).is_some() && !self.first_has_called);
            if waits && !self.has_word {
                return None;
            }
            &first.track
        };
        if mind.omits(Action::SetOnSightRoute) {
            return None;
        }
        let track = mind.belief(Topic::CombiningTrack).map_or(shown, |belief| &belief.word);
        let is_ordinary = mind.belief(Topic::OrdinaryTrack).is_some() && !mind.has(Remedy::MarkedTracks);
        // Where no train is shown in any of these tracks, the planned one seems to be free for a normal route.
        let (route, kind) = match planned.route_to(track) {
            Some(route) if !is_ordinary => (route, RouteKind::OnSight),
            _ => (planned.route.as_str(), RouteKind::Normal),
        };
        Some(SetRoute { route: mind.takes(route).into(), kind: kind.into() })
    }
}
