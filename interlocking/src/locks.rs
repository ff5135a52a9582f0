//! The locks: one named check each. They only look, and say in words what forbids a thing.

use std::collections::BTreeSet;

use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::{Lie, RouteKind};
use etcs_railway::{PointsId, RouteId, SectionId};

use crate::points::lie_name;
use crate::state::{Cycle, Stage, Verdict, require};
use crate::topology::{approach_section, continues, fouling, plain_line_beyond, section_of};

impl Cycle<'_> {
    /// Every lock asks this, so that a fault can switch any one of them off.
    pub(crate) fn in_force(&self, lock: Lock) -> bool {
        !self.state.defeated.values().any(|&defeated| defeated == lock)
    }

    pub(crate) fn enforce(&self, lock: Lock, check: impl FnOnce() -> Verdict) -> Verdict {
        if self.in_force(lock) { check() } else { Ok(()) }
    }

    /// A section, with the points in it, belongs to one route at a time.
    pub(crate) fn route_locking(&self, section: SectionId) -> Verdict {
        self.enforce(Lock::Route, || self.unheld(section))
    }

    /// Two routes that cross one section boundary from either side need not share a section.
    pub(crate) fn opposing_locking(&self, route: RouteId) -> Verdict {
        let against = self.layout.boards[self.layout.routes[route].from].position.way.reversed();
        let holders = &self.state.section(approach_section(self.layout, route)).holders;
        self.enforce(Lock::Opposing, || {
            holders.iter().map(|&other| &self.layout.routes[other]).try_for_each(|other| {
                require(!other.ways.contains(&against), || {
                    format!("route {} is set the opposite way", other.name)
                })
            })
        })
    }

    /// Nothing comes the other way between a route's end and the next points, where the two could not pass.
    /// On sight, a train may go to meet one that has no route: that is how they combine.
    pub(crate) fn direction_locking(&self, route: RouteId, kind: RouteKind) -> Verdict {
        self.enforce(Lock::Direction, || {
            for way in plain_line_beyond(self.layout, route) {
                let id = section_of(self.layout, way);
                let (section, name) = (self.state.section(id), &self.layout.sections[id].name);
                let runs = |other: RouteId, way| self.layout.routes[other].ways.contains(&way);
                if let Some(&other) = section.holders.iter().find(|&&other| runs(other, way.reversed())) {
                    let other = &self.layout.routes[other].name;
                    return Err(format!(
                        "route {other} is set the opposite way on the same line, over section {name}"
                    ));
                }
                if kind == RouteKind::Normal
                    && section.heading.is_some_and(|other| runs(other, way.reversed()))
                {
                    return Err(format!(
                        "the train in section {name} is heading the opposite way on the same line"
                    ));
                }
                // What lies beyond a route of the same direction was checked for that route.
                if section.holders.iter().any(|&other| runs(other, way)) {
                    break;
                }
            }
            Ok(())
        })
    }

    /// A normal route needs its sections clear, and proved so by a train since their last reset.
    pub(crate) fn section_clear(&self, section: SectionId) -> Verdict {
        self.enforce(Lock::SectionClear, || {
            self.unoccupied(section)?;
            require(!self.state.section(section).unswept, || {
                let name = &self.layout.sections[section].name;
                format!("section {name} has been reset, and must first be swept on sight")
            })
        })
    }

    /// Points do not move under a train.
    pub(crate) fn detector_locking(&self, points: PointsId) -> Verdict {
        self.enforce(Lock::Detector, || self.unoccupied(self.layout.points[points].section))
    }

    /// The field shows the points that a route holds, and its flank points, as the route needs them.
    pub(crate) fn indication_locking(&self, route: RouteId) -> Verdict {
        self.enforce(Lock::Indication, || {
            self.points_held_by(route).try_for_each(|(points, lie)| self.detected(points, lie))
        })
    }

    /// Flank points keep their lie until the section that they guard is released.
    pub(crate) fn flank_locking(&self, points: PointsId, to: Lie) -> Verdict {
        self.enforce(Lock::Flank, || {
            self.index.points(points).flank_of.iter().try_for_each(|&(route, lie, guarded)| {
                require(lie == to || !self.state.holds(route, guarded), || {
                    format!("they protect the flank of route {}", self.layout.routes[route].name)
                })
            })
        })
    }

    /// Nothing stands, or is routed, foul of those sections of a route that are `wanted`.
    pub(crate) fn fouling_locking(&self, route: RouteId, wanted: impl Fn(SectionId) -> bool) -> Verdict {
        self.enforce(Lock::Fouling, || {
            fouling(self.layout, route).filter(|&(_, fouled)| wanted(fouled)).try_for_each(
                |(foul, fouled)| {
                    (self.unoccupied(foul).and_then(|()| self.unheld(foul))).map_err(|why| {
                        format!("{why}, and fouls section {}", self.layout.sections[fouled].name)
                    })
                },
            )
        })
    }

    /// The same lock seen from the other side: no route leads into a section that fouls one already set.
    pub(crate) fn fouls_no_route(&self, section: SectionId) -> Verdict {
        self.enforce(Lock::Fouling, || {
            self.index.section(section).fouls.iter().try_for_each(|&(route, fouled)| {
                require(!self.state.holds(route, fouled), || {
                    let (section, route) =
                        (&self.layout.sections[section].name, &self.layout.routes[route].name);
                    format!("a train in section {section} would foul route {route}")
                })
            })
        })
    }

    /// An overlap is kept from all routes but those that lead on from it.
    pub(crate) fn overlap_locking(&self, section: SectionId, route: RouteId) -> Verdict {
        self.enforce(Lock::Overlap, || {
            self.in_no_overlap(section, |owner| continues(self.layout, route, owner))
        })
    }

    /// The same lock for points, which only a route that leads on from the overlap may swing.
    pub(crate) fn overlap_points_locking(&self, points: PointsId, to: Lie, by: Option<RouteId>) -> Verdict {
        self.enforce(Lock::Overlap, || {
            self.index.points(points).overlap_of.iter().try_for_each(|&owner| {
                let is_against =
                    self.overlap_held(owner).points.iter().any(|&(own, lie)| own == points && lie != to);
                require(!is_against || by.is_some_and(|by| self.swings(by, owner)), || {
                    format!("they lie in the overlap of route {}", self.layout.routes[owner].name)
                })
            })
        })
    }

    /// If a train may have an authority into a route, gives the routes from the one that it is in or before up
    /// to this one. An authority reaches over any number of routes, so the approach has no fixed length.
    pub(crate) fn approach_locking(&self, route: RouteId) -> Option<BTreeSet<RouteId>> {
        let mut chain = BTreeSet::new();
        let mut current = route;
        while self.in_force(Lock::Approach) && chain.insert(current) {
            let approach = self.state.section(approach_section(self.layout, current));
            let is_in_use = self.state.route(current).is_some_and(|set| set.passage.entered())
                || self.may_be_set_over_train(current);
            if approach.occupied() || approach.unswept || is_in_use {
                return Some(chain);
            }
            let board = self.layout.routes[current].from;
            current = *approach.holders.iter().find(|&&before| self.layout.routes[before].to == board)?;
        }
        None
    }

    /// A train that stood beyond the first board gets its authority from an on-sight route without ever entering it.
    /// In the last section it needs no route.
    pub(crate) fn may_be_set_over_train(&self, route: RouteId) -> bool {
        let last = self.layout.routes[route].sections.last();
        self.state.route(route).filter(|set| set.kind == RouteKind::OnSight).is_some_and(|set| {
            set.passage.held().any(|section| Some(&section) != last && self.state.section(section).occupied())
        })
    }

    /// A cancelled route is kept until a train that approached it has had time to stop.
    pub(crate) fn time_locking(&self, route: RouteId) -> Verdict {
        let Some(Stage::Cancelled(cancellation)) = self.state.route(route).map(|set| &set.stage) else {
            return Ok(());
        };
        self.enforce(Lock::Time, || {
            require(cancellation.time_lock_ends <= self.now, || {
                format!("the time lock of route {} is still running", self.layout.routes[route].name)
            })
        })
    }

    pub(crate) fn unoccupied(&self, section: SectionId) -> Verdict {
        let name = &self.layout.sections[section].name;
        require(!self.state.section(section).occupied(), || format!("section {name} is occupied"))
    }

    pub(crate) fn unheld(&self, section: SectionId) -> Verdict {
        self.held_only_by(section, |_| false)
    }

    pub(crate) fn held_only_by(&self, section: SectionId, shares: impl Fn(RouteId) -> bool) -> Verdict {
        self.state.section(section).holders.iter().try_for_each(|&holder| {
            require(shares(holder), || {
                let (section, holder) =
                    (&self.layout.sections[section].name, &self.layout.routes[holder].name);
                format!("section {section} is locked by route {holder}")
            })
        })
    }

    pub(crate) fn in_no_overlap(&self, section: SectionId, shares: impl Fn(RouteId) -> bool) -> Verdict {
        self.overlaps_in(section).try_for_each(|owner| {
            require(shares(owner), || {
                let (section, owner) = (&self.layout.sections[section].name, &self.layout.routes[owner].name);
                format!("section {section} is the overlap of route {owner}")
            })
        })
    }

    pub(crate) fn detected(&self, points: PointsId, lie: Lie) -> Verdict {
        require(self.state.points(points).lie() == lie, || {
            format!("points {} are not detected {}", self.layout.points[points].name, lie_name(lie))
        })
    }
}
