//! Emergency stops: which concern a train, and the messages that give and revoke them (SUBSET-026 3.10).

use etcs_bus::Outbox;
use etcs_proto::{Level, Mode};
use etcs_railway::{Layout, LevelCrossingId, RouteId};
use etcs_subset026::EmergencyStopOutcome;
use etcs_units::Distance;

use super::Orders;
use crate::authority::{Authority, Leg, Scene};
use crate::path::{SAME_PLACE, Stretch};
use crate::radio::Duty;
use crate::train::Train;

/// NID_EM. However many orders concern a train, it holds at most one stop of each kind.
pub(crate) const UNCONDITIONAL: u8 = 1;
pub(crate) const CONDITIONAL: u8 = 2;

/// How far a stop has come on board.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Step {
    #[default]
    Clear,
    Ordered,
    Standing,
    Revoking,
}

/// Why a train is to stop short.
#[derive(Clone, Copy)]
enum Ground {
    /// With its number.
    Order(u32),
    Crossing(LevelCrossingId),
}

#[derive(Debug, Default)]
pub(crate) struct Stops {
    unconditional: Step,
    conditional: Step,
    /// It has reported a place that is not on its authority.
    pub is_astray: bool,
    /// A place to stop that it had already passed.
    passed: Option<Distance>,
    /// The next answer may be to a conditional stop that a nearer one has replaced: it names only NID_EM.
    is_answer_in_doubt: bool,
    /// The revocations that were acknowledged since its last report.
    just_revoked: Vec<u8>,
}

impl Stops {
    /// Of a train that may hold either kind from before a restart. What is no longer ordered is then revoked.
    pub(crate) fn forgotten() -> Self {
        Self { unconditional: Step::Standing, conditional: Step::Standing, ..Self::default() }
    }

    pub(crate) fn is_clear(&self) -> bool {
        (self.unconditional, self.conditional) == (Step::Clear, Step::Clear)
    }

    fn step(&mut self, id: u8) -> &mut Step {
        if id == UNCONDITIONAL { &mut self.unconditional } else { &mut self.conditional }
    }

    /// Message 147.
    pub(crate) fn take_answer(
        &mut self,
        id: u8,
        outcome: EmergencyStopOutcome,
        authority: Option<&Authority>,
    ) {
        if id == CONDITIONAL && std::mem::take(&mut self.is_answer_in_doubt) {
            return;
        }
        if matches!(id, UNCONDITIONAL | CONDITIONAL) && *self.step(id) == Step::Ordered {
            *self.step(id) = Step::Standing;
            let place = authority.and_then(|authority| authority.limit);
            self.passed = place.filter(|_| outcome == EmergencyStopOutcome::Rejected).or(self.passed);
            if id == CONDITIONAL && authority.is_some_and(|authority| !authority.acknowledged) {
                self.make_way_for_authority();
            }
        }
    }

    /// A train takes no authority while it holds a stop (SUBSET-026 3.10.2.4). The revocation leaves its end of
    /// authority where it is, and the new authority goes no further than the stop.
    pub(crate) fn make_way_for_authority(&mut self) {
        if self.conditional == Step::Standing {
            self.conditional = Step::Revoking;
        }
    }

    pub(crate) fn note_revocation(&mut self, id: u8) {
        *self.step(id) = Step::Clear;
        self.just_revoked.push(id);
    }

    /// A tripped train may hold stops that seemed revoked, as Trip rejects a revocation (SUBSET-026 4.8.4). One that is
    /// new here may hold another RBC's, which only the RBC that supervises it can revoke (4.8.2.1 c).
    pub(crate) fn take_report(&mut self, before: Mode, mode: Mode) {
        let has_tripped = mode == Mode::Tr || (mode == Mode::Pt && before != Mode::Pt);
        for id in [UNCONDITIONAL, CONDITIONAL] {
            let is_in_doubt = has_tripped && (before == Mode::Unspecified || self.just_revoked.contains(&id));
            if is_in_doubt && *self.step(id) == Step::Clear {
                *self.step(id) = Step::Standing;
            }
        }
        self.just_revoked.clear();
    }

    /// The EVC keeps its stops only through a trip (SUBSET-026 4.10).
    pub(crate) fn change_mode(&mut self, mode: Mode) {
        match mode {
            Mode::Fs | Mode::Os => {}
            Mode::Tr | Mode::Pt => {
                (self.is_astray, self.passed) = (false, None);
                if self.unconditional == Step::Ordered {
                    self.unconditional = Step::Standing;
                }
            }
            _ => *self = Self::default(),
        }
    }
}

impl Orders {
    /// The number of an order to stop a train at once.
    pub(crate) fn halting(&self, train: &Train) -> Option<u32> {
        let stands_on = |tracks: &[u32]| {
            train.location.as_ref().filter(|_| train.inbound.is_none()).is_some_and(|location| {
                location.path.within(train.body(location)).any(|piece| tracks.contains(&piece.way.track.0))
            })
        };
        let mut stops = self.stops.iter().filter(|(_, stop)| stop.board.is_none());
        stops.find(|(_, stop)| stop.engine == Some(train.engine) || stands_on(&stop.tracks)).map(|it| it.0)
    }

    /// The number of an order that keeps a train out of a route, from the route's way number `way` on.
    pub(crate) fn barring(&self, layout: &Layout, engine: u32, route: RouteId, way: usize) -> Option<u32> {
        let route = &layout.routes[route];
        let bars = self.stops.iter().find(|(_, stop)| {
            (way == 0 && stop.engine == Some(engine) && stop.board == Some(route.from.0))
                || route.ways[way + 1..].iter().any(|way| stop.tracks.contains(&way.track.0))
        });
        bars.map(|(number, _)| *number)
    }

    /// The nearest place, within this RBC's part of an authority, at which a train must stop.
    fn limit(&self, layout: &Layout, train: &Train) -> Option<(Distance, Ground)> {
        let (authority, location) = (train.authority.as_ref()?, train.location.as_ref()?);
        let from = train.inbound.as_ref().map_or(location.min_safe_front(), |inbound| inbound.border);
        let ahead = Stretch { from, to: authority.own_end() - SAME_PLACE };
        let places = self.stops.iter().flat_map(|(number, stop)| {
            let board = stop.board.filter(|_| stop.engine == Some(train.engine));
            let board = board.and_then(|id| layout.boards.checked(id)).map(|id| layout.boards[id].position);
            location.path.within(ahead).filter_map(move |piece| {
                let place = match board {
                    Some(board) => (board.way == piece.way).then(|| piece.place(layout, board)),
                    None => stop.tracks.contains(&piece.way.track.0).then_some(piece.from),
                };
                Some((place?, Ground::Order(*number)))
            })
        });
        // Where an area begins at a board's danger point, the train stops at the board if it has not passed it.
        let board_before = |place: Distance| {
            let guards = |leg: &&Leg| (leg.stretch.to + leg.danger_point - place).abs() < SAME_PLACE;
            authority.legs.iter().find(guards).map_or(place, |leg| leg.stretch.to)
        };
        places
            .flat_map(|(place, ground)| [(board_before(place), ground), (place, ground)])
            .chain(train.passages.withdrawals().map(|(place, crossing)| (place, Ground::Crossing(crossing))))
            .filter(|&(place, _)| {
                ahead.from <= place && place < ahead.to && Some(place) != train.stops.passed
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

pub(crate) fn enforce(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let is_limited = train.authority.as_ref().is_some_and(|authority| authority.limit.is_some());
    let is_ordered = !scene.orders.stops.is_empty() || train.passages.withdrawals().next().is_some();
    if !is_ordered && train.stops.is_clear() && !train.stops.is_astray && !is_limited {
        return;
    }
    let is_supervised = train.level == Level::Two && train.inbound.is_none() && !train.is_handed_over;
    halt(scene, train, is_supervised, outbox);
    limit(scene, train, is_supervised, outbox);

    let Some(session) = &mut train.session else { return };
    let takes_revocation =
        matches!(train.mode, Mode::Fs | Mode::Os | Mode::Pt) && !session.owes(Duty::TripExit);
    for (id, order) in [(UNCONDITIONAL, Duty::Stop), (CONDITIONAL, Duty::ConditionalStop)] {
        let step = *train.stops.step(id);
        session.owe_while(order, is_supervised && step == Step::Ordered);
        session.owe_while(Duty::Revocation(id), is_supervised && step == Step::Revoking && takes_revocation);
    }
}

fn halt(scene: Scene<'_>, train: &mut Train, is_supervised: bool, outbox: &mut Outbox) {
    let order = scene.orders.halting(train);
    let may_move = matches!(train.mode, Mode::Fs | Mode::Os | Mode::Sr)
        || (train.mode == Mode::Sb && (train.authority.is_some() || train.may_be_responsible));
    let step = &mut train.stops.unconditional;
    match (order.is_some() || train.stops.is_astray, *step) {
        (true, Step::Clear | Step::Revoking) if may_move && is_supervised => {
            *step = Step::Ordered;
            let why = order.map_or("it is not on its authority".into(), |order| {
                format!("emergency stop {}", scene.orders.name_of_stop(order))
            });
            outbox.remark(format!("Train {} is ordered to stop at once: {why}", train.engine));
        }
        (false, Step::Ordered | Step::Standing) => *step = Step::Revoking,
        _ => {}
    }
}

fn limit(scene: Scene<'_>, train: &mut Train, is_supervised: bool, outbox: &mut Outbox) {
    let found = scene.orders.limit(scene.layout, train);
    let new = found.map(|(place, _)| place);
    let old = train.authority.as_mut().and_then(|authority| std::mem::replace(&mut authority.limit, new));
    let is_on_board = matches!(train.stops.conditional, Step::Ordered | Step::Standing);
    match found.filter(|&(place, _)| old.is_none_or(|old| place < old)) {
        Some((_, ground)) => {
            let why = match ground {
                Ground::Order(order) => format!("emergency stop {}", scene.orders.name_of_stop(order)),
                Ground::Crossing(id) => {
                    format!(
                        "level crossing {} no longer reports closed and clear",
                        scene.layout.level_crossings[id].name
                    )
                }
            };
            outbox.remark(format!("Train {} is ordered to stop short: {why}", train.engine));
            if is_supervised && matches!(train.mode, Mode::Fs | Mode::Os) {
                train.stops.is_answer_in_doubt = train.stops.conditional == Step::Ordered;
                (train.stops.conditional, train.has_news) = (Step::Ordered, true);
                train.owe(Duty::ConditionalStop);
            } else {
                train.send_authority();
            }
        }
        None if new != old => {
            train.send_authority();
            if is_on_board {
                train.stops.conditional = Step::Revoking;
            }
        }
        None if new.is_none() && is_on_board => train.stops.conditional = Step::Revoking,
        None => {}
    }
}
