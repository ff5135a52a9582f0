//! Keeps an authority within the size of one message, and tells how much of it is then not fully described.

use etcs_subset026::{GradientProfile, Packet, PacketBody, SpeedProfile, TrackMessage};
use etcs_units::Distance;

use super::VERSION;
use super::send::Content;
use super::track_description::{MOST_CONDITIONS, MOST_LINKS, fewer};

/// SUBSET-040 4.2.2.1.
const MOST_BYTES: usize = 500;

/// Gives how far before the end of authority the linking or the track conditions run out, if they may.
pub(super) fn fit((body, packets): &mut Content) -> Option<Distance> {
    let mut message =
        TrackMessage { body: body.clone(), packets: std::mem::take(packets), ..TrackMessage::default() };
    let (mut lacks_links, mut lacks_conditions) = (false, false);
    while message.encode(VERSION).is_ok_and(|data| data.len() > MOST_BYTES) {
        let mut any =
            |thin: fn(&mut PacketBody) -> bool| message.packets.iter_mut().any(|it| thin(&mut it.body));
        if any(drop_link) {
            lacks_links = true;
        } else if any(drop_condition) {
            lacks_conditions = true;
        } else if !(any(drop_gradient) | any(drop_speed)) {
            break;
        }
    }
    *packets = message.packets;
    let Some(Packet { body: PacketBody::MovementAuthority(authority), .. }) = packets.first() else {
        return None;
    };
    let ends = packets.iter().filter_map(|packet| match &packet.body {
        PacketBody::Linking(it) if lacks_links || it.links.len() == MOST_LINKS => {
            Some(it.links.last()?.location)
        }
        PacketBody::TrackConditions(it) if lacks_conditions || it.elements.len() == MOST_CONDITIONS => {
            Some(it.elements.last()?.end)
        }
        _ => None,
    });
    Some(authority.end_section.end - ends.reduce(Distance::min)?)
}

fn drop_link(packet: &mut PacketBody) -> bool {
    let PacketBody::Linking(linking) = packet else { return false };
    linking.links.len() > 1 && linking.links.pop().is_some()
}

fn drop_condition(packet: &mut PacketBody) -> bool {
    let PacketBody::TrackConditions(profile) = packet else { return false };
    profile.elements.len() > 1 && profile.elements.pop().is_some()
}

fn drop_gradient(packet: &mut PacketBody) -> bool {
    let PacketBody::GradientProfile(profile) = packet else { return false };
    let coarser = coarser(profile.changes.iter().map(|change| (change.location, change.gradient)));
    coarser.map(|(steps, end)| *profile = GradientProfile::new(steps, end)).is_some()
}

fn drop_speed(packet: &mut PacketBody) -> bool {
    let PacketBody::SpeedProfile(profile) = packet else { return false };
    let coarser = coarser(profile.changes.iter().map(|change| (change.location, change.speed)));
    coarser.map(|(steps, end)| *profile = SpeedProfile::new(steps, end)).is_some()
}

/// A profile's steps, at least one fewer, and its end.
fn coarser<T: Copy + PartialOrd>(
    mut changes: impl DoubleEndedIterator<Item = (Distance, Option<T>)>,
) -> Option<(Vec<(Distance, T)>, Distance)> {
    let (end, _) = changes.next_back()?;
    let steps = Vec::from_iter(changes.filter_map(|(start, value)| Some((start, value?))));
    let count = steps.len();
    (count > 2).then(|| (fewer(steps, end, count - 1), end))
}
