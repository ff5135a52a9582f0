//! The track ahead, for the planning area and an ATO (3.15.10).

use etcs_proto::Planning;
use etcs_proto::planning::{Announcement, GradientStep, SpeedStep};
use etcs_units::Distance;

use super::{Changes, WITH_PLANNING, kmh};
use crate::Evc;

impl Evc {
    pub(super) fn refresh_limits(&mut self) -> bool {
        let mut changes = Changes(false);
        if std::mem::take(&mut self.display.planning_is_stale) {
            let (speeds, gradients) = self.limits().unwrap_or_default();
            changes.set(&mut self.display.planning.speeds, &speeds);
            changes.set(&mut self.display.planning.gradients, &gradients);
        }
        changes.0
    }

    /// They move with the speed, which is no news to an ATO. Whole metres keep them from being sent in every tick.
    pub(super) fn refresh_announcements(&mut self) -> bool {
        if self.track.conditions.is_empty() && self.display.planning.announcements.is_empty() {
            return false;
        }
        let (front, rear, speed) = (self.position.front(), self.rear(), self.position.speed());
        let Planning { speeds, announcements: shown, .. } = &mut self.display.planning;
        let due = || {
            speeds.first().into_iter().flat_map(|first| {
                let announcements = self.track.conditions.announcements(front, rear, speed);
                announcements.map(|it| Announcement { at_m: it.at_m.max(first.from_m).floor(), ..it })
            })
        };
        if due().count() == shown.len() && due().all(|it| shown.contains(&it)) {
            return false;
        }
        shown.clear();
        shown.extend(due());
        shown.sort_by(|a, b| a.at_m.total_cmp(&b.at_m));
        true
    }

    fn limits(&self) -> Option<(Vec<SpeedStep>, Vec<GradientStep>)> {
        let (end, speed_at_end) = self.monitor.end().filter(|_| WITH_PLANNING.has(self.mode))?;
        let start = self.track.described_from()?;
        let step = |from: Distance, speed| SpeedStep { from_m: from.metres(), speed_kmh: kmh(speed) };
        let steps = self.monitor.supervisor().speed_profile();
        let first = steps.partition_point(|it| it.start <= start).saturating_sub(1);
        let speeds = steps[first..].iter().filter(|it| it.start.max(start) < end);
        let gradients = self.track.gradients.iter().filter(|it| it.start < end);
        Some((
            speeds.map(|it| step(it.start.max(start), it.speed)).chain([step(end, speed_at_end)]).collect(),
            gradients
                .map(|it| GradientStep { from_m: it.start.metres(), permille: it.value.permille() as f32 })
                .collect(),
        ))
    }
}
