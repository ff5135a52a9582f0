//! The sensors of driverless vehicles. All figures are assumed.

use etcs_bus::{Address, Chance, Outbox};
use etcs_proto::vehicle_defect::Kind;
use etcs_proto::vehicle_sensors::End;
use etcs_proto::{VehicleDefects, VehicleSensors, landmark};
use etcs_railway::{Chainage, Direction, Railway, UnitId};
use etcs_units::{Distance, Tick};

use crate::World;
use crate::odometer::wire_speed;
use crate::train::Piece;
use crate::unit::CABS;

/// The danger score rises evenly from 0 to 100 between these distances.
const FIRST_SEEN: Distance = Distance::from_metres(400.0);
const PLAINLY_SEEN: Distance = Distance::from_metres(150.0);
/// Up to this much is added to each score.
const SCORE_NOISE: f64 = 8.0;
const RANGE: Distance = Distance::from_metres(50.0);
/// Either way: as a share of the range, for a whole run, and from one fix to the next.
const RANGE_ERROR: f64 = 0.01;
const FIX_BIAS_M: f64 = 1.0;
const FIX_JITTER_M: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Sensors {
    pub(crate) defects: VehicleDefects,
    line: Option<Chainage>,
    fitted: Vec<Fitted>,
}

#[derive(Debug)]
struct Fitted {
    unit: UnitId,
    chance: Chance,
    bias_m: f64,
    /// The last reading in m/s, and its time.
    speed: (f64, Tick),
}

impl Sensors {
    pub(crate) fn new(railway: &Railway, seed: u64) -> Self {
        let driverless = railway.units.iter().filter(|(_, unit)| unit.kind.driverless);
        let fitted = driverless.map(|(id, unit)| {
            let mut chance = Chance::new(seed, &format!("sensors/{}", unit.name));
            let bias_m = chance.between(-FIX_BIAS_M, FIX_BIAS_M);
            Fitted { unit: id, chance, bias_m, speed: (0.0, Tick::ZERO) }
        });
        Self {
            defects: VehicleDefects::default(),
            line: Chainage::of(&railway.layout),
            fitted: fitted.collect(),
        }
    }

    pub(crate) fn are_absent(&self) -> bool {
        self.fitted.is_empty()
    }
}

/// What is truly beyond one end.
struct Beyond {
    obstacle: Option<Distance>,
    vehicle: Option<Distance>,
    is_coupled: bool,
}

impl Fitted {
    fn sense(&mut self, beyond: &Beyond, defects: &VehicleDefects) -> End {
        let defect = |kind| defects.amount(self.unit.0, kind);
        let [danger, vehicle_danger] = [beyond.obstacle, beyond.vehicle].map(|gap| {
            let nearness = gap.map_or(0.0, |gap| ((FIRST_SEEN - gap) / (FIRST_SEEN - PLAINLY_SEEN)).max(0.0));
            (100.0 * nearness + self.chance.between(0.0, SCORE_NOISE)).min(100.0)
        });
        let scale = 1.0 + self.chance.between(-RANGE_ERROR, RANGE_ERROR);
        let echo = beyond.vehicle.filter(|&gap| gap <= RANGE && defect(Kind::RangeBlind).is_none());
        End {
            danger: defect(Kind::FixedScore).unwrap_or(danger),
            vehicle_danger,
            range_m: echo.map(|gap| gap.metres().abs() * scale + defect(Kind::RangeLong).unwrap_or(0.0)),
            contact: beyond.is_coupled && defect(Kind::ContactDead).is_none(),
        }
    }
}

impl World {
    /// The gap to each obstruction on one piece of the line ahead.
    fn obstacles_on(&self, piece: Piece) -> impl Iterator<Item = Distance> {
        let obstructions =
            self.objects_on(piece.way).filter(|(seen, _)| *seen == landmark::Kind::Obstruction);
        obstructions.map(move |(_, along)| piece.start + along).filter(|&gap| gap >= Distance::ZERO)
    }

    pub(crate) fn report_sensors(&mut self, now: Tick, outbox: &mut Outbox) {
        let Some(line) = &self.sensors.line else { return };
        let layout = &self.railway.layout;
        for index in 0..self.sensors.fitted.len() {
            let unit = self.sensors.fitted[index].unit;
            let id = self.units[unit.index()].train;
            let train = &self.trains[id.0];
            let Some(placed) = train.placed().find(|(vehicle, _)| vehicle.unit == unit) else { continue };
            let ends = CABS.map(|cab| (cab, train.end(layout, placed, cab)));
            let beyond = ends.map(|(cab, end)| {
                let is_coupled = train.coupled_to(unit, cab).is_some();
                let obstacles = self.line_ahead(end, FIRST_SEEN).flat_map(|piece| self.obstacles_on(piece));
                let other = || self.neighbour(end, FIRST_SEEN, id).map(|other| other.gap);
                let vehicle = if is_coupled { Some(Distance::ZERO) } else { other() };
                Beyond { obstacle: obstacles.reduce(Distance::min), vehicle, is_coupled }
            });
            let speed_mps = wire_speed(train.speed);
            let (own, defects) = (&mut self.sensors.fitted[index], &self.sensors.defects);
            if !defects.has(unit.0, Kind::SpeedFrozen) {
                own.speed = (speed_mps * defects.amount(unit.0, Kind::SpeedScale).unwrap_or(1.0), now);
            }
            let middle = (line.at(layout, ends[0].1) + line.at(layout, ends[1].1)) / 2.0;
            let [end_a, end_b] = beyond.map(|beyond| Some(own.sense(&beyond, defects)));
            let readings = VehicleSensors {
                at_m: middle.metres() + own.bias_m + own.chance.between(-FIX_JITTER_M, FIX_JITTER_M),
                a_faces_up: ends[0].1.way.direction == Direction::Up,
                speed_mps: own.speed.0,
                speed_tick: own.speed.1.0,
                end_a,
                end_b,
            };
            outbox.send(Address::driverless(unit.0), readings);
        }
    }
}
