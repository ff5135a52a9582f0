//! When the train asks for a movement authority (3.8.2).

use etcs_proto::Level;
use etcs_subset026::{BaliseGroupId, RequestParameters, RequestReasons};
use etcs_units::{Seconds, Tick};

use super::Outgoing;
use crate::Evc;
use crate::modes::WITH_AUTHORITY;

/// A.3.1: the cycle where the RBC has named none.
const T_CYCRQSTD: Seconds = Seconds::from_secs(60.0);

#[derive(Debug, Default)]
pub(crate) struct Requests {
    parameters: Option<RequestParameters>,
    start_selected: bool,
    description_deleted: bool,
    free_up_to: Option<BaliseGroupId>,
    /// The reasons that the RBC has been told and that still hold.
    told: RequestReasons,
    last_sent: Tick,
}

impl Requests {
    pub(crate) fn set_parameters(&mut self, parameters: RequestParameters) {
        self.parameters = Some(parameters);
    }

    pub(crate) fn note_start(&mut self) {
        (self.start_selected, self.told.start_selected) = (true, false);
    }

    pub(crate) fn is_starting(&self) -> bool {
        self.start_selected
    }

    pub(crate) fn note_deletion(&mut self) {
        (self.description_deleted, self.told.track_description_deleted) = (true, false);
    }

    pub(crate) fn note_free_track_up_to(&mut self, border: BaliseGroupId) {
        self.free_up_to = Some(border);
    }

    /// An authority has come, or none is wanted any more.
    pub(crate) fn settle(&mut self) {
        (self.start_selected, self.description_deleted) = (false, false);
    }

    pub(super) fn repeat_now(&mut self) {
        self.told = RequestReasons::default();
    }
}

fn flags(reasons: RequestReasons) -> [bool; 5] {
    let RequestReasons { start_selected, perturbation_ahead, timer_expiring, .. } = reasons;
    [
        start_selected,
        perturbation_ahead,
        timer_expiring,
        reasons.track_description_deleted,
        reasons.track_ahead_free,
    ]
}

impl Evc {
    pub(crate) fn request_authority_when_due(&mut self) {
        let border = self.radio.requests.free_up_to.take();
        if !self.radio.is_in_session() {
            return;
        }
        let reasons = RequestReasons { track_ahead_free: border.is_some(), ..self.reasons_to_ask() };
        let requests = &mut self.radio.requests;
        let told = std::mem::replace(&mut requests.told, reasons);
        if reasons == RequestReasons::default() {
            return;
        }
        let is_new = flags(reasons).into_iter().zip(flags(told)).any(|(holds, told)| holds && !told);
        let cycle =
            requests.parameters.map_or(Some(T_CYCRQSTD), |it| it.repeat_every).unwrap_or(Seconds::INFINITY);
        if is_new || self.clock.is_due(requests.last_sent + cycle) {
            requests.last_sent = self.clock.now();
            self.clock.after(cycle);
            self.radio.send(Outgoing::AuthorityRequest(reasons, border));
        }
    }

    fn reasons_to_ask(&self) -> RequestReasons {
        let requests = &self.radio.requests;
        if self.levels.current() != Level::Two {
            return RequestReasons::default();
        }
        let parameters = requests.parameters.filter(|_| WITH_AUTHORITY.has(self.mode));
        let expiry = self.track.authority.as_ref().map_or(Tick::NEVER, |authority| authority.next_expiry());
        let is_near = |lead| self.monitor.supervisor().is_authority_request_due(&self.motion(), lead);
        let is_expiring =
            |lead| expiry != Tick::NEVER && self.clock.is_due(Tick::ZERO + (expiry.elapsed() - lead));
        RequestReasons {
            start_selected: requests.start_selected,
            perturbation_ahead: parameters.and_then(|it| it.before_perturbation).is_some_and(is_near),
            timer_expiring: parameters.and_then(|it| it.before_timeout).is_some_and(is_expiring),
            track_description_deleted: requests.description_deleted,
            track_ahead_free: false,
        }
    }
}
