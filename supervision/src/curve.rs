//! Deceleration curves: the EBD, the SBD and the GUI (3.13.8).

use etcs_units::{Distance, Speed};

use crate::model::{Effort, Model};
use crate::zones::Zone;

/// A curve ends this far from its target, so that it stays finite where the brakes cannot hold the train.
const HORIZON_M: f64 = 1_000_000.0;

/// Arcs of parabolas, which are straight lines between points of place and squared speed. The points run
/// back from the foot, and their speed never falls.
#[derive(Clone, Debug)]
pub(crate) struct Curve(Vec<Point>);

#[derive(Clone, Copy, Debug)]
struct Point {
    metres: f64,
    squared: f64,
}

fn squared(speed: Speed) -> f64 {
    speed.mps() * speed.mps()
}

impl Point {
    fn towards(self, other: Self, squared: f64) -> Self {
        let share = (squared - self.squared) / (other.squared - self.squared);
        Self { metres: self.metres + share * (other.metres - self.metres), squared }
    }
}

/// Draws curves for one train over one line.
#[derive(Clone, Copy)]
pub(crate) struct Pen<'a> {
    pub(crate) model: &'a Model,
    pub(crate) zones: &'a [Zone],
}

impl Pen<'_> {
    /// The curve whose foot is at `place` and `speed`.
    pub(crate) fn to(self, effort: Effort, place: Distance, speed: Speed) -> Curve {
        self.through(effort, place, speed, speed)
    }

    /// The curve that passes `place` at `speed` and goes on down to `foot_speed`.
    pub(crate) fn through(self, effort: Effort, place: Distance, speed: Speed, foot_speed: Speed) -> Curve {
        let anchor = Point { metres: place.metres(), squared: squared(speed) };
        let mut curve = Curve(self.forwards(effort, anchor, squared(foot_speed)));
        curve.0.reverse();
        self.backwards(effort, anchor, &mut curve);
        curve
    }

    fn forwards(self, effort: Effort, mut at: Point, foot: f64) -> Vec<Point> {
        let horizon = at.metres + HORIZON_M;
        let bands = &self.model.bands;
        let mut points = Vec::with_capacity(self.zones.len() + bands.len() + 2);
        points.push(at);
        while at.squared > foot && at.metres < horizon {
            let zone = self.zones.partition_point(|zone| zone.start.metres() <= at.metres).saturating_sub(1);
            let end = self.zones.get(zone + 1).map_or(horizon, |next| next.start.metres().min(horizon));
            let band = bands[bands.partition_point(|&band| squared(band) < at.squared).saturating_sub(1)];
            let slope = 2.0 * self.model.deceleration(effort, band, &self.zones[zone].conditions).max(0.0);
            let at_end = Point { metres: end, squared: at.squared - slope * (end - at.metres) };
            let lowest = squared(band).max(foot);
            at = if at_end.squared < lowest { at.towards(at_end, lowest) } else { at_end };
            points.push(at);
        }
        points
    }

    fn backwards(self, effort: Effort, mut at: Point, curve: &mut Curve) {
        let horizon = at.metres - HORIZON_M;
        let bands = &self.model.bands;
        while at.metres > horizon {
            let zone = self.zones.partition_point(|zone| zone.start.metres() < at.metres).saturating_sub(1);
            let Zone { start, conditions } = &self.zones[zone];
            let start = start.metres().max(horizon);
            let band = bands.partition_point(|&band| squared(band) <= at.squared).saturating_sub(1);
            let slope_above = |speed: &Speed| 2.0 * self.model.deceleration(effort, *speed, conditions);
            let mut slope = slope_above(&bands[band]);
            if slope < 0.0 {
                // The curve falls through the lower bands here; the worst of them errs on the safe side.
                slope = bands[..band].iter().map(slope_above).fold(slope, f64::min);
            }
            let at_start =
                Point { metres: start, squared: (at.squared + slope * (at.metres - start)).max(0.0) };
            at = match bands.get(band + 1).map(|&next| squared(next)) {
                Some(highest) if at_start.squared > highest => at.towards(at_start, highest),
                _ => at_start,
            };
            curve.extend(at);
        }
    }
}

impl Curve {
    /// A gradient that beats the brakes makes the curve dip. The dip's speed then holds for all the way
    /// ahead of it, so that each speed keeps one place.
    fn extend(&mut self, point: Point) {
        let kept = self.0.partition_point(|earlier| earlier.squared <= point.squared);
        if let Some(&above) = self.0.get(kept) {
            self.0.truncate(kept);
            let level = Point { squared: point.squared, ..above };
            self.0.push(self.0.last().map_or(level, |below| below.towards(above, point.squared)));
        }
        self.0.push(point);
    }

    /// Where the curve first comes down to `speed`: its foot, for any speed below the foot's.
    pub(crate) fn place_of(&self, speed: Speed) -> Distance {
        let squared = squared(speed);
        Distance::from_metres(match self.0.iter().position(|point| point.squared > squared) {
            Some(0) => self.0[0].metres,
            Some(above) => self.0[above - 1].towards(self.0[above], squared).metres,
            None => self.0[self.0.len() - 1].metres,
        })
    }

    /// The curve's speed at `place`: that of its foot, anywhere beyond.
    pub(crate) fn speed_at(&self, place: Distance) -> Speed {
        let metres = place.metres();
        let squared = match self.0.iter().position(|point| point.metres < metres) {
            Some(0) => self.0[0].squared,
            Some(behind) => {
                let (near, far) = (self.0[behind - 1], self.0[behind]);
                near.squared
                    + (far.squared - near.squared) * (near.metres - metres) / (near.metres - far.metres)
            }
            None => self.0[self.0.len() - 1].squared,
        };
        Speed::from_mps(squared.sqrt())
    }
}
