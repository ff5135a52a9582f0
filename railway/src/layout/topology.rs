//! Joins the tracks up, through plain joints and points.

use std::collections::BTreeSet;

use etcs_proto::Lie;
use etcs_units::{Distance, Seconds};

use super::file::{PointsRow, TrackRow};
use super::{Direction, Exit, Layout, Points, Way};
use crate::files::Reader;
use crate::{JointId, PointsId, TrackId};

const DEFAULT_THROW_S: f64 = 5.0;
const DEFAULT_FOULING_M: f64 = 30.0;

impl Layout {
    /// `tracks` are the rows of the layout's tracks, in their order.
    pub(super) fn connect(&mut self, tracks: &[&TrackRow], points: &[PointsRow], reader: &mut Reader<'_>) {
        self.exits = vec![Vec::new(); 2 * self.tracks.len()];
        let mut with_points = BTreeSet::new();
        let mut all_points_sound = true;
        for row in points {
            match self.add_points(row, reader) {
                Some(joint) if !with_points.insert(joint) => {
                    reader.error(&row.id, format!("joint `{}` has points already", self.joints[joint].name));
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
                    reader.error(end, format!("{meeting} meet at joint `{name}`, and no points join them"));
                }
                _ => {}
            }
        }
    }

    fn add_points(&mut self, row: &PointsRow, reader: &mut Reader<'_>) -> Option<JointId> {
        let name = row.id.get_ref();
        let [toe, normal, reverse] =
            [&row.toe, &row.normal, &row.reverse].map(|leg| reader.find("track", leg, &self.tracks));
        let legs @ [toe, normal, reverse] = [toe?, normal?, reverse?];
        if toe == normal || toe == reverse || normal == reverse {
            return reader.fail(&row.id, format!("points `{name}` need three different tracks"));
        }
        let ends = [self.tracks[toe].to, self.tracks[toe].from];
        let Some((joint, arriving)) =
            ends.into_iter().find_map(|joint| Some((joint, self.only_at(joint, legs)?)))
        else {
            let found =
                ends.map(|joint| format!("`{}` joins {}", self.joints[joint].name, self.tracks_at(joint)));
            let problem = format!("the tracks of points `{name}` do not meet, alone, at an end of its toe");
            return reader.fail(&row.id, format!("{problem}: {}", found.join(", and ")));
        };
        let section = self.tracks[toe].section;
        if legs.iter().any(|&leg| self.tracks[leg].section != section) {
            let why = "or nothing holds them under a train";
            reader.error(
                &row.id,
                format!("the three tracks of points `{name}` must lie in one section, {why}"),
            );
        }
        let points = Points {
            name: name.clone(),
            joint,
            toe,
            normal,
            reverse,
            section,
            throw_time: Seconds::from_secs(reader.number_or(&row.throw_s, 0.1..=120.0, DEFAULT_THROW_S)),
            fouling: Distance::from_metres(reader.number_or(&row.fouling_m, 0.0..=500.0, DEFAULT_FOULING_M)),
        };
        let id = reader.add("points", &row.id, &mut self.points, points)?;
        self.join(arriving[0], arriving[1], &[(id, Lie::Normal)]);
        self.join(arriving[0], arriving[2], &[(id, Lie::Reverse)]);
        Some(joint)
    }

    /// The ways on which these tracks run into a joint, if they all do and no other does.
    fn only_at(&self, joint: JointId, tracks: [TrackId; 3]) -> Option<[Way; 3]> {
        let arriving = &self.joints[joint].arriving;
        let [a, b, c] = tracks.map(|track| arriving.iter().copied().find(|way| way.track == track));
        (arriving.len() == tracks.len()).then_some([a?, b?, c?])
    }

    /// Lets trains pass between two ways that run into the same joint.
    fn join(&mut self, one: Way, other: Way, needs: &[(PointsId, Lie)]) {
        self.exits[one.index()].push(Exit { way: other.reversed(), needs: needs.to_vec() });
        self.exits[other.index()].push(Exit { way: one.reversed(), needs: needs.to_vec() });
    }

    fn tracks_at(&self, joint: JointId) -> String {
        let names =
            self.joints[joint].arriving.iter().map(|way| format!("`{}`", self.tracks[way.track].name));
        names.collect::<Vec<_>>().join(", ")
    }
}
