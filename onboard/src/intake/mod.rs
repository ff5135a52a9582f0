//! From a message of the trackside to the information that is accepted (4.8).

mod acceptance;
mod authority;
mod buffer;
mod description;
mod orders;
mod versions;

use etcs_proto::{Level, Mode};
use etcs_subset026::{
    BaliseGroupId, Direction, Packet, PacketBody, Timestamp, TrackBody, TrackMessage, Validity, Version,
};
use etcs_units::{Distance, Tick};

pub(crate) use buffer::Buffer;
pub(crate) use versions::{is_message_understood, is_understood};

use crate::Evc;
use crate::position::Group;
use acceptance::{Rule, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Balise(BaliseGroupId),
    Rbc(u32, Timestamp),
}

/// The part of a message that holds for the train's direction.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    source: Source,
    version: Version,
    /// Where its distances are counted from, if that is known.
    origin: Option<Distance>,
    /// When its timers start.
    sent: Tick,
    /// The min safe front end when it came by radio, by which a conditional emergency stop is judged (4.8.5.7).
    received_at: Distance,
    body: Option<TrackBody>,
    packets: Vec<PacketBody>,
}

impl Message {
    pub(crate) fn new(
        source: Source,
        version: Version,
        origin: Option<Distance>,
        direction: Option<Direction>,
        sent: Tick,
        packets: Vec<Packet>,
    ) -> Self {
        let valid = packets.into_iter().filter(|packet| holds(packet.direction, direction));
        let mut packets: Vec<_> = valid.map(|packet| packet.body).collect();
        if version.major == 1 {
            packets = versions::from_version_1(packets);
        }
        packets.sort_by_key(rank);
        Self { source, version, origin, sent, received_at: Distance::ZERO, body: None, packets }
    }

    pub(crate) fn rbc(&self) -> Option<u32> {
        match self.source {
            Source::Rbc(rbc, _) => Some(rbc),
            Source::Balise(_) => None,
        }
    }

    pub(crate) fn orders_version(&self) -> bool {
        self.packets.iter().any(|packet| matches!(packet, PacketBody::SystemVersionOrder(_)))
    }

    /// Whether it gives a place ahead of a reference that the EVC does not hold.
    fn cannot_place(&self, distance: Option<Distance>) -> bool {
        self.origin.is_none() && self.rbc().is_some() && distance > Some(Distance::ZERO)
    }

    /// Takes out what the rule picks.
    fn split_off(&mut self, picks: impl Fn(Rule) -> bool) -> Self {
        let body = self.body.take_if(|body| picks(Rule::of_message(body)));
        let packets = self.packets.extract_if(.., |packet| picks(Rule::of_packet(packet))).collect();
        Self { body, packets, ..*self }
    }

    fn is_empty(&self) -> bool {
        self.body.is_none() && self.packets.is_empty()
    }
}

/// 3.6.3.1.3
fn holds(validity: Validity, direction: Option<Direction>) -> bool {
    direction.map_or(validity == Validity::Both, |direction| validity.includes(direction))
}

/// Orders about levels come first (4.8.1.3), then linking (4.8.1.6). An order to call an RBC depends on the handover
/// (4.8.3 [14]), a revocation spares the restriction that comes with it (8.4.1.3), and an authority needs its
/// description.
fn rank(packet: &PacketBody) -> u8 {
    match packet {
        PacketBody::LevelTransition(_) => 0,
        PacketBody::ConditionalLevelTransition(_) => 1,
        PacketBody::SystemVersionOrder(_) => 2,
        PacketBody::NationalValues(_) | PacketBody::Linking(_) | PacketBody::RbcTransition(_) => 3,
        PacketBody::TsrRevocation(_) => 4,
        PacketBody::MovementAuthority(_) => 6,
        _ => 5,
    }
}

impl Evc {
    pub(crate) fn take_radio_message(
        &mut self,
        rbc: u32,
        version: Version,
        sent: Tick,
        message: TrackMessage,
    ) {
        let TrackMessage { timestamp, lrbg, body, packets, .. } = message;
        let reference =
            lrbg.and_then(|id| self.position.group(id)).filter(|_| self.position.is_valid()).copied();
        let direction = reference.and_then(|group| group.direction);
        let (shift, validity) = match body {
            TrackBody::ConditionalEmergencyStop { shift, direction, .. }
            | TrackBody::TrackAheadFreeRequest { shift, direction, .. } => (shift, direction),
            TrackBody::ShiftedAuthority { shift, .. } => (shift, Validity::Both),
            _ => (Distance::ZERO, Validity::Both),
        };
        let shift = if direction == Some(Direction::Reverse) { -shift } else { shift };
        let mut message = Message::new(Source::Rbc(rbc, timestamp), version, None, direction, sent, packets);
        message.received_at = self.position.front().min;
        message.origin =
            reference.map(|group| self.origin_by_linking(&message).unwrap_or(group.place + shift));
        if let (TrackBody::CoordinateSystem(orientation), Some(Group { id, .. })) = (&body, reference) {
            if self.admits(Rule::of_message(&body), &message).is_ok() {
                self.position.assign_orientation(id, *orientation);
            }
            return;
        }
        message.body = Some(body).filter(|_| holds(validity, direction));

        if self.radio.is_supervising(rbc) {
            return self.take_message(message);
        }
        // 4.8.2.1 c) and 3.15.1.3.5
        let at_once = message.split_off(|rule| rule.is_for_any_session());
        if let Some(handover) = self.radio.handover.as_mut().filter(|it| it.accepting.rbc == rbc) {
            handover.buffer.store(message.split_off(|rule| rule.may_await_handover()));
        }
        self.take_message(at_once);
    }

    /// 3.6.4.3 a): where the message links the present LRBG, its own distance to that group counts.
    fn origin_by_linking(&self, message: &Message) -> Option<Distance> {
        let lrbg = self.position.lrbg()?;
        message.packets.iter().find_map(|packet| match packet {
            PacketBody::Linking(linking) => {
                linking.links.iter().find(|link| link.group == lrbg.id).map(|link| lrbg.place - link.location)
            }
            _ => None,
        })
    }

    pub(crate) fn take_message(&mut self, mut message: Message) {
        let orders_level = |packet: &mut PacketBody| rank(packet) <= 1;
        let level_orders: Vec<_> = message.packets.extract_if(.., orders_level).collect();
        // 4.8.3 [11]: an unconditional order, which is sorted first, puts a conditional one aside.
        if let Some(order) = level_orders.first()
            && self.admits(Rule::of_packet(order), &message).is_ok()
        {
            self.take_level_order(order, &message);
        }

        let (level, source) = (self.levels.current(), message.source);
        let later = message.split_off(|rule| rule.verdict(level, source) == Verdict::Later);
        if self.levels.is_bound_for(Level::Two) {
            self.levels.buffer.store(later);
        }
        message.split_off(|rule| rule.verdict(level, source) == Verdict::Reject);

        for packet in &message.packets {
            match self.admits(Rule::of_packet(packet), &message) {
                Ok(()) => self.take_packet(packet, &message),
                Err(why) if matches!(packet, PacketBody::MovementAuthority(_)) => {
                    self.remark(format!("authority rejected: {why}"));
                }
                Err(_) => {}
            }
        }
        if let Some(body) = &message.body
            && self.admits(Rule::of_message(body), &message).is_ok()
        {
            self.take_body(body, &message);
        }
    }

    fn take_packet(&mut self, packet: &PacketBody, message: &Message) {
        match (packet, message.origin) {
            (PacketBody::MovementAuthority(authority), Some(origin)) => {
                self.offer_authority(authority, origin, message)
            }
            (PacketBody::SystemVersionOrder(version), _) if version.is_supported() => {
                self.major_version = version.major
            }
            (PacketBody::CoverOrder(order), _) => self.covers.obey(order, self.clock.now()),
            (_, Some(origin)) if self.take_description(packet, origin, message.source) => {}
            _ => self.take_order(packet, message),
        }
    }

    /// The filter by mode (4.8.4), with the exceptions of both filters.
    fn admits(&self, rule: Rule, message: &Message) -> Result<(), &'static str> {
        let preparing = matches!(self.mode, Mode::Sb | Mode::Pt);
        let session = message.rbc().and_then(|rbc| self.radio.session(rbc));
        if !rule.modes.has(self.mode) {
            Err("not in this mode")
        } else if self.mode == Mode::Sb && rule.needs_open_desk() && !self.is_desk_open() {
            Err("no desk is open")
        } else if self.mode == Mode::Pt && rule.needs_trip_exit() && !self.mission.trip_exit_recognised {
            Err("the RBC has not recognised the exit from Trip")
        } else if preparing && rule.needs_train_data() && !self.mission.train_data.valid {
            Err("the train data is not valid")
        } else if rule.needs_acknowledged_data()
            && session.is_some_and(|it| it.awaits_acknowledgement_of_kind())
        {
            Err("the RBC has not acknowledged the train data")
        } else if rule.needs_no_emergency_stop() && !self.emergency_stops.is_empty() {
            Err("an emergency stop is not revoked")
        } else if rule.needs_origin() && message.origin.is_none() {
            Err("its reference balise group is not known")
        } else {
            Ok(())
        }
    }
}
