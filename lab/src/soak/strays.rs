//! Commands that nobody meant. Route setting never asks for anything unsafe, so only these put the locks to work.

use std::collections::{BTreeMap, BTreeSet};

use etcs_bus::{Address, Chance, Envelope};
use etcs_proto::interlocking_command::{Command, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingCommand, Lie, Payload, RouteKind, field_state};
use etcs_railway::{BoardId, Layout, RouteId};
use etcs_units::{Seconds, Tick};

use crate::Scenario;

const INTERVAL_S: (f64, f64) = (10.0, 90.0);
/// A stray route is cancelled after this, whether it was granted or not.
const KEPT: Seconds = Seconds::from_secs(30.0);

pub(super) struct Strays<'a> {
    layout: &'a Layout,
    chance: Chance,
    /// The boards that trains come to. A stray route from one would send a train off its timetable.
    met: BTreeSet<BoardId>,
    /// The routes that are not free.
    set: BTreeMap<RouteId, Phase>,
    to_cancel: Vec<(Tick, RouteId)>,
    next: Tick,
    until: Tick,
}

impl<'a> Strays<'a> {
    pub(super) fn new(scenario: &'a Scenario, seed: u64, until: Tick) -> Self {
        let layout = &scenario.railway.layout;
        let moves = scenario
            .timetable
            .iter()
            .flat_map(|timetable| &timetable.workings)
            .flat_map(|working| &working.moves);
        let standing =
            scenario.railway.consists.iter().flat_map(|consist| layout.boards_on(consist.front.way));
        let met = moves
            .map(|made| &layout.routes[made.route])
            .flat_map(|route| [route.from, route.to])
            .chain(standing)
            .collect();
        let chance = Chance::new(seed, "soak strays");
        Self { layout, chance, met, set: BTreeMap::new(), to_cancel: Vec::new(), next: Tick::ZERO, until }
    }

    pub(super) fn watch(&mut self, mail: &[Envelope]) {
        for envelope in mail.iter().filter(|envelope| envelope.to == Address::DISPATCHER) {
            let Payload::InterlockingState(state) = &envelope.payload else { continue };
            for row in &state.routes {
                self.set.remove(&row.route.into());
                self.set.extend((row.phase() != Phase::Free).then(|| (row.route.into(), row.phase())));
            }
        }
    }

    pub(super) fn due(&mut self, now: Tick) -> Vec<Envelope> {
        let cancelled = self.to_cancel.extract_if(.., |(due, _)| *due <= now);
        let mut commands: Vec<_> = cancelled.map(|(_, route)| Command::CancelRoute(route.0)).collect();
        if self.next <= now && now < self.until {
            self.next = now + Seconds::from_secs(self.chance.between(INTERVAL_S.0, INTERVAL_S.1));
            commands.extend(self.draw(now));
        }
        let send = |command| {
            Envelope::new(
                Address::DISPATCHER,
                Address::INTERLOCKING,
                InterlockingCommand { id: 0, command: Some(command) },
            )
        };
        commands.into_iter().map(send).collect()
    }

    /// Picks a route that is set, and moves its points, sets another across it, or cancels it.
    fn draw(&mut self, now: Tick) -> Option<Command> {
        let (&id, &phase) = self.chance.pick(&self.set)?;
        let route = &self.layout.routes[id];
        let needed =
            route.points.iter().copied().chain(route.flank.iter().map(|&(points, lie, _)| (points, lie)));
        let throw = self.chance.pick(needed).map(|(points, lie)| {
            let other = if lie == Lie::Normal { Lie::Reverse } else { Lie::Normal };
            Command::MovePoints(field_state::Points { points: points.0, lie: other.into() })
        });
        let across = self.layout.routes.iter().filter(|(_, other)| {
            !self.met.contains(&other.from)
                && other.sections.iter().any(|section| route.sections.contains(section))
        });
        let conflict = self
            .chance
            .pick(across)
            .map(|(other, _)| Command::SetRoute(SetRoute { route: other.0, kind: RouteKind::Normal.into() }));
        let cancel = (phase == Phase::Locked).then_some(Command::CancelRoute(id.0));
        let command = self.chance.pick([throw, conflict, cancel].into_iter().flatten())?;
        if let Command::SetRoute(stray) = command {
            self.to_cancel.push((now + KEPT, stray.route.into()));
        }
        Some(command)
    }
}
