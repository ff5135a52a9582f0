//! One tick of driving: plan anew, and choose the notch. Speeds are in m/s and accelerations in m/s².

use etcs_proto::AtoStatus;
use etcs_proto::ato_status::State;
use etcs_units::Tick;

use super::plan::{self, Course, Limit, MARGIN};
use super::vehicle::BRAKE_NOTCHES;
use super::{Ato, STOP_CONTROL_SPEED};

/// The time over which an error of speed is taken out.
const CORRECTION_S: f64 = 2.0;
/// From a reading of the odometer to the effect of the notch chosen for it.
const DEAD_TIME_S: f64 = 0.2;
/// As shares of the planned braking: stop control aims at the mark from the first, and lets go under the second.
const AIMING: (f64, f64) = (0.8, 0.3);
/// Nearer than this to where it must stand, the train is braked to rest and held.
const ARRIVED_M: f64 = 0.3;
/// A standing train is not moved up to the end of its authority for less than this.
const WORTH_MOVING_M: f64 = 15.0;
const HOLDING_NOTCH: i32 = -4;

impl Ato {
    /// Fills in the status's plan and timing.
    pub(super) fn drive(&mut self, now: Tick, status: &mut AtoStatus) -> Option<()> {
        let (front_m, speed) = (self.locator.front_m()?, self.locator.speed.max(0.0));
        let (timed, stop_m) = (self.journey.points.get(self.next)?, self.to_stop_m()?);
        let slope_at = |ahead_m| self.journey.slope(front_m + ahead_m, self.vehicle.kind.length);
        let (coasting, end) =
            (self.vehicle.coasting(speed, slope_at(0.0)), Limit::end_of_authority(&self.link));
        let mut limits = plan::limits(&self.journey, front_m, &self.vehicle, &self.link);
        let timed_m = if timed.stops { stop_m } else { timed.at_m - front_m };
        let course = Course::new(&self.vehicle, &limits, slope_at, speed, [timed_m, stop_m]);
        let left_s = (timed.due.elapsed() - now.elapsed()).secs();
        self.cruise = course.cruise(self.cruise, left_s);
        status.plan = course.points(self.cruise, end);
        status.to_stop_m = Some(stop_m as f32);
        status.late_s = Some((course.running_time_s(self.cruise) - left_s) as f32);

        let braking = self.vehicle.planned_braking();
        let slow_from_m = stop_m - STOP_CONTROL_SPEED * STOP_CONTROL_SPEED / (2.0 * braking);
        // Interstation mode never stops at a platform: it only brings the train down to where stop control begins.
        let approach = if self.is_armed() { (stop_m, 0.0) } else { (slow_from_m, STOP_CONTROL_SPEED) };
        limits.extend([end, Limit::onwards(approach.0, approach.1)]);
        let aim = self.aim_at_mark(stop_m, coasting).filter(|_| self.state == State::StopControl);
        self.is_aiming = aim.is_some();
        if self.is_aiming {
            limits.pop();
        }
        let follow = |curve: f64, falls: bool| {
            (curve - speed) / CORRECTION_S
                - if falls { braking * (speed / curve.max(0.1)).min(1.0) } else { 0.0 }
        };
        let curves =
            limits.iter().map(|it| follow(it.allows(0.0, braking), it.from_m > 0.0 && speed > it.speed));
        let permitted = self.link.permitted().map(|(permitted, falls)| follow(permitted - MARGIN, falls));
        let cruising = (follow(self.cruise, false) - coasting).max(0.0);
        let wanted = curves.chain(permitted).chain(aim).fold(cruising, |least, it| least.min(it - coasting));
        self.vehicle.exert(if self.drives { wanted } else { wanted.min(0.0) }, speed);

        let room_m = if speed > 0.0 { end.from_m } else { end.from_m - WORTH_MOVING_M };
        let is_at_mark = self.is_armed() && stop_m < if speed > 0.0 { 0.0 } else { ARRIVED_M };
        if is_at_mark || self.locator.speed < -MARGIN {
            self.vehicle.notch = -BRAKE_NOTCHES;
        } else if room_m < ARRIVED_M {
            self.vehicle.notch = self.vehicle.notch.min(HOLDING_NOTCH);
        }
        Some(())
    }

    /// The even acceleration that ends at the mark, once it is time for that.
    fn aim_at_mark(&self, stop_m: f64, coasting: f64) -> Option<f64> {
        let speed = (self.locator.speed + (coasting - self.vehicle.braking()) * DEAD_TIME_S).max(0.0);
        let left_m = stop_m - (self.locator.speed + speed) / 2.0 * DEAD_TIME_S;
        let (needed, planned) = (speed * speed / (2.0 * left_m.max(0.01)), self.vehicle.planned_braking());
        if self.is_aiming && stop_m < ARRIVED_M {
            return Some(-needed.max(planned));
        }
        (needed >= planned * if self.is_aiming { AIMING.1 } else { AIMING.0 }).then_some(-needed)
    }

    /// Tells the model of the brakes how much the speed has changed in a tick.
    pub(super) fn feel_brakes(&mut self, speed_before: f64) {
        let speed = self.locator.speed;
        let is_alone = self.wires.lever >= 0.0 && !self.wires.emergency_brake && !self.link.brake_commanded;
        let measured = self.locator.front_m().filter(|_| is_alone && speed > MARGIN).map(|front_m| {
            let coasting =
                self.vehicle.coasting(speed, self.journey.slope(front_m, self.vehicle.kind.length));
            coasting - (speed - speed_before) / Tick::LENGTH.secs()
        });
        self.vehicle.learn(measured);
    }
}
