//! An authority as messages 3, 9 and 33.

use etcs_railway::{Layout, RouteId};
use etcs_subset026::{
    DangerPoint, ModeArea, ModeProfile, MovementAuthority, Packet, PacketBody, ProfileMode, ReleaseSpeed,
    Scale, TrackBody, Validity,
};
use etcs_units::{Acceleration, Distance, Seconds, Speed};

use super::send::Content;
use super::track_description::track_description;
use crate::authority::{Leg, on_sight_areas};
use crate::location::Location;
use crate::path::Stretch;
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

pub(super) fn whole(layout: &Layout, train: &Train) -> Option<Content> {
    let (authority, location) = (train.authority.as_ref()?, train.location.as_ref()?);
    let (body, origin) = if needs_shift(location) || location.lrbg_at > authority.end() {
        let rear = location.min_safe_front().min(authority.end()) - train.length_or_least();
        let back = Distance::from_metres((location.lrbg_at - rear).metres().ceil());
        let shift = if location.fix.nominal { -back } else { back };
        (TrackBody::ShiftedAuthority { scale: Scale::default(), shift }, location.lrbg_at - back)
    } else {
        (TrackBody::MovementAuthority, location.lrbg_at)
    };
    let described = Stretch { from: origin, to: authority.end() + authority.last().danger_point };
    let packets = std::iter::once(movement_authority(layout, authority.last(), origin))
        .chain(track_description(layout, location, described))
        .chain(mode_profile(&authority.legs, location, origin));
    Some((body, directed(location, packets)))
}

/// The authority without a route and all that follows it.
pub(super) fn shortening(layout: &Layout, train: &Train, route: RouteId) -> Option<Content> {
    let (authority, location) = (train.authority.as_ref()?, train.location.as_ref()?);
    let legs = &authority.legs[..authority.leg_of(route)?];
    let (last, origin) = (legs.last()?, location.lrbg_at);
    let packets =
        std::iter::once(movement_authority(layout, last, origin)).chain(mode_profile(legs, location, origin));
    (origin <= last.stretch.to).then(|| (TrackBody::ShortenAuthority, directed(location, packets)))
}

fn directed(location: &Location, packets: impl Iterator<Item = PacketBody>) -> Vec<Packet> {
    let direction = if location.fix.nominal { Validity::Nominal } else { Validity::Reverse };
    packets.map(|body| Packet { direction, body }).collect()
}

fn movement_authority(layout: &Layout, last: &Leg, origin: Distance) -> PacketBody {
    let release_speed = ReleaseSpeed::Fixed(release_speed(layout, last.danger_point));
    PacketBody::MovementAuthority(MovementAuthority {
        danger_point: Some(DangerPoint { beyond_end: last.danger_point, release_speed }),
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
