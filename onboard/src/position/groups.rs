//! The balise groups that the position refers to, and their orientation (3.4.2.3, 3.6.2).

use etcs_subset026::{BaliseGroupId, Direction};
use etcs_units::Distance;

use super::Position;
use crate::StoredPosition;

/// 3.6.2.2.2 c) asks for the last eight reported, and not every one is reported.
const GROUPS_KEPT: usize = 32;

/// A balise group that has been the LRBG.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub(crate) id: BaliseGroupId,
    pub(crate) place: Distance,
    /// Which of the group's directions the train faces. Unknown for a single balise without linking.
    pub(crate) direction: Option<Direction>,
    /// Q_LOCACC
    pub(crate) accuracy: Distance,
    passed_forwards: bool,
    /// The LRBG before it, and whether the train faces the way from there to here (3.4.2.3.3.2).
    pub(crate) previous: Option<(BaliseGroupId, Direction)>,
    /// It has been reached from different groups (3.4.2.3.3.7).
    is_ambiguous: bool,
}

impl Group {
    pub(crate) fn new(
        id: BaliseGroupId,
        place: Distance,
        direction: Option<Direction>,
        accuracy: Distance,
    ) -> Self {
        Self { id, place, direction, accuracy, passed_forwards: true, previous: None, is_ambiguous: false }
    }

    pub(super) fn stored(it: StoredPosition, accuracy: Distance) -> Self {
        let group = Self::new(it.lrbg, it.place, Some(along(it.nominal_towards_a)), accuracy);
        Self { passed_forwards: it.place < Distance::ZERO, ..group }
    }

    pub(super) fn turn_round(&mut self) {
        self.place = -self.place;
        self.direction = self.direction.map(Direction::opposite);
        self.passed_forwards = !self.passed_forwards;
        self.previous = self.previous.map(|(id, facing)| (id, facing.opposite()));
    }
}

impl Position {
    /// Makes a group the LRBG. It was measured at `measured`, and the train's place shifts by the difference.
    pub(crate) fn pass(&mut self, mut group: Group, measured: Distance, reading: Distance) {
        self.front += group.place - measured;
        self.travelled = self.run_since(reading);
        if !self.valid {
            self.groups.clear();
        }
        self.trace_way_to(&mut group);
        self.groups.retain(|known| known.id != group.id);
        if self.groups.len() == GROUPS_KEPT {
            self.groups.remove(0);
        }
        self.groups.push(group);
        self.revise_doubt();
        self.valid = true;
    }

    /// 3.4.2.3.3.4, 3.4.2.3.3.5 and 3.4.2.3.3.7
    fn trace_way_to(&self, group: &mut Group) {
        group.passed_forwards = self.runs_forwards;
        group.previous = self.lrbg().and_then(|lrbg| match lrbg.id == group.id {
            true => lrbg.previous,
            false => {
                (lrbg.passed_forwards == self.runs_forwards).then_some((lrbg.id, along(self.runs_forwards)))
            }
        });
        let Some(known) = self.group(group.id) else { return };
        let came_from = |group: &Group| group.previous.map(|(id, _)| id);
        group.is_ambiguous = known.is_ambiguous || came_from(known) != came_from(group);
        // A train that comes back to it round a loop may face the other way.
        if (known.place - group.place).abs() <= self.doubt + group.accuracy {
            group.direction = group.direction.or(known.direction);
        }
    }

    pub(crate) fn lrbg(&self) -> Option<&Group> {
        self.groups.last()
    }

    pub(crate) fn group(&self, id: BaliseGroupId) -> Option<&Group> {
        self.groups.iter().find(|group| group.id == id)
    }

    pub(crate) fn set_accuracy_of_lrbg(&mut self, accuracy: Distance) {
        if let Some(lrbg) = self.groups.last_mut() {
            lrbg.accuracy = accuracy;
        }
        self.revise_doubt();
    }

    /// 3.4.2.3.3.6: `onwards` is the direction from the group before it to this one.
    pub(crate) fn assign_orientation(&mut self, id: BaliseGroupId, onwards: Direction) {
        if let Some(group) = self.groups.iter_mut().find(|group| group.id == id && !group.is_ambiguous)
            && let Some((_, facing)) = group.previous
        {
            group.direction.get_or_insert(along(facing == onwards));
        }
    }
}

fn along(nominal: bool) -> Direction {
    if nominal { Direction::Nominal } else { Direction::Reverse }
}
