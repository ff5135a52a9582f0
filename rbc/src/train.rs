//! All that the RBC knows of one engine. It outlasts the session, for as long as the vehicle may stand there.

use etcs_proto::{Level, Mode};
use etcs_railway::{BaliseGroupId, Layout, RouteId, SectionId};
use etcs_units::{Distance, Speed, Tick};

use crate::authority::{Authority, Withheld};
use crate::location::Location;
use crate::motion::{Motion, NotStanding};
use crate::path::Stretch;
use crate::radio::{Duty, Session};

/// Stands in for the length until train data come: no vehicle with an EVC is much shorter.
const SHORTEST_VEHICLE: Distance = Distance::from_metres(20.0);

#[derive(Debug, Default)]
pub(crate) struct Train {
    /// NID_ENGINE.
    pub engine: u32,
    pub running_number: String,
    pub length: Option<Distance>,
    pub mode: Mode,
    pub level: Level,
    pub motion: Motion,
    pub session: Option<Session>,
    /// When its last message came.
    pub heard: Tick,
    pub location: Option<Location>,
    /// Lies on the location's path.
    pub authority: Option<Authority>,
    /// The driver has selected Start, since the train last came into Stand By or tripped.
    pub started: bool,
    /// It has asked for an authority since it last got one.
    pub has_asked: bool,
    /// The LRBG with which it came into Staff Responsible.
    pub staff_responsible_from: Option<BaliseGroupId>,
    pub withheld: Option<Withheld>,
    /// The dispatcher has yet to hear of a change.
    pub has_news: bool,
    /// As the dispatcher was last told.
    pub shown_standing: bool,
}

impl Train {
    /// From its estimated rear end to its estimated front end.
    pub(crate) fn body(&self, location: &Location) -> Stretch {
        Stretch { from: location.front() - self.length_or_least(), to: location.front() }
    }

    pub(crate) fn length_or_least(&self) -> Distance {
        self.length.unwrap_or(SHORTEST_VEHICLE).max(SHORTEST_VEHICLE)
    }

    /// Whether it is in a section or may run into it.
    pub(crate) fn reaches(&self, layout: &Layout, section: SectionId) -> bool {
        self.location.as_ref().is_some_and(|location| {
            let body = self.body(location);
            let to = self.authority.as_ref().map_or(body.to, |authority| authority.end().max(body.to));
            location.sections(layout, Stretch { to, ..body }).any(|other| other == section)
        })
    }

    pub(crate) fn holds(&self, route: RouteId) -> bool {
        self.authority.as_ref().is_some_and(|authority| authority.holds(route))
    }

    /// A vehicle that was left where it last reported.
    pub(crate) fn is_parked(&self) -> bool {
        self.session.is_none() && self.authority.is_none()
    }

    pub(crate) fn standstill(&self, now: Tick) -> Result<(), NotStanding> {
        // In Stand By the EVC itself brakes any movement (SUBSET-026 4.4.7.1).
        let held = self.mode == Mode::Sb && self.authority.is_none() && self.motion.speed == Speed::ZERO;
        if held || self.is_parked() { Ok(()) } else { self.motion.standstill(now) }
    }

    pub(crate) fn wants_authority(&self) -> bool {
        let lrbg = self.location.as_ref().map(|location| location.fix.lrbg);
        self.session.as_ref().is_some_and(Session::is_ready_for_authority)
            && match self.mode {
                Mode::Fs | Mode::Os => true,
                Mode::Sb | Mode::Pt => self.started,
                // An authority to the board before it would undo an override.
                Mode::Sr => lrbg != self.staff_responsible_from,
                _ => false,
            }
    }

    /// To be called whenever the authority has changed.
    pub(crate) fn send_authority(&mut self) {
        if let Some(authority) = &mut self.authority {
            authority.acknowledged = false;
        }
        (self.has_asked, self.has_news) = (false, true);
        self.owe(Duty::Authority);
    }

    pub(crate) fn owe(&mut self, duty: Duty) {
        if let Some(session) = &mut self.session {
            session.owe(duty);
        }
    }
}
