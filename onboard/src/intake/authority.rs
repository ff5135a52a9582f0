//! Packets 15, 80 and 49: a new authority, or a request to shorten the present one (3.8.5, 3.8.6).

use etcs_proto::Mode;
use etcs_subset026::{
    self as language, BaliseGroupId, MovementAuthority, PacketBody, ProfileMode, TrackBody,
};
use etcs_supervision::ReleaseSpeed;
use etcs_units::{Distance, Speed, Tick};

use super::acceptance::Rule;
use super::{Message, Source};
use crate::Evc;
use crate::radio::Outgoing;
use crate::track::{
    Authority, Margin, ModeArea, Permission, Profile, Progress, Segment, TimedSection, Timer,
};

impl Evc {
    pub(super) fn offer_authority(
        &mut self,
        packet: &MovementAuthority,
        origin: Distance,
        message: &Message,
    ) {
        let permission = Permission {
            authority: authority(packet, origin, message.sent),
            mode_areas: mode_areas(message, origin),
            shunting_groups: shunting_groups(message),
        };
        match (&message.body, message.source) {
            (Some(body @ TrackBody::ShortenAuthority), Source::Rbc(rbc, request)) => {
                if self.admits(Rule::of_message(body), message).is_ok() {
                    let Authority { end, .. } = permission.authority;
                    let reach = permission.authority.reach();
                    let granted = self.monitor.supervisor().can_stop_at(end, reach, &self.motion())
                        && self.take_authority(&permission);
                    self.radio.send_to(rbc, Outgoing::Shortening { request, granted });
                }
            }
            _ => {
                let shortens =
                    self.track.authority.as_ref().is_some_and(|it| permission.authority.shortens(it));
                if self.take_authority(&permission) && shortens {
                    // A shorter authority deletes only what was stored before its own message.
                    let reach = permission.authority.reach() - origin;
                    for packet in message.packets.iter().filter(|it| is_cut_at(reach, it)) {
                        self.take_packet(packet, message);
                    }
                }
            }
        }
        self.monitor.replan();
    }
}

/// Whether a shortening to this distance from the reference can delete some of the packet (A.3.4).
fn is_cut_at(reach: Distance, packet: &PacketBody) -> bool {
    use PacketBody::*;
    match packet {
        Linking(_) | SpeedProfile(_) | GradientProfile(_) | AxleLoadProfile(_) | BrakingDistances(_) => true,
        TrackConditions(_) | TractionChange(_) | RouteSuitability(_) => true,
        RbcTransition(_) | ReversingArea(_) => true,
        NationalValues(values) => values.valid_from > Some(reach),
        PlainText(text) => text.display.start > Some(reach),
        FixedText(text) => text.display.start > Some(reach),
        _ => false,
    }
}

fn authority(packet: &MovementAuthority, origin: Distance, sent: Tick) -> Authority {
    let end = origin + packet.end_section.end;
    let sections = || packet.sections.iter().chain([&packet.end_section]);
    let starts = [origin].into_iter().chain(sections().map(|section| origin + section.end));
    let timed = sections().zip(starts).filter_map(|(section, start)| {
        let timer = section.timer.as_ref()?;
        Some(TimedSection {
            start,
            timer_stop: start + timer.stop_after_section_start,
            expires: sent + timer.timeout,
        })
    });
    let timer = |before_end, lasts| Timer { from: end - before_end, lasts, started: None };
    let margin =
        |beyond_end, speed| Margin { place: end + beyond_end, release_speed: Some(release_speed(speed)) };
    Authority {
        end,
        limit: (packet.target_speed > Speed::ZERO)
            .then(|| (packet.target_speed, sent + packet.target_speed_timeout)),
        timed_sections: timed.collect(),
        end_timer: packet.end_timer.as_ref().map(|it| timer(it.start_before_end, it.timeout)),
        danger_point: packet.danger_point.as_ref().map(|it| margin(it.beyond_end, it.release_speed)),
        overlap: (packet.overlap.as_ref()).map(|it| {
            (margin(it.beyond_end, it.release_speed), timer(it.timer_start_before_end, it.timeout))
        }),
    }
}

fn release_speed(speed: language::ReleaseSpeed) -> ReleaseSpeed {
    match speed {
        language::ReleaseSpeed::Fixed(speed) => ReleaseSpeed::Fixed(speed),
        language::ReleaseSpeed::Calculated => ReleaseSpeed::Calculated,
        language::ReleaseSpeed::National => ReleaseSpeed::National,
    }
}

fn mode_areas(message: &Message, origin: Distance) -> Profile<ModeArea> {
    let areas = message.packets.iter().find_map(|packet| match packet {
        PacketBody::ModeProfile(profile) => Some(&profile.areas),
        _ => None,
    });
    let segment = |area: &language::ModeArea| {
        let (mode, end) = match area.mode {
            ProfileMode::OnSight => (Mode::Os, area.end),
            ProfileMode::LimitedSupervision => (Mode::Ls, area.end),
            ProfileMode::Shunting => (Mode::Sh, Distance::INFINITY),
        };
        let value = ModeArea {
            mode,
            speed: area.speed,
            window: area.acknowledgement_length,
            start_is_supervised_location: area.start_is_supervised_location,
            progress: Progress::Ahead,
        };
        Segment { start: origin + area.start, end: origin + end, value }
    };
    Profile(areas.into_iter().flatten().map(segment).collect())
}

pub(super) fn shunting_groups(message: &Message) -> Option<Vec<BaliseGroupId>> {
    message.packets.iter().find_map(|packet| match packet {
        PacketBody::ShuntingBalises(groups) => Some(groups.clone()),
        _ => None,
    })
}
