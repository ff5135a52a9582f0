//! What a simulated person knows, and the errors and wrong beliefs that hold until the person realises them.

use std::collections::BTreeMap;

use etcs_proto::fault::belief::Topic;
use etcs_proto::fault::omission::Action;
use etcs_proto::fault::{Belief, Cause};
use etcs_proto::remedies::Remedy;
use etcs_proto::{Fault, Remedies};
use etcs_units::Seconds;

/// How the dispatcher begins to tell the first driver about the other train.
pub(crate) const BRIEFING: &str = "You combine at the planned place";
/// What the dispatcher asks a driver whose standstill is in doubt.
pub(crate) const STANDSTILL_QUESTION: &str = "Do you stand, and will you stay there?";

/// What makes a driver under instruction 5 report on its section.
pub(crate) const EXAMINE: &str = "Examine the line and report";
pub(crate) const WHOLE_SECTION_QUESTION: &str = "Have you examined the whole section?";

#[derive(Default)]
pub(crate) struct Mind {
    /// What is so, by the names on which steps of the duty depend.
    knowledge: BTreeMap<String, String>,
    /// By the id of their fault.
    errors: BTreeMap<u32, Cause>,
    remedies: Vec<Remedy>,
    /// Has been told the partner's direction, the procedure and the place, and so does not guess at them.
    pub(crate) is_briefed: bool,
}

impl Mind {
    pub(crate) fn new(knowledge: BTreeMap<String, String>) -> Self {
        Self { knowledge, ..Self::default() }
    }

    pub(crate) fn take_fault(&mut self, fault: &Fault) {
        self.errors.remove(&fault.id);
        self.errors.extend(fault.cause.clone().filter(|_| fault.active).map(|cause| (fault.id, cause)));
    }

    pub(crate) fn take_remedies(&mut self, remedies: &Remedies) {
        self.remedies = remedies.remedies().collect();
    }

    pub(crate) fn has(&self, remedy: Remedy) -> bool {
        self.remedies.contains(&remedy)
    }

    #[inline]
    pub(crate) fn omits(&self, action: Action) -> bool {
        let is_omission = |error: &Cause| matches!(error, Cause::Omission(it) if it.action() == action);
        !self.errors.is_empty() && self.errors.values().any(is_omission)
    }

    pub(crate) fn hesitation(&self, action: Action) -> Seconds {
        let seconds = |error: &Cause| match error {
            Cause::Hesitation(it) if it.action() == action => it.seconds,
            _ => 0.0,
        };
        Seconds::from_secs(self.errors.values().map(seconds).sum())
    }

    /// Says whether the action is now done by mistake, which happens once.
    pub(crate) fn slips(&mut self, action: Action) -> bool {
        let is_slip = |_: &u32, error: &mut Cause| matches!(error, Cause::Slip(it) if it.action() == action);
        self.errors.extract_if(.., is_slip).count() > 0
    }

    /// The route that is set where this one is meant.
    pub(crate) fn takes<'a>(&'a self, route: &'a str) -> &'a str {
        let taken = self.errors.values().find_map(|error| match error {
            Cause::RouteMixUp(mix_up) if mix_up.meant == route => Some(mix_up.taken.as_str()),
            _ => None,
        });
        taken.unwrap_or(route)
    }

    fn beliefs(&self, topic: Topic) -> impl Iterator<Item = &Belief> {
        let is_open = !(self.is_briefed && matches!(topic, Topic::Named | Topic::StoppingPlace));
        self.errors.values().filter_map(move |error| match error {
            Cause::Belief(belief) if is_open && belief.topic() == topic => Some(belief),
            _ => None,
        })
    }

    #[inline]
    pub(crate) fn belief(&self, topic: Topic) -> Option<&Belief> {
        if self.errors.is_empty() { None } else { self.beliefs(topic).next() }
    }

    pub(crate) fn number(&self, topic: Topic) -> Option<f64> {
        self.belief(topic).map(|belief| belief.number)
    }

    pub(crate) fn holds(&self, name: &str, word: &str) -> bool {
        let believed =
            self.beliefs(Topic::Named).find(|belief| belief.name == name).map(|belief| &belief.word);
        believed.or(self.knowledge.get(name)).is_some_and(|held| held == word)
    }

    pub(crate) fn rouse(&mut self) {
        self.errors
            .retain(|_, error| !matches!(error, Cause::Omission(it) if it.action() == Action::PayAttention));
    }

    /// The person stops to think, or is put right.
    pub(crate) fn realise(&mut self) {
        self.errors.clear();
    }
}
