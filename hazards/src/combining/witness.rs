//! What one unit's driver has done and has been shown, as the mail tells it.

use etcs_bus::{Address, Envelope};
use etcs_proto::cab_input::Action;
use etcs_proto::prompt::Subject;
use etcs_proto::{Cab, CabInput, Mode, Payload, SpeedInfo};
use etcs_railway::{Position, TrackId, UnitId};
use etcs_units::{Distance, Speed};

use crate::monitor::Scene;
use crate::pulse::Pulse;

#[derive(Debug)]
pub(super) struct Witness {
    pub(super) unit: UnitId,
    pub(super) engine: u32,
    /// The cab that was last live.
    pub(super) cab: Cab,
    pub(super) is_live: bool,
    /// Where the driver has put the lever, whether or not it went there.
    pub(super) lever: f64,
    pub(super) mode: Mode,
    pub(super) is_asked_for_on_sight: bool,
    pub(super) is_braked: bool,
    pub(super) shown: SpeedInfo,
    /// The speeds ahead, each from a place on the axis of `shown`.
    pub(super) limits: Vec<(f64, Speed)>,
    pulse: Pulse,
}

impl Witness {
    pub(super) fn new(unit: UnitId, engine: u32) -> Self {
        let (cab, is_live, lever, mode, is_asked_for_on_sight, is_braked, shown, limits) = Default::default();
        Self {
            unit,
            engine,
            cab,
            is_live,
            lever,
            mode,
            is_asked_for_on_sight,
            is_braked,
            shown,
            limits,
            pulse: Pulse::default(),
        }
    }

    /// What the driver does in this unit's cab, if the mail is that.
    pub(super) fn action<'a>(&self, envelope: &'a Envelope) -> Option<&'a Action> {
        match &envelope.payload {
            Payload::CabInput(CabInput { action }) if envelope.to == Address::dmi(self.unit.0) => {
                action.as_ref()
            }
            _ => None,
        }
    }

    pub(super) fn read(&mut self, envelope: &Envelope) {
        match (&envelope.payload, self.action(envelope)) {
            (_, Some(Action::Lever(lever))) => self.lever = *lever,
            (Payload::TrainInputs(inputs), _) if envelope.to == Address::onboard(self.unit.0) => {
                self.is_live = inputs.open_desk() != Cab::None;
                self.cab = if self.is_live { inputs.open_desk() } else { self.cab };
            }
            (Payload::Odometry(_), _) if envelope.to == Address::onboard(self.unit.0) => {
                self.pulse.note_reading()
            }
            _ if envelope.from != Address::onboard(self.unit.0) => {}
            (Payload::TrainCommands(commands), _) => {
                self.is_braked = commands.service_brake || commands.emergency_brake
            }
            (Payload::EvcDisplay(display), _) => {
                self.pulse = Pulse::default();
                self.shown = display.speed.unwrap_or(self.shown);
                if let Some(state) = &display.state {
                    let on_sight = Some(Subject::Mode(Mode::Os.into()));
                    self.mode = state.mode();
                    self.is_asked_for_on_sight =
                        state.prompts.iter().any(|prompt| prompt.subject == on_sight);
                }
                if let Some(planning) = &display.planning {
                    let steps = planning.speeds.iter();
                    self.limits =
                        steps.map(|step| (step.from_m, Speed::from_kmh(step.speed_kmh.into()))).collect();
                }
            }
            _ => {}
        }
    }

    pub(super) fn has_authority(&self) -> bool {
        self.is_live && matches!(self.mode, Mode::Fs | Mode::Os) && !self.pulse.has_stopped()
    }

    pub(super) fn speed(&self, scene: &Scene<'_>) -> Speed {
        scene.whereabouts.speed(self.unit)
    }

    pub(super) fn stands(&self, scene: &Scene<'_>) -> bool {
        self.speed(scene) == Speed::ZERO
    }

    pub(super) fn front(&self, scene: &Scene<'_>) -> Option<Position> {
        scene.whereabouts.end(self.unit, self.cab)
    }

    pub(super) fn is_on(&self, scene: &Scene<'_>, track: TrackId) -> bool {
        self.front(scene).is_some_and(|front| front.way.track == track)
    }

    /// To the nearest other unit ahead, within this range.
    pub(super) fn gap(&self, scene: &Scene<'_>, range: Distance) -> Option<Distance> {
        scene.whereabouts.gap_ahead(&scene.railway.layout, self.unit, self.front(scene)?, range)
    }
}
