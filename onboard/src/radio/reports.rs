//! When the train reports its position (3.6.5).

use etcs_proto::Mode::*;
use etcs_subset026::{ReportParameters, ReportTrigger, TrainEnd};
use etcs_units::{Distance, Tick};

use super::Outgoing;
use crate::Evc;
use crate::modes::{Modes, WITH_AUTHORITY};

/// The modes in which coming to a stand is reported (4.5.2).
const REPORTING_STANDSTILL: Modes = WITH_AUTHORITY.and(&[Sb, Sr, Rv]);

#[derive(Debug, Default)]
pub(super) struct Reports {
    /// Its `locations` are on the train's axis, and are removed as they are passed.
    parameters: Option<ReportParameters>,
    last_in_time: Tick,
    run_since_last: Distance,
}

impl Reports {
    pub(super) fn forget_places(&mut self) {
        self.parameters.iter_mut().for_each(|parameters| parameters.locations.clear());
    }
}

impl Evc {
    pub(crate) fn take_report_parameters(&mut self, parameters: &ReportParameters, origin: Option<Distance>) {
        let placed =
            parameters.locations.iter().filter_map(|&(location, end)| Some((origin? + location, end)));
        self.radio.reports = Reports {
            parameters: Some(ReportParameters { locations: placed.collect(), ..*parameters }),
            last_in_time: self.clock.now(),
            run_since_last: Distance::ZERO,
        };
        if parameters.trigger == ReportTrigger::Now {
            self.report_position();
        }
    }

    pub(crate) fn report_position(&mut self) {
        self.radio.send_to_all(Outgoing::PositionReport);
    }

    pub(crate) fn report_new_lrbg(&mut self) {
        let parameters = self.radio.reports.parameters.as_ref();
        if parameters.is_none_or(|it| it.trigger == ReportTrigger::EveryBaliseGroup) {
            self.report_position();
        }
    }

    pub(crate) fn report_when_due(&mut self, was_standing: bool) {
        if self.radio.is_idle() {
            return;
        }
        let (front, rear) = (self.position.front(), self.rear());
        let mut due = !was_standing && self.position.is_standstill() && REPORTING_STANDSTILL.has(self.mode);
        if let Reports { parameters: Some(parameters), last_in_time, run_since_last } =
            &mut self.radio.reports
        {
            if let Some(period) = parameters.every_time
                && self.clock.is_due(*last_in_time + period)
            {
                (due, *last_in_time) = (true, self.clock.now());
                self.clock.after(period);
            }
            *run_since_last += self.position.moved().abs();
            if parameters.every_distance.is_some_and(|period| *run_since_last > period) {
                (due, *run_since_last) = (true, Distance::ZERO);
            }
            let passed = |&mut (place, end): &mut (Distance, TrainEnd)| {
                place <= if end == TrainEnd::MaxSafeFront { front.max } else { rear.min }
            };
            due |=
                !parameters.locations.is_empty() && parameters.locations.extract_if(.., passed).count() > 0;
        }
        if due {
            self.report_position();
        }
        // 3.5.5.1 e): the RBC should now end the session.
        for session in self.radio.sessions.iter_mut().filter(|session| session.is_established()) {
            if session.exit.take_if(|exit| rear.min > *exit).is_some() {
                session.send_until_answered(Outgoing::PositionReport, &self.clock);
            }
        }
        self.close_sessions(|session| {
            !session.is_established() && session.exit.is_some_and(|it| rear.min > it)
        });
    }

    /// The supervising RBC's area ends here, or no longer does.
    pub(crate) fn leave_rbc_area_at(&mut self, border: Option<Distance>) {
        if let Some(session) = self.radio.supervising_mut() {
            session.exit = border;
            session.stop_repeating(Outgoing::PositionReport);
        }
    }
}
