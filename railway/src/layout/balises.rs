//! Places the file's balise groups, and checks that trains can link them.

use etcs_units::Distance;

use super::file::BaliseGroupRow;
use super::numbering::LAST_BALISE_GROUP;
use super::{BaliseGroup, Direction, Layout, Position};
use crate::files::{Reader, Spanned};

pub(super) const DEFAULT_ACCURACY_M: u8 = 1;
/// Q_LOCACC has 6 bits.
const WORST_ACCURACY_M: u8 = 63;

/// What a telegram has room for beside the orders of a border.
const LONGEST_TEXT: usize = 40;

impl Layout {
    pub(super) fn add_balise_groups(&mut self, rows: &[BaliseGroupRow], reader: &mut Reader<'_>) {
        for row in rows {
            let Some(group) = self.read_balise_group(row, reader) else { continue };
            let (number, track) = (group.number, group.position.way.track);
            let others = self.tracks[track].balise_groups.iter().map(|&id| &self.balise_groups[id]);
            let (from, to) = self.extent(&group);
            if let Some(other) = others.into_iter().find(|other| {
                let (other_from, other_to) = self.extent(other);
                other_from <= to && from <= other_to
            }) {
                let why = "so a train may meet either where it expects the other";
                reader.error(
                    &row.at_m,
                    format!("balise group {number} overlaps group {}, {why}", other.number),
                );
            }
            let name = Spanned::new(row.id.span(), number.to_string());
            if let Some(id) = reader.add("balise group", &name, &mut self.balise_groups, group) {
                self.register_balise_group(id);
            }
        }
    }

    fn read_balise_group(&self, row: &BaliseGroupRow, reader: &mut Reader<'_>) -> Option<BaliseGroup> {
        let number = reader.number(&row.id, 0..=LAST_BALISE_GROUP);
        let balises = reader.number_or(&row.balises, 1..=8, 2);
        let accuracy_m = reader.number_or(&row.accuracy_m, 0..=WORST_ACCURACY_M, DEFAULT_ACCURACY_M);
        let mut place = |at_m: &Spanned<f64>| {
            let position =
                self.read_position(&row.track, at_m, row.direction.unwrap_or(Direction::Up), reader)?;
            if position.along + BaliseGroup::SPACING * f64::from(balises - 1) > self.length(position.way) {
                reader.error(
                    at_m,
                    format!("the last balise of group {number} lies beyond the end of its track"),
                );
            }
            Some(position)
        };
        let position = place(&row.at_m)?;
        let surveyed = row.surveyed_at_m.as_ref().map_or(Some(position), place)?;
        let (accuracy, off) =
            (Distance::from_metres(accuracy_m.into()), (surveyed.along - position.along).abs());
        if let Some(at_m) = row.surveyed_at_m.as_ref().filter(|_| off > accuracy) {
            let problem = format!(
                "balise group {number} lies {:.1} m from where trains expect it, outside its linking window of {accuracy_m} m",
                off.metres()
            );
            reader.report(at_m.span(), problem, Some("correct `at_m`, or raise `accuracy_m`".into()));
        }
        let fits = |text: &str| {
            (1..=LONGEST_TEXT).contains(&text.chars().count())
                && text.chars().all(|it| u8::try_from(it).is_ok())
        };
        if let Some(text) = row.text.as_ref().filter(|text| !fits(text.get_ref())) {
            reader.error(text, format!("a balise's text has 1 to {LONGEST_TEXT} characters of ISO 8859-1"));
        }
        let text = row.text.as_ref().map(|text| text.get_ref().clone());
        Some(BaliseGroup {
            number,
            identity: self.identity_of(number),
            position,
            surveyed,
            accuracy,
            balises,
            text,
        })
    }

    /// Where a group's balises may be found, from its track's `from` joint.
    pub(super) fn extent(&self, group: &BaliseGroup) -> (Distance, Distance) {
        let first = group.position;
        let last =
            Position { along: first.along + BaliseGroup::SPACING * f64::from(group.balises - 1), ..first };
        let [first, last] = [first, last].map(|end| Distance::from_metres(self.to_message(end).at_m));
        (first.min(last) - group.accuracy, first.max(last) + group.accuracy)
    }
}
