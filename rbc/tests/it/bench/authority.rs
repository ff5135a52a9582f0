//! What an authority says, in plain numbers.

use etcs_subset026::{Direction, Level, PacketBody, ReleaseSpeed, TrackBody, TrackMessage};
use etcs_units::Distance;

/// Identity, start, end and speed.
pub(crate) type Restriction = (u8, f64, f64, f64);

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
    /// Its length, where its timer starts, and the timer's seconds.
    pub overlap: Option<(f64, f64, f64)>,
    pub non_stopping: Vec<(f64, f64)>,
    pub restrictions: Vec<Restriction>,
    pub revoked: Vec<u8>,
    /// Identity, and its start unless it is protected.
    pub crossings: Vec<(u8, Option<f64>)>,
    /// The border, and the accepting RBC's NID_RBC.
    pub handover: Option<(f64, u16)>,
    pub level: Option<(Option<f64>, Level)>,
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
                    this.overlap = authority.overlap.map(|it| {
                        let start = at(authority.end_section.end - it.timer_start_before_end);
                        (it.beyond_end.metres(), start, it.timeout.secs())
                    });
                    let danger_point = authority.danger_point.unwrap();
                    (this.end, this.danger_point) =
                        (at(authority.end_section.end), danger_point.beyond_end.metres());
                    if let ReleaseSpeed::Fixed(speed) = danger_point.release_speed {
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
                PacketBody::TrackConditions(profile) => {
                    this.non_stopping =
                        profile.elements.iter().map(|it| (at(it.start), at(it.end))).collect();
                }
                PacketBody::Tsr(it) => {
                    this.restrictions.push((it.id, at(it.start), at(it.end), it.speed.kmh().round()))
                }
                PacketBody::TsrRevocation(id) => this.revoked.push(*id),
                PacketBody::LevelCrossing(it) => {
                    this.crossings.push((it.id, it.unprotected.map(|_| at(it.start))))
                }
                PacketBody::RbcTransition(it) => this.handover = Some((at(it.location), it.accepting.id.rbc)),
                PacketBody::LevelTransition(it) => {
                    this.level = Some((it.location.map(at), it.levels[0].level))
                }
                other => panic!("unexpected packet in an authority: {other:?}"),
            }
        }
        this
    }
}
