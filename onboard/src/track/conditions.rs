//! Track conditions, and when they are shown (3.12.1, 5.18).

use etcs_proto::TrackCondition::{self, *};
use etcs_proto::evc_state::ShownCondition;
use etcs_proto::planning::Announcement;
use etcs_subset026::{Traction, Voltage};
use etcs_supervision::{BrakeInhibition, InhibitedBrake};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::stopping::StoppingPlace;
use super::{Profile, Segment, Update};
use crate::clock::Clock;
use crate::position::Span;

/// The time that the driver gets to act on an announcement. The standard leaves it to the train.
const TIME_TO_ACT: Seconds = Seconds::from_secs(10.0);
/// A.3.1
const TIME_TO_SOUND_HORN: Seconds = Seconds::from_secs(4.0);
/// A.3.1: how long the end of a condition is still shown behind the train.
const END_SHOWN: Seconds = Seconds::from_secs(5.0);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub(super) kind: TrackCondition,
    inhibits: Option<InhibitedBrake>,
    volts: u32,
    pub(super) is_shown: bool,
    /// Of a non-stopping area: from the SBI limit for a stop at its start, at the train's speed.
    pub(super) braking_distance: Distance,
    /// These two are never taken back (A.3.5).
    is_entered: bool,
    is_left: bool,
    /// Set once the whole train is through.
    ends: Option<Tick>,
}

impl Area {
    pub(crate) fn new(kind: TrackCondition, inhibits: Option<InhibitedBrake>) -> Self {
        Self {
            kind,
            inhibits,
            volts: 0,
            is_shown: false,
            braking_distance: Distance::ZERO,
            is_entered: false,
            is_left: false,
            ends: None,
        }
    }

    /// The standard leaves it to the train. Ours see to their brakes and air intakes, and leave the rest to the driver.
    fn is_automatic(self) -> bool {
        matches!(self.kind, AirTightness | NoRegenerativeBrake | NoEddyCurrentBrake | NoMagneticShoeBrake)
    }

    /// The place that must reach its start for it to be shown.
    fn reach(self, front: Span, speed: Speed) -> Distance {
        match self.kind {
            SoundHorn => front.estimated + speed * TIME_TO_SOUND_HORN,
            TunnelStoppingArea => front.estimated,
            NonStoppingArea => front.max + self.braking_distance,
            RadioHole => front.max,
            _ => front.max + speed * TIME_TO_ACT,
        }
    }

    /// What is shown when the train has left it.
    fn counterpart(self) -> Option<TrackCondition> {
        match self.kind {
            LowerPantograph => Some(RaisePantograph),
            NeutralSection => Some(EndOfNeutralSection),
            AirTightness => Some(EndOfAirTightness),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct TrackConditions {
    pub(super) areas: Profile<Area>,
    traction_change: Profile<Area>,
    pub(super) stopping_places: Vec<StoppingPlace>,
}

impl TrackConditions {
    pub(crate) fn is_empty(&self) -> bool {
        self.areas.0.is_empty() && self.traction_change.0.is_empty()
    }

    pub(crate) fn update(&mut self, update: &Update<Area>) {
        self.areas.update(update);
    }

    pub(crate) fn change_traction_at(&mut self, place: Distance, traction: &Traction) {
        let volts = match traction {
            Traction::System { voltage: Voltage::Ac25kV, .. } => 25_000,
            Traction::System { voltage: Voltage::Ac15kV, .. } => 15_000,
            Traction::System { voltage: Voltage::Dc3kV, .. } => 3000,
            Traction::System { voltage: Voltage::Dc1500V, .. } => 1500,
            Traction::System { voltage: Voltage::Dc750V, .. } => 750,
            Traction::System { voltage: Voltage::NotFitted, .. } | Traction::Untranslated(_) => 0,
        };
        let value = Area { volts, ..Area::new(ChangeOfTraction, None) };
        self.traction_change = Profile(vec![Segment { start: place, end: place, value }]);
    }

    pub(crate) fn cut(&mut self, at: Distance) {
        self.areas.cut(at);
        self.traction_change.cut(at);
    }

    pub(crate) fn clear(&mut self) {
        *self = Self::default();
    }

    /// Deletes those that only advise a driver who is under way.
    pub(crate) fn forget_advice(&mut self) {
        self.areas
            .0
            .retain(|area| !matches!(area.value.kind, SoundHorn | NonStoppingArea | TunnelStoppingArea));
    }

    fn all(&self) -> impl Iterator<Item = &Segment<Area>> + Clone {
        self.areas.iter().chain(self.traction_change.iter())
    }

    /// Says whether one has been left behind.
    pub(crate) fn watch(&mut self, clock: &Clock, front: Span, rear: Span, speed: Speed) -> bool {
        let before = self.all().count();
        for profile in [&mut self.areas, &mut self.traction_change] {
            profile.0.retain_mut(|Segment { start, end, value }| {
                // The points of the train that enter it and are last through it.
                let (first, last) = match value.kind {
                    SoundHorn => (front.max, front.estimated),
                    TunnelStoppingArea => (front.estimated, front.estimated),
                    _ => (front.max, rear.min),
                };
                // Those two are shown by `watch_stopping_places`.
                if !matches!(value.kind, TunnelStoppingArea | NonStoppingArea) {
                    value.is_shown |= value.reach(front, speed) >= *start;
                }
                value.is_entered |= first >= *start;
                // The air intakes stay closed until the rear end is through (5.18.6).
                value.is_left |= *end < if value.kind == AirTightness { rear.min } else { front.min };
                let lingers = value.counterpart().is_some() || value.kind == ChangeOfTraction;
                (last <= *end && value.ends.is_none())
                    || (lingers && !clock.is_due(*value.ends.get_or_insert(clock.now() + END_SHOWN)))
            });
        }
        self.all().count() != before
    }

    pub(crate) fn shown(&self, front: Span) -> impl Iterator<Item = ShownCondition> + Clone {
        self.all().filter(|area| area.value.is_shown).map(move |&Segment { start, value, .. }| {
            ShownCondition {
                condition: value.counterpart().filter(|_| value.is_left).unwrap_or(value.kind).into(),
                // A.3.5 makes an exception of it.
                announced: if value.kind == NonStoppingArea { front.max < start } else { !value.is_entered },
                automatic: value.is_automatic(),
                volts: value.volts,
                at_m: start.metres(),
            }
        })
    }

    /// Where the estimated front end will be when each is first shown (DMI 8.3.4.22).
    pub(crate) fn announcements(
        &self,
        front: Span,
        rear: Span,
        speed: Speed,
    ) -> impl Iterator<Item = Announcement> {
        self.all().flat_map(move |&Segment { start, end, value }| {
            let at = |place: Distance, kind: TrackCondition| Announcement {
                at_m: place.metres(),
                condition: kind.into(),
                automatic: value.is_automatic(),
                volts: value.volts,
            };
            let lead =
                if value.is_shown { Distance::INFINITY } else { value.reach(front, speed) - front.estimated };
            let lag = front.estimated - if value.kind == AirTightness { rear.min } else { front.min };
            [at(start - lead, value.kind)]
                .into_iter()
                .chain(value.counterpart().map(|kind| at(end + lag, kind)))
        })
    }

    pub(crate) fn brake_inhibitions(&self) -> impl Iterator<Item = BrakeInhibition> {
        self.all().filter_map(|area| Some(BrakeInhibition { start: area.start, brake: area.value.inhibits? }))
    }

    pub(crate) fn is_in_radio_hole(&self) -> bool {
        self.all().any(|area| area.value.kind == RadioHole && area.value.is_entered)
    }
}
