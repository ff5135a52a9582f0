//! What moving and standing trains keep from each other.

use etcs_proto::Lie;

use crate::{Layout, PointsId, Route, SectionId, Way};

/// Something that a train or its route holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Claim {
    Section(SectionId),
    /// These points cannot leave this lie.
    Points(PointsId, Lie),
    /// Something runs this way, or has come this way. No route may lead towards it on plain line.
    Heading(Way),
}

/// Those of one move.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claims {
    /// What no other consist may hold. A heading that no move has is left out.
    pub needs: Vec<Claim>,
    /// What the route holds while it is set.
    pub takes: Vec<Claim>,
    /// What the consist holds if it stops at the end.
    pub stand: Vec<Claim>,
}

/// A value for each claim, found without a search.
#[derive(Default)]
pub struct ByClaim<T>([Vec<T>; 3]);

impl<T: Default> ByClaim<T> {
    pub fn get(&self, claim: Claim) -> Option<&T> {
        let (kind, index) = Self::place(claim);
        self.0[kind].get(index)
    }

    pub fn entry(&mut self, claim: Claim) -> &mut T {
        let (kind, index) = Self::place(claim);
        let values = &mut self.0[kind];
        if index >= values.len() {
            values.resize_with(index + 1, T::default);
        }
        &mut values[index]
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().flatten()
    }

    fn place(claim: Claim) -> (usize, usize) {
        match claim {
            Claim::Section(section) => (0, section.index()),
            Claim::Points(points, lie) => (1, 2 * points.index() + usize::from(lie == Lie::Reverse)),
            Claim::Heading(way) => (2, way.index()),
        }
    }
}

fn sections(route: &Route) -> impl Iterator<Item = SectionId> {
    route.sections.iter().chain(route.overlap.iter().flat_map(|overlap| &overlap.sections)).copied()
}

fn lies(route: &Route) -> impl Iterator<Item = (PointsId, Lie)> {
    let own = route.points.iter().chain(route.overlap.iter().flat_map(|overlap| &overlap.points)).copied();
    own.chain(route.flank.iter().map(|&(points, lie, _)| (points, lie)))
}

pub(super) fn sorted(claims: impl Iterator<Item = Claim>) -> Vec<Claim> {
    let mut claims: Vec<_> = claims.collect();
    claims.sort_unstable();
    claims.dedup();
    claims
}

/// Without the headings of the line beyond, which depend on what else runs.
pub(super) fn needs(route: &Route) -> impl Iterator<Item = Claim> {
    let other = |lie| if lie == Lie::Normal { Lie::Reverse } else { Lie::Normal };
    let clear = sections(route).chain(route.fouling.iter().map(|&(foul, _)| foul)).map(Claim::Section);
    clear.chain(lies(route).map(move |(points, lie)| Claim::Points(points, other(lie))))
}

pub(super) fn takes(route: &Route) -> Vec<Claim> {
    let points = lies(route).map(|(points, lie)| Claim::Points(points, lie));
    sorted(
        sections(route)
            .map(Claim::Section)
            .chain(points)
            .chain(route.ways.iter().copied().map(Claim::Heading)),
    )
}

/// What a consist holds that stands on these ways, having come over these routes, the latest first.
/// Its overlap is not among it, because that is freed by time.
pub(super) fn stand<'a>(
    layout: &Layout,
    ways: &[Way],
    routes: impl Iterator<Item = &'a Route>,
) -> Vec<Claim> {
    let under: Vec<_> = ways.iter().map(|way| layout.tracks[way.track].section).collect();
    let (mut held, mut heading) = (layout.lies_for(ways), &[][..]);
    for route in routes.take_while(|route| route.ways.last().is_some_and(|way| ways.contains(way))) {
        heading = ways;
        held.extend(
            route.points.iter().filter(|(points, _)| under.contains(&layout.points[*points].section)),
        );
        let flank = route.flank.iter().filter(|(.., guarded)| under.contains(guarded));
        held.extend(flank.map(|&(points, lie, _)| (points, lie)));
    }
    let points = held.into_iter().map(|(points, lie)| Claim::Points(points, lie));
    sorted(
        under
            .iter()
            .copied()
            .map(Claim::Section)
            .chain(points)
            .chain(heading.iter().copied().map(Claim::Heading)),
    )
}
