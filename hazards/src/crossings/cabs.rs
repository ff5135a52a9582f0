//! What each driver has been shown and told about level crossings, and how that driver has braked for them.

use std::collections::BTreeMap;

use etcs_bus::Envelope;
use etcs_proto::call::Content;
use etcs_proto::landmark::Kind;
use etcs_proto::{Call, Payload, Role, instruction};
use etcs_railway::{LevelCrossingId, Railway};
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use super::{Court, Unsafe};
use crate::monitor::Scene;

/// A driver has this long to brake for an obstacle signal.
const REACTION: Seconds = Seconds::from_secs(4.0);
/// An authority whose judged part ends no further than this before a road ends there for the crossing's sake.
const NEAR_ROAD: Distance = Distance::from_metres(100.0);
/// Braking is for the end of authority when a stop there would need at least this.
const FOR_THE_END: Acceleration = Acceleration::from_mps2(0.25);

#[derive(Clone, Debug, Default)]
pub(super) struct Cab {
    driver_brakes: bool,
    etcs_brakes: bool,
    /// A lit obstacle signal in sight, and by when it must be answered.
    signal: Option<(LevelCrossingId, Tick)>,
    /// Instruction 8, by its number, and whether it is in force.
    instructions: BTreeMap<u32, (LevelCrossingId, bool)>,
    /// The crossings for which it has braked since it last stood at a platform.
    braked_for: Vec<LevelCrossingId>,
}

impl Cab {
    /// Says whether it had instruction 8 for a crossing that it now enters, and whether it braked for it.
    pub(super) fn enter(&mut self, crossing: LevelCrossingId) -> (bool, bool) {
        let used = self.instructions.extract_if(.., |_, held| *held == (crossing, true)).count();
        (used > 0, self.braked_for.extract_if(.., |id| *id == crossing).count() > 0)
    }

    fn hear(&mut self, railway: &Railway, call: &Call) {
        match &call.content {
            Some(Content::Instruction(said)) if said.kind() == instruction::Kind::PassDefectiveCrossing => {
                if let Some(crossing) = railway.layout.level_crossings.find(&said.crossing) {
                    self.instructions.entry(said.number).or_insert((crossing, false));
                }
            }
            Some(Content::Instruction(said)) if said.kind() == instruction::Kind::Revocation => {
                self.instructions.remove(&said.revokes);
            }
            Some(Content::Confirmed(number)) => {
                self.instructions.get_mut(number).into_iter().for_each(|it| it.1 = true)
            }
            _ => {}
        }
    }
}

/// By unit.
#[derive(Debug)]
pub(super) struct Cabs(pub(super) Vec<Cab>);

impl Cabs {
    pub(super) fn new(railway: &Railway) -> Self {
        Self(vec![Cab::default(); railway.units.len()])
    }

    pub(super) fn read(&mut self, scene: &Scene<'_>, Envelope { from, to, payload }: &Envelope) {
        let node = if from.role == Role::World { to } else { from };
        let is_on_board = matches!(node.role, Role::Onboard | Role::Dmi);
        let Some(cab) = self.0.get_mut(node.index as usize).filter(|_| is_on_board) else { return };
        match payload {
            Payload::Desk(desk) if desk.control_current => {
                cab.driver_brakes = desk.lever < 0.0 || desk.emergency_brake
            }
            Payload::TrainCommands(commands) => {
                cab.etcs_brakes = commands.service_brake || commands.emergency_brake
            }
            Payload::Call(call) if from.role == Role::World => cab.hear(scene.railway, call),
            Payload::Sight(sight) if sight.ground_speed_mps >= 0.0 => {
                let lit = sight.landmarks.iter().find(|landmark| landmark.kind() == Kind::ObstacleSignal);
                let lit = lit.and_then(|signal| scene.railway.layout.level_crossings.checked(signal.index));
                cab.signal = lit
                    .filter(|_| sight.ground_speed_mps > 0.0)
                    .map(|id| cab.signal.unwrap_or((id, scene.tick + REACTION)));
            }
            _ => {}
        }
    }

    pub(super) fn judge(&mut self, court: &mut Court<'_>) {
        let Scene { tick, railway, whereabouts, permissions, .. } = *court.scene;
        for unit in court.scene.units_due() {
            let cab = &mut self.0[unit.index()];
            let (brakes, speed) = (cab.driver_brakes || cab.etcs_brakes, whereabouts.speed(unit));
            if let Some((crossing, due)) = cab.signal.as_mut().filter(|(_, due)| brakes || *due <= tick) {
                if !brakes && *due != Tick::NEVER {
                    let sentence = format!(
                        "{} does not brake for its obstacle signal within {} s",
                        court.name(unit),
                        REACTION.secs()
                    );
                    court.raise(Unsafe::LateBraking, *crossing, unit, &sentence);
                }
                *due = Tick::NEVER;
            }
            if speed == Speed::ZERO
                && whereabouts.covers_of(unit).iter().any(|it| railway.layout.tracks[it.track].platform)
            {
                cab.braked_for.clear();
            }
            let end = permissions
                .of(unit, whereabouts)
                .map(|it| it.length)
                .filter(|&end| brakes && speed * (speed / FOR_THE_END) / 2.0 >= end);
            if let Some((end, head)) = end.zip(whereabouts.leading_end(unit)) {
                let near = court
                    .roads_ahead(head)
                    .find(|&(_, road)| (Distance::ZERO..=NEAR_ROAD).contains(&(road - end)));
                cab.braked_for.extend(near.map(|(id, _)| id).filter(|id| !cab.braked_for.contains(id)));
            }
        }
    }
}
