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

fn sections(route: &Route) -> impl Iterator<Item = SectionId> {
    route.sections.iter().chain(route.overlap.iter().flat_map(|overlap| &overlap.sections)).copied()
}

fn lies(route: &Route) -> impl Iterator<Item = (PointsId, Lie)> {
    let own = route.points.iter().chain(route.overlap.iter().flat_map(|overlap| &overlap.points)).copied();
    own.chain(route.flank.iter().map(|&(points, lie, _)| (points, lie)))
}

fn sorted(claims: impl Iterator<Item = Claim>) -> Vec<Claim> {
    let mut claims: Vec<_> = claims.collect();
    claims.sort_unstable();
    claims.dedup();
    claims
}

pub(super) fn needs(layout: &Layout, route: &Route) -> Vec<Claim> {
    let other = |lie| if lie == Lie::Normal { Lie::Reverse } else { Lie::Normal };
    let clear = sections(route).chain(route.fouling.iter().map(|&(foul, _)| foul)).map(Claim::Section);
    let points = lies(route).map(|(points, lie)| Claim::Points(points, other(lie)));
    let end = layout.boards[route.to].position.way;
    let next = |way| layout.exits(way).first().filter(|exit| exit.needs.is_empty()).map(|exit| exit.way);
    let plain_line = std::iter::successors(next(end), |&way| next(way)).take_while(|&way| way != end);
    sorted(clear.chain(points).chain(plain_line.map(|way| Claim::Heading(way.reversed()))))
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
