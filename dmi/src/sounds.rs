//! When the cab sounds (ERA_ERTMS_015560 chapter 14).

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
    /// The ids of the text messages that have had their turn.
    texts: Vec<u32>,
    slow_since: Option<Tick>,
}

impl Sounds {
    /// What is to sound now that the display shows this.
    pub(crate) fn due(&mut self, now: Tick, display: &Display, lever: f64) -> Vec<Sound> {
        let ((speed, state), offered) = (display.news(), display.offered());
        let mut sounds = Vec::new();
        // 7.4.1.1 and 7.5.1.1.
        let has_new_target = std::mem::replace(&mut self.targets_met, speed.targets_met) != speed.targets_met
            && matches!(speed.monitoring(), Monitoring::Target | Monitoring::Release)
            && state.mode() != Mode::Ls;
        let has_new_text = self.note_texts(state);
        // 5.4.1.5.
        if std::mem::replace(&mut self.offered, offered) != offered && offered.is_some() {
            sounds.push(Sound::Information);
        } else if has_new_target || has_new_text {
            sounds.push(Sound::News);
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
