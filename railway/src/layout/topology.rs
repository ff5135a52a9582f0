//! Joins the tracks up, through plain joints and points.

use std::collections::BTreeSet;

use etcs_proto::Lie;
use etcs_units::{Distance, Seconds};

use super::file::{LayoutFile, PointsRow, TrackRow};
use super::{Direction, Exit, Fork, Layout, Points, Way};
use crate::files::{Reader, Spanned};
use crate::{JointId, PointsId, TrackId};

const DEFAULT_THROW_S: f64 = 5.0;
const DEFAULT_FOULING_M: f64 = 30.0;

impl Layout {
    /// `tracks` are the rows of the layout's tracks, in their order.
    pub(super) fn connect(&mut self, tracks: &[&TrackRow], file: &LayoutFile, reader: &mut Reader<'_>) {
        self.exits = vec![Vec::new(); 2 * self.tracks.len()];
        let mut with_points = BTreeSet::new();
        let mut all_points_sound = true;
        let points: Vec<_> = file.points.iter().map(|row| (&row.id, self.add_points(row, reader))).collect();
        let crossings: Vec<_> =
            file.crossings.iter().map(|row| (&row.id, self.add_crossing(row, reader))).collect();
        for (name, joint) in points.into_iter().chain(crossings) {
            match joint {
                Some(joint) if !with_points.insert(joint) => {
                    reader.error(
                        name,
                        format!("joint `{}` has points or a crossing already", self.joints[joint].name),
                    );
                }
                Some(_) => {}
                None => all_points_sound = false,
            }
        }
        for joint in (0..self.joints.len() as u32).map(JointId) {
            match self.joints[joint].arriving[..] {
                [one, other] => self.join(one, other, &[]),
                [_, _, .., last] if all_points_sound && !with_points.contains(&joint) => {
                    let row = tracks[last.track.index()];
                    let end = if last.direction == Direction::Up { &row.to } else { &row.from };
                    let (name, meeting) = (&self.joints[joint].name, self.tracks_at(joint));
                    reader.error(
                        end,
                        format!("{meeting} meet at joint `{name}`, and no points or crossing join them"),
                    );
                }
                _ => {}
            }
        }
    }

    fn add_points(&mut self, row: &PointsRow, reader: &mut Reader<'_>) -> Option<JointId> {
        let [toe, normal, reverse] =
            [&row.toe, &row.normal, &row.reverse].map(|leg| reader.find("track", leg, &self.tracks));
        let (joint, [toe, normal, reverse]) =
            self.meeting("points", &row.id, [toe?, normal?, reverse?], reader)?;
        let id = self.add_point_machine(&row.id, toe, [normal, reverse], &row.throw_s, reader)?;
        self.add_fork([normal, reverse], &row.fouling_m, Some(id), reader);
        self.join(toe, normal, &[(id, Lie::Normal)]);
        self.join(toe, reverse, &[(id, Lie::Reverse)]);
        Some(joint)
    }

    /// The joint at which these tracks meet alone, and the ways on which they run into it.
    pub(super) fn meeting<const N: usize>(
        &self,
        what: &str,
        name: &Spanned<String>,
        tracks: [TrackId; N],
        reader: &mut Reader<'_>,
    ) -> Option<(JointId, [Way; N])> {
        let (subject, first) =
            (format!("the tracks of {what} `{}`", name.get_ref()), &self.tracks[tracks[0]]);
        if tracks.iter().collect::<BTreeSet<_>>().len() < N {
            return reader.fail(name, format!("{subject} must be {N} different ones"));
        }
        let ends = [first.to, first.from];
        let Some(found) = ends.into_iter().find_map(|joint| Some((joint, self.only_at(joint, tracks)?)))
        else {
            let found =
                ends.map(|joint| format!("`{}` joins {}", self.joints[joint].name, self.tracks_at(joint)));
            let problem = format!("{subject} do not meet, alone, at an end of `{}`", first.name);
            return reader.fail(name, format!("{problem}: {}", found.join(", and ")));
        };
        if tracks.iter().any(|&track| self.tracks[track].section != first.section) {
            reader.error(
                name,
                format!("{subject} must lie in one section, or nothing holds them under a train"),
            );
        }
        Some(found)
    }

    /// The ways run into the joint.
    pub(super) fn add_point_machine(
        &mut self,
        name: &Spanned<String>,
        toe: Way,
        [normal, reverse]: [Way; 2],
        throw_s: &Option<Spanned<f64>>,
        reader: &mut Reader<'_>,
    ) -> Option<PointsId> {
        let points = Points {
            name: name.get_ref().clone(),
            joint: self.end_of(toe),
            toe: toe.track,
            normal: normal.track,
            reverse: reverse.track,
            section: self.tracks[toe.track].section,
            throw_time: Seconds::from_secs(reader.number_or(throw_s, 0.1..=120.0, DEFAULT_THROW_S)),
        };
        reader.add("points", name, &mut self.points, points)
    }

    pub(super) fn add_fork(
        &mut self,
        arriving: [Way; 2],
        fouling_m: &Option<Spanned<f64>>,
        points: Option<PointsId>,
        reader: &mut Reader<'_>,
    ) {
        let fouling = Distance::from_metres(reader.number_or(fouling_m, 0.0..=500.0, DEFAULT_FOULING_M));
        let joint = self.end_of(arriving[0]);
        self.joints[joint].forks.push(Fork { legs: arriving.map(Way::reversed), fouling, points });
    }

    /// The ways on which these tracks run into a joint, if they all do and no other does.
    fn only_at<const N: usize>(&self, joint: JointId, tracks: [TrackId; N]) -> Option<[Way; N]> {
        let arriving = &self.joints[joint].arriving;
        let ways = tracks.iter().filter_map(|&track| arriving.iter().copied().find(|way| way.track == track));
        ways.collect::<Vec<_>>().try_into().ok().filter(|_| arriving.len() == N)
    }

    /// Lets trains pass between two ways that run into the same joint.
    pub(super) fn join(&mut self, one: Way, other: Way, needs: &[(PointsId, Lie)]) {
        self.exits[one.index()].push(Exit { way: other.reversed(), needs: needs.to_vec() });
        self.exits[other.index()].push(Exit { way: one.reversed(), needs: needs.to_vec() });
    }

    fn tracks_at(&self, joint: JointId) -> String {
        let names =
            self.joints[joint].arriving.iter().map(|way| format!("`{}`", self.tracks[way.track].name));
        names.collect::<Vec<_>>().join(", ")
    }
}
