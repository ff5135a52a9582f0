//! An interlocking with the test in the place of the field, the RBCs and the dispatcher.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_interlocking::Interlocking;
use etcs_proto::interlocking_command::{Block, Command, SetRoute};
use etcs_proto::rbc_question::Kind;
use etcs_proto::route_state::Phase;
use etcs_proto::*;
use etcs_railway::files::Source;
use etcs_railway::{Layout, Railway};
use etcs_units::{Seconds, Tick};

pub(crate) const STATION: &str = include_str!("../../../library/layouts/station.toml");
pub(crate) const JUNCTION: &str = include_str!("junction.toml");
pub(crate) const NETWORK: &str = include_str!("network.toml");

pub(crate) struct Bench {
    pub(crate) railway: Arc<Railway>,
    node: Interlocking,
    now: Tick,
    wake: Tick,
    inbox: Vec<Envelope>,
    commands: u32,
    /// All that the interlocking has sent.
    pub(crate) sent: Vec<Envelope>,
    pub(crate) orders: Vec<field_state::Points>,
    pub(crate) resets: Vec<u32>,
    pub(crate) questions: Vec<(Address, RbcQuestion)>,
    pub(crate) at_proceed: BTreeMap<u32, bool>,
    pub(crate) sections: BTreeMap<u32, interlocking_state::Section>,
    pub(crate) points: BTreeMap<u32, interlocking_state::Points>,
    pub(crate) routes: BTreeMap<u32, RouteState>,
}

impl Bench {
    /// Before the field has reported.
    pub(crate) fn cold(layout: &str) -> Self {
        let layout = Layout::load(&Source::new("layout", layout)).unwrap();
        let railway = Arc::new(Railway { layout, units: Default::default(), consists: Vec::new() });
        let mut bench = Self {
            node: Interlocking::new(railway.clone()),
            railway,
            now: Tick::ZERO,
            wake: Tick::ZERO,
            inbox: Vec::new(),
            commands: 0,
            sent: Vec::new(),
            orders: Vec::new(),
            resets: Vec::new(),
            questions: Vec::new(),
            at_proceed: BTreeMap::new(),
            sections: BTreeMap::new(),
            points: BTreeMap::new(),
            routes: BTreeMap::new(),
        };
        bench.tick();
        bench
    }

    /// With all points normal and trains in these sections.
    pub(crate) fn new(layout: &str, trains: &[&str]) -> Self {
        let mut bench = Self::cold(layout);
        let layout = &bench.railway.layout;
        let sections = layout.sections.iter().map(|(id, section)| field_state::Section {
            section: id.0,
            occupied: trains.contains(&section.name.as_str()),
        });
        let points =
            layout.points.iter().map(|(id, _)| field_state::Points { points: id.0, lie: Lie::Normal.into() });
        let field = FieldState { sections: sections.collect(), points: points.collect() };
        bench.deliver(Address::WORLD, field);
        bench
    }

    /// Steps the node only when a runner would.
    pub(crate) fn tick(&mut self) {
        let mut outbox = Outbox::new(Address::INTERLOCKING);
        if self.now >= self.wake || !self.inbox.is_empty() {
            self.wake = self.node.step(self.now, &std::mem::take(&mut self.inbox), &mut outbox);
            assert!(self.wake > self.now);
        }
        self.now = self.now.next();
        for mail in outbox.take() {
            match &mail.payload {
                Payload::InterlockingState(state) if mail.to == Address::DISPATCHER => {
                    self.sections.extend(state.sections.iter().map(|row| (row.section, *row)));
                    self.points.extend(state.points.iter().map(|row| (row.points, *row)));
                    self.routes.extend(state.routes.iter().map(|row| (row.route, row.clone())));
                }
                Payload::FieldCommand(order) => match order.command {
                    Some(field_command::Command::MovePoints(order)) => self.orders.push(order),
                    Some(field_command::Command::ResetSection(section)) => self.resets.push(section),
                    Some(field_command::Command::Signal(signal)) => {
                        self.at_proceed.insert(signal.board, signal.proceed);
                    }
                    _ => {}
                },
                Payload::RbcQuestion(question) => self.questions.push((mail.to, *question)),
                _ => {}
            }
            self.sent.push(mail);
        }
    }

    pub(crate) fn wait(&mut self, seconds: f64) {
        let end = self.now + Seconds::from_secs(seconds);
        while self.now < end {
            self.tick();
        }
    }

    pub(crate) fn post(&mut self, from: Address, payload: impl Into<Payload>) {
        self.inbox.push(Envelope::new(from, Address::INTERLOCKING, payload));
    }

    pub(crate) fn deliver(&mut self, from: Address, payload: impl Into<Payload>) {
        self.post(from, payload);
        self.tick();
    }

    /// Posts a command for the next tick, and gives its id.
    pub(crate) fn post_command(&mut self, command: Command) -> u32 {
        self.commands += 1;
        self.post(Address::DISPATCHER, InterlockingCommand { id: self.commands, command: Some(command) });
        self.commands
    }

    pub(crate) fn command(&mut self, command: Command) -> u32 {
        let id = self.post_command(command);
        self.tick();
        id
    }

    pub(crate) fn route(&self, name: &str) -> u32 {
        self.railway.layout.routes.find(name).unwrap().0
    }

    pub(crate) fn request(&self, route: &str, kind: RouteKind) -> Command {
        Command::SetRoute(SetRoute { route: self.route(route), kind: kind.into() })
    }

    pub(crate) fn set(&mut self, route: &str) -> u32 {
        self.command(self.request(route, RouteKind::Normal))
    }

    pub(crate) fn set_on_sight(&mut self, route: &str) -> u32 {
        self.command(self.request(route, RouteKind::OnSight))
    }

    pub(crate) fn cancel(&mut self, route: &str) -> u32 {
        self.command(Command::CancelRoute(self.route(route)))
    }

    pub(crate) fn shunt(&mut self, route: &str) -> u32 {
        self.command(self.request(route, RouteKind::Shunting))
    }

    pub(crate) fn clear(&mut self, route: &str) -> u32 {
        self.command(Command::ClearRoute(self.route(route)))
    }

    pub(crate) fn reset(&mut self, section: &str) -> u32 {
        self.command(Command::ResetSection(self.section(section).section))
    }

    pub(crate) fn block(&mut self, section: &str, blocked: bool) -> u32 {
        self.command(Command::BlockSection(Block { index: self.section(section).section, blocked }))
    }

    pub(crate) fn section(&self, name: &str) -> interlocking_state::Section {
        self.sections[&self.railway.layout.sections.find(name).unwrap().0]
    }

    pub(crate) fn points_row(&self, name: &str) -> interlocking_state::Points {
        self.points[&self.lying(name, Lie::Normal).points]
    }

    pub(crate) fn route_row(&self, name: &str) -> &RouteState {
        &self.routes[&self.route(name)]
    }

    /// Carries out the orders to points and axle counters, and says yes for the RBCs, until nothing is left to do.
    pub(crate) fn comply(&mut self) {
        while !(self.orders.is_empty() && self.resets.is_empty() && self.questions.is_empty()) {
            let sections =
                self.resets.drain(..).map(|section| field_state::Section { section, occupied: false });
            let field = FieldState { sections: sections.collect(), points: std::mem::take(&mut self.orders) };
            for (rbc, question) in std::mem::take(&mut self.questions) {
                self.post(rbc, RbcAnswer { question: Some(question), objection: String::new() });
            }
            self.deliver(Address::WORLD, field);
        }
    }

    /// Gives a command with all around complying, and gives its refusal.
    pub(crate) fn outcome(&mut self, command: impl FnOnce(&mut Self) -> u32) -> String {
        let command = command(self);
        self.comply();
        self.result(command).expect("the command is answered").into()
    }

    /// Sets normal routes, all of which must be granted.
    pub(crate) fn grant(&mut self, routes: &[&str]) {
        for route in routes {
            assert_eq!(self.outcome(|bench| bench.set(route)), "", "{route}");
        }
    }

    pub(crate) fn lying(&self, points: &str, lie: Lie) -> field_state::Points {
        field_state::Points { points: self.railway.layout.points.find(points).unwrap().0, lie: lie.into() }
    }

    pub(crate) fn move_points(&mut self, points: &str, lie: Lie) -> u32 {
        self.command(Command::MovePoints(self.lying(points, lie)))
    }

    pub(crate) fn detect(&mut self, points: &str, lie: Lie) {
        self.deliver(
            Address::WORLD,
            FieldState { points: vec![self.lying(points, lie)], ..Default::default() },
        );
    }

    /// One report: `+a` occupies a section and `-a` clears it.
    pub(crate) fn field(&self, changes: &str) -> FieldState {
        let sections = changes.split(',').map(|change| field_state::Section {
            section: self.railway.layout.sections.find(&change[1..]).unwrap().0,
            occupied: change.starts_with('+'),
        });
        FieldState { sections: sections.collect(), ..Default::default() }
    }

    /// A report for each word, such as `+a -b +c,-a`.
    pub(crate) fn run(&mut self, reports: &str) {
        for report in reports.split(' ') {
            self.deliver(Address::WORLD, self.field(report));
        }
    }

    pub(crate) fn answer(&mut self, rbc: u32, kind: Kind, route: &str, objection: &str) {
        let question = Some(RbcQuestion { kind: kind.into(), route: self.route(route) });
        self.deliver(Address::rbc(rbc), RbcAnswer { question, objection: objection.into() });
    }

    /// The RBCs that were asked, once for each time.
    pub(crate) fn asked(&self, kind: Kind, route: &str) -> Vec<u32> {
        let question = Payload::from(RbcQuestion { kind: kind.into(), route: self.route(route) });
        self.sent.iter().filter(|mail| mail.payload == question).map(|mail| mail.to.index).collect()
    }

    /// The refusal, which is empty for an accepted command.
    pub(crate) fn result(&self, command: u32) -> Option<&str> {
        let mut results = self.sent.iter().filter_map(|mail| match &mail.payload {
            Payload::CommandResult(result) if result.id == command => Some(result.refusal.as_str()),
            _ => None,
        });
        let first = results.next();
        assert_eq!(results.next(), None, "a command has one result");
        first
    }

    pub(crate) fn phase(&self, route: &str) -> Phase {
        self.routes[&self.route(route)].phase()
    }

    /// The sections that routes hold, in the order of the file.
    pub(crate) fn locked(&self) -> Vec<&str> {
        let sections = self.railway.layout.sections.iter();
        let held = sections.filter(|(id, _)| self.sections[&id.0].route.is_some());
        held.map(|(_, section)| section.name.as_str()).collect()
    }
}
