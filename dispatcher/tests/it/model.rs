//! A plain interlocking with trains that run wherever routes let them, and halt at random.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use etcs_bus::{Address, Chance, Envelope, Node, Outbox};
use etcs_dispatcher::Dispatcher;
use etcs_proto::interlocking_command::Command;
use etcs_proto::route_state::Phase;
use etcs_proto::*;
use etcs_railway::files::Source;
use etcs_railway::timetable::Timetable;
use etcs_railway::{
    Consist, Direction, Layout, Member, Position, Railway, RouteId, SectionId, Table, Unit, UnitType, Way,
};
use etcs_units::{Distance, Seconds, Tick};

const SINGLE_LINE: &str = include_str!("../../../library/layouts/single-line.toml");
const STEP: Seconds = Seconds::from_secs(2.0);
const STRIDE: Distance = Distance::from_metres(70.0);
const LENGTH: Distance = Distance::from_metres(70.0);

/// Units `0`, `1`, ... in the middle of these tracks, facing east.
pub(crate) fn single_line(tracks: &[&str]) -> Arc<Railway> {
    let kind = Source::new("sprinter", include_str!("../../../library/trains/sprinter.toml"));
    let kind = Arc::new(UnitType::load(&kind).unwrap());
    let mut railway =
        Railway { layout: crate::load(SINGLE_LINE), units: Table::default(), consists: Vec::new() };
    for (engine, track) in (0..).zip(tracks) {
        let name = engine.to_string();
        let unit = railway.units.add(&name, Unit { name: name.clone(), engine, kind: kind.clone() }).unwrap();
        let layout = &railway.layout;
        let front =
            layout.position(layout.tracks.find(track).unwrap(), Distance::from_metres(250.0), Direction::Up);
        railway.consists.extend(Consist::place(
            layout,
            vec![Member { unit, leading: Cab::A }],
            front,
            LENGTH,
        ));
    }
    Arc::new(railway)
}

pub(crate) fn timetable(railway: &Railway, lines: &str) -> Result<Arc<Timetable>, String> {
    let source = Source::new("t.csv", format!("train,unit,track,arrival,departure,passing\n{lines}"));
    Timetable::load(&source, railway, Some(0.0)).map(Arc::new).map_err(|errors| errors.to_string())
}

struct Train {
    front: Position,
    behind: Vec<Way>,
    /// The ways ahead that routes have given it, and where they end.
    ahead: Vec<Way>,
    end: Position,
    routes: Vec<RouteId>,
    halted_until: Tick,
    is_moving: bool,
}

impl Train {
    fn sections(&self, layout: &Layout) -> BTreeSet<SectionId> {
        let mut covered = self.front.along;
        let behind = self.behind.iter().rev().take_while(|&&way| {
            let reaches = covered < LENGTH;
            covered += layout.length(way);
            reaches
        });
        behind.chain([&self.front.way]).map(|way| layout.tracks[way.track].section).collect()
    }

    fn take(&mut self, layout: &Layout, id: RouteId) -> bool {
        let route = &layout.routes[id];
        if self.routes.is_empty() && route.ways[0] == self.front.way.reversed() {
            self.front = layout.turned(Position { along: self.front.along - LENGTH, ..self.front });
            (self.end, self.behind) = (self.front, Vec::new());
        }
        let is_own = route.ways[0] == self.end.way;
        if is_own {
            self.ahead.extend(&route.ways[1..]);
            self.routes.push(id);
            self.end = layout.boards[route.to].position;
        }
        is_own
    }

    fn run(&mut self, layout: &Layout) {
        let before = self.front;
        self.front.along += STRIDE;
        while self.front.along > layout.length(self.front.way) && !self.ahead.is_empty() {
            self.behind.push(self.front.way);
            self.front = Position {
                way: self.ahead.remove(0),
                along: self.front.along - layout.length(self.front.way),
            };
        }
        if self.ahead.is_empty() {
            self.front.along = self.front.along.min(self.end.along);
        }
        self.is_moving = self.front != before;
    }
}

pub(crate) struct Model {
    railway: Arc<Railway>,
    node: Dispatcher,
    trains: Vec<Train>,
    chance: Chance,
    /// Of a halt, a refusal or a lost route, in each step.
    mishaps: f64,
    pub(crate) inbox: Vec<Envelope>,
    pub(crate) now: Tick,
    pub(crate) view: ConsoleView,
    pub(crate) most_moving: usize,
}

impl Model {
    pub(crate) fn new(railway: &Arc<Railway>, timetable: Arc<Timetable>, seed: u64, mishaps: f64) -> Self {
        let train = |&Consist { front, .. }: &Consist| {
            let (behind, ahead, routes, halted_until, is_moving) = Default::default();
            Train { front, behind, ahead, end: front, routes, halted_until, is_moving }
        };
        let (inbox, now, view, most_moving) = Default::default();
        let (node, chance) =
            (Dispatcher::new(railway.clone()).with_timetable(timetable), Chance::new(seed, "model"));
        let trains = railway.consists.iter().map(train).collect();
        Self { railway: railway.clone(), node, trains, chance, mishaps, inbox, now, view, most_moving }
    }

    /// Says whether all trains finished in this many seconds.
    pub(crate) fn run(&mut self, seconds: f64) -> bool {
        let end = self.now + Seconds::from_secs(seconds);
        while self.now < end {
            self.step();
            if self.view.journeys.iter().all(|journey| journey.next_call.is_empty()) {
                return true;
            }
        }
        false
    }

    fn happens(&mut self, often: f64) -> bool {
        self.chance.between(0.0, 1.0) < self.mishaps * often
    }

    fn step(&mut self) {
        let (railway, now) = (self.railway.clone(), self.now);
        let layout = &railway.layout;
        for index in 0..self.trains.len() {
            if self.happens(1.0) {
                self.trains[index].halted_until = now + Seconds::from_secs(self.chance.between(0.0, 400.0));
            }
            let loses_a_route = self.happens(2.0);
            let train = &mut self.trains[index];
            if let (true, &[_, .., last]) = (loses_a_route, train.routes.as_slice())
                && let Some(kept) = train.ahead.len().checked_sub(layout.routes[last].ways.len())
            {
                train.routes.pop();
                train.ahead.truncate(kept + 1);
                train.end = layout.boards[layout.routes[last].from].position;
            }
            train.is_moving = false;
            if train.halted_until <= now {
                train.run(layout);
            }
            let under = train.sections(layout);
            let has_left =
                |route: &RouteId| under.first() == layout.routes[*route].sections.last() && under.len() == 1;
            let done = train.routes.iter().position(has_left).map_or(0, |last| last + 1);
            train.routes.drain(..done);
        }
        self.most_moving = self.most_moving.max(self.trains.iter().filter(|train| train.is_moving).count());
        let mut inbox = std::mem::take(&mut self.inbox);
        inbox.push(Envelope::new(Address::INTERLOCKING, Address::DISPATCHER, self.state()));
        inbox.push(Envelope::new(Address::rbc(0), Address::DISPATCHER, self.reports()));
        let mut outbox = Outbox::new(Address::DISPATCHER);
        self.node.step(now, &inbox, &mut outbox);
        for mail in outbox.take() {
            match mail.payload {
                Payload::ConsoleView(update) => self.view.apply(&update),
                Payload::InterlockingCommand(InterlockingCommand {
                    id,
                    command: Some(Command::SetRoute(set)),
                }) => {
                    let refusal = if self.set(RouteId(set.route)) { "" } else { "no" }.into();
                    let (result, state) = (CommandResult { id, refusal }, self.state());
                    let answers = [Payload::from(result), state.into()];
                    self.inbox.extend(
                        answers.map(|it| Envelope::new(Address::INTERLOCKING, Address::DISPATCHER, it)),
                    );
                }
                other => panic!("unexpected mail: {other:?}"),
            }
        }
        self.now = now + STEP;
    }

    fn held(&self) -> BTreeMap<SectionId, RouteId> {
        let routes = self.trains.iter().flat_map(|train| &train.routes);
        routes
            .flat_map(|&id| self.railway.layout.routes[id].sections.iter().map(move |&section| (section, id)))
            .collect()
    }

    fn occupied(&self) -> BTreeSet<SectionId> {
        self.trains.iter().flat_map(|train| train.sections(&self.railway.layout)).collect()
    }

    fn set(&mut self, id: RouteId) -> bool {
        let (railway, held, occupied) = (self.railway.clone(), self.held(), self.occupied());
        let route = &railway.layout.routes[id];
        let mut needed =
            route.sections.iter().chain(route.overlap.iter().flat_map(|overlap| &overlap.sections));
        if self.happens(20.0)
            || needed.any(|section| held.contains_key(section) || occupied.contains(section))
        {
            return false;
        }
        assert!(
            self.trains.iter_mut().any(|train| train.take(&railway.layout, id)),
            "{} is for no train",
            route.name
        );
        true
    }

    fn state(&self) -> InterlockingState {
        let (layout, held, occupied) = (&self.railway.layout, self.held(), self.occupied());
        let sections = layout.sections.iter().map(|(id, _)| interlocking_state::Section {
            section: id.0,
            occupied: occupied.contains(&id),
            route: held.get(&id).map(|route| route.0),
            ..Default::default()
        });
        let routes = layout.routes.iter().map(|(id, route)| {
            let phase = match route.sections.iter().any(|section| occupied.contains(section)) {
                _ if held.get(&route.sections[0]) != Some(&id) => Phase::Free,
                true => Phase::InUse,
                false => Phase::Locked,
            };
            RouteState { route: id.0, phase: phase.into(), ..Default::default() }
        });
        InterlockingState {
            whole: true,
            sections: sections.collect(),
            routes: routes.collect(),
            ..Default::default()
        }
    }

    fn reports(&self) -> TrainReports {
        let trains = (0..).zip(&self.trains).map(|(engine, train)| TrainReport {
            engine,
            mode: Mode::Fs.into(),
            front: Some(self.railway.layout.to_message(train.front)),
            speed_kmh: if train.is_moving { 125 } else { 0 },
            standstill: !train.is_moving && train.front == train.end,
            reported_tick: self.now.0,
            connected: true,
            ..Default::default()
        });
        TrainReports { trains: trains.collect(), ..Default::default() }
    }
}
