//! What an authority leads into (UCA-3 to UCA-7), and what a train can no longer stop before (H-1 to H-3).

use etcs_bus::Envelope;
use etcs_railway::{JointId, Layout, Railway, UnitId};
use etcs_units::Distance;

use super::outlook::{Foulings, Obstacle, Outlook};
use super::{H_2, finding, stopping_distance};
use crate::Finding;
use crate::monitor::{Detector, Scene};
use crate::permissions::Permission;

/// A finding's id, and the rest of a sentence about a unit.
type Flaw = (&'static str, String);

/// How often in a row the same has been found.
#[derive(Clone, Copy, Debug, Default)]
struct Streak(Option<&'static str>, u32);

impl Streak {
    /// Gives the flaw back when it has been found exactly this often.
    fn reaches(&mut self, times: u32, flaw: Option<Flaw>) -> Option<Flaw> {
        let id = flaw.as_ref().map(|(id, _)| *id);
        *self = Self(id, if id == self.0 { self.1.saturating_add(1) } else { 1 });
        flaw.filter(|_| self.1 == times)
    }
}

#[derive(Debug)]
pub(crate) struct LineAhead {
    foulings: Foulings,
    /// By unit: of its authority, and of its movement.
    streaks: Vec<[Streak; 2]>,
}

impl Detector for LineAhead {
    fn observe(&mut self, scene: &Scene<'_>, _: &[Envelope], findings: &mut Vec<Finding>) {
        for unit in scene.units_due() {
            let authorised = self.along_authority(scene, unit);
            let flaws =
                (authorised.and_then(|it| unsafe_action(scene, it)), self.hazard(scene, unit, authorised));
            let ([of_authority, of_movement], name) =
                (&mut self.streaks[unit.index()], &scene.railway.units[unit].name);
            // Twice, so that mail under way is no flaw.
            if let Some((id, words)) = of_authority.reaches(2, flaws.0) {
                findings.push(finding(scene, id, unit, format!("the authority of {name} leads {words}")));
            }
            if let Some((id, words)) = of_movement.reaches(1, flaws.1) {
                let kmh = scene.whereabouts.speed(unit).kmh();
                findings.push(finding(
                    scene,
                    id,
                    unit,
                    format!("{name}, at {kmh:.0} km/h, cannot stop before {words}"),
                ));
            }
        }
    }
}

impl LineAhead {
    pub(crate) fn new(railway: &Railway) -> Self {
        Self {
            foulings: Foulings::new(&railway.layout),
            streaks: vec![Default::default(); railway.units.len()],
        }
    }

    /// What lies within an authority and should not. On sight, a train ahead is as it should be.
    fn along_authority(&self, scene: &Scene<'_>, unit: UnitId) -> Option<Outlook> {
        let permission = scene.permissions.of(unit, scene.whereabouts)?;
        let outlook = self.foulings.look(scene, unit, permission.from, permission.length)?;
        let is_full = is_full_up_to(scene, unit, permission, outlook.gap)?;
        (is_full || !matches!(outlook.obstacle, Obstacle::Unit(_))).then_some(outlook)
    }

    fn hazard(&self, scene: &Scene<'_>, unit: UnitId, authorised: Option<Outlook>) -> Option<Flaw> {
        let (front, reach) = (scene.whereabouts.leading_end(unit)?, stopping_distance(scene, unit));
        let (layout, units) = (&scene.railway.layout, &scene.railway.units);
        // ETCS will not stop it between the points and a train that is within its authority.
        let is_led_on = |outlook: &Outlook| {
            matches!(outlook.obstacle, Obstacle::Unit(_))
                && outlook.facing.is_some_and(|(_, gap)| gap <= reach)
                && scene.permissions.of(unit, scene.whereabouts).is_some_and(|it| it.from.way == front.way)
        };
        let outlook =
            authorised.filter(is_led_on).or_else(|| self.foulings.look(scene, unit, front, reach))?;
        Some(match outlook.obstacle {
            Obstacle::Unit(other) => {
                let points = &layout.points[outlook.facing?.0].name;
                ("interlocking/H-1", format!("points {points}, which lead to {}", units[other].name))
            }
            Obstacle::MovingPoints(_) | Obstacle::PointsAgainst(_) => {
                (H_2, describe(scene, outlook.obstacle))
            }
            Obstacle::Foul { .. } => ("interlocking/H-3", describe(scene, outlook.obstacle)),
        })
    }
}

/// Whether an authority is still for Full Supervision this far on. `None` if it has run out of the routes that were set
/// for it: that is a fault of odometry or of a withdrawal, and not of the points.
fn is_full_up_to(scene: &Scene<'_>, unit: UnitId, permission: Permission, gap: Distance) -> Option<bool> {
    let layout = &scene.railway.layout;
    let own_section = layout.tracks[permission.from.way.track].section;
    let (mut is_full, mut last_route) = (permission.is_full, None);
    for (way, _) in scene.whereabouts.line_ahead(layout, permission.from, gap) {
        let section = layout.tracks[way.track].section;
        let holder = scene.permissions.holder(section);
        match holder.filter(|&route| layout.routes[route].ways.contains(&way)) {
            Some(route) => {
                is_full &= !scene.permissions.is_on_sight(unit, route);
                last_route = Some(route);
            }
            // Points have led it off its route.
            None if holder.is_some() && holder == last_route => break,
            None if section == own_section => {}
            None => return None,
        }
    }
    Some(is_full)
}

fn unsafe_action(scene: &Scene<'_>, Outlook { obstacle, facing, .. }: Outlook) -> Option<Flaw> {
    let what = describe(scene, obstacle);
    Some(match obstacle {
        Obstacle::Unit(_) => {
            let points = &scene.railway.layout.points[facing?.0].name;
            ("interlocking/UCA-3", format!("over points {points} into {what}"))
        }
        Obstacle::PointsAgainst(_) => ("interlocking/UCA-4", format!("over {what}")),
        Obstacle::Foul { converges: true, .. } => ("interlocking/UCA-5", format!("past {what}")),
        Obstacle::MovingPoints(_) => ("interlocking/UCA-6", format!("over {what}")),
        Obstacle::Foul { converges: false, .. } => ("interlocking/UCA-7", format!("past {what}")),
    })
}

fn describe(scene: &Scene<'_>, obstacle: Obstacle) -> String {
    let (layout, units) = (&scene.railway.layout, &scene.railway.units);
    match obstacle {
        Obstacle::Unit(unit) => units[unit].name.clone(),
        Obstacle::MovingPoints(points) => format!("points {}, which are moving", layout.points[points].name),
        Obstacle::PointsAgainst(points) => {
            format!("points {}, which lie against it", layout.points[points].name)
        }
        Obstacle::Foul { unit, joint, .. } => {
            format!("{}, which is foul at {}", units[unit].name, fork_name(layout, joint))
        }
    }
}

fn fork_name(layout: &Layout, joint: JointId) -> String {
    let joint = &layout.joints[joint];
    match joint.forks[..] {
        [fork] if let Some(points) = fork.points => format!("points {}", layout.points[points].name),
        _ => format!("the crossing at {}", joint.name),
    }
}
