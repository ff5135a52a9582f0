//! What every seat has: a duty, a holder, and a simulated person with a mind and a pace.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use etcs_bus::{Address, Chance, Outbox};
use etcs_proto::SeatStatus;
use etcs_units::{Seconds, Tick};

use crate::mind::Mind;

/// One step of a duty, with the words in which the scenario gives it.
#[derive(Clone, Debug)]
pub struct Task<Step> {
    pub words: String,
    pub step: Step,
    /// The step is done only by a person who holds that this name has this word.
    pub condition: Option<(String, String)>,
}

impl<Step> Task<Step> {
    pub fn new(words: impl Into<String>, step: Step) -> Self {
        Self { words: words.into(), step, condition: None }
    }
}

/// How long people take, each from the least to the most seconds.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Times {
    /// From a prompt or a sound to a driver's answer.
    pub acknowledging: (f64, f64),
    /// From seeing that a command is due to giving it.
    pub commanding: (f64, f64),
    /// Until somebody wonders why nothing happens.
    pub patience: (f64, f64),
    /// To clear a matter up by radio.
    pub calling: (f64, f64),
}

/// What a person starts with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Brief<Step> {
    /// Shared, since the duties of a day have the same steps many times over.
    pub duty: Vec<Arc<Task<Step>>>,
    pub times: Times,
    /// What is so, by the names on which steps depend.
    pub knowledge: BTreeMap<String, String>,
    /// Where this person is to see two trains combined.
    pub combining_track: Option<String>,
}

impl<Step> Brief<Step> {
    pub fn new(duty: Vec<Arc<Task<Step>>>, times: Times) -> Self {
        Self { duty, times, knowledge: BTreeMap::new(), combining_track: None }
    }
}

pub(crate) struct Seat<Step> {
    pub(crate) held_by_person: bool,
    pub(crate) mind: Mind,
    pub(crate) times: Times,
    /// These two are drawn once, so that a person keeps them.
    pub(crate) patience: Seconds,
    pub(crate) calling: Seconds,
    pub(crate) combining_track: Option<String>,
    duty: Vec<Arc<Task<Step>>>,
    /// The place after the last step that was finished, and that of the first from there on that applies.
    done: usize,
    due: usize,
    /// What has to be put right before the duty goes on.
    errands: VecDeque<Task<Step>>,
    /// When the current step became due.
    pub(crate) since: Tick,
    chance: Chance,
    reported: Option<SeatStatus>,
    /// The task or the whereabouts may differ from those reported.
    pub(crate) has_news: bool,
}

impl<Step> Seat<Step> {
    pub(crate) fn new(brief: Brief<Step>, seed: u64, name: &str) -> Self {
        let mut temper = Chance::new(seed, &format!("temper of {name}"));
        let [patience, calling] = [brief.times.patience, brief.times.calling]
            .map(|(least, most)| Seconds::from_secs(temper.between(least, most)));
        Self {
            held_by_person: false,
            mind: Mind::new(brief.knowledge),
            times: brief.times,
            patience,
            calling,
            combining_track: brief.combining_track,
            duty: brief.duty,
            done: 0,
            due: 0,
            errands: VecDeque::new(),
            since: Tick::ZERO,
            chance: Chance::new(seed, name),
            reported: None,
            has_news: true,
        }
    }

    fn task(&self) -> Option<&Task<Step>> {
        if self.errands.is_empty() { self.duty.get(self.due).map(Arc::as_ref) } else { self.errands.front() }
    }

    pub(crate) fn step(&self) -> Option<&Step> {
        self.task().map(|task| &task.step)
    }

    pub(crate) fn finish_step(&mut self, now: Tick) {
        if self.errands.pop_front().is_none() {
            self.done = self.due + 1;
        }
        self.choose_step(now);
        (self.since, self.has_news) = (now, true);
    }

    /// Passes over the steps that the person does not hold to apply. Says whether another step is now due.
    pub(crate) fn choose_step(&mut self, now: Tick) -> bool {
        let applies = |task: &Task<Step>| {
            task.condition.as_ref().is_none_or(|(name, word)| self.mind.holds(name, word))
        };
        let due = self.done + self.duty[self.done..].iter().take_while(|task| !applies(task)).count();
        let has_changed = std::mem::replace(&mut self.due, due) != due;
        if has_changed {
            (self.since, self.has_news) = (now, true);
        }
        has_changed
    }

    pub(crate) fn run_errands(&mut self, now: Tick, errands: impl IntoIterator<Item = Task<Step>>) {
        self.errands.extend(errands);
        (self.since, self.has_news) = (now, true);
    }

    /// A moment from `shortest` to `longest` seconds on.
    pub(crate) fn after(&mut self, now: Tick, (shortest, longest): (f64, f64)) -> Tick {
        now + Seconds::from_secs(self.chance.between(shortest, longest))
    }

    /// Tells the lab of any change. `whereabouts` gives the fields that only a driver has.
    pub(crate) fn report(&mut self, whereabouts: &SeatStatus, outbox: &mut Outbox) {
        let has_same_holder =
            self.reported.as_ref().is_some_and(|last| last.held_by_person == self.held_by_person);
        if !std::mem::take(&mut self.has_news) && has_same_holder {
            return;
        }
        let task = self.task().map_or("", |task| &task.words);
        let is_current = |last: &SeatStatus| {
            (last.held_by_person, last.task.as_str(), last.walking, &last.reachable)
                == (self.held_by_person, task, whereabouts.walking, &whereabouts.reachable)
        };
        if !self.reported.as_ref().is_some_and(is_current) {
            let status =
                SeatStatus { held_by_person: self.held_by_person, task: task.into(), ..whereabouts.clone() };
            outbox.send(Address::LAB, self.reported.insert(status).clone());
        }
    }
}
