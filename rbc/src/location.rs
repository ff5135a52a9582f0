//! Places a train on the tracks from its position report (SUBSET-026 3.6.5).

use etcs_railway::{BaliseGroupId, Layout, Position, SectionId, Way};
use etcs_units::Distance;

use crate::path::{Path, Piece, Stretch};
use crate::signalling::Signalling;

/// Bounds the search for a front end, which a wild distance on a meshed layout would make endless.
const SEARCH_STEPS: usize = 2000;

/// Stands in for the LRBG of a train that has not yet reported one.
const NO_GROUP: BaliseGroupId = BaliseGroupId(u32::MAX);

/// A position as a train states it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fix {
    pub lrbg: BaliseGroupId,
    /// From the LRBG to the estimated front end, positive in the LRBG's nominal direction.
    pub offset: Distance,
    /// The train faces in the LRBG's nominal direction.
    pub nominal: bool,
    /// The train itself knows which direction that is. Of a single balise it may not.
    pub is_oriented: bool,
    /// From the estimated front end back to the min safe front end.
    pub over_reading: Distance,
    /// From the estimated front end on to the max safe front end.
    pub under_reading: Distance,
}

impl Fix {
    /// How far the front end is beyond the LRBG, as the train faces.
    fn beyond_lrbg(&self) -> Distance {
        if self.nominal { self.offset } else { -self.offset }
    }
}

/// A fix laid on the tracks.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    /// Facing as the train does: under it, back to its LRBG, and on over its authority.
    pub path: Path,
    pub fix: Fix,
    pub lrbg_at: Distance,
}

impl Location {
    /// For a train that is to come by this place, and has not said where it is.
    pub(crate) fn assumed(layout: &Layout, position: Position) -> Self {
        let none = Distance::ZERO;
        let fix = Fix {
            lrbg: NO_GROUP,
            offset: none,
            nominal: true,
            is_oriented: true,
            over_reading: none,
            under_reading: none,
        };
        Self { path: Path::through(layout, position), fix, lrbg_at: none }
    }

    pub(crate) fn is_reported(&self) -> bool {
        self.fix.lrbg != NO_GROUP
    }

    /// Walks from the LRBG to the front end. At facing points it keeps to the tracks on which the train is `known`
    /// to have been, as the points may have moved since. Without those, train detection has to tell the legs apart.
    pub(crate) fn find(
        layout: &Layout,
        signalling: &Signalling,
        fix: Fix,
        known: Option<&Path>,
    ) -> Option<Self> {
        let group = layout.balise_groups[fix.lrbg].position;
        let outwards_nominal = fix.offset >= Distance::ZERO;
        let start = if outwards_nominal { group } else { layout.turned(group) };
        let mut ends = walks(layout, Path::through(layout, start), &fix, known)?;

        let section = |path: &Path| layout.tracks[path.last().way.track].section;
        if ends.len() > 1 {
            ends.retain(|path| signalling.is_occupied(section(path)));
        }
        // Points cannot move while their section is occupied, so there the lie says which leg it is.
        if ends.len() > 1 && ends.iter().all(|path| section(path) == section(&ends[0])) {
            ends.retain(|path| {
                let mut joints = path.pieces().zip(path.pieces().skip(1));
                joints.all(|(before, after)| {
                    layout.tracks[after.way.track].section != section(path)
                        || layout.next(before.way, |points| signalling.lie(points)) == Some(after.way)
                })
            });
        }
        let [path] = <[Path; 1]>::try_from(ends).ok()?;
        let path = if outwards_nominal == fix.nominal { path } else { path.reversed() };
        Some(Self { path, fix, lrbg_at: Distance::ZERO })
    }

    /// Moves along the path to a new fix, unless that is not on it. `overrun` allows a front end beyond its end.
    pub(crate) fn follow(&mut self, layout: &Layout, fix: Fix, overrun: bool) -> bool {
        let Some(lrbg_at) = self.place_of_lrbg(layout, &fix) else { return false };
        let front = lrbg_at + fix.beyond_lrbg();
        let on_path = front >= self.path.first().from && (overrun || front <= self.path.last().to);
        if on_path {
            (self.fix, self.lrbg_at) = (fix, lrbg_at);
        }
        on_path
    }

    fn place_of_lrbg(&self, layout: &Layout, fix: &Fix) -> Option<Distance> {
        if fix.lrbg == self.fix.lrbg {
            return (fix.nominal == self.fix.nominal).then_some(self.lrbg_at);
        }
        let group = layout.balise_groups[fix.lrbg].position;
        let way = if fix.nominal { group.way } else { group.way.reversed() };
        // Round a ring, a path can hold a way twice.
        self.path
            .pieces()
            .filter(|piece| piece.way == way)
            .map(|piece| piece.place(layout, group))
            .min_by(|a, b| (*a - self.front()).abs().total_cmp(&(*b - self.front()).abs()))
    }

    /// Makes the path begin under the rear end or at the LRBG, whichever is further back.
    pub(crate) fn fit(&mut self, layout: &Layout, signalling: &Signalling, length: Distance) {
        let rear = self.min_safe_front() - length;
        self.path.drop_behind(rear.min(self.lrbg_at));
        while self.path.first().from > rear {
            let back = self.path.first().way.reversed();
            let Some(way) = way_after(layout, signalling, back) else { break };
            self.path.push_behind(layout, way.reversed());
        }
    }

    pub(crate) fn front(&self) -> Distance {
        self.lrbg_at + self.fix.beyond_lrbg()
    }

    pub(crate) fn min_safe_front(&self) -> Distance {
        self.front() - self.fix.over_reading
    }

    pub(crate) fn max_safe_front(&self) -> Distance {
        self.front() + self.fix.under_reading
    }

    pub(crate) fn sections(&self, layout: &Layout, stretch: Stretch) -> impl Iterator<Item = SectionId> {
        self.path.within(stretch).map(|piece| layout.tracks[piece.way.track].section)
    }
}

/// The only way on, or at facing points the one for which they lie.
fn way_after(layout: &Layout, signalling: &Signalling, way: Way) -> Option<Way> {
    match layout.exits(way) {
        [only] => Some(only.way),
        _ => layout.next(way, |points| signalling.lie(points)),
    }
}

/// Every path from `start` on which the fix's front end can lie, or `None` if there are too many to tell.
fn walks(layout: &Layout, start: Path, fix: &Fix, known: Option<&Path>) -> Option<Vec<Path>> {
    let distance = fix.offset.abs();
    let (mut open, mut ends) = (vec![start], Vec::new());
    for _ in 0..SEARCH_STEPS {
        let Some(path) = open.pop() else { return Some(ends) };
        let Piece { way, to, .. } = path.last();
        let exits = layout.exits(way);
        let at_buffer_stop = exits.is_empty() && distance - to <= fix.over_reading.max(fix.under_reading);
        if distance <= to || at_buffer_stop {
            ends.push(path);
            continue;
        }
        let is_known = |way: Way| known.is_some_and(|known| known.has(way.track));
        let any_known = exits.iter().any(|exit| is_known(exit.way));
        for exit in exits.iter().filter(|exit| !any_known || is_known(exit.way)) {
            let mut longer = path.clone();
            longer.push_ahead(layout, exit.way);
            open.push(longer);
        }
    }
    None
}
