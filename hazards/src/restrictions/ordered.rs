//! The speeds that trains have been ordered to keep to, by signal or by voice.

use std::collections::BTreeMap;

use etcs_bus::Envelope;
use etcs_proto::call::Content;
use etcs_proto::instruction::Kind;
use etcs_proto::{Instruction, Payload, Restriction, Role};
use etcs_railway::{TrackId, UnitId};
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use crate::monitor::Scene;

/// A train that is too fast when an order comes has this long to react, and must then slow down at this rate.
const REACTION: Seconds = Seconds::from_secs(15.0);
const SLOWING: Acceleration = Acceleration::from_mps2(0.3);
/// How far back a board is looked for.
const HINDSIGHT: Distance = Distance::from_metres(5000.0);

/// An order's speed, with when it was given.
#[derive(Clone, Copy, Debug)]
struct Limit {
    speed: Speed,
    given: Tick,
}

impl Limit {
    fn binds(self, now: Tick, speed_then: Speed) -> bool {
        speed_then <= self.speed || now >= self.given + REACTION + (speed_then - self.speed) / SLOWING
    }
}

#[derive(Debug)]
struct Spoken {
    unit: UnitId,
    instruction: Instruction,
    limit: Limit,
    speed_then: Speed,
    has_begun: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Ordered {
    /// By RBC and name, each with every unit's speed when it was given.
    signalled: BTreeMap<(u32, String), (Restriction, Limit, Vec<Speed>)>,
    /// By number, until they are confirmed.
    dictated: BTreeMap<u32, Instruction>,
    spoken: Vec<Spoken>,
}

/// What a tick has changed.
#[derive(Default)]
pub(crate) struct Changes {
    /// The signalled restrictions, as they were, that have been lifted or cut.
    pub(super) reduced: Vec<Restriction>,
    /// The spoken ones that were revoked before their end.
    pub(super) revoked: Vec<(UnitId, Instruction)>,
}

fn is_behind(scene: &Scene<'_>, unit: UnitId, board: &str) -> Option<bool> {
    let layout = &scene.railway.layout;
    let (front, board) =
        (scene.whereabouts.leading_end(unit)?, layout.boards[layout.boards.find(board)?].position);
    let board = layout.turned(board);
    let mut behind = scene.whereabouts.line_ahead(layout, layout.turned(front), HINDSIGHT);
    Some(behind.any(|(way, start)| way == board.way && start + board.along >= Distance::ZERO))
}

impl Ordered {
    pub(super) fn is_empty(&self) -> bool {
        self.signalled.is_empty() && self.spoken.is_empty()
    }

    pub(crate) fn note(&mut self, scene: &Scene<'_>) -> Changes {
        let mut changes = Changes::default();
        for Envelope { from, to, payload } in scene.occasional_mail {
            match payload {
                Payload::TrainReports(reports) => {
                    if let Some(orders) = &reports.orders {
                        self.note_signalled(scene, from.index, &orders.restrictions, &mut changes);
                    }
                }
                Payload::Call(call) if to.role == Role::Dmi && !call.from_driver => {
                    if let (Some(unit), Some(said)) = (scene.railway.units.checked(to.index), &call.content) {
                        self.note_spoken(scene, unit, said, &mut changes);
                    }
                }
                _ => {}
            }
        }
        self.spoken.retain_mut(|Spoken { unit, instruction, has_begun, .. }| {
            *has_begun = *has_begun || is_behind(scene, *unit, &instruction.from_board) == Some(true);
            !*has_begun || is_behind(scene, *unit, &instruction.to_board) != Some(true)
        });
        changes
    }

    fn note_signalled(&mut self, scene: &Scene<'_>, rbc: u32, orders: &[Restriction], changes: &mut Changes) {
        let gone = self.signalled.extract_if(.., |key, (order, ..)| key.0 == rbc && !orders.contains(order));
        changes.reduced.extend(gone.map(|(_, (order, ..))| order));
        for order in orders {
            self.signalled.entry((rbc, order.name.clone())).or_insert_with(|| {
                let speeds = scene.railway.units.iter().map(|(unit, _)| scene.whereabouts.speed(unit));
                let limit = Limit { speed: Speed::from_kmh(order.speed_kmh.into()), given: scene.tick };
                (order.clone(), limit, speeds.collect())
            });
        }
    }

    fn note_spoken(&mut self, scene: &Scene<'_>, unit: UnitId, said: &Content, changes: &mut Changes) {
        let confirmed = match said {
            Content::Instruction(it) => return drop(self.dictated.insert(it.number, it.clone())),
            Content::Confirmed(number) => self.dictated.remove(number),
            _ => None,
        };
        let Some(instruction) = confirmed else { return };
        match (instruction.kind(), instruction.speed_kmh) {
            (Kind::RunUnderRestrictions, Some(kmh)) => self.spoken.push(Spoken {
                unit,
                limit: Limit { speed: Speed::from_kmh(kmh.into()), given: scene.tick },
                speed_then: scene.whereabouts.speed(unit),
                has_begun: instruction.from_board.is_empty(),
                instruction,
            }),
            (Kind::Revocation, _) => {
                let revoked = self.spoken.extract_if(.., |it| it.instruction.number == instruction.revokes);
                changes.revoked.extend(revoked.map(|it| (it.unit, it.instruction)));
            }
            _ => {}
        }
    }

    /// The lowest spoken limit that binds a unit now.
    pub(crate) fn spoken(&self, now: Tick, unit: UnitId) -> Option<Speed> {
        let own = self.spoken.iter().filter(|it| it.unit == unit && it.has_begun);
        own.filter(|it| it.limit.binds(now, it.speed_then)).map(|it| it.limit.speed).reduce(Speed::min)
    }

    /// The lowest signalled limit that binds any part of a unit now.
    pub(crate) fn signalled(&self, scene: &Scene<'_>, unit: UnitId) -> Option<Speed> {
        let is_under = |order: &Restriction| {
            scene.whereabouts.covers_of(unit).iter().any(|cover| {
                let mut on_track = order.stretches.iter().filter(|it| it.track == cover.track.0);
                on_track.any(|it| it.from_m < cover.high.metres() && cover.low.metres() < it.to_m)
            })
        };
        let binding =
            self.signalled.values().filter(|(_, limit, then)| limit.binds(scene.tick, then[unit.index()]));
        binding.filter(|(order, ..)| is_under(order)).map(|(_, limit, _)| limit.speed).reduce(Speed::min)
    }

    pub(super) fn signals_at_most(&self, track: TrackId, kmh: f64) -> bool {
        let mut low = self.signalled.values().filter(|(order, ..)| f64::from(order.speed_kmh) <= kmh);
        low.any(|(order, ..)| order.stretches.iter().any(|stretch| stretch.track == track.0))
    }
}
