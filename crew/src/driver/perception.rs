//! Reads a cab view as a driver does.

use etcs_proto::evc_state::Connection;
use etcs_proto::landmark::Kind;
use etcs_proto::prompt::Subject;
use etcs_proto::view_ahead::Item;
use etcs_proto::{Cab, CabView, Desk, Gauge, Level, Mode, Screen, Window};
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

    /// Under the train, where the planning area shows it.
    pub(super) fn gradient_permille(self) -> f64 {
        let mut steps = self.0.planning.iter().flat_map(|planning| &planning.gradients);
        steps.rfind(|step| step.from_m <= 0.0).map_or(0.0, |step| step.permille.into())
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

    pub(super) fn has_authority(self) -> bool {
        matches!(self.mode(), Mode::Fs | Mode::Os | Mode::Ls)
    }

    pub(super) fn is_overriding(self) -> bool {
        self.screen().is_some_and(|screen| screen.override_active)
    }

    /// In Stand By in level 2, with no connection.
    pub(super) fn lacks_rbc(self) -> bool {
        self.screen().is_some_and(|screen| {
            (screen.mode(), screen.level()) == (Mode::Sb, Level::Two) && screen.connection() != Connection::Up
        })
    }

    pub(super) fn window(self) -> Option<&'a Window> {
        self.screen()?.window.as_ref()
    }

    pub(super) fn shows(self, symbol: &str) -> bool {
        self.screen().is_some_and(|screen| screen.symbols.iter().any(|shown| shown.name == symbol))
    }

    /// Until the dial is touched, which an open window prevents.
    pub(super) fn hides_limits(self) -> bool {
        self.gauge().is_some_and(|gauge| gauge.permitted_kmh.is_none())
            && self.screen().is_some_and(|screen| screen.buttons.iter().any(|it| it.id == "toggle-speeds"))
    }

    /// The speeds ahead on the dial and in the planning area, each with its distance.
    pub(super) fn targets(self) -> impl Iterator<Item = (Speed, Distance)> {
        let target =
            self.gauge().and_then(|gauge| Some((gauge.target_kmh?, gauge.target_distance_m?.into())));
        let planned = self.0.planning.iter().flat_map(|planning| &planning.speeds);
        (target.into_iter().chain(planned.map(|step| (step.speed_kmh, step.from_m))))
            .map(|(speed, distance)| (Speed::from_kmh(speed.into()), Distance::from_metres(distance)))
    }

    pub(super) fn end_of_authority(self) -> Option<Distance> {
        self.targets().filter(|(speed, _)| *speed == Speed::ZERO).map(|(_, end)| end).reduce(Distance::min)
    }

    pub(super) fn is_offered(self, mode: Mode) -> bool {
        self.screen().and_then(|screen| screen.prompt?.subject) == Some(Subject::Mode(mode.into()))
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

    pub(super) fn has_doors_released(self) -> bool {
        self.0.lamps.as_ref().is_some_and(|lamps| lamps.doors_left || lamps.doors_right)
    }

    pub(super) fn ground_speed(self) -> Speed {
        Speed::from_mps(self.0.ahead.as_ref().map_or(0.0, |ahead| ahead.ground_speed_mps))
    }

    pub(super) fn stands(self) -> bool {
        self.ground_speed() == Speed::ZERO
    }

    pub(super) fn dial(self) -> Speed {
        Speed::from_kmh(self.gauge().map_or(0.0, |gauge| gauge.speed_kmh.into()))
    }

    /// The speed that the driver believes.
    pub(super) fn speed(self) -> Speed {
        let (dial, ground) = (self.dial(), self.ground_speed());
        if dial < JUDGED_BY_EYE || ground < Speed::ZERO || (dial - ground).abs() > PLAINLY_WRONG {
            ground
        } else {
            dial
        }
    }

    pub(super) fn in_sight(self) -> &'a [Item] {
        self.0.ahead.as_ref().map_or(&[], |ahead| &ahead.items)
    }

    /// Marker boards and signals, nearest first.
    pub(super) fn boards(self) -> impl Iterator<Item = &'a Item> {
        self.in_sight().iter().filter(|item| item.kind() == Kind::MarkerBoard)
    }

    pub(super) fn board_within(self, range: Distance) -> Option<&'a str> {
        self.boards()
            .next()
            .filter(|board| board.distance_m <= range.metres())
            .map(|board| board.name.as_str())
    }

    /// A vehicle hides all that is behind it, so the track is free up to a board that can be seen.
    pub(super) fn sees_track_free(self) -> bool {
        self.boards().next().is_some()
    }

    /// To the nearest landmark of a kind, or to the one with this name.
    pub(super) fn distance_to(self, kind: Kind, name: Option<&str>) -> Option<Distance> {
        let mut items = self.in_sight().iter();
        let item =
            items.find(|item| item.kind == i32::from(kind) && name.is_none_or(|name| item.name == name))?;
        Some(Distance::from_metres(item.distance_m))
    }
}
