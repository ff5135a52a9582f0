//! The speed profile to the next stop: the lowest cruising speed that keeps time, under every limit.
//! Distances are metres ahead of the front, and speeds are in m/s.

use etcs_proto::SpeedPoint;
use etcs_units::Speed;

use super::journey::Journey;
use super::link::Link;
use super::vehicle::Vehicle;

/// Kept under every limit.
pub(super) const MARGIN: f64 = Speed::from_kmh(2.0).mps();
/// A lower limit is met this long before it begins, because the EVC's curve ends early too.
const LEAD_S: f64 = 5.0;
/// The EVC's curve allows for the odometer's doubt.
const SHORT_OF_AUTHORITY_M: f64 = 40.0;
const SLOWEST_CRUISE: f64 = Speed::from_kmh(40.0).mps();
/// The cruising speed is left alone while it keeps time to within this.
const ON_TIME_S: f64 = 1.0;
const CELLS: u32 = 40;
const HALVINGS: u32 = 12;

#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub(super) from_m: f64,
    to_m: f64,
    pub(super) speed: f64,
}

impl Limit {
    pub(super) fn onwards(from_m: f64, speed: f64) -> Self {
        Self { from_m, to_m: f64::INFINITY, speed }
    }

    /// The highest speed at a place from which this braking keeps to it.
    pub(super) fn allows(&self, at_m: f64, braking: f64) -> f64 {
        if at_m > self.to_m {
            return f64::INFINITY;
        }
        (self.speed * self.speed + 2.0 * braking * (self.from_m - at_m).max(0.0)).sqrt()
    }

    pub(super) fn end_of_authority(link: &Link) -> Self {
        Self::onwards(link.end_m() - SHORT_OF_AUTHORITY_M, 0.0)
    }
}

/// The EVC's speed profile, and the track data, which reach beyond the authority.
pub(super) fn limits(journey: &Journey, front_m: f64, vehicle: &Vehicle, link: &Link) -> Vec<Limit> {
    let rear_m = front_m - vehicle.kind.length.metres();
    let line = journey.segments.iter().map(|it| (it.from_m - front_m, it.to_m - rear_m, it.speed_mps));
    (line.chain(link.steps()).chain([(0.0, f64::INFINITY, vehicle.kind.max_speed.mps())]))
        .filter(|&(_, to_m, _)| to_m > 0.0)
        .map(|(from_m, to_m, speed)| Limit {
            from_m: from_m - speed * LEAD_S,
            to_m,
            speed: (speed - MARGIN).max(0.0),
        })
        .collect()
}

struct Node {
    at_m: f64,
    ceiling: f64,
    slope: f64,
}

/// The line up to the next stop.
pub(super) struct Course<'a> {
    vehicle: &'a Vehicle,
    nodes: Vec<Node>,
    speed: f64,
    /// Where the next timing point is.
    timed_m: f64,
}

impl<'a> Course<'a> {
    pub(super) fn new(
        vehicle: &'a Vehicle,
        limits: &[Limit],
        slope_at: impl Fn(f64) -> f64,
        speed: f64,
        [timed_m, stop_m]: [f64; 2],
    ) -> Self {
        let (stop, braking) = (Limit::onwards(stop_m, 0.0), vehicle.planned_braking());
        let corners = limits.iter().flat_map(|limit| [limit.from_m, limit.to_m]).chain([timed_m]);
        let mut places: Vec<_> = (0..=CELLS)
            .map(|cell| stop_m.max(0.0) * f64::from(cell) / f64::from(CELLS))
            .chain(corners.filter(|&at_m| 0.0 < at_m && at_m < stop_m))
            .collect();
        places.sort_by(f64::total_cmp);
        places.dedup();
        let node = |at_m| Node {
            at_m,
            ceiling: limits
                .iter()
                .fold(stop.allows(at_m, braking), |least, it| least.min(it.allows(at_m, braking))),
            slope: slope_at(at_m),
        };
        Self { vehicle, nodes: places.into_iter().map(node).collect(), speed, timed_m }
    }

    /// The speed at each place. Above the cruising speed the train coasts, so it gains what a slope gives.
    fn profile(&self, cruise: f64) -> impl Iterator<Item = (f64, f64)> {
        self.nodes.iter().scan((0.0, self.speed), move |last, node| {
            let (before_m, speed) = *last;
            let after = |rate: f64| (speed * speed + 2.0 * rate * (node.at_m - before_m)).max(0.0).sqrt();
            let coasting = self.vehicle.coasting(speed, node.slope);
            let reached = cruise.min(after(coasting + self.vehicle.full_power(speed))).max(after(coasting));
            *last = (node.at_m, reached.min(node.ceiling));
            Some(*last)
        })
    }

    /// To the next timing point.
    pub(super) fn running_time_s(&self, cruise: f64) -> f64 {
        let (mut time_s, mut last) = (0.0, (0.0, self.speed));
        for (at_m, speed) in self.profile(cruise).take_while(|(at_m, _)| *at_m <= self.timed_m + 1e-6) {
            time_s += 2.0 * (at_m - last.0) / (speed + last.1).max(0.1);
            last = (at_m, speed);
        }
        time_s
    }

    /// The cruising speed that takes this long, or comes nearest to it.
    pub(super) fn cruise(&self, present: f64, time_s: f64) -> f64 {
        let (mut low, mut high) = (SLOWEST_CRUISE, self.vehicle.kind.max_speed.mps());
        let late_s = self.running_time_s(present) - time_s;
        if present > 0.0 && late_s.abs() <= ON_TIME_S {
            return present;
        }
        if self.running_time_s(high) >= time_s {
            return high;
        }
        for _ in 0..HALVINGS {
            let middle = (low + high) / 2.0;
            *(if self.running_time_s(middle) > time_s { &mut low } else { &mut high }) = middle;
        }
        high
    }

    /// For the cab. The timing counts on the authority being extended, but this does not.
    pub(super) fn points(&self, cruise: f64, end: Limit) -> Vec<SpeedPoint> {
        let point = |(at_m, speed): (f64, f64)| SpeedPoint {
            ahead_m: at_m as f32,
            speed_kmh: Speed::from_mps(speed.min(end.allows(at_m, self.vehicle.planned_braking()))).kmh()
                as f32,
        };
        let cut = self.nodes.last().filter(|stop| stop.at_m > end.from_m).map(|_| (end.from_m.max(0.0), 0.0));
        self.profile(cruise).take_while(|(at_m, _)| *at_m <= end.from_m).chain(cut).map(point).collect()
    }
}
