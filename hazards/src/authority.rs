//! A Full Supervision authority must lie over locked and clear track, from the train's true front to its end.

use etcs_bus::Envelope;
use etcs_railway::{Direction, Position, Railway, UnitId, Way};
use etcs_units::Distance;

use crate::Finding;
use crate::monitor::{Detector, Scene};
use crate::permissions::Permission;

/// The finding for a Full Supervision authority that leads off its locked route, or over another train.
pub const UNPROTECTED_AUTHORITY: &str = "trackside/unprotected-authority";

#[derive(Debug)]
pub(crate) struct UnprotectedAuthority {
    /// By unit. A flaw must be there twice, so that mail under way is no flaw.
    flawed_in_a_row: Vec<u32>,
}

impl Detector for UnprotectedAuthority {
    fn observe(&mut self, scene: &Scene<'_>, _: &[Envelope], findings: &mut Vec<Finding>) {
        for unit in scene.units_due() {
            let flaw = flaw(scene, unit);
            let count = &mut self.flawed_in_a_row[unit.index()];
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
        Self { flawed_in_a_row: vec![0; railway.units.len()] }
    }
}

/// Follows the authority as the points truly lie, up to where it becomes On Sight.
fn flaw(scene: &Scene<'_>, unit: UnitId) -> Option<String> {
    let (permissions, layout) = (scene.permissions, &scene.railway.layout);
    let Permission { mut from, length: mut left, .. } =
        permissions.of(unit, scene.whereabouts).filter(|permission| permission.is_full)?;
    let own_section = layout.tracks[from.way.track].section;
    while left > Distance::ZERO {
        let track = &layout.tracks[from.way.track];
        let holder =
            permissions.holder(track.section).filter(|&route| layout.routes[route].ways.contains(&from.way));
        if holder.is_some_and(|route| permissions.is_on_sight(unit, route)) {
            return None;
        }
        if track.section != own_section && holder.is_none() {
            return Some(format!("leads over track {}, which no route locks in that direction", track.name));
        }
        if let Some(other) = unit_within(scene, from, left).filter(|&other| other != unit) {
            return Some(format!("leads into {} on track {}", scene.railway.units[other].name, track.name));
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
