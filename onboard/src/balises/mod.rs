//! Reading balises (3.4, 3.16.2, 3.17.3.5).

mod covers;
mod group;
mod linking;

use etcs_proto::Mode::*;
use etcs_proto::{BaliseRead, Level};
use etcs_subset026::{Direction, Link, Problem, ReportedError, TelegramHeader, Version};
use etcs_units::Distance;

pub(crate) use covers::Covers;
pub(crate) use linking::Linking;

use crate::Evc;
use crate::brakes::Reason;
use crate::intake::{Message, Source};
use crate::modes::{Condition, Modes, SHUNTING};
use crate::position::Group;
use group::{Balise, Passage};
use linking::Finding;

/// SUBSET-040 4.1.1.2 puts the balises of a group at most 12 m apart. The rest is for the odometer's error.
const BALISE_SPACING: Distance = Distance::from_metres(14.0);
/// The modes in which a faulty message does not stop the train (4.4.6.1.12 and its kin).
const UNBRAKED: Modes = Modes::of(&[Sl, Ps, Nl, Pt, Rv]);

#[derive(Debug, Default)]
pub(crate) struct Reader {
    passage: Passage,
}

impl Reader {
    pub(crate) fn is_between_groups(&self) -> bool {
        self.passage.0.is_empty()
    }
}

impl Evc {
    pub(crate) fn read_balise(&mut self, read: &BaliseRead) {
        let reading = Distance::from_metres(read.distance_m);
        // 3.14.3.6
        if !reading.is_finite() || !(self.position.runs_forwards() || self.may_run_backwards()) {
            return;
        }
        if let Err(error) = TelegramHeader::decode(&read.telegram)
            && let Problem::UnsupportedVersion(version) = error.problem
        {
            if version > Version::V2_1 && self.levels.current() == Level::Two {
                self.events.insert(Condition::BaliseVersionTooHigh);
            }
            return;
        }
        let mut balise = Balise::new(&read.telegram, Distance::ZERO, reading, self.clock.now());
        if self.covers.hide(&balise, &read.telegram) {
            return;
        }
        if !self.balises.passage.goes_on_with(&balise) {
            self.finish_group();
        }
        balise.place = self.position.place_of(read.antenna(), reading);
        self.balises.passage.0.push(balise);
        if self.balises.passage.is_complete() {
            self.finish_group();
        }
    }

    pub(crate) fn watch_balises(&mut self) {
        let last = self.balises.passage.0.last();
        if last.is_some_and(|last| self.position.run_since(last.reading) > BALISE_SPACING) {
            self.finish_group();
        }
        self.watch_linking(self.balises.passage.header().map(|header| header.group));
    }

    fn finish_group(&mut self) {
        let passage = std::mem::take(&mut self.balises.passage);
        let (Some(header), Some(reference)) = (passage.header(), passage.reference()) else {
            // 3.16.2.2.1
            return self.reject_group(&passage, ReportedError::UnlinkedGroupMessage);
        };
        let link = match header.linked.then(|| self.check_linking(header.group, reference.place)) {
            Some(Finding::Rejected) => return,
            Some(Finding::Expected(link)) => Some(link),
            Some(Finding::Unchecked) | None => None,
        };
        let crossing = passage.direction().or(link.map(|link| link.orientation));
        if link.is_some_and(|link| Some(link.orientation) != crossing) {
            self.radio.report_error(ReportedError::Linking);
            return self.events.insert(Condition::GroupPassedInWrongDirection);
        }
        let message = passage.message().filter(|_| link.is_some() || !passage.has_lost_its_direction());
        let Some(packets) = message else {
            return match link {
                Some(link) => self.reject_linked_group(link),
                None if header.linked => self.reject_group(&passage, ReportedError::LinkedGroupMessage),
                None => self.reject_group(&passage, ReportedError::UnlinkedGroupMessage),
            };
        };

        let forwards = self.position.runs_forwards();
        let link = link.or_else(|| {
            let known =
                (header.linked && forwards).then(|| self.look_up_link(header.group, reference.place))?;
            known.filter(|link| crossing.is_none_or(|crossing| crossing == link.orientation))
        });
        let crossing = crossing.or(link.map(|link| link.orientation));
        let direction = crossing.map(|crossing| if forwards { crossing } else { crossing.opposite() });
        let place = link.map_or(reference.place, |link| link.location);
        if header.linked {
            let accuracy = link.map_or(self.national.location_accuracy, |link| link.accuracy);
            self.pass_lrbg(Group::new(header.group, place, direction, accuracy), reference);
        }
        // 3.4.2.3.3.5: a single balise may have been given its orientation before.
        let direction =
            if header.linked { self.position.lrbg().and_then(|it| it.direction) } else { direction };
        self.check_group_is_listed(header.group);
        let major = passage.highest_major_version();
        // 3.17.2.3
        self.major_version = self.major_version.max(major);
        self.covers.keep_those_of(header.group.country);
        // 3.6.3.1.3: an engine that nobody drives from goes by the way it runs. What lies ahead of a train that
        // runs backwards cannot be placed on its axis.
        let by_movement = !forwards && SHUNTING.and(&[Sl]).has(self.mode);
        let (direction, origin): (Option<Direction>, _) =
            if by_movement { (crossing, None) } else { (direction, Some(place)) };
        let version = passage.version_of_national_values().unwrap_or(header.version);
        let message =
            Message::new(Source::Balise(header.group), version, origin, direction, reference.passed, packets);
        let orders_version = message.orders_version();
        self.take_message(message);
        // 3.17.2.6
        if self.check_country(header.group.country) && !orders_version {
            self.major_version = major;
        }
        if header.linked && link.is_none() {
            // 3.6.4.2.3: the group may have brought other national values, or the defaults.
            self.position.set_accuracy_of_lrbg(self.national.location_accuracy);
        }
    }

    fn pass_lrbg(&mut self, group: Group, reference: &Balise) {
        self.track.relocate(group.place - reference.place);
        self.position.pass(group, reference.place, reference.reading);
        self.report_new_lrbg();
        self.monitor.replan();
    }

    /// 3.16.2.4.1
    fn reject_linked_group(&mut self, link: Link) {
        self.remark(format!("the message of balise group {} is inconsistent", link.group));
        self.radio.report_error(ReportedError::LinkedGroupMessage);
        self.react_to_linking(link.reaction);
    }

    /// 3.16.2.4.4 and 3.16.2.5.1
    fn reject_group(&mut self, passage: &Passage, error: ReportedError) {
        self.radio.report_error(error);
        if !UNBRAKED.has(self.mode) && !passage.inhibits_reaction() {
            self.brake_for(Reason::BaliseMessage);
        }
    }
}
