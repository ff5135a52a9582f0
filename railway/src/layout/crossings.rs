//! Joins four tracks at a crossing or a slip.

use etcs_proto::Lie;

use super::file::{CrossingRow, Slip};
use super::{Crossing, Layout};
use crate::JointId;
use crate::files::{Reader, Spanned};

impl Layout {
    pub(super) fn add_crossing(&mut self, row: &CrossingRow, reader: &mut Reader<'_>) -> Option<JointId> {
        let [a0, a1, b0, b1] =
            [&row.a[0], &row.a[1], &row.b[0], &row.b[1]].map(|leg| reader.find("track", leg, &self.tracks));
        let (joint, [a0, a1, b0, b1]) = self.meeting("crossing", &row.id, [a0?, a1?, b0?, b1?], reader)?;
        reader.add(
            "crossing",
            &row.id,
            &mut self.crossings,
            Crossing { name: row.id.get_ref().clone(), joint },
        )?;
        let (a, b) = ([a0, a1], [b0, b1]);
        let machines = [("a", a, b), ("b", b, a)].map(|(side, legs, across)| {
            let name = Spanned::new(row.id.span(), format!("{}{side}", row.id.get_ref()));
            let points =
                row.slip.and_then(|_| self.add_point_machine(&name, across[0], legs, &row.throw_s, reader));
            self.add_fork(legs, &row.fouling_m, points, reader);
            points
        });
        let paths: &[(usize, usize)] = match row.slip {
            None => &[(0, 0), (1, 1)],
            Some(Slip::Single) => &[(0, 0), (0, 1), (1, 1)],
            Some(Slip::Double) => &[(0, 0), (0, 1), (1, 0), (1, 1)],
        };
        for &(from, to) in paths {
            let lies = [from, to].map(|leg| [Lie::Normal, Lie::Reverse][leg]);
            let needs: Vec<_> =
                machines.iter().zip(lies).filter_map(|(points, lie)| Some(((*points)?, lie))).collect();
            self.join(a[from], b[to], &needs);
        }
        Some(joint)
    }
}
