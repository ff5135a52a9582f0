//! Step functions of speed.

use etcs_units::Speed;

/// Values that each hold above a speed, up to and including the next step's (3.13.2.2.3.1.3).
#[derive(Clone, Debug, Default)]
pub(crate) struct Steps(Vec<(Speed, f64)>);

impl Steps {
    /// The value just above `speed`, or zero if there are no steps.
    pub(crate) fn above(&self, speed: Speed) -> f64 {
        let step = self.0.iter().rfind(|step| step.0 <= speed).or(self.0.first());
        step.map_or(0.0, |step| step.1)
    }

    pub(crate) fn speeds(&self) -> impl Iterator<Item = Speed> {
        self.0.iter().map(|step| step.0)
    }

    pub(crate) fn highest_up_to(&self, speed: Speed) -> f64 {
        self.0
            .iter()
            .filter(|step| step.0 < speed)
            .fold(self.above(Speed::ZERO), |most, step| most.max(step.1))
    }

    pub(crate) fn times(&self, other: &Self, factor: f64) -> Self {
        let speeds = self.speeds().chain(other.speeds());
        speeds.map(|speed| (speed, self.above(speed) * other.above(speed) * factor)).collect()
    }
}

impl FromIterator<(Speed, f64)> for Steps {
    fn from_iter<I: IntoIterator<Item = (Speed, f64)>>(steps: I) -> Self {
        let mut steps: Vec<_> = steps.into_iter().collect();
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(steps)
    }
}
