//! The packets that describe the track (3.7.3, 3.11, 3.12).

use etcs_proto::{Mode, TrackCondition as Shown};
use etcs_subset026::{
    self as language, CantDeficiency, PacketBody, SpeedCategory, SpeedChange, TrackConditionKind,
    TrainCategory, Tsr,
};
use etcs_supervision::{InhibitedBrake, PermittedBrakingDistance, Restriction};
use etcs_units::{Distance, Speed};

use super::Source;
use crate::Evc;
use crate::track::{Area, LineSpeed, Segment, TemporaryRestriction, Unprotected, Update};

impl Evc {
    /// Says whether the packet is one of these.
    pub(super) fn take_description(&mut self, packet: &PacketBody, origin: Distance, source: Source) -> bool {
        let category = self.train_category();
        let track = &mut self.track;
        match packet {
            PacketBody::Linking(linking) => self.take_linking(linking, origin),
            PacketBody::GradientProfile(profile) => {
                let changes = profile.changes.iter().map(|it| (origin + it.location, it.gradient));
                track.gradients.update(&continuous(changes));
            }
            PacketBody::SpeedProfile(profile) => {
                let changes =
                    profile.changes.iter().map(|it| (origin + it.location, line_speed(it, category)));
                track.speeds.update(&continuous(changes));
            }
            PacketBody::AxleLoadProfile(profile) => {
                let own = self.train_data_packet().axle_load;
                self.track.axle_load_speeds.update(&areas(profile, origin, |it| {
                    // 3.11.4.3
                    let speeds = it.speeds.iter().filter(|(category, _)| *category <= own);
                    let speed = speeds.fold(Speed::INFINITY, |lowest, &(_, speed)| lowest.min(speed));
                    (it.start, it.end, LineSpeed { speed, train_length_delay: it.train_length_delay })
                }));
            }
            PacketBody::RouteSuitability(profile) => {
                let train = self.train_data_packet();
                self.track.unsuitable.update(profile, origin, &train);
            }
            PacketBody::BrakingDistances(profile) => {
                track.braking_distances.update(&areas(profile, origin, |it| {
                    let (distance, gradient, with_service_brake) =
                        (it.braking_distance, it.gradient, it.by_service_brake);
                    (it.start, it.end, PermittedBrakingDistance { distance, gradient, with_service_brake })
                }))
            }
            PacketBody::TrackConditions(profile) => {
                track.conditions.update(&areas(profile, origin, |it| (it.start, it.end, condition(it.kind))));
                // 4.8.4
                if matches!(self.mode, Mode::Nl | Mode::Tr) {
                    track.conditions.forget_advice();
                }
            }
            PacketBody::TractionChange(change) => {
                track.conditions.change_traction_at(origin + change.location, &change.traction);
            }
            PacketBody::Adhesion(adhesion) => {
                let area = Segment { start: origin + adhesion.start, end: origin + adhesion.end, value: () };
                let segments = Vec::from_iter(adhesion.slippery.then_some(area));
                track.slippery.update(&Update { from: area.start, segments });
            }
            PacketBody::Tsr(tsr) => self.take_restriction(tsr, origin, source),
            PacketBody::DefaultGradient(gradient) => track.default_gradient = Some(*gradient),
            PacketBody::LevelCrossing(crossing) => {
                let order = crossing.unprotected.as_ref().map(|it| Unprotected {
                    start: origin + crossing.start,
                    end: origin + crossing.end,
                    speed: it.speed,
                    stopping_area: it.stopping_area,
                });
                self.store_crossing(crossing.id, order, self.is_unlinked(source));
            }
            PacketBody::ReversingArea(area) => {
                track.reversing.reference = origin + area.end;
                track.reversing.area =
                    Some(Segment { start: origin + area.start, end: origin + area.end, value: () });
            }
            PacketBody::ReversingSupervision(it) => track.reversing.limits = Some((it.distance, it.speed)),
            PacketBody::RbcTransition(order) => {
                self.announce_handover(&order.accepting, origin + order.location)
            }
            _ => return false,
        }
        self.monitor.replan();
        true
    }

    fn is_unlinked(&self, source: Source) -> bool {
        matches!(source, Source::Balise(group) if self.position.lrbg().is_none_or(|lrbg| lrbg.id != group))
    }

    fn take_restriction(&mut self, tsr: &Tsr, origin: Distance, source: Source) {
        let id = Some(tsr.id).filter(|&id| id != Tsr::NOT_REVOCABLE);
        if let Some(id) = id {
            if self.track.refuses_revocable_restrictions && matches!(source, Source::Balise(_)) {
                return;
            }
            self.track.revoke_restriction(id);
        }
        let restriction = Restriction {
            start: origin + tsr.start,
            end: origin + tsr.end,
            speed: tsr.speed,
            train_length_delay: tsr.train_length_delay,
            temporary: true,
        };
        let length = self.position.front().estimated - self.rear().estimated;
        let unlinked = self.is_unlinked(source).then(|| {
            [tsr.start, tsr.end + length]
                .map(|run| self.position.lack_of_doubt(self.national.location_accuracy, run))
        });
        // One that cannot be revoked is an additional one (3.11.5.9), but a mere repetition adds nothing.
        let (stored, new) =
            (&mut self.track.temporary_restrictions, TemporaryRestriction { id, restriction, unlinked });
        if !stored.contains(&new) {
            stored.push(new);
        }
    }
}

/// 3.6.3.2.2: each value holds up to the next change, and `None` ends the profile.
fn continuous<T>(changes: impl Iterator<Item = (Distance, Option<T>)> + Clone) -> Update<T> {
    let from = changes.clone().next().map_or(Distance::INFINITY, |(start, _)| start);
    let ends = changes.clone().skip(1).map(|(end, _)| end).chain([Distance::INFINITY]);
    let segments =
        changes.zip(ends).map_while(|((start, value), end)| Some(Segment { start, end, value: value? }));
    Update { from, segments: segments.collect() }
}

/// 3.6.3.2.4 and 3.7.3.2
fn areas<E, T>(
    profile: &language::Profile<E>,
    origin: Distance,
    area: impl Fn(&E) -> (Distance, Distance, T),
) -> Update<T> {
    let placed = |(start, end, value)| Segment { start: origin + start, end: origin + end, value };
    let segments: Vec<_> = profile.elements.iter().map(area).map(placed).collect();
    let from =
        segments.first().map_or(origin + profile.initial_state_from.unwrap_or_default(), |it| it.start);
    Update { from, segments }
}

/// The speed for this train's categories (3.11.3.2.3, 3.11.3.2.6).
fn line_speed(
    change: &SpeedChange,
    (category, own_cant): (TrainCategory, CantDeficiency),
) -> Option<LineSpeed> {
    let speed_of = |wanted| change.categories.iter().find(|it| it.category == wanted).map(|it| it.speed);
    let cants = change.categories.iter().filter_map(|it| match it.category {
        SpeedCategory::CantDeficiency(cant) if cant <= own_cant => Some((cant, it.speed)),
        _ => None,
    });
    let basic = change.speed?;
    let for_cant = cants.max_by_key(|&(cant, _)| cant).map_or(basic, |(_, speed)| speed);
    let speed = speed_of(SpeedCategory::Replacing(category)).unwrap_or(for_cant);
    let speed = speed.min(speed_of(SpeedCategory::Additional(category)).unwrap_or(Speed::INFINITY));
    Some(LineSpeed { speed, train_length_delay: change.train_length_delay })
}

fn condition(kind: TrackConditionKind) -> Area {
    use {InhibitedBrake::*, TrackConditionKind::*};
    let (shown, inhibits) = match kind {
        NonStopping => (Shown::NonStoppingArea, None),
        TunnelStopping => (Shown::TunnelStoppingArea, None),
        SoundHorn => (Shown::SoundHorn, None),
        LowerPantograph => (Shown::LowerPantograph, Some(Regenerative)),
        MainSwitchOff => (Shown::NeutralSection, Some(Regenerative)),
        RadioHole => (Shown::RadioHole, None),
        AirTightness => (Shown::AirTightness, None),
        NoRegenerativeBrake => (Shown::NoRegenerativeBrake, Some(Regenerative)),
        NoEddyCurrentServiceBrake => (Shown::NoEddyCurrentBrake, Some(EddyCurrentForService)),
        NoEddyCurrentEmergencyBrake => (Shown::NoEddyCurrentBrake, Some(EddyCurrentForEmergency)),
        NoMagneticShoeBrake => (Shown::NoMagneticShoeBrake, Some(MagneticShoe)),
    };
    Area::new(shown, inhibits)
}
