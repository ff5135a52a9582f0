//! The scripted trains, which speak in real bits.

use etcs_bus::{Address, Envelope};
use etcs_proto::RadioFrame;
use etcs_proto::radio_frame::Kind;
use etcs_railway::RbcId;
use etcs_subset026::{
    BaliseGroupId, Direction, Level, Mode, PositionReport, PositionStatus, RequestReasons, Timestamp,
    TrackMessage, TrainBody, TrainData, TrainMessage, Version,
};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::Bench;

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
    /// The number of a message that will be lost on its way to the train, once.
    pub losing: Option<u8>,
    /// Widens its confidence interval.
    pub further_doubt: Distance,
    /// How far its clock is ahead of the run's.
    pub clock: Seconds,
    /// The tick of its last message, and how many came before that one in it.
    sent: Option<(Tick, u32)>,
    pub received: Vec<TrackMessage>,
    pub calls: Vec<Kind>,
}

impl Bench {
    pub(super) fn report_when_due(&mut self) {
        if self.now.0.is_multiple_of(REPORT_TICKS) {
            let talking: Vec<_> =
                self.trains.iter().filter(|(_, train)| !train.silent).map(|(&e, _)| e).collect();
            talking.into_iter().for_each(|engine| self.queue(engine, TrainBody::PositionReport));
        }
    }

    pub(super) fn hear(&mut self, rbc: u32, frame: &RadioFrame) {
        if frame.kind() != Kind::Data {
            return self.train(frame.engine).calls.push(frame.kind());
        }
        assert!(frame.data.len() <= 500, "SUBSET-040 4.2.2.1");
        let message = TrackMessage::decode(&frame.data, Version::V2_1).unwrap();
        if self.train(frame.engine).losing.take_if(|number| *number == message.body.number()).is_some() {
            return;
        }
        if message.acknowledge && !self.train(frame.engine).silent {
            let data = self.bits(frame.engine, TrainBody::Acknowledgement { message: message.timestamp });
            self.frame_to(rbc, frame.engine, Kind::Data, data);
        }
        self.train(frame.engine).received.push(message);
    }

    pub(crate) fn train(&mut self, engine: u32) -> &mut Train {
        self.trains.entry(engine).or_default()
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
        let &mut Train { place, mode, kmh, clock, level, previous_group, further_doubt, .. } =
            self.train(engine);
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
            over_reading: place.map(|_| DOUBT + further_doubt),
            under_reading: place.map(|_| DOUBT + further_doubt),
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
}
