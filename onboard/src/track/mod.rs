//! What the EVC holds about the line ahead (3.7).

mod authority;
mod conditions;
mod crossings;
mod mode_areas;
mod profile;
mod stopping;
mod suitability;

use etcs_subset026::BaliseGroupId;
use etcs_supervision::{PermittedBrakingDistance, Restriction};
use etcs_units::{Distance, Gradient, Speed};

pub(crate) use authority::{Authority, Margin, TimedSection, Timer};
pub(crate) use conditions::Area;
pub(crate) use crossings::Unprotected;
pub(crate) use mode_areas::{ModeArea, Progress};
pub(crate) use profile::{Profile, ROUNDING, Segment, Update};

use crate::Evc;
use crate::balises::Linking;
use crate::modes::SHUNTING;
use crate::national::ValueSet;
use authority::Lapse;

/// A.3.1: how far behind the min safe rear end stored information is kept.
const KEPT_BEHIND: Distance = Distance::from_metres(300.0);

/// One element of the static speed profile, or of the axle load speed profile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineSpeed {
    pub(crate) speed: Speed,
    pub(crate) train_length_delay: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TemporaryRestriction {
    /// NID_TSR. One without cannot be revoked.
    pub(crate) id: Option<u8>,
    pub(crate) restriction: Restriction,
    /// Set while its place rests on an unlinked group: how much less sure its start and its end are than the
    /// train's confidence interval says (3.6.4.7.1).
    pub(crate) unlinked: Option<[Distance; 2]>,
}

impl TemporaryRestriction {
    pub(crate) fn supervised(&self) -> Restriction {
        let ([before, after], it) = (self.unlinked.unwrap_or_default(), self.restriction);
        Restriction { start: it.start - before, end: it.end + after, ..it }
    }
}

/// An authority with what belongs to it.
#[derive(Clone, Debug)]
pub(crate) struct Permission {
    pub(crate) authority: Authority,
    pub(crate) mode_areas: Profile<ModeArea>,
    pub(crate) shunting_groups: Option<Vec<BaliseGroupId>>,
}

/// 3.15.4
#[derive(Debug, Default)]
pub(crate) struct Reversing {
    pub(crate) area: Option<Segment<()>>,
    /// The end of the area as it was given, which stays when the area is cut (3.15.4.2.1).
    pub(crate) reference: Distance,
    /// How far back from the reference, and how fast.
    pub(crate) limits: Option<(Distance, Speed)>,
}

impl Reversing {
    pub(crate) fn permits(&self, front: Distance) -> bool {
        self.limits.is_some() && self.area.is_some_and(|area| area.contains(front))
    }

    pub(crate) fn distance_left(&self, front: Distance) -> Option<Distance> {
        self.area.and(self.limits).map(|(distance, _)| front - self.reference + distance)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Description {
    pub(crate) authority: Option<Authority>,
    pub(crate) mode_areas: Profile<ModeArea>,
    pub(crate) linking: Linking,
    pub(crate) speeds: Profile<LineSpeed>,
    pub(crate) axle_load_speeds: Profile<LineSpeed>,
    pub(crate) gradients: Profile<Gradient>,
    pub(crate) braking_distances: Profile<PermittedBrakingDistance>,
    pub(crate) crossings: Vec<crossings::Crossing>,
    pub(crate) unsuitable: suitability::Unsuitable,
    pub(crate) temporary_restrictions: Vec<TemporaryRestriction>,
    pub(crate) default_gradient: Option<Gradient>,
    /// 3.11.5.12: from balises.
    pub(crate) refuses_revocable_restrictions: bool,
    pub(crate) slippery: Profile<()>,
    pub(crate) slippery_for_driver: bool,
    pub(crate) conditions: conditions::TrackConditions,
    pub(crate) reversing: Reversing,
    /// Where the driver is to be asked whether the track ahead is free.
    pub(crate) track_ahead_free: Option<Segment<()>>,
    pub(crate) next_national_values: Option<(Distance, Box<ValueSet>)>,
}

impl Description {
    /// The end of authority, or a place short of it that may not be passed: a level crossing, an unsuitable route.
    pub(crate) fn end_to_trip_at(&self) -> Option<Distance> {
        let closed = self.crossings.iter().filter(|crossing| crossing.passable_from.is_none());
        let stops = closed.map(|crossing| crossing.order.start).chain(self.unsuitable.places());
        Some(stops.fold(self.authority.as_ref()?.end, Distance::min))
    }

    /// From where both the speed and the gradient are known.
    pub(crate) fn described_from(&self) -> Option<Distance> {
        Some(self.speeds.start()?.max(self.gradients.start()?))
    }

    pub(crate) fn forget_authority(&mut self) {
        self.authority = None;
        self.mode_areas.clear();
        self.linking = Linking::default();
        self.speeds.clear();
        self.axle_load_speeds.clear();
        self.unsuitable = Default::default();
        self.gradients.clear();
        self.braking_distances.clear();
        self.crossings.clear();
    }

    pub(crate) fn begin_at(&mut self, place: Distance) {
        self.speeds.begin_at(place);
        self.axle_load_speeds.begin_at(place);
        self.gradients.begin_at(place);
        self.braking_distances.begin_at(place);
        self.slippery.begin_at(place);
    }

    pub(crate) fn forget_temporary_restrictions(&mut self) {
        self.temporary_restrictions.clear();
        self.default_gradient = None;
    }

    /// 3.6.4.3 b): what an unlinked group has placed shifts with the train, once. Then it refers to the new LRBG.
    pub(crate) fn relocate(&mut self, shift: Distance) {
        for it in &mut self.temporary_restrictions {
            if it.unlinked.take().is_some() {
                it.restriction.start += shift;
                it.restriction.end += shift;
            }
        }
        self.crossings.iter_mut().for_each(|crossing| crossing.relocate(shift));
    }

    pub(crate) fn revoke_restriction(&mut self, id: u8) {
        self.temporary_restrictions.retain(|it| it.id != Some(id));
    }
}

impl Evc {
    /// Takes a new authority, unless the track is not described all the way (3.7.2.3).
    pub(crate) fn take_authority(&mut self, permission: &Permission) -> bool {
        let (front, reach) = (self.position.front(), permission.authority.reach());
        let covered = self.track.speeds.covers(front.estimated, reach)
            && self.track.gradients.covers(front.estimated, reach);
        if !covered {
            self.remark("authority rejected: the speed and gradient profiles do not cover it");
            return false;
        }
        let (mut authority, former) = (permission.authority.clone(), self.track.authority.take());
        authority.take_over_timers(former.as_ref(), front);
        if former.is_some_and(|former| authority.shortens(&former)) {
            self.cut_track(reach);
        }
        self.track.authority = Some(authority);
        self.track.mode_areas = permission.mode_areas.clone();
        self.shunting.groups.clone_from(&permission.shunting_groups);
        self.radio.requests.settle();
        true
    }

    /// Deletes what lies beyond a place that the train may no longer pass (A.3.4).
    pub(crate) fn cut_track(&mut self, at: Distance) {
        let track = &mut self.track;
        track.linking.cut(at);
        track.speeds.cut(at);
        track.axle_load_speeds.cut(at);
        track.unsuitable.cut(at);
        track.gradients.cut(at);
        track.braking_distances.cut(at);
        track.conditions.cut(at);
        track.mode_areas.0.retain(|area| area.start <= at);
        track.next_national_values.take_if(|(from, _)| *from > at);
        track.reversing.area.take_if(|area| area.start > at);
        track.reversing.area.iter_mut().for_each(|area| area.end = area.end.min(at));
        if !SHUNTING.has(self.mode) {
            self.shunting.groups = None;
        }
        self.texts.cut(at);
        self.radio.cut(at);
        self.monitor.replan();
    }

    /// A.3.4.1.3 [11]
    pub(crate) fn withdraw_authority_to_train(&mut self) {
        let front = self.position.front();
        if let Some(authority) = &mut self.track.authority {
            let margin = Margin { place: front.max.min(authority.reach()), release_speed: None };
            *authority = Authority::ending_at(front.estimated.min(authority.end), Some(margin));
            self.radio.requests.note_deletion();
            self.remark("authority withdrawn to the train");
            self.clock.run_on();
        }
        self.cut_track(front.max);
    }

    pub(crate) fn watch_track(&mut self) {
        let (front, standstill) = (self.position.front(), self.position.is_standstill());
        if let Some(authority) = &mut self.track.authority
            && let Some(lapse) = authority.run_timers(&self.clock, front, standstill)
        {
            let reach = authority.reach();
            self.apply_lapse(lapse, reach);
        }
        if let Some((_, values)) =
            self.track.next_national_values.take_if(|(from, _)| front.estimated >= *from)
        {
            self.apply_national_values(*values);
        }
        self.track.track_ahead_free.take_if(|request| front.estimated > request.end);
        if let Some(request) = self.track.track_ahead_free.as_mut().filter(|it| front.estimated >= it.start) {
            // A.3.5: a train that is put back is still asked.
            request.start = -Distance::INFINITY;
        }
        self.track.mode_areas.follow(front);
        let rear = self.rear();
        if self.track.conditions.watch(&self.clock, front, rear, self.position.speed()) {
            self.monitor.replan();
            // Behind a radio hole the silence counts again.
            self.clock.run_on();
        }
        self.watch_crossings();
    }

    fn apply_lapse(&mut self, lapse: Lapse, reach: Distance) {
        self.remark(match lapse {
            Lapse::Section => "section timer has run out",
            Lapse::EndSection => "end section timer has run out",
            Lapse::Overlap => "overlap has lapsed",
            Lapse::LimitSpeed => "the speed at the limit of authority has lapsed",
        });
        if let Lapse::EndSection = lapse {
            self.withdraw_authority_to_train();
        } else {
            self.cut_track(reach);
            self.radio.requests.note_deletion();
            self.clock.run_on();
        }
    }

    pub(crate) fn forget_track_behind(&mut self) {
        let place = self.rear().min - KEPT_BEHIND;
        let track = &mut self.track;
        track.speeds.forget_behind(place);
        track.axle_load_speeds.forget_behind(place);
        track.gradients.forget_behind(place);
        track.braking_distances.forget_behind(place);
        track.slippery.forget_behind(place);
        track.crossings.retain(|crossing| crossing.order.end >= place);
        track.temporary_restrictions.retain(|it| it.restriction.end >= place);
    }

    /// 4.4.9.1.4
    pub(crate) fn is_described_to_the_rear(&self) -> bool {
        self.track.described_from().is_some_and(|from| from <= self.rear().estimated)
    }
}
