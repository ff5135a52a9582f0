//! A Full Supervision authority must lie over locked and clear track, from the train's true front to its end.

use etcs_bus::{Address, Envelope};
use etcs_proto::{Cab, EvcDisplay, InterlockingState, Mode, Payload, RadioFrame, Recovery, Role, RouteKind};
use etcs_railway::{Direction, Position, Railway, RouteId, UnitId, Way};
use etcs_subset026::{PacketBody, TrackMessage, Version};
use etcs_units::Distance;

use crate::Finding;
use crate::monitor::{Detector, Scene};
use crate::pulse::Pulse;

/// The finding for a Full Supervision authority that leads off its locked route, or over another train.
pub const UNPROTECTED_AUTHORITY: &str = "trackside/unprotected-authority";

/// Each authority is judged once in this many ticks, and a flaw must be there twice, so that mail under way is no flaw.
const EVERY: u64 = 10;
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
    flawed_in_a_row: u32,
    pulse: Pulse,
}

#[derive(Debug)]
pub(crate) struct UnprotectedAuthority {
    /// By unit.
    authorities: Vec<Authority>,
    /// By section.
    holders: Vec<Option<RouteId>>,
    /// By route.
    kinds: Vec<RouteKind>,
}

impl Detector for UnprotectedAuthority {
    fn observe(&mut self, scene: &Scene<'_>, mail: &[Envelope], findings: &mut Vec<Finding>) {
        mail.iter().for_each(|envelope| self.read(scene.railway, envelope).unwrap_or_default());
        for index in ((scene.tick.0 % EVERY) as usize..self.authorities.len()).step_by(EVERY as usize) {
            let unit = UnitId(index as u32);
            let flaw = self.flaw(scene, unit);
            let count = &mut self.authorities[index].flawed_in_a_row;
            *count = if flaw.is_some() { count.saturating_add(1) } else { 0 };
            if let Some(flaw) = flaw.filter(|_| *count == 2) {
                let sentence =
                    format!("the Full Supervision authority of {} {flaw}", scene.railway.units[unit].name);
                findings.push(Finding { id: UNPROTECTED_AUTHORITY, tick: scene.tick, unit, sentence });
            }
        }
    }
}

impl UnprotectedAuthority {
    pub(crate) fn new(railway: &Railway) -> Self {
        Self {
            authorities: vec![Authority::default(); railway.units.len()],
            holders: vec![None; railway.layout.sections.len()],
            kinds: vec![RouteKind::Normal; railway.layout.routes.len()],
        }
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

    /// Follows the authority as the points truly lie, up to where it becomes On Sight.
    fn flaw(&self, scene: &Scene<'_>, unit: UnitId) -> Option<String> {
        let (authority, layout) = (&self.authorities[unit.index()], &scene.railway.layout);
        let is_held =
            authority.mode == Mode::Fs && authority.cab != Cab::None && !authority.pulse.has_stopped();
        let end_m = authority.end_m.filter(|_| is_held)?;
        let mut from = scene.whereabouts.end(unit, authority.cab)?;
        let mut left = Distance::from_metres(end_m - authority.front_m) - ODOMETER_ERROR;
        let own_section = layout.tracks[from.way.track].section;
        while left > Distance::ZERO {
            let track = &layout.tracks[from.way.track];
            let holder = self.holders[track.section.index()]
                .filter(|&route| layout.routes[route].ways.contains(&from.way));
            if authority.has_mode_profile
                && holder.is_some_and(|route| self.kinds[route.index()] == RouteKind::OnSight)
            {
                return None;
            }
            if track.section != own_section && holder.is_none() {
                return Some(format!(
                    "leads over track {}, which no route locks in that direction",
                    track.name
                ));
            }
            if let Some(other) = unit_within(scene, from, left).filter(|&other| other != unit) {
                return Some(format!(
                    "leads into {} on track {}",
                    scene.railway.units[other].name, track.name
                ));
            }
            left -= track.length - from.along;
            match layout.next(from.way, |points| scene.whereabouts.lie(points)) {
                Some(way) => from = Position { way, along: Distance::ZERO },
                None if left > Distance::ZERO => {
                    return Some(format!("goes beyond track {}, where no way is set", track.name));
                }
                None => {}
            }
        }
        None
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

/// A unit that covers some of the `length` ahead of a position, on that track.
fn unit_within(scene: &Scene<'_>, from: Position, length: Distance) -> Option<UnitId> {
    let Way { track, direction } = from.way;
    let at = Distance::from_metres(scene.railway.layout.to_message(from).at_m);
    let clear = Distance::from_metres(0.01);
    let (low, high) =
        if direction == Direction::Up { (at + clear, at + length) } else { (at - length, at - clear) };
    scene
        .whereabouts
        .covers_on(track)
        .iter()
        .find(|cover| cover.low < high && low < cover.high)
        .map(|cover| cover.unit)
}
