//! Areas that are shown by where the full service brake would stop the train (5.18.4, 5.18.8).

use etcs_proto::TrackCondition::{NonStoppingArea, TunnelStoppingArea};
use etcs_supervision::{Authority, Monitoring, Motion, NationalValues, Supervision, Supervisor, Track};
use etcs_units::{Distance, Speed};

use crate::Evc;
use crate::modes::WITH_AUTHORITY;
use crate::national::for_monitoring;

/// A supervised location this far beyond a stop leaves only the service brake's curve to count.
const OUT_OF_REACH: Distance = Distance::from_metres(100_000.0);

/// The virtual supervision limits of one area, which is named by its index among the track conditions.
#[derive(Debug)]
pub(super) struct StoppingPlace {
    area: usize,
    /// Only for a non-stopping area.
    start: Option<VirtualStop>,
    end: VirtualStop,
}

/// A stop that is supervised like an end of authority, and commands nothing.
#[derive(Debug)]
struct VirtualStop {
    place: Distance,
    supervisor: Supervisor,
}

impl VirtualStop {
    fn braking_distance(&self, speed: Speed) -> Distance {
        let limit = self.supervisor.service_brake_limit(&Motion { speed, ..Motion::default() });
        limit.map_or(Distance::ZERO, |limit| self.place - limit)
    }

    fn is_past(&mut self, limit: fn(Supervision) -> Speed, front: Distance, speed: Speed) -> bool {
        let (min_safe_front, estimated_front, max_safe_front) = (front, front, front);
        let motion = Motion { speed, min_safe_front, estimated_front, max_safe_front, ..Motion::default() };
        let supervision = self.supervisor.step(&motion);
        front >= self.place || (supervision.monitoring != Monitoring::Ceiling && speed > limit(supervision))
    }
}

impl Evc {
    fn virtual_stop(&self, place: Distance, track: &Track) -> VirtualStop {
        let mut supervisor = self.monitor.supervisor().clone();
        supervisor.set_track(Track {
            authority: Some(Authority::End {
                end_of_authority: place,
                supervised_location: place + OUT_OF_REACH,
                release_speed: None,
            }),
            gradients: track.gradients.clone(),
            brake_inhibitions: track.brake_inhibitions.clone(),
            ..Track::default()
        });
        supervisor
            .set_national_values(NationalValues { guidance_curves: false, ..for_monitoring(&self.national) });
        supervisor.reset();
        VirtualStop { place, supervisor }
    }

    pub(crate) fn plan_stopping_places(&mut self, track: &Track) {
        let length = self.position.front().estimated - self.rear().estimated;
        let areas = self.track.conditions.areas.iter().enumerate().filter(|_| WITH_AUTHORITY.has(self.mode));
        let places = areas.filter_map(|(area, segment)| {
            let (start, end) = match segment.value.kind {
                NonStoppingArea => (Some(segment.start), segment.end + length),
                TunnelStoppingArea => (None, segment.end),
                _ => return None,
            };
            let stop = |place| self.virtual_stop(place, track);
            Some(StoppingPlace { area, start: start.map(stop), end: stop(end) })
        });
        self.track.conditions.stopping_places = places.collect();
    }

    /// Runs after speed monitoring, which plans anew whenever the track conditions have changed.
    pub(crate) fn watch_stopping_places(&mut self) {
        let (conditions, position) = (&mut self.track.conditions, &self.position);
        let mut has_refuge = false;
        for StoppingPlace { area, start, end } in &mut conditions.stopping_places {
            let (front, speed) = (position.front(), position.speed());
            let is_shown = if let Some(start) = start {
                let sbi = |it: Supervision| it.intervention_speed;
                start.is_past(sbi, front.max, speed) && !end.is_past(sbi, front.min, speed)
            } else {
                let is_nearest = !has_refuge && !end.is_past(|it| it.permitted_speed, front.estimated, speed);
                has_refuge |= is_nearest;
                is_nearest
            };
            if let Some(area) = conditions.areas.0.get_mut(*area) {
                area.value.is_shown = is_shown;
                area.value.braking_distance =
                    start.as_ref().map_or(Distance::ZERO, |it| it.braking_distance(speed));
            }
        }
    }
}
