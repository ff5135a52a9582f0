//! An authority as messages 3, 9 and 33.

use etcs_railway::{Layout, RouteId};
use etcs_subset026::{
    DangerPoint, LevelTransition, ModeArea, ModeProfile, MovementAuthority, Overlap, Packet, PacketBody,
    ProfileMode, RbcTransition, ReleaseSpeed, Scale, TrackBody, Validity,
};
use etcs_units::{Acceleration, Distance, Seconds, Speed};

use super::send::Content;
use super::track_description::Description;
use crate::authority::{Authority, Leg, Scene, on_sight_areas};
use crate::handover::Outbound;
use crate::location::{Fix, Location};
use crate::path::{SAME_PLACE, Stretch};
use crate::train::Train;

/// L_ACKMAMODE: how far before an On Sight area the driver is asked to acknowledge it.
const ACKNOWLEDGEMENT_WINDOW: Distance = Distance::from_metres(300.0);
/// The brake that a release speed must allow for: how soon it bites and how hard.
const BRAKE_DELAY: Seconds = Seconds::from_secs(1.5);
const BRAKING: Acceleration = Acceleration::from_mps2(0.7);
const LOWEST_RELEASE_SPEED: Speed = Speed::from_kmh(5.0);

/// Distances in a message cannot be negative, so an LRBG ahead of the front end is no reference (SUBSET-026 3.6.3.2.5).
pub(crate) fn needs_shift(location: &Location) -> bool {
    location.lrbg_at > location.front()
}

/// What a message's distances are from, so that `back` is not behind it: its place, D_REF and Q_DIR.
pub(super) fn reference(location: &Location, back: Distance) -> (Distance, Distance, Validity) {
    let Fix { nominal, is_oriented, .. } = location.fix;
    let back = Distance::from_metres((location.lrbg_at - back).metres().ceil().max(0.0));
    let direction = match (is_oriented, nominal) {
        (false, _) => Validity::Both,
        (true, true) => Validity::Nominal,
        (true, false) => Validity::Reverse,
    };
    (location.lrbg_at - back, if direction == Validity::Reverse { back } else { -back }, direction)
}

pub(super) fn whole(scene: Scene<'_>, train: &Train) -> Option<Content> {
    let (end, location) = (train.authority.as_ref()?.end_in_force(), train.location.as_ref()?);
    let lrbg = location.lrbg_at;
    let (body, origin) = if needs_shift(location) || lrbg > end || train.restrictions.any_behind(lrbg) {
        let (origin, shift, _) =
            reference(location, location.min_safe_front().min(end) - train.length_or_least());
        (TrackBody::ShiftedAuthority { scale: Scale::default(), shift }, origin)
    } else {
        (TrackBody::MovementAuthority, lrbg)
    };
    Some((body, directed(location, authority_packets(scene, train, origin)?)))
}

/// The authority and all that goes with it, for the train or for the RBC that still supervises it.
pub(crate) fn authority_packets(
    scene: Scene<'_>,
    train: &Train,
    origin: Distance,
) -> Option<Vec<PacketBody>> {
    let layout = scene.layout;
    let (authority, location) = (train.authority.as_ref()?, train.location.as_ref()?);
    let legs = up_to(train, authority.end_in_force())?;
    let last = legs.last()?;
    let beyond = train.beyond_border().filter(|&(border, _)| last.stretch.to > border);
    let own = Stretch { from: origin, to: beyond.map_or(last.supervised_location(), |(border, _)| border) };
    let mut description = Description::of(layout, location, own);
    let level_change = scene.level_change(train, own.to.min(last.stretch.to));
    let mut level = level_change.map(|(at, level)| Layout::level_order(level, Some(at.max(origin) - origin)));
    let mut handover = None;
    if let (Some((border, information)), Some(outbound)) = (beyond, &train.outbound) {
        let location = border.max(origin) - origin;
        description.append(border - origin, &information.packets);
        let accepting = layout.rbc_contact(outbound.peer());
        handover =
            Some(PacketBody::RbcTransition(RbcTransition { scale: Scale::default(), location, accepting }));
        level = level.or(information.packets.iter().find_map(|packet| {
            let PacketBody::LevelTransition(order) = packet else { return None };
            let location = Some(location + order.location?);
            Some(PacketBody::LevelTransition(LevelTransition { location, ..order.clone() }))
        }));
    }
    // An order for the present level is what takes an announcement back (SUBSET-026 5.10.1.6).
    let takes_back = train.is_level_announced && train.inbound.is_none();
    let level = level.or(takes_back.then(|| Layout::level_order(train.level, None)));
    let packets = std::iter::once(movement_authority(layout, last, origin))
        .chain(description.packets(last.supervised_location() - origin))
        .chain(mode_profile(&legs, location, origin))
        .chain(train.restrictions.packets(origin))
        .chain(train.notices.packets(origin));
    Some(packets.chain(level).chain(handover).collect())
}

/// The legs of an authority that ends at a place, or where a stop or a level crossing ends it sooner.
fn up_to(train: &Train, end: Distance) -> Option<Vec<Leg>> {
    let authority @ Authority { legs, hold, .. } = train.authority.as_ref()?;
    let end = end.min(authority.end_in_force());
    let before = legs.iter().take_while(|leg| leg.stretch.to < end).count().min(legs.len() - 1);
    let mut last = if legs[before].stretch.to > end { legs[before].ending_at(end) } else { legs[before] };
    if let Some(hold) = hold.filter(|hold| hold.end == end) {
        let is_at_board = legs[before].stretch.to <= end;
        let room = hold.road - last.stretch.to;
        (last.danger_point, last.overlap) =
            (if is_at_board { last.danger_point.min(room) } else { room }, None);
    }
    let crosses = legs[..before].iter().any(|leg| leg.is_exit);
    if !crosses && train.outbound.as_ref().is_some_and(Outbound::may_be_ordered) {
        // The EVC forgets the order to change RBC only if the border lies beyond all that it supervises (A.3.4).
        (last.danger_point, last.overlap) =
            ((last.danger_point - SAME_PLACE * 2.0).max(Distance::ZERO), None);
    }
    Some(legs[..before].iter().copied().chain([last]).collect())
}

/// The authority without a route and all that follows it.
pub(super) fn shortening(layout: &Layout, train: &Train, route: RouteId) -> Option<Content> {
    let authority = train.authority.as_ref()?;
    let end = authority.legs[..authority.leg_of(route)?].last()?.stretch.to;
    request_to_shorten(layout, train.location.as_ref()?, &up_to(train, end)?)
}

pub(super) fn shortening_for_neighbour(layout: &Layout, train: &Train) -> Option<Content> {
    let (border, ending) = (train.beyond_border()?.0, train.outbound.as_ref()?.proposal()?);
    let mut legs = up_to(train, border + ending.end)?;
    if let Some(last) = legs.last_mut().filter(|leg| leg.stretch.to >= border + ending.end) {
        last.danger_point = ending.danger_point;
    }
    request_to_shorten(layout, train.location.as_ref()?, &legs)
}

fn request_to_shorten(layout: &Layout, location: &Location, legs: &[Leg]) -> Option<Content> {
    let (last, origin) = (legs.last()?, location.lrbg_at);
    let packets =
        std::iter::once(movement_authority(layout, last, origin)).chain(mode_profile(legs, location, origin));
    (origin <= last.stretch.to).then(|| (TrackBody::ShortenAuthority, directed(location, packets)))
}

pub(super) fn directed(location: &Location, packets: impl IntoIterator<Item = PacketBody>) -> Vec<Packet> {
    let (_, _, direction) = reference(location, location.lrbg_at);
    packets.into_iter().map(|body| Packet { direction, body }).collect()
}

pub(crate) fn movement_authority(layout: &Layout, last: &Leg, origin: Distance) -> PacketBody {
    let release = |room| ReleaseSpeed::Fixed(release_speed(layout, room));
    PacketBody::MovementAuthority(MovementAuthority {
        danger_point: Some(DangerPoint {
            beyond_end: last.danger_point,
            release_speed: release(last.danger_point),
        }),
        overlap: last
            .overlap
            .map(|overlap| Overlap { release_speed: release(overlap.beyond_end), ..overlap }),
        ..MovementAuthority::to(last.stretch.to - origin)
    })
}

/// V_NVREL, or less where a train braked at its end of authority would not stop by the danger point.
fn release_speed(layout: &Layout, danger_point: Distance) -> Speed {
    let lag = (BRAKING * BRAKE_DELAY).mps();
    let stoppable = Speed::from_mps((lag * lag + 2.0 * BRAKING.mps2() * danger_point.metres()).sqrt() - lag);
    stoppable.clamp(LOWEST_RELEASE_SPEED, layout.national_values.v_nvrel)
}

fn mode_profile(legs: &[Leg], location: &Location, origin: Distance) -> Option<PacketBody> {
    let area = |area: Stretch| ModeArea {
        start: area.from.max(origin) - origin,
        end: area.to - origin,
        mode: ProfileMode::OnSight,
        speed: None,
        acknowledgement_length: ACKNOWLEDGEMENT_WINDOW,
        start_is_supervised_location: false,
    };
    let areas: Vec<_> = on_sight_areas(legs, location.min_safe_front().max(origin)).map(area).collect();
    (!areas.is_empty()).then(|| PacketBody::ModeProfile(ModeProfile { scale: Scale::default(), areas }))
}
