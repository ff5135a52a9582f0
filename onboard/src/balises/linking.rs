//! The balise groups that are expected, and what follows when one is not where it should be (3.4.4, 3.16.2.3).

use etcs_subset026::{self as language, BaliseGroupId, Link, Reaction, ReportedError};
use etcs_units::Distance;

use crate::Evc;
use crate::brakes::Reason;
use crate::modes::{Condition, WITH_AUTHORITY};

#[derive(Debug, Default)]
pub(crate) struct Linking {
    /// In order, each with its `location` on the train's axis.
    expected: Vec<Link>,
    missed_last: bool,
}

impl Linking {
    pub(crate) fn next(&self) -> Option<&Link> {
        self.expected.first()
    }

    pub(crate) fn cut(&mut self, at: Distance) {
        self.expected.retain(|link| link.location <= at);
    }
}

/// What linking says of a group that has been found.
pub(super) enum Finding {
    /// Linking is not used.
    Unchecked,
    Expected(Link),
    Rejected,
}

impl Evc {
    pub(crate) fn take_linking(&mut self, linking: &language::Linking, origin: Distance) {
        let (lrbg, antenna) = (self.position.lrbg().copied(), self.position.antenna());
        let index = linking.links.iter().position(|link| Some(link.group) == lrbg.map(|group| group.id));
        if let Some(index) = index {
            self.position.set_accuracy_of_lrbg(linking.links[index].accuracy);
        }
        // After a change of cab the LRBG may lie ahead again.
        let passed = index.filter(|_| lrbg.is_some_and(|group| group.place <= antenna.max));
        // The other antenna has already passed some.
        let is_behind = |link: &Link| {
            link.location + link.accuracy < antenna.min
                || (link.location < antenna.estimated && self.position.group(link.group).is_some())
        };
        let ahead = linking.links[passed.map_or(0, |index| index + 1)..].iter();
        let placed = ahead.map(|link| Link { location: origin + link.location, ..*link });
        let named = placed.filter(|link| link.group.group != BaliseGroupId::UNKNOWN_GROUP);
        self.track.linking.expected = named.skip_while(is_behind).collect();
    }

    /// Reacts to a window that has been passed. `reading` is the group whose balises are being read.
    pub(super) fn watch_linking(&mut self, reading: Option<BaliseGroupId>) {
        while let Some(link) = self.track.linking.next()
            && Some(link.group) != reading
            && self.position.antenna().min > link.location + link.accuracy
        {
            if WITH_AUTHORITY.has(self.mode) {
                self.miss_expected_group("was not found in its window");
            } else {
                self.track.linking.expected.remove(0);
            }
        }
    }

    fn is_in_window(&self, link: Link, place: Distance) -> bool {
        (place - link.location).abs() <= self.position.doubt() + link.accuracy
    }

    /// In a mode that checks no linking, a link that fits still places its group (3.6.4.2.3, 3.6.4.3 a).
    pub(super) fn look_up_link(&mut self, group: BaliseGroupId, place: Distance) -> Option<Link> {
        let expected = &mut self.track.linking.expected;
        let index = expected.iter().position(|link| link.group == group)?;
        let link = expected.drain(..=index).next_back()?;
        self.is_in_window(link, place).then_some(link)
    }

    pub(super) fn check_linking(&mut self, group: BaliseGroupId, place: Distance) -> Finding {
        if !WITH_AUTHORITY.has(self.mode) || self.track.linking.expected.is_empty() {
            return Finding::Unchecked;
        }
        let Some(index) = self.track.linking.expected.iter().position(|link| link.group == group) else {
            return Finding::Rejected;
        };
        for _ in 0..index {
            self.miss_expected_group("was not found before the next one");
        }
        let link = self.track.linking.expected[0];
        if !self.is_in_window(link, place) {
            self.miss_expected_group("lies outside its window");
            return Finding::Rejected;
        }
        self.track.linking.expected.remove(0);
        self.track.linking.missed_last = false;
        Finding::Expected(link)
    }

    fn miss_expected_group(&mut self, how: &str) {
        let link = self.track.linking.expected.remove(0);
        self.remark(format!("balise group {} {how}", link.group));
        self.radio.report_error(ReportedError::Linking);
        self.react_to_linking(link.reaction);
        // 3.16.2.7.1.1
        if std::mem::replace(&mut self.track.linking.missed_last, true) {
            self.radio.report_error(ReportedError::DoubleLinking);
            self.brake_for(Reason::TwoGroupsMissed);
        }
    }

    pub(super) fn react_to_linking(&mut self, reaction: Reaction) {
        match reaction {
            Reaction::Trip => self.events.insert(Condition::LinkingTrip),
            Reaction::ServiceBrake => self.brake_for(Reason::Linking),
            Reaction::None => {}
        }
    }
}
