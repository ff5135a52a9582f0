//! Events between a unit and an RBC.

use etcs_proto::RadioFrame;
use etcs_proto::radio_frame::Kind;
use etcs_subset026::{
    PacketBody, ProfileMode, TrackBody, TrackMessage, TrainBody, TrainMessage, TrainPacket, Version,
};

use super::Timeline;
use crate::event::Happening;

pub(super) fn note_sent(unit: &str, frame: &RadioFrame, timeline: &mut Timeline) {
    let message = match frame.kind() {
        Kind::Disconnect => return timeline.add(Happening::Disconnects, &[unit]).clear(),
        Kind::Data => TrainMessage::decode(&frame.data, Version::V2_1).ok(),
        _ => None,
    };
    let Some(message) = message else { return };
    if message.packets.iter().any(|packet| matches!(packet, TrainPacket::Error(_))) {
        timeline.add(Happening::ErrorReport, &[unit]);
    }
    let happening = match message.body {
        TrainBody::EndOfMission => Happening::EndsMission,
        TrainBody::TrackAheadFreeGranted => Happening::TrackAheadFree,
        TrainBody::ShorteningGranted { .. } => Happening::Shortens,
        TrainBody::ShorteningRejected { .. } => Happening::KeepsAuthority,
        _ => return,
    };
    timeline.add(happening, &[unit]);
}

pub(super) fn note_received(unit: &str, frame: &RadioFrame, timeline: &mut Timeline) {
    match frame.kind() {
        Kind::Connected => timeline.add(Happening::Connects, &[unit]).clear(),
        Kind::Lost | Kind::Disconnect => timeline.add(Happening::LosesConnection, &[unit]).clear(),
        Kind::Data => {
            if let Ok(message) = TrackMessage::decode(&frame.data, Version::V2_1) {
                note_message(unit, &message, timeline);
            }
        }
        Kind::Connect => {}
    }
}

fn note_message(unit: &str, message: &TrackMessage, timeline: &mut Timeline) {
    let mut authority = Happening::FullAuthority;
    for packet in &message.packets {
        match &packet.body {
            PacketBody::ModeProfile(profile)
                if profile.areas.iter().any(|it| it.mode == ProfileMode::OnSight) =>
            {
                authority = Happening::OnSightAuthority;
            }
            PacketBody::Tsr(restriction) => {
                timeline.add(Happening::GetsRestriction, &[unit, &format!("{:.0}", restriction.speed.kmh())]);
            }
            PacketBody::TsrRevocation(_) => timeline.add(Happening::LosesRestriction, &[unit]).clear(),
            _ => {}
        }
    }
    let happening = match message.body {
        TrackBody::MovementAuthority | TrackBody::ShiftedAuthority { .. } => authority,
        TrackBody::ShortenAuthority => Happening::AskedToShorten,
        TrackBody::ConditionalEmergencyStop { .. } => Happening::ConditionalStop,
        TrackBody::UnconditionalEmergencyStop { .. } => Happening::UnconditionalStop,
        TrackBody::EmergencyStopRevoked { .. } => Happening::StopRevoked,
        TrackBody::TrackAheadFreeRequest { .. } => Happening::AskedTrackAheadFree,
        TrackBody::ShuntingAuthorised { .. } => Happening::ShuntingGranted,
        TrackBody::ShuntingRefused { .. } => Happening::ShuntingRefused,
        _ => return,
    };
    timeline.add(happening, &[unit]);
}
