//! Authorities, and the reasons against them, as the timeline puts them.

use etcs_railway::{BoardId, Layout, RbcId, RouteId};
use etcs_units::Distance;

use super::{Leg, Scene};
use crate::location::Location;
use crate::path::SAME_PLACE;

/// Why an authority goes no further. The numbers are other trains' NID_ENGINE.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Withheld {
    NoRoute(BoardId),
    /// With the board that the train has passed, if it is still in that board's section.
    NoRouteUnder(Option<BoardId>),
    NotLocked(RouteId),
    Intruded(RouteId),
    Taken(RouteId, u32),
    /// It leaves this RBC's area in a way that no handover serves.
    OtherArea(RouteId),
    Elsewhere(RbcId),
    Neighbour(RouteId, RbcId),
    /// With the route over the border.
    Withdrawn(RouteId),
    /// With the number of the emergency stop.
    Stopped(u32),
    Astray,
    NotFirst(u32),
    Oncoming(u32),
    Approached(RouteId),
    AwaitingOnSight(u32),
    /// With the partner, and what is in the way.
    Docking(u32, &'static str),
    DockingOver,
    NotDetected,
    InterlockingSilent,
}

impl Withheld {
    /// Whether it can end without any change in the train's own sections, so that only looking again will tell.
    pub(crate) fn needs_watching(self) -> bool {
        !matches!(
            self,
            Self::NoRoute(_)
                | Self::OtherArea(_)
                | Self::Elsewhere(_)
                | Self::Neighbour(..)
                | Self::Stopped(_)
        )
    }

    pub(crate) fn words(self, scene: Scene<'_>) -> String {
        let layout = scene.layout;
        let board = |id: BoardId| &layout.boards[id].name;
        let route = |id: RouteId| &layout.routes[id].name;
        match self {
            Self::NoRoute(id) if layout.boards[id].routes.is_empty() => {
                format!("the line ends at {}", board(id))
            }
            Self::NoRoute(id) => format!("no route is locked from board {}", board(id)),
            Self::NoRouteUnder(Some(id)) => {
                format!("it is beyond board {} and no route is locked from it", board(id))
            }
            Self::NoRouteUnder(None) => "it has no board ahead in its section and no route under it".into(),
            Self::NotLocked(id) => format!("route {} is no longer locked and proved", route(id)),
            Self::Intruded(id) => format!("something else has entered route {}", route(id)),
            Self::Taken(id, engine) => format!("train {engine} still holds route {}", route(id)),
            Self::OtherArea(id) => format!("route {} leaves the area of this RBC", route(id)),
            Self::Elsewhere(rbc) => format!("it is in the area of RBC {}", layout.rbcs[rbc].name),
            Self::Neighbour(id, rbc) => {
                format!("RBC {} has given none for its part of route {}", layout.rbcs[rbc].name, route(id))
            }
            Self::Withdrawn(id) => {
                format!("the RBC beyond the border in route {} has taken some back", route(id))
            }
            Self::Stopped(order) => {
                format!("emergency stop {} is in force", scene.orders.name_of_stop(order))
            }
            Self::Astray => "it has reported a place that is not on its authority".into(),
            Self::NotFirst(engine) => format!("train {engine} is ahead of it"),
            Self::Oncoming(engine) => format!("train {engine} has an authority towards it"),
            Self::Approached(id) => format!("on-sight route {} is set into its track", route(id)),
            Self::AwaitingOnSight(engine) => {
                format!("train {engine} has not yet reported standing in On Sight")
            }
            Self::Docking(engine, why) => format!("it is to dock with train {engine}, but {why}"),
            Self::DockingOver => "its docking is over".into(),
            Self::NotDetected => "the track on which it reports itself is shown clear".into(),
            Self::InterlockingSilent => "the state of the interlocking is not known".into(),
        }
    }
}

/// Such as "to board 1E (Full Supervision, then On Sight from board A)".
pub(crate) fn describe(layout: &Layout, legs: &[Leg], location: &Location) -> String {
    // A neighbour says where its part ends, but not at what.
    let board_at = |at: Distance| {
        let piece = location.path.piece_at(at);
        let is_there =
            |&board: &BoardId| (piece.place(layout, layout.boards[board].position) - at).abs() <= SAME_PLACE;
        layout.boards_on(piece.way).find(is_there)
    };
    let board_of = |leg: &Leg| leg.board.or_else(|| board_at(leg.stretch.to).filter(|_| leg.proved));
    let end_of = |leg: &Leg| match board_of(leg).map(|board| &layout.boards[board]) {
        Some(board) if board.buffer_stop => format!("the buffer stop at {}", board.name),
        Some(board) => format!("board {}", board.name),
        None if leg.is_exit => "the border".into(),
        None => format!("{:.0} m ahead of it", (leg.stretch.to - location.front()).metres().max(0.0)),
    };
    let mode = |leg: &Leg| if leg.on_sight { "On Sight" } else { "Full Supervision" };
    let passed = legs.iter().take_while(|leg| leg.stretch.to < location.min_safe_front()).count();
    let ahead = &legs[passed.min(legs.len() - 1)..];
    let mut words = format!("to {} ({}", end_of(&ahead[ahead.len() - 1]), mode(&ahead[0]));
    for pair in ahead.windows(2).filter(|pair| pair[0].on_sight != pair[1].on_sight) {
        words += &format!(", then {} from {}", mode(&pair[1]), end_of(&pair[0]));
    }
    words + ")"
}
