//! A layout's RBCs between a scripted interlocking and scripted trains.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::interlocking_state::{Points, Section};
use etcs_proto::radio_frame::Kind;
use etcs_proto::route_state::Phase;
use etcs_proto::{
    HandoverMessage, InterlockingState, Lie, OrdersInForce, Payload, RadioFrame, RbcCommand, RbcQuestion,
    RouteKind, RouteState, TrainReport, rbc_command, rbc_question,
};
use etcs_railway::files::Source;
use etcs_railway::{Layout, Railway, RbcId};
use etcs_rbc::Rbc;
use etcs_subset026::{
    BaliseGroupId, Direction, Level, Mode, PositionReport, PositionStatus, RequestReasons, Timestamp,
    TrackMessage, TrainBody, TrainData, TrainMessage, Version,
};
use etcs_units::{Distance, Seconds, Speed, Tick};

pub(crate) use crate::reading::Authority;

pub(crate) const TWO_AREAS: &str = include_str!("two_areas.toml");
pub(crate) const STATION: &str = include_str!("../../../library/layouts/station.toml");
pub(crate) const JUNCTION: &str = include_str!("junction.toml");
pub(crate) const START: RequestReasons = RequestReasons { start_selected: true, ..NO_REASON };
pub(crate) const NO_REASON: RequestReasons = RequestReasons {
    start_selected: false,
    perturbation_ahead: false,
    timer_expiring: false,
    track_description_deleted: false,
    track_ahead_free: false,
};
const DOUBT: Distance = Distance::from_metres(5.0);
const REPORT_TICKS: u64 = 30;

/// A balise group, the metres from it to the front end in its nominal direction, and the way the train faces.
pub(crate) type Place = (u16, f64, Direction);

#[derive(Default)]
pub(crate) struct Train {
    pub place: Option<Place>,
    pub mode: Mode,
    pub kmh: f64,
    /// Level 2 without it.
    pub level: Option<Level>,
    /// With it, the train reports in packet 1.
    pub previous_group: Option<u16>,
    /// The RBC that it talks to, and another that gets its position reports too.
    pub rbc: u32,
    pub other_rbc: Option<u32>,
    /// It sends no reports and no acknowledgements of its own accord.
    pub silent: bool,
    /// How far its clock is ahead of the run's.
    pub clock: Seconds,
    /// The tick of its last message, and how many came before that one in it.
    sent: Option<(Tick, u32)>,
    pub received: Vec<TrackMessage>,
    pub calls: Vec<Kind>,
}

pub(crate) struct Bench {
    pub railway: Arc<Railway>,
    /// Each with when it is to be woken.
    rbcs: Vec<(Rbc, Tick)>,
    pub now: Tick,
    inbox: Vec<Envelope>,
    pub state: InterlockingState,
    pub interlocking_silent: bool,
    pub trains: BTreeMap<u32, Train>,
    pub remarks: Vec<String>,
    pub answers: Vec<String>,
    pub shown: BTreeMap<u32, TrainReport>,
    pub state_requests: usize,
    /// By RBC.
    pub orders: BTreeMap<u32, OrdersInForce>,
    refusals: Vec<String>,
    /// The RBC that last reported each train.
    pub reporters: BTreeMap<u32, u32>,
    pub between_rbcs: Vec<HandoverMessage>,
    pub rbc_link_down: bool,
}

impl Bench {
    pub(crate) fn new(layout: &str) -> Self {
        let layout = Layout::load(&Source::new("layout", layout)).unwrap();
        let railway = Arc::new(Railway { layout, units: Default::default(), consists: Vec::new() });
        let mut bench = Self {
            rbcs: railway
                .layout
                .rbcs
                .iter()
                .map(|(id, _)| (Rbc::new(railway.clone(), id), Tick::ZERO))
                .collect(),
            railway,
            now: Tick::ZERO,
            inbox: Vec::new(),
            state: InterlockingState { whole: true, ..Default::default() },
            interlocking_silent: false,
            trains: BTreeMap::new(),
            remarks: Vec::new(),
            answers: Vec::new(),
            shown: BTreeMap::new(),
            state_requests: 0,
            orders: BTreeMap::new(),
            refusals: Vec::new(),
            reporters: BTreeMap::new(),
            between_rbcs: Vec::new(),
            rbc_link_down: false,
        };
        bench.tick();
        bench
    }

    /// It forgets everything.
    pub(crate) fn restart(&mut self, rbc: u32) {
        self.rbcs[rbc as usize].0 = Rbc::new(self.railway.clone(), RbcId(rbc));
    }

    pub(crate) fn train(&mut self, engine: u32) -> &mut Train {
        self.trains.entry(engine).or_default()
    }

    pub(crate) fn wait(&mut self, seconds: f64) {
        let until = self.now + Seconds::from_secs(seconds);
        while self.now < until {
            self.tick();
        }
    }

    /// Calls the node only when a runner would.
    pub(crate) fn tick(&mut self) {
        if self.now.0.is_multiple_of(REPORT_TICKS) {
            let talking: Vec<_> =
                self.trains.iter().filter(|(_, train)| !train.silent).map(|(&e, _)| e).collect();
            talking.into_iter().for_each(|engine| self.queue(engine, TrainBody::PositionReport));
        }
        let news = InterlockingState { sequence: self.state.sequence, ..Default::default() };
        if !self.interlocking_silent && (self.state != news || self.now.0.is_multiple_of(10)) {
            let next = InterlockingState { sequence: news.sequence + 1, ..news };
            let state = std::mem::replace(&mut self.state, next);
            self.post(Address::INTERLOCKING, state);
        }
        let (mut mail, mut sent) = (std::mem::take(&mut self.inbox), Vec::new());
        mail.sort_by_key(|envelope| envelope.from);
        for (address, (rbc, wake)) in (0..).map(Address::rbc).zip(&mut self.rbcs) {
            let inbox: Vec<_> = mail.extract_if(.., |envelope| envelope.to == address).collect();
            if !inbox.is_empty() || self.now >= *wake {
                let mut outbox = Outbox::new(address);
                *wake = rbc.step(self.now, &inbox, &mut outbox);
                assert!(*wake > self.now);
                sent.extend(outbox.take());
            }
        }
        self.now = self.now.next();
        sent.into_iter().for_each(|envelope| self.deliver(envelope));
    }

    fn deliver(&mut self, envelope: Envelope) {
        match (envelope.to, envelope.payload) {
            (Address::WORLD, Payload::RadioFrame(frame)) if frame.kind() == Kind::Data => {
                assert!(frame.data.len() <= 500, "SUBSET-040 4.2.2.1");
                let message = TrackMessage::decode(&frame.data, Version::V2_1).unwrap();
                if message.acknowledge && !self.train(frame.engine).silent {
                    let data =
                        self.bits(frame.engine, TrainBody::Acknowledgement { message: message.timestamp });
                    self.frame_to(envelope.from.index, frame.engine, Kind::Data, data);
                }
                self.train(frame.engine).received.push(message);
            }
            (Address::WORLD, Payload::RadioFrame(frame)) => self.train(frame.engine).calls.push(frame.kind()),
            (Address::LAB, Payload::Remark(remark)) => self.remarks.push(remark.text),
            (Address::INTERLOCKING, Payload::RbcAnswer(answer)) => self.answers.push(answer.objection),
            (Address::INTERLOCKING, Payload::StateRequest(_)) => self.state_requests += 1,
            (Address::DISPATCHER, Payload::TrainReports(reports)) => {
                let rbc = envelope.from.index;
                self.orders.extend(reports.orders.map(|orders| (rbc, *orders)));
                self.shown
                    .retain(|engine, _| !reports.ended.contains(engine) || self.reporters[engine] != rbc);
                self.reporters.extend(reports.trains.iter().map(|train| (train.engine, rbc)));
                self.shown.extend(reports.trains.into_iter().map(|train| (train.engine, train)));
            }
            (Address::DISPATCHER, Payload::CommandResult(result)) => self.refusals.push(result.refusal),
            (to, Payload::HandoverMessage(message)) => {
                self.between_rbcs.push((*message).clone());
                self.inbox.extend((!self.rbc_link_down).then(|| Envelope::new(envelope.from, to, *message)));
            }
            other => panic!("unexpected mail: {other:?}"),
        }
    }

    /// To every RBC.
    pub(crate) fn post(&mut self, from: Address, payload: impl Into<Payload>) {
        let (payload, rbcs) = (payload.into(), 0..self.rbcs.len() as u32);
        self.inbox.extend(rbcs.map(|rbc| Envelope::new(from, Address::rbc(rbc), payload.clone())));
    }

    pub(crate) fn frame(&mut self, engine: u32, kind: Kind, data: Vec<u8>) {
        self.frame_to(self.trains.get(&engine).map_or(0, |train| train.rbc), engine, kind, data);
    }

    fn frame_to(&mut self, to: u32, engine: u32, kind: Kind, data: Vec<u8>) {
        let frame =
            RadioFrame { kind: kind.into(), engine, rbc: self.railway.layout.rbcs[RbcId(to)].identity, data };
        self.inbox.push(Envelope::new(Address::WORLD, Address::rbc(to), frame));
    }

    pub(crate) fn bits(&mut self, engine: u32, body: TrainBody) -> Vec<u8> {
        let (country, now) = (self.railway.layout.country, self.now);
        let &mut Train { place, mode, kmh, clock, level, previous_group, .. } = self.train(engine);
        let sent = &mut self.train(engine).sent;
        let earlier = sent.filter(|&(tick, _)| tick == now).map_or(0, |(_, earlier)| earlier + 1);
        *sent = Some((now, earlier));
        let side = |metres| if metres < 0.0 { Direction::Reverse } else { Direction::Nominal };
        let groups = BaliseGroupId::UNKNOWN_GROUP;
        let identity = |number| BaliseGroupId::new((country + number / groups) % 1024, number % groups);
        let position = PositionReport {
            lrbg: place.map(|place| identity(place.0)),
            distance: place.map(|place| Distance::from_metres(place.1.abs())),
            side: place.map(|place| side(place.1)),
            orientation: place.map(|place| place.2),
            over_reading: place.map(|_| DOUBT),
            under_reading: place.map(|_| DOUBT),
            speed: Speed::from_kmh(kmh),
            mode,
            level: level.unwrap_or(Level::Two),
            previous_lrbg: previous_group.map(identity),
            ..Default::default()
        };
        let timestamp = Timestamp(Timestamp::from_elapsed(now.elapsed() + clock).0.wrapping_add(earlier));
        let message = TrainMessage { timestamp, engine, body, position: Some(position), packets: Vec::new() };
        message.encode(Version::V2_1).unwrap()
    }

    fn queue(&mut self, engine: u32, body: TrainBody) {
        let other = self.train(engine).other_rbc.filter(|_| body == TrainBody::PositionReport);
        let data = self.bits(engine, body);
        other.into_iter().for_each(|rbc| self.frame_to(rbc, engine, Kind::Data, data.clone()));
        self.frame(engine, Kind::Data, data);
    }

    /// Sends a message, and waits for the answer and its acknowledgement.
    pub(crate) fn say(&mut self, engine: u32, body: TrainBody) {
        self.queue(engine, body);
        self.wait(0.3);
    }

    pub(crate) fn report(&mut self, engine: u32, mode: Mode, place: Place, kmh: f64) {
        let train = self.train(engine);
        (train.mode, train.place, train.kmh) = (mode, Some(place), kmh);
        self.say(engine, TrainBody::PositionReport);
    }

    pub(crate) fn open_session(&mut self, engine: u32, place: Option<Place>, status: PositionStatus) {
        let Train { clock, rbc, .. } = *self.train(engine);
        *self.train(engine) = Train { place, silent: true, clock, rbc, ..Train::default() };
        self.frame(engine, Kind::Connect, Vec::new());
        self.say(engine, TrainBody::InitiateSession);
        self.say(engine, TrainBody::SessionEstablished { versions: vec![Version::V2_1] });
        self.train(engine).silent = false;
        self.say(engine, TrainBody::StartOfMission(status));
    }

    /// Opens a session during a mission, as on an order from the trackside. Any other session stays open.
    pub(crate) fn call(&mut self, engine: u32, rbc: u32) {
        let train = self.train(engine);
        train.other_rbc = Some(std::mem::replace(&mut train.rbc, rbc)).filter(|&other| other != rbc);
        self.frame(engine, Kind::Connect, Vec::new());
        self.say(engine, TrainBody::InitiateSession);
        self.say(engine, TrainBody::PositionReport);
        self.say(
            engine,
            TrainBody::TrainData(TrainData { length: Distance::from_metres(100.0), ..Default::default() }),
        );
    }

    /// The dispatcher gives a command to one RBC, or to all. Gives the refusals, which are empty for yes.
    pub(crate) fn command(&mut self, rbc: Option<u32>, command: rbc_command::Command) -> Vec<String> {
        self.post(Address::DISPATCHER, RbcCommand { id: 1, command: Some(command) });
        self.inbox
            .retain(|mail| mail.from != Address::DISPATCHER || rbc.is_none_or(|rbc| mail.to.index == rbc));
        self.wait(0.6);
        std::mem::take(&mut self.refusals)
    }

    pub(crate) fn last(&self, engine: u32, number: u8) -> &TrackMessage {
        let mut received = self.trains[&engine].received.iter();
        received
            .rfind(|it| it.body.number() == number)
            .unwrap_or_else(|| panic!("no {number}: {:#?}", self.remarks))
    }

    pub(crate) fn press_start(&mut self, engine: u32, length_m: f64) {
        let data = TrainData { length: Distance::from_metres(length_m), ..Default::default() };
        self.say(engine, TrainBody::TrainData(data));
        self.say(engine, TrainBody::AuthorityRequest(START));
    }

    /// A whole start of mission, after which the train reports the mode that its authority calls for.
    pub(crate) fn start(&mut self, engine: u32, place: Place, length_m: f64) {
        self.open_session(engine, Some(place), PositionStatus::Valid);
        self.press_start(engine, length_m);
        if let Some(authority) = self.authorities(engine).pop() {
            let ahead = if place.2 == Direction::Nominal { place.1 } else { -place.1 };
            let on_sight = authority.on_sight.iter().any(|area| area.0 <= ahead);
            self.report(engine, if on_sight { Mode::OnSight } else { Mode::FullSupervision }, place, 0.0);
        }
    }

    pub(crate) fn end_mission(&mut self, engine: u32) {
        self.train(engine).mode = Mode::StandBy;
        self.say(engine, TrainBody::EndOfMission);
        self.train(engine).silent = true;
        self.say(engine, TrainBody::TerminateSession);
    }

    pub(crate) fn occupy(&mut self, section: &str, occupied: bool) {
        self.hold(section, occupied, None);
    }

    pub(crate) fn hold(&mut self, section: &str, occupied: bool, route: Option<&str>) {
        let layout = &self.railway.layout;
        let route = route.map(|route| layout.routes.find(route).unwrap().0);
        self.state.sections.push(Section {
            section: layout.sections.find(section).unwrap().0,
            occupied,
            route,
            ..Default::default()
        });
    }

    pub(crate) fn throw(&mut self, points: &str, lie: Lie) {
        let points = self.railway.layout.points.find(points).unwrap().0;
        self.state.points.push(Points { points, lie: lie.into(), locked: false, ..Default::default() });
    }

    /// Takes effect with the next tick, with the route's points lying for it.
    pub(crate) fn set(&mut self, route: &str, kind: RouteKind, phase: Phase) {
        let id = self.railway.layout.routes.find(route).unwrap();
        let points = self.railway.layout.routes[id].points.iter();
        self.state.points.extend(points.map(|&(id, lie)| Points {
            points: id.0,
            lie: lie.into(),
            locked: true,
            ..Default::default()
        }));
        self.state.routes.push(RouteState {
            route: id.0,
            kind: kind.into(),
            phase: phase.into(),
            ..Default::default()
        });
    }

    pub(crate) fn route(&mut self, route: &str, phase: Phase) {
        self.set(route, RouteKind::Normal, phase);
        self.wait(0.3);
    }

    /// Train 1 last reports just before the station's board A, and the interlocking then sees it enter.
    pub(crate) fn pass_board_a(&mut self, route: &str) {
        self.report(1, Mode::FullSupervision, (8, 60.0, Direction::Nominal), 40.0);
        self.route(route, Phase::InUse);
    }

    pub(crate) fn on_sight_route(&mut self, route: &str, phase: Phase) {
        self.set(route, RouteKind::OnSight, phase);
        self.wait(0.3);
    }

    /// The objection, which is empty for yes, if the answer comes at once.
    pub(crate) fn ask(&mut self, kind: rbc_question::Kind, route: &str) -> Option<String> {
        let route = self.railway.layout.routes.find(route).unwrap().0;
        self.post(Address::INTERLOCKING, RbcQuestion { kind: kind.into(), route });
        self.tick();
        self.answers.pop()
    }

    pub(crate) fn numbers(&self, engine: u32) -> Vec<u8> {
        self.trains[&engine].received.iter().map(|message| message.body.number()).collect()
    }

    /// Messages 3 and 33.
    pub(crate) fn authorities(&self, engine: u32) -> Vec<Authority> {
        let received = self.trains[&engine].received.iter();
        received.filter(|message| matches!(message.body.number(), 3 | 33)).map(Authority::of).collect()
    }

    pub(crate) fn authority(&self, engine: u32) -> Authority {
        self.authorities(engine).pop().unwrap_or_else(|| panic!("no authority: {:#?}", self.remarks))
    }

    /// The track and the metres along it at which the dispatcher sees a train's front end.
    pub(crate) fn front(&self, engine: u32) -> Option<(&str, f64)> {
        let front = self.shown[&engine].front?;
        let tracks = &self.railway.layout.tracks;
        Some((&tracks[tracks.checked(front.track)?].name, front.at_m))
    }

    pub(crate) fn remarks_with(&self, words: &str) -> usize {
        self.remarks.iter().filter(|remark| remark.contains(words)).count()
    }
}

/// Train 1, of 100 m, waits on the station's track W1, 40 m before board A, which is 70 m beyond group 8.
pub(crate) fn waiting_at_a() -> Bench {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.start(1, (8, 30.0, Direction::Nominal), 100.0);
    bench
}

/// Train 1, of 100 m, waits 30 m before board B of [`TWO_AREAS`] or a variant. From its group 2, boards B to E are
/// 450, 1,450, 2,450 and 3,450 m away, and the border 1,500 m.
pub(crate) fn waiting_at_b(layout: &str, routes: &[&str]) -> Bench {
    let mut bench = Bench::new(layout);
    bench.occupy("b", true);
    bench.start(1, (2, 420.0, Direction::Nominal), 100.0);
    routes.iter().for_each(|route| bench.route(route, Phase::Locked));
    bench.wait(0.5);
    bench
}
