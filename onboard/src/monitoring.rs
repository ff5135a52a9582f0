//! Gives speed and distance monitoring (3.13) what holds in the present mode.

use etcs_proto::Mode::{self, *};
use etcs_subset026::NationalValues;
use etcs_supervision::{
    Commands, Monitoring, Motion, ReferenceGroup, Restriction, Slope, Stretch, Supervision, Supervisor,
    TemporaryStop, Track, Train, speed_inaccuracy,
};
use etcs_units::{Distance, Speed};

use crate::Evc;
use crate::modes::{Modes, WITH_AUTHORITY};
use crate::national::for_monitoring;
use crate::texts::Cause;
use crate::track::{Progress, Segment};

/// The modes with speed monitoring (4.5.2).
const MONITORED: Modes = WITH_AUTHORITY.and(&[Sr, Sh, Un, Rv]);

#[derive(Debug)]
pub(crate) struct Monitor {
    supervisor: Supervisor,
    /// Something that the curves depend on may have changed.
    stale: bool,
    ceiling: Option<Speed>,
    /// The nearest end or limit of authority, temporary or not, and the speed there.
    end: Option<(Distance, Speed)>,
    /// Absent in a mode without speed monitoring.
    pub(crate) supervision: Option<Supervision>,
    pub(crate) targets_met: u32,
}

impl Monitor {
    pub(crate) fn new(train: Train, national: &NationalValues) -> Self {
        let supervisor = Supervisor::new(train, for_monitoring(national));
        Self { supervisor, stale: true, ceiling: None, end: None, supervision: None, targets_met: 0 }
    }

    pub(crate) fn set_train(&mut self, train: Train) {
        self.supervisor.set_train(train);
        self.replan();
    }

    pub(crate) fn set_national_values(&mut self, national: &NationalValues) {
        self.supervisor.set_national_values(for_monitoring(national));
        self.replan();
    }

    pub(crate) fn replan(&mut self) {
        self.stale = true;
    }

    pub(crate) fn supervisor(&self) -> &Supervisor {
        &self.supervisor
    }

    pub(crate) fn end(&self) -> Option<(Distance, Speed)> {
        self.end
    }

    pub(crate) fn next_stop(&self) -> Option<Distance> {
        self.end.filter(|&(_, speed)| speed == Speed::ZERO && !self.stale).map(|(place, _)| place)
    }

    pub(crate) fn is_braking_to_stop(&self) -> bool {
        self.supervision.and_then(|it| it.target).is_some_and(|target| target.speed == Speed::ZERO)
    }

    pub(crate) fn commands(&self) -> Commands {
        self.supervision.map(|it| it.commands).unwrap_or_default()
    }
}

impl Evc {
    pub(crate) fn motion(&self) -> Motion {
        let (front, speed) = (self.position.front(), self.position.speed());
        Motion {
            speed,
            speed_under_reading: speed_inaccuracy(speed),
            acceleration: self.position.acceleration(),
            min_safe_front: front.min,
            estimated_front: front.estimated,
            max_safe_front: front.max,
            brake_pipe_drop_kpa: 0.0,
        }
    }

    pub(crate) fn monitor_speed(&mut self) {
        let ceiling = self.ceiling();
        if std::mem::take(&mut self.monitor.stale) || ceiling != self.monitor.ceiling {
            self.monitor.ceiling = ceiling;
            self.plan();
        }
        if !MONITORED.has(self.mode) {
            if self.monitor.supervision.take().is_some() {
                self.monitor.supervisor.reset();
            }
            return;
        }
        let (before, motion) = (self.monitor.commands(), self.motion());
        let mut supervision = self.monitor.supervisor.step(&motion);
        let commands = &mut supervision.commands;
        if self.mode == Rv {
            // 4.4.18.1.6
            commands.emergency_brake |= std::mem::take(&mut commands.service_brake);
        }
        let cause = match supervision.monitoring {
            Monitoring::Ceiling => "above the ceiling speed",
            Monitoring::Target => "above the braking curve",
            Monitoring::Release => "above the release speed",
        };
        if commands.emergency_brake && !before.emergency_brake {
            self.remark(format!("emergency brake: {:.0} km/h is {cause}", motion.speed.kmh()));
        } else if commands.service_brake && !before.service_brake {
            self.remark(format!("service brake: {:.0} km/h is {cause}", motion.speed.kmh()));
        }
        self.monitor.targets_met = self.monitor.targets_met.wrapping_add(supervision.target_changed.into());
        self.monitor.supervision = Some(supervision);
    }

    /// The speed limit of a mode (3.11.7), where `given` is what the trackside or the driver has set.
    pub(crate) fn speed_in(&self, mode: Mode, given: Option<Speed>) -> Speed {
        given.unwrap_or(match mode {
            Os => self.national.on_sight_speed,
            Ls => self.national.limited_supervision_speed,
            Sh => self.national.shunting_speed,
            Sr => self.national.staff_responsible_speed,
            Un => self.national.unfitted_speed,
            _ => Speed::INFINITY,
        })
    }

    fn ceiling(&self) -> Option<Speed> {
        let given = match self.mode {
            Os | Ls => self.track.mode_areas.current(self.mode).and_then(|area| area.speed),
            Sh => self.shunting.speed,
            Sr => self.staff_responsible.speed,
            Rv => self.track.reversing.limits.map(|(_, speed)| speed),
            _ => None,
        };
        let overriding =
            if self.overriding.is_some() { self.national.override_speed } else { Speed::INFINITY };
        Some(self.speed_in(self.mode, given).min(overriding)).filter(|speed| speed.is_finite())
    }

    fn plan(&mut self) {
        self.forget_track_behind();
        let stored = &self.track;
        let slope = |it: &Segment<_>| Slope { start: it.start, end: it.end, gradient: it.value };
        let mut track = Track {
            ceiling: self.monitor.ceiling,
            restrictions: stored.temporary_restrictions.iter().map(|it| it.supervised()).collect(),
            default_gradient_for_tsr: stored.default_gradient,
            slippery_stretches: stored
                .slippery
                .iter()
                .map(|it| Stretch { start: it.start, end: it.end })
                .collect(),
            slippery_everywhere: stored.slippery_for_driver,
            brake_inhibitions: stored.conditions.brake_inhibitions().collect(),
            gradients: stored.gradients.iter().map(slope).collect(),
            staff_responsible_end: self.staff_responsible.end.filter(|_| self.mode == Sr),
            ..Track::default()
        };
        track.restrictions.extend(self.cab_limit.map(|limit| limit.restriction()));
        if WITH_AUTHORITY.has(self.mode) {
            self.add_authority(&mut track);
        }
        let stops = track.temporary_stops.iter().map(|stop| (stop.place, Speed::ZERO));
        let end =
            stored.authority.as_ref().map(|it| (it.end, it.limit.map_or(Speed::ZERO, |(speed, _)| speed)));
        self.monitor.end = stops.chain(end).min_by(|a, b| a.0.total_cmp(&b.0));
        self.plan_stopping_places(&track);
        self.monitor.supervisor.set_track(track);
        self.display.replan();
        for (text, unsuitable) in self.track.unsuitable.messages() {
            self.tell_while(text, Cause::UnsuitableRoute, unsuitable && WITH_AUTHORITY.has(self.mode));
        }
    }

    fn add_authority(&self, track: &mut Track) {
        let stored = &self.track;
        track.authority = stored.authority.as_ref().map(|authority| authority.for_monitoring());
        if let Some(lrbg) = self.position.lrbg() {
            track.reference_group = ReferenceGroup { place: lrbg.place, accuracy: lrbg.accuracy };
        }
        let for_distance = |it: &Segment<_>| {
            let speed =
                self.monitor.supervisor.speed_to_stop_within(&it.value, track, self.setup.antenna_from_end);
            (it.start, it.end, speed)
        };
        let for_distances: Vec<_> = stored.braking_distances.iter().map(for_distance).collect();
        let unsuitable = stored.unsuitable.places();
        track
            .temporary_stops
            .extend(unsuitable.map(|place| TemporaryStop { place, is_supervised_location: true }));
        let mut restrict = |start, end, speed, train_length_delay| {
            track.restrictions.push(Restriction { start, end, speed, train_length_delay, temporary: false });
        };
        for it in stored.speeds.iter().chain(stored.axle_load_speeds.iter()) {
            restrict(it.start, it.end, it.value.speed, it.value.train_length_delay);
        }
        for (start, end, speed) in for_distances {
            restrict(start, end, speed, false);
        }
        for crossing in &stored.crossings {
            let order = crossing.order;
            match crossing.passable_from {
                Some(start) => restrict(start, order.end, order.speed, false),
                None => track
                    .temporary_stops
                    .push(TemporaryStop { place: order.start, is_supervised_location: true }),
            }
        }
        for Segment { start, end, value } in stored.mode_areas.iter().copied() {
            if value.mode == self.mode {
                restrict(start, end, self.speed_in(value.mode, value.speed), false);
            } else if value.progress != Progress::Entered {
                // 5.9.3.5
                let is_supervised_location = value.start_is_supervised_location;
                track.temporary_stops.push(TemporaryStop { place: start, is_supervised_location });
            }
        }
    }
}
