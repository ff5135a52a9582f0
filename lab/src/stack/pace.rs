//! When the next tick is due by the wall clock.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use etcs_bus::{Address, Envelope};
use etcs_proto::cab_input::Action;
use etcs_proto::seat_input::Input;
use etcs_proto::{CabInput, Payload, SeatInput};
use etcs_units::Tick;

/// The multiples of real time at which a run can be paced.
pub(super) const SPEEDS: RangeInclusive<f64> = 0.01..=1000.0;
/// A run that has fallen further behind than this does not try to catch up.
const MOST_LAG: Duration = Duration::from_millis(500);
/// How far the run may get ahead of the wall clock, in ticks.
const MOST_LEAD_TICKS: u32 = 10;
/// A lead is given back by making each tick longer by one part in this many.
const REPAYMENT: u32 = 4;

/// The display waits this long for an EVC whose state a request does not change.
const LONGEST_ANSWER_TICKS: u32 = 4;

/// How many ticks it is worth hurrying after this mail, which is none once a display has answered.
pub(super) fn awaited_ticks(mail: &Envelope, is_persons: impl Fn(Address) -> bool) -> Option<u32> {
    match &mail.payload {
        // A seat only passes a person's touch on. Keys open no window, and come too fast to be hurried.
        Payload::SeatInput(SeatInput {
            input: Some(Input::Cab(CabInput { action: Some(Action::Touch(button)) })),
        }) => (!button.starts_with("key-")).then_some(1),
        Payload::DriverRequest(_) if is_persons(mail.from) => Some(LONGEST_ANSWER_TICKS),
        Payload::CabView(view) if view.screen.is_some() && is_persons(mail.from) => Some(0),
        _ => None,
    }
}

pub(super) struct Pace {
    pub(super) speed: f64,
    pub(super) due: Instant,
    hurried_ticks: u32,
    lead: Duration,
}

impl Pace {
    pub(super) fn new(speed: f64, now: Instant) -> Self {
        Self { speed, due: now, hurried_ticks: 0, lead: Duration::ZERO }
    }

    /// Brings forward the next ticks, for which a person waits. No message changes its tick.
    pub(super) fn hurry(&mut self, ticks: u32) {
        self.hurried_ticks = ticks;
    }

    pub(super) fn count_tick(&mut self, now: Instant) {
        let length = Duration::from_secs_f64(Tick::LENGTH.secs() / self.speed);
        self.due = self.due.max(now.checked_sub(MOST_LAG).unwrap_or(self.due));
        if self.hurried_ticks > 0 && self.lead + length <= length * MOST_LEAD_TICKS {
            (self.hurried_ticks, self.lead) = (self.hurried_ticks - 1, self.lead + length);
        } else {
            let repaid = self.lead.min(length / REPAYMENT);
            (self.hurried_ticks, self.lead) = (0, self.lead - repaid);
            self.due += length + repaid;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hurried_ticks_come_at_once_and_their_time_is_given_back() {
        let start = Instant::now();
        let mut pace = Pace::new(1.0, start);
        pace.hurry(2);
        let mut dues = Vec::new();
        for _ in 0..20 {
            pace.count_tick(pace.due);
            dues.push((pace.due - start).as_millis());
        }
        assert_eq!((&dues[..4], dues[19]), (&[0, 0, 125, 250][..], 2000));
    }

    #[test]
    fn a_flood_of_requests_gains_a_second_at_most() {
        let start = Instant::now();
        let mut pace = Pace::new(1.0, start);
        for _ in 0..1000 {
            pace.hurry(2);
            pace.count_tick(pace.due);
        }
        assert!(pace.due - start >= Duration::from_secs(99));
    }
}
