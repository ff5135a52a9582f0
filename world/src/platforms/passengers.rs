//! The people at a platform's edge, and the sensor that watches the gap.

use std::collections::BTreeMap;

use etcs_proto::platform_defect::Kind;
use etcs_proto::platform_view::Doors;
use etcs_units::{Distance, Seconds, Tick};

/// From the opening of the doors until somebody is free. This and the next two are assumptions.
const GETTING_FREE: Seconds = Seconds::from_secs(3.0);
/// A strap is taut, and pulls at the door.
const SLACK: Distance = Distance::from_metres(0.2);
/// Whoever is dragged this far is seen from the platform.
const NOTICED: Distance = Distance::from_metres(5.0);

#[derive(Debug, Default)]
pub(super) struct Passengers {
    /// By the id of their fault: what has yet to befall somebody, and the sensor's defects.
    pub(super) defects: BTreeMap<u32, Kind>,
    caught: Option<Kind>,
    in_gap: Option<Kind>,
    /// With somebody caught.
    pub(super) dragged: Distance,
    /// Since when the train's and the platform's doors have been open.
    open_since: [Option<Tick>; 2],
}

impl Passengers {
    fn take(&mut self, kinds: &[Kind]) -> Option<Kind> {
        self.defects.extract_if(.., |_, kind| kinds.contains(kind)).next().map(|(_, kind)| kind)
    }

    /// One tick beside a train, which has moved by `step`.
    pub(super) fn live(&mut self, now: Tick, train_doors: Doors, platform_doors: Doors, step: Distance) {
        if self.open_since[0].is_some() && train_doors != Doors::Open {
            self.dragged = Distance::ZERO;
            self.caught = self.caught.or_else(|| self.take(&[Kind::PassengerCaught, Kind::StrapCaught]));
            self.in_gap = self.in_gap.or_else(|| self.take(&[Kind::ChildInGap]));
        }
        for (since, doors) in self.open_since.iter_mut().zip([train_doors, platform_doors]) {
            *since = (doors == Doors::Open).then(|| since.unwrap_or(now));
        }
        let [out_of_door, out_of_gap] =
            self.open_since.map(|it| it.is_some_and(|since| now >= since + GETTING_FREE));
        self.caught.take_if(|_| out_of_door);
        self.in_gap.take_if(|_| out_of_gap);
        if self.in_gap.is_none() && step == Distance::ZERO {
            self.in_gap = self.take(&[Kind::FallIntoGap]);
            self.open_since[1].take_if(|_| self.in_gap.is_some());
        }
        if self.caught.is_some() {
            self.dragged += step;
        }
    }

    /// The train has gone, and what became of them is beyond the model.
    pub(super) fn part(&mut self) {
        (self.caught, self.in_gap, self.open_since) = Default::default();
    }

    pub(super) fn is_caught(&self) -> bool {
        self.caught.is_some()
    }

    pub(super) fn is_in_gap(&self) -> bool {
        self.in_gap.is_some()
    }

    /// A body keeps a door from locking, and a strap does not.
    pub(super) fn obstruct_door(&self) -> bool {
        self.caught == Some(Kind::PassengerCaught)
    }

    pub(super) fn pull_at_door(&self) -> bool {
        self.is_caught() && self.dragged > SLACK
    }

    pub(super) fn is_seen_caught(&self) -> bool {
        self.obstruct_door() || (self.is_caught() && self.dragged > NOTICED)
    }

    pub(super) fn is_seen_in_gap(&self) -> bool {
        self.in_gap == Some(Kind::FallIntoGap)
    }

    pub(super) fn is_sensed_in_gap(&self) -> bool {
        self.is_in_gap() && self.defects.values().all(|kind| *kind != Kind::GapSensorBlind)
    }
}
