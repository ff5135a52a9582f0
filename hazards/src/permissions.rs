//! What each train has been told that it may do, and what the interlocking has locked for that.

use etcs_bus::{Address, Envelope};
use etcs_proto::{Cab, EvcDisplay, InterlockingState, Mode, Payload, RadioFrame, Recovery, Role, RouteKind};
use etcs_railway::{Position, Railway, RouteId, SectionId, UnitId};
use etcs_subset026::{PacketBody, TrackMessage, Version};
use etcs_units::Distance;

use crate::pulse::Pulse;
use crate::whereabouts::Whereabouts;

/// The last part of an authority is not judged, because the odometer's error moves its end.
const ODOMETER_ERROR: Distance = Distance::from_metres(30.0);

/// What one unit has been told, and believes.
#[derive(Clone, Debug, Default)]
struct Authority {
    cab: Cab,
    mode: Mode,
    /// On the EVC's own axis.
    front_m: f64,
    end_m: Option<f64>,
    /// The last authority sent to it changes the mode somewhere.
    has_mode_profile: bool,
    pulse: Pulse,
}

/// The part of an authority that is judged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Permission {
    /// The train's true front.
    pub(crate) from: Position,
    pub(crate) length: Distance,
    /// It is in Full Supervision, and not On Sight.
    pub(crate) is_full: bool,
}

#[derive(Debug)]
pub(crate) struct Permissions {
    /// By unit.
    authorities: Vec<Authority>,
    /// By section.
    holders: Vec<Option<RouteId>>,
    /// By route.
    kinds: Vec<RouteKind>,
}

impl Permissions {
    pub(crate) fn new(railway: &Railway) -> Self {
        Self {
            authorities: vec![Authority::default(); railway.units.len()],
            holders: vec![None; railway.layout.sections.len()],
            kinds: vec![RouteKind::Normal; railway.layout.routes.len()],
        }
    }

    pub(crate) fn note(&mut self, railway: &Railway, mail: &[Envelope]) {
        mail.iter().for_each(|envelope| self.read(railway, envelope).unwrap_or_default());
    }

    pub(crate) fn of(&self, unit: UnitId, whereabouts: &Whereabouts) -> Option<Permission> {
        let Authority { cab, mode, front_m, end_m, pulse, .. } = self.authorities[unit.index()];
        let is_held = matches!(mode, Mode::Fs | Mode::Os) && cab != Cab::None && !pulse.has_stopped();
        let length = Distance::from_metres(end_m.filter(|_| is_held)? - front_m) - ODOMETER_ERROR;
        Some(Permission { from: whereabouts.end(unit, cab)?, length, is_full: mode == Mode::Fs })
    }

    pub(crate) fn holder(&self, section: SectionId) -> Option<RouteId> {
        self.holders[section.index()]
    }

    /// Whether a unit's authority is On Sight where it leads over this route.
    pub(crate) fn is_on_sight(&self, unit: UnitId, route: RouteId) -> bool {
        self.authorities[unit.index()].has_mode_profile && self.kinds[route.index()] == RouteKind::OnSight
    }

    fn read(&mut self, railway: &Railway, Envelope { from, to, payload }: &Envelope) -> Option<()> {
        match payload {
            Payload::EvcDisplay(display) => self.authorities.get_mut(from.index as usize)?.read(display),
            Payload::Odometry(_) => self.authorities.get_mut(to.index as usize)?.pulse.note_reading(),
            Payload::TrainInputs(inputs) => {
                self.authorities.get_mut(to.index as usize)?.cab = inputs.open_desk()
            }
            Payload::RadioFrame(frame) if to.role == Role::Onboard => {
                self.authorities.get_mut(to.index as usize)?.has_mode_profile = has_mode_profile(frame)?;
            }
            // A restarted interlocking shows no routes, but keeps all as they lay until it is in service.
            Payload::InterlockingState(state)
                if *to == Address::DISPATCHER && state.recovery() == Recovery::InService =>
            {
                self.read_locks(railway, state)
            }
            _ => {}
        }
        Some(())
    }

    fn read_locks(&mut self, railway: &Railway, state: &InterlockingState) {
        for row in &state.sections {
            if let Some(holder) = self.holders.get_mut(row.section as usize) {
                *holder = row.route.and_then(|route| railway.layout.routes.checked(route));
            }
        }
        for row in &state.routes {
            self.kinds.get_mut(row.route as usize).into_iter().for_each(|kind| *kind = row.kind());
        }
    }
}

impl Authority {
    fn read(&mut self, display: &EvcDisplay) {
        self.pulse = Pulse::default();
        self.front_m = display.speed.as_ref().map_or(self.front_m, |speed| speed.front_m);
        self.mode = display.state.as_ref().map_or(self.mode, |state| state.mode());
        if let Some(planning) = &display.planning {
            self.end_m = planning.speeds.last().map(|end| end.from_m);
        }
    }
}

/// Gives `None` for a frame without an authority.
fn has_mode_profile(frame: &RadioFrame) -> Option<bool> {
    let message = TrackMessage::decode(&frame.data, Version::V2_1).ok()?;
    let has =
        |is_wanted: fn(&PacketBody) -> bool| message.packets.iter().any(|packet| is_wanted(&packet.body));
    has(|body| matches!(body, PacketBody::MovementAuthority(_)))
        .then(|| has(|body| matches!(body, PacketBody::ModeProfile(_))))
}
