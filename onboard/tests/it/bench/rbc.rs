//! An RBC that keeps sessions by itself, and sends all else when a test tells it to.

use etcs_proto::RadioFrame;
use etcs_proto::radio_frame::{Kind, Number};
use etcs_subset026::{
    BaliseGroupId, Direction, Mode, Packet, PacketBody, PositionReport, RbcId, Timestamp, TrackBody,
    TrackMessage, TrainBody, TrainMessage, Validity, Version,
};
use etcs_units::Tick;

use super::{Bench, COUNTRY, ENGINE, group, session_order};

pub(crate) const RBC: RbcId = RbcId::new(COUNTRY, 1);
pub(crate) const NEXT_RBC: RbcId = RbcId::new(COUNTRY, 2);

#[derive(Default)]
pub(crate) struct Rbc {
    /// Nothing passes in either direction.
    pub(crate) out_of_reach: bool,
    /// The numbers of the messages that it leaves unanswered.
    pub(crate) ignores: Vec<u8>,
    pub(crate) version: Version,
    pub(crate) heard: Vec<(RbcId, TrainMessage)>,
    pub(crate) signals: Vec<Kind>,
    /// What its messages refer to, if not group 1 in its nominal direction.
    pub(crate) reference: Option<(Option<BaliseGroupId>, Validity)>,
    frames: Vec<RadioFrame>,
    queue: Vec<(RbcId, TrackMessage)>,
    pub(crate) last_stamp: Timestamp,
}

fn frame(kind: Kind, id: RbcId, data: Vec<u8>) -> RadioFrame {
    RadioFrame { kind: kind.into(), engine: ENGINE, rbc: id.into(), data }
}

impl Rbc {
    pub(crate) fn signal(&mut self, kind: Kind) {
        self.frames.push(frame(kind, RBC, Vec::new()));
    }

    pub(crate) fn send_bits(&mut self, bits: Vec<u8>) {
        self.frames.push(frame(Kind::Data, RBC, bits));
    }

    pub(crate) fn queue(
        &mut self,
        from: RbcId,
        body: TrackBody,
        packets: Vec<PacketBody>,
    ) -> &mut TrackMessage {
        let (lrbg, direction) = self.reference.unwrap_or((Some(group(1)), Direction::Nominal.into()));
        let packets = packets.into_iter().map(|body| Packet::new(direction, body)).collect();
        self.queue.push((from, TrackMessage { lrbg, body, packets, ..TrackMessage::default() }));
        &mut self.queue.last_mut().unwrap().1
    }

    fn operated(&self) -> Version {
        self.version.min(Version::V2_1)
    }

    pub(super) fn transmit(&mut self, now: Tick) -> Vec<RadioFrame> {
        let mut frames = std::mem::take(&mut self.frames);
        for (from, message) in std::mem::take(&mut self.queue) {
            self.last_stamp = Timestamp(Timestamp::from_elapsed(now.elapsed()).0.max(self.last_stamp.0 + 1));
            let bits =
                TrackMessage { timestamp: self.last_stamp, ..message }.encode(self.operated()).unwrap();
            frames.extend((!self.out_of_reach).then(|| frame(Kind::Data, from, bits)));
        }
        frames
    }

    pub(super) fn hear(&mut self, heard: &RadioFrame) {
        assert_eq!(heard.engine, ENGINE);
        let id = if heard.rbc == Number::Short as u32 { RBC } else { RbcId::from(heard.rbc) };
        if heard.kind() != Kind::Data {
            self.signals.push(heard.kind());
        }
        match heard.kind() {
            _ if self.out_of_reach => {}
            Kind::Connect => self.frames.push(frame(Kind::Connected, id, Vec::new())),
            Kind::Data => self.answer(id, TrainMessage::decode(&heard.data, self.operated()).unwrap()),
            _ => {}
        }
    }

    fn answer(&mut self, id: RbcId, message: TrainMessage) {
        let reports = |mode| message.position.is_some_and(|report| report.mode == mode);
        let answer = match message.body {
            TrainBody::InitiateSession => Some(TrackBody::SystemVersion(self.version)),
            TrainBody::TrainData(_) => Some(TrackBody::TrainDataAcknowledged { request: message.timestamp }),
            TrainBody::TerminateSession => Some(TrackBody::SessionTerminated),
            TrainBody::EndOfMission => Some(TrackBody::General),
            TrainBody::PositionReport if reports(Mode::Shunting) || reports(Mode::Sleeping) => {
                Some(TrackBody::General)
            }
            TrainBody::PositionReport if reports(Mode::PostTrip) => Some(TrackBody::TripExitRecognised),
            _ => None,
        };
        if let Some(body) = answer.filter(|_| !self.ignores.contains(&message.body.number())) {
            let packets = Vec::from_iter((body == TrackBody::General).then(|| session_order(id, false)));
            self.queue(id, body, packets).packets.iter_mut().for_each(|it| it.direction = Validity::Both);
        }
        self.heard.push((id, message));
    }

    /// The numbers of the messages that it has heard.
    pub(crate) fn numbers(&self) -> Vec<u8> {
        self.heard.iter().map(|(_, message)| message.body.number()).collect()
    }

    pub(crate) fn count(&self, number: u8) -> usize {
        self.numbers().into_iter().filter(|&heard| heard == number).count()
    }

    #[track_caller]
    pub(crate) fn last(&self, number: u8) -> &TrainMessage {
        let found = self.heard.iter().rev().find(|(_, message)| message.body.number() == number);
        &found.unwrap_or_else(|| panic!("no message {number} among {:?}", self.numbers())).1
    }

    #[track_caller]
    pub(crate) fn position(&self) -> PositionReport {
        self.heard.iter().rev().find_map(|(_, message)| message.position).unwrap()
    }
}

impl Bench {
    /// The EVC has read the message when this returns.
    pub(crate) fn radio(&mut self, body: TrackBody, packets: impl IntoIterator<Item = PacketBody>) {
        self.rbc.queue(RBC, body, packets.into_iter().collect());
        self.tick();
    }

    pub(crate) fn general(&mut self, packets: impl IntoIterator<Item = PacketBody>) {
        self.radio(TrackBody::General, packets);
    }

    /// An authority with level track for 160 km/h, unless `more` describes it otherwise.
    pub(crate) fn authorise(&mut self, authority: PacketBody, more: impl IntoIterator<Item = PacketBody>) {
        self.radio(TrackBody::MovementAuthority, super::described(authority, more));
    }
}
