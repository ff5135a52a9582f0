//! Finds the headings that a route would lead towards, without walking all the plain line beyond each.

use std::collections::BTreeSet;

use super::Claim;
use crate::{Layout, Route, Way};

/// By [`Way::index`]: the next way on plain line over which something comes in the other direction.
pub(super) struct Opposing(Vec<Option<Way>>);

impl Opposing {
    /// `held` is all that any move holds.
    pub(super) fn new(layout: &Layout, held: impl Iterator<Item = Claim>) -> Self {
        let heading = |claim| if let Claim::Heading(way) = claim { Some(way) } else { None };
        let headings: BTreeSet<Way> = held.filter_map(heading).collect();
        let next = |way| layout.exits(way).first().filter(|exit| exit.needs.is_empty()).map(|exit| exit.way);
        let mut ahead = vec![None; 2 * layout.tracks.len()];
        for &heading in &headings {
            for way in std::iter::successors(next(heading), |&way| next(way)) {
                ahead[way.reversed().index()] = Some(heading.reversed());
                if headings.contains(&way) {
                    break;
                }
            }
        }
        Self(ahead)
    }

    /// Up to the next points or buffer stop, or once round a ring.
    pub(super) fn beyond(&self, layout: &Layout, route: &Route) -> impl Iterator<Item = Claim> {
        let end = layout.boards[route.to].position.way;
        let first = self.0[end.index()];
        std::iter::successors(first, move |way| self.0[way.index()].filter(|&next| Some(next) != first))
            .filter(move |&way| way != end)
            .map(|way| Claim::Heading(way.reversed()))
    }
}
