//! Reads a cab view as a driver does.

use etcs_proto::landmark::Kind;
use etcs_proto::{Cab, CabView, Desk, Gauge, Mode, Screen};
use etcs_units::{Distance, Speed};

/// Below this the dial is too coarse, and the driver looks at the ground.
const JUDGED_BY_EYE: Speed = Speed::from_kmh(8.0);
/// A dial that is further than this from what the ground shows is not believed.
const PLAINLY_WRONG: Speed = Speed::from_kmh(15.0);

#[derive(Clone, Copy)]
pub(super) struct Perception<'a>(pub(super) &'a CabView);

impl<'a> Perception<'a> {
    pub(super) fn screen(self) -> Option<&'a Screen> {
        self.0.screen.as_deref().filter(|screen| screen.lit)
    }

    pub(super) fn gauge(self) -> Option<&'a Gauge> {
        self.0.gauge.as_ref()
    }

    pub(super) fn desk(self) -> Desk {
        self.0.desk.unwrap_or_default()
    }

    pub(super) fn mode(self) -> Mode {
        self.screen().map_or(Mode::Unspecified, Screen::mode)
    }

    pub(super) fn is_on_mission(self) -> bool {
        matches!(self.mode(), Mode::Fs | Mode::Os | Mode::Ls | Mode::Sr | Mode::Sh | Mode::Un | Mode::Sn)
    }

    pub(super) fn is_prompted(self) -> bool {
        self.screen().is_some_and(|screen| screen.prompt.is_some())
    }

    pub(super) fn offers(self, button: &str) -> bool {
        self.screen()
            .is_some_and(|screen| screen.buttons.iter().any(|shown| shown.enabled && shown.id == button))
    }

    pub(super) fn is_coupled_ahead(self) -> bool {
        let in_cab_a = self.0.place.as_ref().is_some_and(|place| place.cab() == Cab::A);
        self.0
            .lamps
            .as_ref()
            .is_some_and(|lamps| if in_cab_a { lamps.coupled_at_a } else { lamps.coupled_at_b })
    }

    fn ground_speed(self) -> Speed {
        Speed::from_mps(self.0.ahead.as_ref().map_or(0.0, |ahead| ahead.ground_speed_mps))
    }

    pub(super) fn stands(self) -> bool {
        self.ground_speed() == Speed::ZERO
    }

    /// The speed that the driver believes.
    pub(super) fn speed(self) -> Speed {
        let dial = Speed::from_kmh(self.gauge().map_or(0.0, |gauge| gauge.speed_kmh.into()));
        let ground = self.ground_speed();
        if dial < JUDGED_BY_EYE || (dial - ground).abs() > PLAINLY_WRONG { ground } else { dial }
    }

    /// To the nearest landmark of a kind, or to the one with this name.
    pub(super) fn distance_to(self, kind: Kind, name: Option<&str>) -> Option<Distance> {
        let mut items = self.0.ahead.iter().flat_map(|ahead| &ahead.items);
        let item = items.find(|item| item.kind() == kind && name.is_none_or(|name| item.name == name))?;
        Some(Distance::from_metres(item.distance_m))
    }
}
