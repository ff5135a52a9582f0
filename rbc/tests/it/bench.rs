//! An RBC between a scripted interlocking and scripted trains.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::interlocking_state::{Points, Section};
use etcs_proto::radio_frame::Kind;
use etcs_proto::route_state::Phase;
use etcs_proto::{
    InterlockingState, Lie, Payload, RadioFrame, RbcQuestion, RouteKind, RouteState, TrainReport,
    rbc_question,
};
use etcs_railway::files::Source;
use etcs_railway::{Layout, Railway, RbcId};
use etcs_rbc::Rbc;
use etcs_subset026::{
    BaliseGroupId, Direction, Level, Mode, PacketBody, PositionReport, PositionStatus, RequestReasons,
    Timestamp, TrackBody, TrackMessage, TrainBody, TrainData, TrainMessage, Version,
};
use etcs_units::{Distance, Seconds, Speed, Tick};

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
    /// It sends no reports and no acknowledgements of its own accord.
    pub silent: bool,
    /// How far its clock is ahead of the run's.
    pub clock: Seconds,
    pub received: Vec<TrackMessage>,
    pub calls: Vec<Kind>,
}

pub(crate) struct Bench {
    pub railway: Arc<Railway>,
    rbc: Rbc,
    pub now: Tick,
    wake: Tick,
    inbox: Vec<Envelope>,
    pub state: InterlockingState,
    pub interlocking_silent: bool,
    pub trains: BTreeMap<u32, Train>,
    pub remarks: Vec<String>,
    pub answers: Vec<String>,
    pub shown: BTreeMap<u32, TrainReport>,
    pub state_requests: usize,
}

impl Bench {
    pub(crate) fn new(layout: &str) -> Self {
        let layout = Layout::load(&Source::new("layout", layout)).unwrap();
        let railway = Arc::new(Railway { layout, units: Default::default(), consists: Vec::new() });
        let mut bench = Self {
            rbc: Rbc::new(railway.clone(), RbcId(0)),
            railway,
            now: Tick::ZERO,
            wake: Tick::ZERO,
            inbox: Vec::new(),
            state: InterlockingState { whole: true, ..Default::default() },
            interlocking_silent: false,
            trains: BTreeMap::new(),
            remarks: Vec::new(),
            answers: Vec::new(),
            shown: BTreeMap::new(),
            state_requests: 0,
        };
        bench.tick();
        bench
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
        let mut outbox = Outbox::new(Address::rbc(0));
        let mut inbox = std::mem::take(&mut self.inbox);
        inbox.sort_by_key(|envelope| envelope.from);
        if !inbox.is_empty() || self.now >= self.wake {
            self.wake = self.rbc.step(self.now, &inbox, &mut outbox);
            assert!(self.wake > self.now);
        }
        self.now = self.now.next();
        outbox.take().into_iter().for_each(|envelope| self.deliver(envelope));
    }

    fn deliver(&mut self, envelope: Envelope) {
        match (envelope.to, envelope.payload) {
            (Address::WORLD, Payload::RadioFrame(frame)) if frame.kind() == Kind::Data => {
                assert!(frame.data.len() <= 500, "SUBSET-040 4.2.2.1");
                let message = TrackMessage::decode(&frame.data, Version::V2_1).unwrap();
                if message.acknowledge && !self.train(frame.engine).silent {
                    self.queue(frame.engine, TrainBody::Acknowledgement { message: message.timestamp });
                }
                self.train(frame.engine).received.push(message);
            }
            (Address::WORLD, Payload::RadioFrame(frame)) => self.train(frame.engine).calls.push(frame.kind()),
            (Address::LAB, Payload::Remark(remark)) => self.remarks.push(remark.text),
            (Address::INTERLOCKING, Payload::RbcAnswer(answer)) => self.answers.push(answer.objection),
            (Address::INTERLOCKING, Payload::StateRequest(_)) => self.state_requests += 1,
            (Address::DISPATCHER, Payload::TrainReports(reports)) => {
                self.shown.retain(|engine, _| !reports.ended.contains(engine));
                self.shown.extend(reports.trains.into_iter().map(|train| (train.engine, train)));
            }
            other => panic!("unexpected mail: {other:?}"),
        }
    }

    pub(crate) fn post(&mut self, from: Address, payload: impl Into<Payload>) {
        self.inbox.push(Envelope::new(from, Address::rbc(0), payload));
    }

    pub(crate) fn frame(&mut self, engine: u32, kind: Kind, data: Vec<u8>) {
        let rbc = self.railway.layout.rbcs[RbcId(0)].identity;
        self.post(Address::WORLD, RadioFrame { kind: kind.into(), engine, rbc, data });
    }

    pub(crate) fn bits(&mut self, engine: u32, body: TrainBody) -> Vec<u8> {
        let (country, now) = (self.railway.layout.country, self.now);
        let &mut Train { place, mode, kmh, clock, .. } = self.train(engine);
        let side = |metres| if metres < 0.0 { Direction::Reverse } else { Direction::Nominal };
        let position = PositionReport {
            lrbg: place.map(|place| BaliseGroupId::new(country, place.0)),
            distance: place.map(|place| Distance::from_metres(place.1.abs())),
            side: place.map(|place| side(place.1)),
            orientation: place.map(|place| place.2),
            over_reading: place.map(|_| DOUBT),
            under_reading: place.map(|_| DOUBT),
            speed: Speed::from_kmh(kmh),
            mode,
            level: Level::Two,
            ..Default::default()
        };
        let timestamp = Timestamp::from_elapsed(now.elapsed() + clock);
        let message = TrainMessage { timestamp, engine, body, position: Some(position), packets: Vec::new() };
        message.encode(Version::V2_1).unwrap()
    }

    fn queue(&mut self, engine: u32, body: TrainBody) {
        let data = self.bits(engine, body);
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
        let clock = self.train(engine).clock;
        *self.train(engine) = Train { place, silent: true, clock, ..Train::default() };
        self.frame(engine, Kind::Connect, Vec::new());
        self.say(engine, TrainBody::InitiateSession);
        self.say(engine, TrainBody::SessionEstablished { versions: vec![Version::V2_1] });
        self.train(engine).silent = false;
        self.say(engine, TrainBody::StartOfMission(status));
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

/// An authority in metres from the LRBG, as the train faces.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Authority {
    pub lrbg: u16,
    pub end: f64,
    pub danger_point: f64,
    pub release_kmh: f64,
    pub on_sight: Vec<(f64, f64)>,
    pub speeds: Vec<(f64, f64)>,
    pub gradients: Vec<(f64, f64)>,
    pub profiles_end: f64,
    pub links: Vec<(u16, f64, Direction)>,
}

impl Authority {
    pub(crate) fn of(message: &TrackMessage) -> Self {
        let nominal = message.packets[0].direction.includes(Direction::Nominal);
        let origin = match message.body {
            TrackBody::ShiftedAuthority { shift, .. } => shift.metres() * if nominal { 1.0 } else { -1.0 },
            _ => 0.0,
        };
        let at = |distance: Distance| origin + distance.metres();
        let mut this =
            Self { lrbg: message.lrbg.unwrap().group, profiles_end: f64::INFINITY, ..Self::default() };
        for packet in &message.packets {
            match &packet.body {
                PacketBody::MovementAuthority(authority) => {
                    let danger_point = authority.danger_point.unwrap();
                    (this.end, this.danger_point) =
                        (at(authority.end_section.end), danger_point.beyond_end.metres());
                    if let etcs_subset026::ReleaseSpeed::Fixed(speed) = danger_point.release_speed {
                        this.release_kmh = speed.kmh().round();
                    }
                }
                PacketBody::ModeProfile(profile) => {
                    this.on_sight = profile.areas.iter().map(|area| (at(area.start), at(area.end))).collect();
                }
                PacketBody::SpeedProfile(profile) => {
                    let changes = profile.changes.iter();
                    this.speeds =
                        changes.filter_map(|c| Some((at(c.location), c.speed?.kmh().round()))).collect();
                    this.profiles_end = this.profiles_end.min(at(profile.changes.last().unwrap().location));
                }
                PacketBody::GradientProfile(profile) => {
                    let changes = profile.changes.iter();
                    this.gradients =
                        changes.filter_map(|c| Some((at(c.location), c.gradient?.permille()))).collect();
                    this.profiles_end = this.profiles_end.min(at(profile.changes.last().unwrap().location));
                }
                PacketBody::Linking(linking) => {
                    let links = linking.links.iter();
                    this.links =
                        links.map(|link| (link.group.group, at(link.location), link.orientation)).collect();
                }
                other => panic!("unexpected packet in an authority: {other:?}"),
            }
        }
        this
    }
}

/// Train 1, of 100 m, waits on the station's track W1, 40 m before board A, which is 70 m beyond group 8.
pub(crate) fn waiting_at_a() -> Bench {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.start(1, (8, 30.0, Direction::Nominal), 100.0);
    bench
}
