//! Packets in plain numbers: metres from the reference, and km/h.

use etcs_subset026::*;
use etcs_units::{Distance, Gradient, Seconds, Speed};

pub(crate) const COUNTRY: u16 = 426;
/// The track is described this far.
const LINE_END: f64 = 20_000.0;

pub(crate) fn m(metres: f64) -> Distance {
    Distance::from_metres(metres)
}

pub(crate) fn kmh(kmh: f64) -> Speed {
    Speed::from_kmh(kmh)
}

pub(crate) fn secs(secs: f64) -> Seconds {
    Seconds::from_secs(secs)
}

pub(crate) fn group(id: u16) -> BaliseGroupId {
    BaliseGroupId::new(COUNTRY, id)
}

pub(crate) fn national() -> NationalValues {
    NationalValues {
        countries: vec![COUNTRY],
        on_sight_speed: kmh(40.0),
        release_speed: kmh(15.0),
        roll_away_distance: m(5.0),
        post_trip_distance: m(60.0),
        location_accuracy: m(1.0),
        ..NationalValues::default()
    }
}

/// With a danger point 50 m beyond, and the national release speed.
pub(crate) fn authority(end: f64) -> PacketBody {
    authority_with(end, |_| {})
}

pub(crate) fn authority_with(end: f64, change: impl FnOnce(&mut MovementAuthority)) -> PacketBody {
    let danger_point = Some(DangerPoint { beyond_end: m(50.0), release_speed: ReleaseSpeed::National });
    let mut authority = MovementAuthority { danger_point, ..MovementAuthority::to(m(end)) };
    change(&mut authority);
    PacketBody::MovementAuthority(authority)
}

pub(crate) fn described(
    authority: PacketBody,
    more: impl IntoIterator<Item = PacketBody>,
) -> Vec<PacketBody> {
    let mut packets: Vec<_> = [authority].into_iter().chain(more).collect();
    for fallback in [speeds(&[(0.0, 160.0)]), gradients(&[(0.0, 0.0)])] {
        if packets.iter().all(|packet| packet.number() != fallback.number()) {
            packets.push(fallback);
        }
    }
    packets
}

pub(crate) fn speeds(steps: &[(f64, f64)]) -> PacketBody {
    PacketBody::SpeedProfile(SpeedProfile::new(
        steps.iter().map(|&(at, speed)| (m(at), kmh(speed))),
        m(LINE_END),
    ))
}

pub(crate) fn gradients(steps: &[(f64, f64)]) -> PacketBody {
    let steps = steps.iter().map(|&(at, permille)| (m(at), Gradient::from_permille(permille)));
    PacketBody::GradientProfile(GradientProfile::new(steps, m(LINE_END)))
}

/// Each has an acknowledgement window of 200 m.
pub(crate) fn mode_areas(areas: &[(ProfileMode, f64, f64)]) -> PacketBody {
    let area = |&(mode, start, end)| ModeArea {
        start: m(start),
        end: m(end),
        mode,
        speed: None,
        acknowledgement_length: m(200.0),
        start_is_supervised_location: false,
    };
    PacketBody::ModeProfile(ModeProfile { areas: areas.iter().map(area).collect(), ..Default::default() })
}

pub(crate) fn on_sight(start: f64, end: f64) -> PacketBody {
    mode_areas(&[(ProfileMode::OnSight, start, end)])
}

/// Groups that are passed in their nominal direction, each placed to 1 m.
pub(crate) fn linking(reaction: Reaction, groups: &[(f64, u16)]) -> PacketBody {
    let link = |&(at, id)| Link {
        location: m(at),
        group: group(id),
        orientation: Direction::Nominal,
        reaction,
        accuracy: m(1.0),
    };
    PacketBody::Linking(Linking { links: groups.iter().map(link).collect(), ..Default::default() })
}

pub(super) fn contact(id: RbcId) -> RbcContact {
    RbcContact { id, ..RbcContact::default() }
}

pub(crate) fn session_order(rbc: RbcId, establish: bool) -> PacketBody {
    PacketBody::SessionOrder(SessionOrder { establish, rbc: contact(rbc) })
}
