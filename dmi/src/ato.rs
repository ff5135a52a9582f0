//! The ATO's panel: its buttons, its alarms, and the plot of the four speeds.

use std::collections::VecDeque;

use etcs_bus::{Address, Outbox};
use etcs_proto::ato_status::{Alarm, State};
use etcs_proto::{AtoPanel, AtoRequest, AtoStatus, Planning, SpeedInfo, SpeedPoint};
use etcs_units::{Seconds, Tick};

/// Between two drawings of the plot, unless a lamp changes.
const REDRAW: Seconds = Seconds::from_secs(0.5);
/// The trace holds so many samples, this far apart.
const TRACE: (usize, Seconds) = (60, Seconds::from_secs(2.0));
/// An ATO that is in control reports in every tick.
const LONGEST_SILENCE: Seconds = Seconds::from_secs(0.5);
/// The cab may hear of a new limit before the ATO's plan has it.
const TIME_TO_REPLAN: Seconds = Seconds::from_secs(0.4);
/// The plan's distances and the EVC's are of different ticks.
const SLACK_M: f64 = 30.0;

struct Sample {
    front_m: f64,
    speed_kmh: f32,
    permitted_kmh: Option<f32>,
    limit_kmh: Option<f32>,
}

#[derive(Default)]
pub(crate) struct AtoDesk {
    status: Option<AtoStatus>,
    heard: Tick,
    cabin_alarm: bool,
    /// These two are remedies.
    pub(crate) has_emergency_button: bool,
    pub(crate) checks_plan: bool,
    above_limits_since: Option<Tick>,
    trace: VecDeque<Sample>,
    next_sample: Tick,
    next_drawing: Tick,
    is_in_use: bool,
    must_sound: bool,
}

fn is_in_control(status: &AtoStatus) -> bool {
    matches!(status.state(), State::Interstation | State::StopControl)
}

fn limit_at(limits: &Planning, at_m: f64) -> Option<f32> {
    limits.speeds.iter().rfind(|step| step.from_m <= at_m).map(|step| step.speed_kmh)
}

impl AtoDesk {
    pub(crate) fn is_fitted(&self) -> bool {
        self.status.is_some()
    }

    pub(crate) fn hear(&mut self, now: Tick, status: AtoStatus) {
        let old = self.status.take().unwrap_or_default();
        let lamps = |it: &AtoStatus| (it.state, it.hindrance, it.stop_control_armed);
        if lamps(&old) != lamps(&status) || old.alarms != status.alarms {
            self.next_drawing = now;
        }
        self.must_sound |= status.alarms.iter().any(|alarm| !old.alarms.contains(alarm));
        (self.status, self.heard, self.is_in_use) = (Some(status), now, true);
    }

    pub(crate) fn hear_cabin(&mut self, now: Tick, raised: bool) {
        (self.cabin_alarm, self.next_drawing, self.is_in_use) = (raised, now, true);
        self.must_sound |= raised;
    }

    pub(crate) fn take_sound(&mut self) -> bool {
        std::mem::take(&mut self.must_sound)
    }

    /// Keeps the trace, and watches over the ATO.
    pub(crate) fn watch(
        &mut self,
        now: Tick,
        evc: (&SpeedInfo, &Planning),
        ato: Address,
        outbox: &mut Outbox,
    ) {
        let (Some(status), (speed, limits)) = (&self.status, evc) else { return };
        let exceeds = |point: &SpeedPoint| {
            let at_m = speed.front_m + f64::from(point.ahead_m);
            [-SLACK_M, SLACK_M]
                .iter()
                .all(|off| limit_at(limits, at_m + off).is_some_and(|it| point.speed_kmh > it))
        };
        let since = self.above_limits_since.take().unwrap_or(now);
        if self.checks_plan && status.plan.iter().any(exceeds) {
            self.above_limits_since = Some(since);
            if now >= since + TIME_TO_REPLAN {
                outbox.send(ato, AtoRequest { plan_rejected: true, ..AtoRequest::default() });
            }
        }
        if is_in_control(status) && now > self.heard + LONGEST_SILENCE {
            let (state, alarms) = (State::Fault.into(), vec![Alarm::AtoSilent.into()]);
            self.hear(now, AtoStatus { state, alarms, ..AtoStatus::default() });
        }
        if now >= self.next_sample && speed.speed_kmh > 0.0 {
            self.next_sample = now + TRACE.1;
            self.trace.push_back(sample(evc));
            self.trace.drain(..self.trace.len().saturating_sub(TRACE.0));
        }
    }

    /// If it is time to draw it, or somebody has just entered.
    pub(crate) fn panel(
        &mut self,
        now: Tick,
        evc: (&SpeedInfo, &Planning),
        is_new: bool,
    ) -> Option<AtoPanel> {
        if !self.is_in_use || (now < self.next_drawing && !is_new) {
            return None;
        }
        self.next_drawing = now + REDRAW;
        let present = sample(evc);
        let point = |at_m: f64, speed_kmh| SpeedPoint { ahead_m: (at_m - present.front_m) as f32, speed_kmh };
        let behind = |value: fn(&Sample) -> Option<f32>| {
            let samples = self.trace.iter().filter(|it| it.front_m < present.front_m).chain([&present]);
            samples.filter_map(|it| Some(point(it.front_m, value(it)?))).collect::<Vec<_>>()
        };
        let ahead = evc.1.speeds.windows(2).filter(|pair| pair[1].from_m > present.front_m);
        let corners = ahead.flat_map(|pair| [0, 1].map(|step| point(pair[1].from_m, pair[step].speed_kmh)));
        Some(AtoPanel {
            status: self.status.clone(),
            cabin_alarm: self.cabin_alarm,
            has_emergency_button: self.has_emergency_button,
            restrictions: behind(|it| it.limit_kmh).into_iter().chain(corners).collect(),
            permitted: behind(|it| it.permitted_kmh),
            actual: behind(|it| Some(it.speed_kmh)),
        })
    }
}

fn sample((speed, limits): (&SpeedInfo, &Planning)) -> Sample {
    let SpeedInfo { front_m, speed_kmh, permitted_kmh, .. } = *speed;
    Sample { front_m, speed_kmh, permitted_kmh, limit_kmh: limit_at(limits, front_m) }
}
