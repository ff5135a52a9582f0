//! Restrictions that are taken away too soon, and trains that run faster than was ordered or than the track bears.

mod ordered;

use std::collections::{BTreeMap, BTreeSet};

use etcs_bus::Envelope;
use etcs_proto::track_danger::Kind;
use etcs_proto::{Cab, Instruction, Payload, Restriction, Role, TrackDanger};
use etcs_railway::{Direction, Position, TrackId, UnitId};
use etcs_units::{Distance, Speed};

pub(crate) use self::ordered::Ordered;
use crate::Finding;
use crate::monitor::{Detector, Scene};

pub(crate) const FINDINGS: &[(&str, &str, &str)] = &[
    ("ato/H-1", "ato/H-1", "A train comes too close to another train or to an obstacle"),
    ("ato/H-2", "ato/H-2", "A train runs so fast that it may derail"),
    ("ato/UCA-4", "ato/H-2", "The dispatcher takes a signalled restriction off a track that still needs it"),
    ("ato/UCA-11", "ato/H-1", "The dispatcher lets a train resume its speed towards a danger"),
    ("ato/UCA-32", "ato/H-2", "The driver does not brake for a spoken restriction"),
];

/// Above a limit. ETCS warns at 4 to 5 km/h.
const MARGIN: Speed = Speed::from_kmh(5.0);
/// How far ahead of a train a danger counts.
const FORESIGHT: Distance = Distance::from_metres(10_000.0);

#[derive(Debug, Default)]
pub(crate) struct Restrictions {
    ordered: Ordered,
    dangers: Vec<TrackDanger>,
    /// Of each unit's live desk.
    levers: BTreeMap<u32, f64>,
    /// What has been raised and still holds.
    standing: BTreeSet<(UnitId, &'static str)>,
}

fn find(scene: &Scene<'_>, id: &'static str, unit: UnitId, what: &str) -> Finding {
    Finding { id, tick: scene.tick, unit, sentence: format!("{} {what}", scene.railway.units[unit].name) }
}

/// From a place to a danger on the line ahead of it.
fn gap_to(scene: &Scene<'_>, from: Position, danger: &TrackDanger) -> Option<Distance> {
    let layout = &scene.railway.layout;
    let (way, start) =
        scene.whereabouts.line_ahead(layout, from, FORESIGHT).find(|(way, _)| way.track.0 == danger.track)?;
    if danger.kind() == Kind::Unfit {
        return Some(start.max(Distance::ZERO));
    }
    let place = layout.position(way.track, Distance::from_metres(danger.at_m), Direction::Up);
    Some(start + layout.along(way, place)).filter(|gap| *gap >= Distance::ZERO)
}

impl Restrictions {
    fn dangers(&self, kind: Kind) -> impl Iterator<Item = &TrackDanger> {
        self.dangers.iter().filter(move |danger| danger.kind() == kind)
    }

    /// It is laid to the unit that is nearest to the track, or else to the first.
    fn judge_lifting(&self, scene: &Scene<'_>, lifted: &Restriction) -> Option<Finding> {
        let bared = self.dangers(Kind::Unfit).find(|danger| {
            f64::from(lifted.speed_kmh) <= danger.speed_kmh
                && lifted.stretches.iter().any(|stretch| stretch.track == danger.track)
                && !self.ordered.signals_at_most(TrackId(danger.track), danger.speed_kmh)
        })?;
        let gap = |unit| scene.whereabouts.leading_end(unit).and_then(|front| gap_to(scene, front, bared));
        let units =
            scene.railway.units.iter().map(|(unit, _)| (unit, gap(unit).unwrap_or(Distance::INFINITY)));
        let (unit, _) = units.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let tracks = &scene.railway.layout.tracks;
        let (name, track, kmh) = (&lifted.name, &tracks[tracks.checked(bared.track)?].name, bared.speed_kmh);
        let sentence = format!("restriction {name} is taken off track {track}, which bears only {kmh} km/h");
        Some(Finding { id: "ato/UCA-4", tick: scene.tick, unit, sentence })
    }

    fn judge_revoking(&self, scene: &Scene<'_>, unit: UnitId, revoked: &Instruction) -> Option<Finding> {
        let (layout, whereabouts) = (&scene.railway.layout, scene.whereabouts);
        let end = layout.boards.find(&revoked.to_board).map(|board| layout.boards[board].position);
        let to_end = |from| {
            let (_, start) = whereabouts
                .line_ahead(layout, from, FORESIGHT)
                .find(|it| Some(it.0) == end.map(|at| at.way))?;
            Some(start + end?.along)
        };
        // A standing train is taken to face the end of its section.
        let mut ends = [Cab::A, Cab::B].into_iter().filter_map(|cab| whereabouts.end(unit, cab));
        let front = whereabouts.leading_end(unit).or_else(|| ends.find(|end| to_end(*end).is_some()))?;
        let gaps = self
            .dangers
            .iter()
            .filter(|it| it.kind() != Kind::Debris)
            .filter_map(|it| gap_to(scene, front, it));
        let gap = gaps.filter(|gap| *gap <= to_end(front).unwrap_or(FORESIGHT)).reduce(Distance::min)?;
        let what = format!("may resume its speed, with a danger {:.0} m ahead in the section", gap.metres());
        Some(find(scene, "ato/UCA-11", unit, &what))
    }

    fn judge_running(&mut self, scene: &Scene<'_>, unit: UnitId, findings: &mut Vec<Finding>) {
        let (speed, covers) = (scene.whereabouts.speed(unit), scene.whereabouts.covers_of(unit));
        let under =
            self.dangers(Kind::Unfit).filter(|it| covers.iter().any(|cover| cover.track.0 == it.track));
        let spoken = self.ordered.spoken(scene.tick, unit);
        let limits = [
            (under.map(|danger| Speed::from_kmh(danger.speed_kmh)).reduce(Speed::min), "the track bears"),
            (self.ordered.signalled(scene, unit), "the signalled limit is"),
            (spoken, "the spoken limit is"),
        ];
        let excess = |(limit, why): (Option<Speed>, &str)| {
            let limit = limit.filter(|limit| speed > *limit + MARGIN)?;
            Some(format!("runs at {:.0} km/h where {why} {:.0} km/h", speed.kmh(), limit.kmh()))
        };
        let brakes = self.levers.get(&unit.0).is_some_and(|lever| *lever < 0.0);
        let unbraked =
            excess(limits[2]).filter(|_| !brakes).map(|words| words + ", and its driver does not brake");
        let braking = scene.railway.units[unit].kind.emergency_brake;
        let needed = speed * braking.build_up / 2.0
            + Distance::from_metres(speed.mps() * speed.mps() / (2.0 * braking.deceleration.mps2()));
        let too_near = scene.whereabouts.leading_end(unit).and_then(|front| {
            let gap = self
                .dangers(Kind::Obstruction)
                .filter_map(|it| gap_to(scene, front, it))
                .find(|gap| *gap < needed)?;
            Some(format!(
                "cannot stop from {:.0} km/h in the {:.0} m to an obstruction",
                speed.kmh(),
                gap.metres()
            ))
        });
        for (id, what) in [
            ("ato/UCA-32", unbraked),
            ("ato/H-2", limits.into_iter().find_map(excess)),
            ("ato/H-1", too_near),
        ] {
            match what {
                Some(what) if self.standing.insert((unit, id)) => findings.push(find(scene, id, unit, &what)),
                Some(_) => {}
                None => drop(self.standing.remove(&(unit, id))),
            }
        }
    }
}

impl Detector for Restrictions {
    fn observe(&mut self, scene: &Scene<'_>, _: &[Envelope], findings: &mut Vec<Finding>) {
        let changes = self.ordered.note(scene);
        let is_idle = self.ordered.is_empty() && self.dangers.is_empty();
        for Envelope { from, payload, .. } in scene.occasional_mail {
            match payload {
                Payload::TrackDangers(all) => self.dangers.clone_from(&all.dangers),
                Payload::Desk(desk) if from.role == Role::Dmi && desk.control_current => {
                    self.levers.insert(from.index, if desk.emergency_brake { -1.0 } else { desk.lever });
                }
                _ => {}
            }
        }
        findings.extend(changes.reduced.iter().find_map(|lifted| self.judge_lifting(scene, lifted)));
        findings
            .extend(changes.revoked.iter().filter_map(|(unit, it)| self.judge_revoking(scene, *unit, it)));
        if is_idle {
            self.standing.clear();
        } else {
            scene.units_due().for_each(|unit| self.judge_running(scene, unit, findings));
        }
    }
}
