//! When the cab sounds (ERA_ERTMS_015560 chapter 14).

use std::mem::replace;

use etcs_proto::prompt::Subject;
use etcs_proto::speed_info::{Monitoring, Status};
use etcs_proto::{EvcState, Mode, Sound};
use etcs_units::{Seconds, Tick};

use crate::display::Display;

/// The remedy for slow running: this far under a ceiling, without power, for this long. Both are assumptions.
const FAR_BELOW_KMH: f32 = 20.0;
const DAWDLING: Seconds = Seconds::from_secs(5.0);

#[derive(Default)]
pub(crate) struct Sounds {
    pub(crate) warns_of_slow_running: bool,
    status: Status,
    offered: Option<Subject>,
    targets_met: u32,
    was_braking: bool,
    showed_time_to_indication: bool,
    /// The ids of the text messages that have had their turn.
    texts: Vec<u32>,
    slow_since: Option<Tick>,
}

impl Sounds {
    /// What is to sound now that the display shows this.
    pub(crate) fn due(&mut self, now: Tick, display: &Display, lever: f64) -> Vec<Sound> {
        let ((speed, state), works) = (display.news(), display.works_in(display.open_desk()));
        // What a failure has hidden sounds again when it is back.
        let offered = display.offered().filter(|_| works);
        let status = if works { speed.status() } else { Status::Normal };
        let mut sounds = Vec::new();
        // 7.4.1.1 and 7.5.1.1.
        let has_new_target = replace(&mut self.targets_met, speed.targets_met) != speed.targets_met
            && matches!(speed.monitoring(), Monitoring::Target | Monitoring::Release)
            && state.mode() != Mode::Ls;
        let has_new_text = self.note_texts(state);
        // 8.2.2.3.6.
        let is_released = replace(&mut self.was_braking, works && state.brake_commanded)
            && works
            && !state.brake_commanded
            && !display.is_between_prompts();
        // 8.2.2.5.7.
        let shows_time = speed.time_to_indication_s.is_some()
            && display.gauge(display.open_desk()).time_to_indication_cells.is_some();
        let has_new_time = !replace(&mut self.showed_time_to_indication, shows_time) && shows_time;
        // 5.4.1.5.
        if replace(&mut self.offered, offered) != offered && offered.is_some() {
            sounds.push(Sound::Information);
        } else if has_new_target || has_new_text || is_released || has_new_time {
            sounds.push(Sound::News);
        }
        if replace(&mut self.status, status) != status {
            match status {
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

    /// Says whether an important text is shown for the first time (8.2.3.4.7 h, 8.2.3.4.8 c).
    fn note_texts(&mut self, state: &EvcState) -> bool {
        if state.texts.is_empty() {
            self.texts.clear();
            return false;
        }
        let is_asked = |id| state.prompts.iter().any(|prompt| prompt.subject == Some(Subject::Text(id)));
        let are_hidden = state.texts.iter().any(|text| is_asked(text.id));
        self.texts.retain(|&id| state.texts.iter().any(|text| text.id == id));
        let mut is_news = false;
        for text in &state.texts {
            if !self.texts.contains(&text.id) && (is_asked(text.id) || !are_hidden) {
                self.texts.push(text.id);
                is_news |= text.important && !are_hidden;
            }
        }
        is_news
    }
}
