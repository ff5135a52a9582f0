//! All that the RBC knows of one engine. It outlasts the session, for as long as the vehicle may stand there.

use etcs_proto::{Level, Mode};
use etcs_railway::{BaliseGroupId, BoardId, Layout, RbcId, RouteId, SectionId};
use etcs_units::{Distance, Speed, Tick};

use crate::authority::{Authority, Withheld};
use crate::crossings::{Notices, Passages};
use crate::handover::{Inbound, Information, Outbound};
use crate::location::Location;
use crate::motion::{Motion, NotStanding};
use crate::orders::{Restrictions, Stops};
use crate::path::Stretch;
use crate::radio::{Duty, Session, needs_shift};

/// Stands in for the length until train data come: no vehicle with an EVC is much shorter.
const SHORTEST_VEHICLE: Distance = Distance::from_metres(20.0);

/// Where a train came into Staff Responsible on its driver's word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Override {
    /// Its LRBG, and the section of its front end.
    pub place: (BaliseGroupId, SectionId),
    /// Where its authority ended.
    pub board: Option<BoardId>,
}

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
    /// Its Start has been answered with Staff Responsible.
    pub may_be_responsible: bool,
    pub overriding: Option<Override>,
    /// Why its authority goes no further, and what the timeline last said of that.
    pub held: Option<Withheld>,
    pub explained: Option<Withheld>,
    pub restrictions: Restrictions,
    pub stops: Stops,
    pub passages: Passages,
    pub notices: Notices,
    /// It may hold the announcement of a level transition.
    pub is_level_announced: bool,
    /// While it is coming from a neighbour, which still supervises it.
    pub inbound: Option<Inbound>,
    pub outbound: Option<Outbound>,
    /// A neighbour supervises it now.
    pub is_handed_over: bool,
    /// The handover that was last completed.
    pub last_handover: Option<u64>,
    /// The RBC that it is being told to call.
    pub referred_to: Option<RbcId>,
    /// A neighbour has told it to call here.
    pub is_referred: bool,
    /// Its session has timed out here, but may not have on board.
    pub has_timed_out: bool,
    /// The dispatcher has been told of it.
    pub is_shown: bool,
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

    pub(crate) fn min_safe_rear(&self, location: &Location) -> Distance {
        location.min_safe_front() - self.length_or_least()
    }

    pub(crate) fn length_or_least(&self) -> Distance {
        self.length.unwrap_or(SHORTEST_VEHICLE).max(SHORTEST_VEHICLE)
    }

    /// Whether it is in a section or may run into it.
    pub(crate) fn reaches(&self, layout: &Layout, section: SectionId) -> bool {
        self.location.as_ref().is_some_and(|location| {
            let body = self.body(location);
            let to = self.authority.as_ref().map_or(body.to, |authority| authority.end().max(body.to));
            let from = self.inbound.as_ref().map_or(body.from, |inbound| inbound.border);
            from < to && location.sections(layout, Stretch { from, to }).any(|other| other == section)
        })
    }

    pub(crate) fn is_in(&self, layout: &Layout, section: SectionId) -> bool {
        let location = self.location.as_ref().filter(|_| self.inbound.is_none());
        location.is_some_and(|it| it.sections(layout, self.body(it)).any(|other| other == section))
    }

    /// A tripped train that has yet to stop.
    pub(crate) fn is_sliding(&self) -> bool {
        self.mode == Mode::Tr && self.motion.speed > Speed::ZERO
    }

    /// The border that its authority crosses, and what the neighbour says lies beyond.
    pub(crate) fn beyond_border(&self) -> Option<(Distance, &Information)> {
        Some((self.authority.as_ref()?.exit()?.stretch.to, self.outbound.as_ref()?.information.as_ref()?))
    }

    /// Other modes and an emergency stop make the EVC reject message 9, and it has no shifted reference.
    pub(crate) fn can_be_asked_to_shorten(&self) -> bool {
        let is_placed = self.location.as_ref().is_some_and(|location| !needs_shift(location));
        self.inbound.is_some()
            || (matches!(self.mode, Mode::Fs | Mode::Os) && is_placed && self.stops.is_clear())
    }

    pub(crate) fn place(&self, layout: &Layout) -> Option<(BaliseGroupId, SectionId)> {
        let location = self.location.as_ref()?;
        Some((location.fix.lrbg, layout.tracks[location.path.piece_at(location.front()).way.track].section))
    }

    /// Whether an authority that ends at this board would undo an override. Start asks for one all the same.
    pub(crate) fn keeps_override(&self, layout: &Layout, board: Option<BoardId>) -> bool {
        let applies =
            |it: Override| Some(it.place) == self.place(layout) || (board.is_some() && it.board == board);
        !self.started && self.overriding.is_some_and(applies)
    }

    pub(crate) fn holds(&self, route: RouteId) -> bool {
        self.authority.as_ref().is_some_and(|authority| authority.holds(route))
    }

    /// A vehicle that was left where it last reported.
    pub(crate) fn is_parked(&self) -> bool {
        self.session.is_none() && self.authority.is_none() && self.inbound.is_none()
    }

    pub(crate) fn standstill(&self, now: Tick) -> Result<(), NotStanding> {
        // In Stand By the EVC itself brakes any movement (SUBSET-026 4.4.7.1).
        let held = self.mode == Mode::Sb && self.authority.is_none() && self.motion.speed == Speed::ZERO;
        if held || self.is_parked() { Ok(()) } else { self.motion.standstill(now) }
    }

    /// Whether this RBC supervises it, and can reach it.
    pub(crate) fn is_ready(&self) -> bool {
        self.session.as_ref().is_some_and(Session::is_ready_for_authority)
            && self.inbound.is_none()
            && !self.is_handed_over
    }

    /// In Staff Responsible under this RBC, with no authority on its way.
    pub(crate) fn runs_without_authority(&self) -> bool {
        self.mode == Mode::Sr && self.authority.is_none() && self.inbound.is_none() && !self.is_handed_over
    }

    pub(crate) fn wants_authority(&self) -> bool {
        if let Some(inbound) = &self.inbound {
            return inbound.is_requested && !inbound.is_announced;
        }
        let is_oriented = self.location.as_ref().is_some_and(|location| location.fix.is_oriented);
        self.is_ready()
            && match self.mode {
                Mode::Fs | Mode::Os => true,
                Mode::Sb | Mode::Pt => self.started && is_oriented,
                Mode::Sr | Mode::Un | Mode::Sn => is_oriented,
                _ => false,
            }
    }

    /// To be called whenever the authority has changed.
    pub(crate) fn send_authority(&mut self) {
        if let Some(authority) = &mut self.authority {
            authority.acknowledged = false;
        }
        if let Some(inbound) = &mut self.inbound {
            inbound.is_stale = true;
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
