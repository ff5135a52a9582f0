//! A movement authority and its timers (3.8).

use etcs_supervision::ReleaseSpeed;
use etcs_units::{Distance, Seconds, Speed, Tick};

use crate::clock::Clock;
use crate::position::Span;

#[derive(Clone, Debug)]
pub(crate) struct Authority {
    pub(crate) end: Distance,
    /// The speed at a limit of authority, and until when it holds.
    pub(crate) limit: Option<(Speed, Tick)>,
    pub(crate) timed_sections: Vec<TimedSection>,
    pub(crate) end_timer: Option<Timer>,
    pub(crate) danger_point: Option<Margin>,
    pub(crate) overlap: Option<(Margin, Timer)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TimedSection {
    pub(crate) start: Distance,
    pub(crate) timer_stop: Distance,
    pub(crate) expires: Tick,
}

/// A timer that the train's max safe front end starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timer {
    pub(crate) from: Distance,
    pub(crate) lasts: Seconds,
    pub(crate) started: Option<Tick>,
}

/// A danger point or the end of an overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    pub(crate) place: Distance,
    pub(crate) release_speed: Option<ReleaseSpeed>,
}

/// Which timer has run out.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lapse {
    Section,
    EndSection,
    Overlap,
    LimitSpeed,
}

impl Timer {
    fn has_run_out(&mut self, clock: &Clock, front: Span) -> bool {
        if front.max >= self.from {
            self.started.get_or_insert(clock.now());
        }
        self.started.is_some_and(|started| clock.is_due(started + self.lasts))
    }

    /// 3.8.4.1.3 and 3.8.4.4.4: nobody knows how long ago its start was passed, unless it ran already.
    fn take_over(&mut self, former: Option<Timer>, front: Span) {
        if front.max > self.from {
            match former.and_then(|former| former.started) {
                None => self.lasts = Seconds::ZERO,
                started => self.started = started,
            }
        }
    }
}

impl Authority {
    pub(crate) fn ending_at(end: Distance, margin: Option<Margin>) -> Self {
        Self {
            end,
            limit: None,
            timed_sections: Vec::new(),
            end_timer: None,
            danger_point: margin,
            overlap: None,
        }
    }

    fn margin(&self) -> Option<Margin> {
        self.overlap.map(|(margin, _)| margin).or(self.danger_point)
    }

    /// The supervised location (3.8.4.5), or the limit of authority.
    pub(crate) fn reach(&self) -> Distance {
        self.margin().filter(|_| self.limit.is_none()).map_or(self.end, |margin| margin.place)
    }

    /// 3.8.5.1.3, 3.8.5.1.4 and 3.8.5.2.4
    pub(crate) fn shortens(&self, former: &Self) -> bool {
        self.limit.is_none() && (former.limit.is_some() || self.reach() < former.reach())
    }

    pub(crate) fn for_monitoring(&self) -> etcs_supervision::Authority {
        match self.limit {
            Some((speed, _)) => etcs_supervision::Authority::Limit { limit_of_authority: self.end, speed },
            None => etcs_supervision::Authority::End {
                end_of_authority: self.end,
                supervised_location: self.reach(),
                release_speed: self.margin().and_then(|margin| margin.release_speed),
            },
        }
    }

    pub(crate) fn take_over_timers(&mut self, former: Option<&Self>, front: Span) {
        if let Some(timer) = &mut self.end_timer {
            timer.take_over(former.and_then(|it| it.end_timer), front);
        }
        if let Some((_, timer)) = &mut self.overlap {
            timer.take_over(former.and_then(|it| it.overlap).map(|(_, timer)| timer), front);
        }
    }

    /// Moves the end back. The timers of what remains run on, as they do in the interlocking.
    pub(crate) fn withdraw(&mut self, end: Distance, margin: Option<Margin>) {
        self.timed_sections.retain(|section| section.start < end);
        *self = Self {
            timed_sections: std::mem::take(&mut self.timed_sections),
            end_timer: self.end_timer.filter(|timer| timer.from < end),
            ..Self::ending_at(end, margin)
        };
    }

    /// Moves the supervised location back, to a place beyond the end. It then has no release speed (3.10.2.2).
    pub(crate) fn pull_in(&mut self, to: Distance) {
        let margins = self.danger_point.iter_mut().chain(self.overlap.iter_mut().map(|(margin, _)| margin));
        for margin in margins.filter(|margin| to <= margin.place) {
            *margin = Margin { place: to, release_speed: None };
        }
    }

    /// The first expiry that a new authority could prevent (3.8.2.3 b).
    pub(crate) fn next_expiry(&self) -> Tick {
        let sections = self.timed_sections.iter().map(|section| section.expires);
        sections.chain(self.limit.map(|(_, until)| until)).min().unwrap_or(Tick::NEVER)
    }

    /// Applies a timer that has run out (3.8.4), except the end section's: that moves the end to the train.
    pub(crate) fn run_timers(&mut self, clock: &Clock, front: Span, standstill: bool) -> Option<Lapse> {
        self.timed_sections.retain(|section| front.min <= section.timer_stop);
        if let Some(&TimedSection { start, .. }) =
            self.timed_sections.iter().find(|it| clock.is_due(it.expires))
        {
            self.withdraw(start, Some(Margin { place: start, release_speed: Some(ReleaseSpeed::National) }));
            return Some(Lapse::Section);
        }
        if self.end_timer.as_mut().is_some_and(|timer| timer.has_run_out(clock, front)) {
            return Some(Lapse::EndSection);
        }
        let lapsed = |(_, timer): &mut (Margin, Timer)| {
            timer.has_run_out(clock, front) || (standstill && timer.started.is_some())
        };
        if self.overlap.take_if(lapsed).is_some() {
            self.limit = None;
            return Some(Lapse::Overlap);
        }
        self.limit.take_if(|(_, until)| clock.is_due(*until)).map(|_| Lapse::LimitSpeed)
    }
}
