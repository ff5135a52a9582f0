//! Points under a train must be held (UCA-1), must get no order (UCA-2), and must not move (H-2).

use etcs_bus::{Address, Envelope};
use etcs_proto::field_command::Command;
use etcs_proto::{FieldCommand, Lie, Payload, Recovery, field_state};
use etcs_railway::{JointId, Layout, PointsId, Railway, UnitId};

use super::{H_2, finding};
use crate::Finding;
use crate::monitor::{Detector, Scene};
use crate::whereabouts::{Cover, TOLERANCE};

#[derive(Debug)]
pub(crate) struct PointsUnderTrains {
    /// By section, as the field shows it.
    shows_clear: Vec<bool>,
    /// By points: a route or an overlap locks them, or they are blocked.
    is_locked: Vec<bool>,
    /// By points, as the truth last had it.
    is_moving: Vec<bool>,
    /// By unit: the points under it that nothing held when it was last due.
    loose: Vec<Option<PointsId>>,
}

impl Detector for PointsUnderTrains {
    fn observe(&mut self, scene: &Scene<'_>, _: &[Envelope], findings: &mut Vec<Finding>) {
        for Envelope { to, payload, .. } in scene.occasional_mail {
            match payload {
                Payload::FieldState(field) => field
                    .sections
                    .iter()
                    .for_each(|row| set(&mut self.shows_clear, row.section, !row.occupied)),
                Payload::InterlockingState(state) if *to == Address::DISPATCHER => {
                    // Until it is in service it moves nothing.
                    let holds_all = state.recovery() != Recovery::InService;
                    for row in &state.points {
                        set(&mut self.is_locked, row.points, row.locked || row.blocked || holds_all);
                    }
                }
                Payload::FieldCommand(FieldCommand { command: Some(Command::MovePoints(order)) }) => {
                    findings.extend(judge_order(scene, order));
                }
                Payload::Truth(truth) => {
                    findings.extend(truth.points.iter().filter_map(|row| self.judge_movement(scene, row)));
                }
                _ => {}
            }
        }
        findings.extend(scene.units_due().filter_map(|unit| self.judge_holding(scene, unit)));
    }
}

impl PointsUnderTrains {
    pub(crate) fn new(railway: &Railway) -> Self {
        let layout = &railway.layout;
        Self {
            shows_clear: vec![false; layout.sections.len()],
            is_locked: vec![false; layout.points.len()],
            is_moving: vec![false; layout.points.len()],
            loose: vec![None; railway.units.len()],
        }
    }

    fn judge_holding(&mut self, scene: &Scene<'_>, unit: UnitId) -> Option<Finding> {
        let layout = &scene.railway.layout;
        let loose = points_under(scene, unit).find(|&points| {
            !self.is_locked[points.index()] && self.shows_clear[layout.points[points].section.index()]
        });
        let before = std::mem::replace(&mut self.loose[unit.index()], loose);
        let points = &layout.points[loose.filter(|_| loose != before)?];
        let (name, section) = (&scene.railway.units[unit].name, &layout.sections[points.section].name);
        let sentence = format!(
            "{name} is on points {}, which are not locked, and section {section} shows clear",
            points.name
        );
        Some(finding(scene, "interlocking/UCA-1", unit, sentence))
    }

    fn judge_movement(&mut self, scene: &Scene<'_>, row: &field_state::Points) -> Option<Finding> {
        let (points, moves) = (scene.railway.layout.points.checked(row.points)?, row.lie() == Lie::Unknown);
        let has_begun = !std::mem::replace(&mut self.is_moving[points.index()], moves) && moves;
        let unit = has_begun.then(|| unit_across(scene, points))??;
        let (points, name) = (&scene.railway.layout.points[points].name, &scene.railway.units[unit].name);
        Some(finding(scene, H_2, unit, format!("points {points} move under {name}")))
    }
}

fn set(flags: &mut [bool], index: u32, to: bool) {
    flags.get_mut(index as usize).into_iter().for_each(|flag| *flag = to);
}

/// An order to stay as they lie moves nothing.
fn judge_order(scene: &Scene<'_>, order: &field_state::Points) -> Option<Finding> {
    let points = scene.railway.layout.points.checked(order.points)?;
    let unit = unit_across(scene, points).filter(|_| order.lie() != scene.whereabouts.lie(points))?;
    let (points, name) = (&scene.railway.layout.points[points].name, &scene.railway.units[unit].name);
    Some(finding(scene, "interlocking/UCA-2", unit, format!("points {points} are ordered over under {name}")))
}

fn unit_across(scene: &Scene<'_>, id: PointsId) -> Option<UnitId> {
    let points = &scene.railway.layout.points[id];
    let mut on_legs =
        [points.normal, points.reverse].into_iter().flat_map(|leg| scene.whereabouts.units_on(leg));
    on_legs.find(|&unit| points_under(scene, unit).any(|under| under == id))
}

/// Those at whose joint the unit is on both sides.
fn points_under<'a>(scene: &Scene<'a>, unit: UnitId) -> impl Iterator<Item = PointsId> + use<'a> {
    let layout = &scene.railway.layout;
    let joints = scene.whereabouts.covers_of(unit).windows(2).filter_map(|pair| {
        let others = joints_reached(layout, &pair[1]);
        joints_reached(layout, &pair[0]).into_iter().flatten().find(|&joint| others.contains(&Some(joint)))
    });
    joints.flat_map(|joint| &layout.joints[joint].forks).filter_map(|fork| fork.points)
}

fn joints_reached(layout: &Layout, cover: &Cover) -> [Option<JointId>; 2] {
    let track = &layout.tracks[cover.track];
    [
        (cover.low <= TOLERANCE).then_some(track.from),
        (cover.high >= track.length - TOLERANCE).then_some(track.to),
    ]
}
