//! Why a train's next route is not set. It is found every second, and put in words only when it changes.

use etcs_railway::{RouteId, SectionId};

use super::Traffic;

#[derive(Clone, PartialEq)]
pub(super) enum Hindrance {
    /// By the interlocking, in its words.
    Refused(String),
    /// This working goes first.
    Turn(usize),
    RouteHeld,
    RouteInUse,
    MayHavePassed,
    HeldBy(RouteId, SectionId),
    Blocked(SectionId),
    Occupied(SectionId),
    StandsIn(RouteId),
    Unswept(RouteId, SectionId),
}

impl Hindrance {
    /// The route, where only an on-sight one will do. That is for the dispatcher to set.
    pub(super) fn on_sight(&self) -> Option<RouteId> {
        if let Self::StandsIn(route) | Self::Unswept(route, _) = self { Some(*route) } else { None }
    }

    pub(super) fn words(&self, traffic: &Traffic) -> String {
        let layout = &traffic.railway.layout;
        let name = |section: &SectionId| &layout.sections[*section].name;
        match self {
            Self::Refused(why) => why.clone(),
            Self::Turn(other) => format!("{} goes first", traffic.name(*other)),
            Self::RouteHeld => "the route is held".into(),
            Self::RouteInUse => "the route is in use".into(),
            Self::MayHavePassed => "the train may have passed it".into(),
            Self::HeldBy(route, section) => {
                format!("route {} holds section {}", layout.routes[*route].name, name(section))
            }
            Self::Blocked(section) => format!("section {} is blocked", name(section)),
            Self::Occupied(section) => format!("section {} is occupied", name(section)),
            Self::StandsIn(_) => "the train stands in it".into(),
            Self::Unswept(_, section) => format!("section {} must be swept", name(section)),
        }
    }
}
