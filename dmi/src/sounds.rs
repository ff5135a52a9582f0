//! When the cab sounds (ERA_ERTMS_015560 chapter 14).

use etcs_proto::speed_info::{Monitoring, Status};
use etcs_proto::{EvcState, Mode, Sound, SpeedInfo};
use etcs_units::{Seconds, Tick};

/// The remedy for slow running: this far under a ceiling, without power, for this long. Both are assumptions.
const FAR_BELOW_KMH: f32 = 20.0;
const DAWDLING: Seconds = Seconds::from_secs(5.0);

#[derive(Default)]
pub(crate) struct Sounds {
    pub(crate) warns_of_slow_running: bool,
    status: Status,
    prompts: usize,
    slow_since: Option<Tick>,
}

impl Sounds {
    /// What is to sound now that the display shows this.
    pub(crate) fn due(&mut self, now: Tick, speed: &SpeedInfo, state: &EvcState, lever: f64) -> Vec<Sound> {
        let mut sounds = Vec::new();
        if state.prompts.len() > std::mem::replace(&mut self.prompts, state.prompts.len()) {
            sounds.push(Sound::Information);
        }
        if std::mem::replace(&mut self.status, speed.status()) != speed.status() {
            match speed.status() {
                Status::Overspeed if speed.monitoring() == Monitoring::Target => sounds.push(Sound::TooFast),
                Status::Warning => sounds.push(Sound::Warning),
                _ => {}
            }
        }
        let is_slow = self.warns_of_slow_running
            && state.mode() == Mode::Fs
            && speed.monitoring() == Monitoring::Ceiling
            && lever <= 0.0
            && speed.permitted_kmh.is_some_and(|permitted| speed.speed_kmh < permitted - FAR_BELOW_KMH);
        let since = self.slow_since.take().unwrap_or(now);
        if is_slow && now >= since + DAWDLING {
            sounds.push(Sound::TooSlow);
        } else if is_slow {
            self.slow_since = Some(since);
        }
        sounds
    }
}
