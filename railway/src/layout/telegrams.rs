//! What each balise group says, derived from the borders between levels and between RBCs around it.

use std::collections::BTreeMap;

use etcs_proto::Level;
use etcs_subset026::{
    self as language, LevelChoice, LevelTransition, Packet, PacketBody, RbcContact, RbcTransition,
    SessionOrder, TextConfirmation, TextDisplay, TextMessage, Validity,
};
use etcs_units::Distance;

use super::{Layout, Position, Track};
use crate::{BaliseGroupId, RbcId};

/// From this far before Level 2 trains are told to call its RBC: over a minute at 160 km/h.
const CALLING_RANGE: Distance = Distance::from_metres(3000.0);
/// A change of level is announced this far before it, and its order is repeated this far after it.
const LEVEL_RANGE: Distance = Distance::from_metres(1000.0);
/// A group this near to a border is a border group.
const AT_BORDER: Distance = Distance::from_metres(40.0);
/// A front end may have passed a border this near while its antenna has yet to pass the group.
const FRONT_LEAD: Distance = Distance::from_metres(100.0);
/// L_ACKLEVELTR.
const ACKNOWLEDGEMENT_WINDOW: Distance = Distance::from_metres(300.0);
/// The NID_NTC of ATB.
const ATB: u8 = 1;

impl Layout {
    /// The packets of a group's message, for both directions.
    pub fn packets_of(&self, group: BaliseGroupId) -> Vec<Packet> {
        let position = self.balise_groups[group].position;
        let directions = [(Validity::Nominal, position), (Validity::Reverse, self.turned(position))];
        let directed = |(direction, position)| {
            self.orders_at(position).into_iter().map(move |body| Packet { direction, body })
        };
        let display = TextDisplay { confirmation: TextConfirmation::Required, ..TextDisplay::default() };
        let text = self.balise_groups[group].text.clone().map(|text| TextMessage { display, text });
        let text = text.map(|text| Packet::new(Validity::Nominal, PacketBody::PlainText(text)));
        directions.into_iter().flat_map(directed).chain(text).collect()
    }

    /// The RBC that a train outside Level 2 should be in session with, because it may soon enter its area.
    pub fn entry_ahead(&self, position: Position) -> Option<RbcId> {
        let (_, track) = self.nearest(position, CALLING_RANGE, true, |track| track.level == Level::Two)?;
        Some(track.rbc)
    }

    pub fn rbc_contact(&self, rbc: RbcId) -> RbcContact {
        RbcContact { id: self.rbcs[rbc].identity.into(), ..RbcContact::default() }
    }

    /// Packet 41. Without a distance it holds at once.
    pub fn level_order(level: Level, location: Option<Distance>) -> PacketBody {
        let choice = LevelChoice { level: code_of(level), acknowledgement_length: ACKNOWLEDGEMENT_WINDOW };
        PacketBody::LevelTransition(LevelTransition { location, levels: vec![choice], ..Default::default() })
    }

    fn orders_at(&self, position: Position) -> Vec<PacketBody> {
        let (here, back) = (&self.tracks[position.way.track], self.turned(position));
        let other_level = |track: &Track| track.level != here.level;
        let call =
            |rbc| PacketBody::SessionOrder(SessionOrder { establish: true, rbc: self.rbc_contact(rbc) });
        let mut orders = Vec::from_iter(self.stop_announcement(position));

        let behind = self.nearest(back, LEVEL_RANGE, true, other_level).map(|(distance, _)| distance);
        let is_border_group = behind.is_some_and(|distance| distance <= AT_BORDER);
        if is_border_group {
            orders.push(Self::level_order(here.level, None));
            orders.push(PacketBody::NationalValues(Box::new(self.national_packet())));
        } else if let Some((distance, track)) = self.nearest(position, LEVEL_RANGE, false, other_level) {
            orders.push(Self::level_order(track.level, Some(distance)));
        } else if behind.is_some() && self.nearest(position, FRONT_LEAD, true, other_level).is_none() {
            // For a train that has missed the border group, or has turned beyond it.
            orders.push(PacketBody::ConditionalLevelTransition(vec![code_of(here.level)]));
        }

        let other_rbc = |track: &Track| track.level == Level::Two && track.rbc != here.rbc;
        if here.level != Level::Two {
            orders.extend(self.entry_ahead(position).map(call));
        } else if is_border_group {
            orders.push(call(here.rbc));
        } else if self.nearest(back, AT_BORDER, true, other_rbc).is_some() {
            let accepting = self.rbc_contact(here.rbc);
            orders.push(PacketBody::RbcTransition(RbcTransition { accepting, ..Default::default() }));
        }
        orders
    }

    /// The nearest track ahead that is `wanted`, and the distance to it. Facing points end the search unless it `forks`.
    fn nearest(
        &self,
        from: Position,
        range: Distance,
        forks: bool,
        wanted: impl Fn(&Track) -> bool,
    ) -> Option<(Distance, &Track)> {
        let (mut found, mut reached) = (None::<(Distance, &Track)>, BTreeMap::new());
        let mut open = vec![(from.way, self.length(from.way) - from.along)];
        while let Some((way, distance)) = open.pop() {
            let exits = self.exits(way);
            if distance > found.map_or(range, |(nearest, _)| nearest) || (exits.len() > 1 && !forks) {
                continue;
            }
            for exit in exits {
                let track = &self.tracks[exit.way.track];
                if wanted(track) {
                    found = Some((distance, track));
                } else if reached.get(&exit.way).is_none_or(|&before| distance < before) {
                    reached.insert(exit.way, distance);
                    open.push((exit.way, distance + track.length));
                }
            }
        }
        found
    }
}

fn code_of(level: Level) -> language::Level {
    match level {
        Level::Two => language::Level::Two,
        Level::Ntc => language::Level::Ntc(ATB),
        _ => language::Level::Zero,
    }
}
