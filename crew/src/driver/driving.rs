//! What the duty, the line and the instructions together ask of the lever.

use etcs_proto::fault::belief::Topic;
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::landmark::Kind;
use etcs_proto::{Mode, Reverser};
use etcs_units::{Distance, Speed, Tick};

use super::orders::AT_BOARD;
use super::pace::{self, Demand, HOLDING_BRAKE, ON_SIGHT, SHORT_OF_AUTHORITY};
use super::perception::Perception;
use super::{DriverSeat, DriverStep};

/// From this speed a train stops before a signal that comes into sight.
const SIGHTING_SPEED: Speed = Speed::from_kmh(70.0);
const SETTING_BACK: Speed = Speed::from_kmh(10.0);
const CREEPING: Speed = Speed::from_kmh(2.0);
const SHORT_OF_OBSTACLE: Distance = Distance::from_metres(10.0);

impl DriverSeat {
    /// The way in which the duty wants the train to move, unless an instruction keeps it standing.
    pub(super) fn direction(&self) -> Option<Reverser> {
        match self.seat.step()? {
            _ if self.orders.demand_standstill() || self.is_held_at_platform() => None,
            DriverStep::SetBack(_) => Some(Reverser::Backward),
            DriverStep::Couple if Perception(&self.view).is_coupled_ahead() => None,
            DriverStep::Stop(_)
            | DriverStep::CallAt(_)
            | DriverStep::PassBoard(_)
            | DriverStep::DriveOn
            | DriverStep::Coast(_)
            | DriverStep::DriveUntilMode(_)
            | DriverStep::Run(_)
            | DriverStep::Couple => Some(Reverser::Forward),
            _ => None,
        }
    }

    pub(super) fn choose_lever(&mut self, now: Tick) -> f64 {
        self.watch_crossings(now);
        self.watch_the_line();
        let cab = Perception(&self.view);
        let (stands, mut speed) = (cab.stands(), cab.speed());
        let believed = if self.seat.mind.omits(Omitted::CheckDial) { cab.dial() } else { speed };
        let is_willing = !self.hangs_back(now) && !self.sees_wrong_route();
        let direction = self.direction().filter(|wanted| is_willing && cab.desk().reverser() == *wanted);
        self.held = false;
        let demand = match direction {
            Some(Reverser::Backward) if cab.is_on_mission() || cab.mode() == Mode::Pt => {
                speed = -cab.ground_speed();
                let mut demand = Demand::at(speed);
                demand.keep_under(SETTING_BACK);
                self.aim_for_duty(&mut demand);
                Some(demand)
            }
            Some(_) if cab.is_on_mission() && !self.orders.tripped => Some(self.demand_forwards(believed)),
            _ => None,
        };
        let braked = Perception(&self.view).screen().is_some_and(|screen| screen.brake_commanded);
        self.held |= braked && stands && demand.is_some();
        let (mut wanted, most) =
            demand.filter(|_| !braked).map_or((HOLDING_BRAKE, 0.0), |demand| demand.lever());
        if let Some(weight) =
            self.seat.mind.number(Topic::TrainWeight).filter(|_| most > 0.0 && speed > CREEPING * 2.0)
        {
            let felt = self.demand_forwards(believed + self.habit.bias(weight)).lever().0;
            wanted = self.habit.lever(weight, wanted, felt);
        }
        self.traction.lever(now, wanted, most, speed)
    }

    fn demand_forwards(&mut self, speed: Speed) -> Demand {
        let cab = Perception(&self.view);
        let mut demand = Demand::at(speed);
        demand.allow_for_rise(cab.gradient_permille());
        let coupling = self.seat.step() == Some(&DriverStep::Couple);
        let heeds_authority = !self.seat.mind.omits(Omitted::StopAtEndOfAuthority);
        pace::follow_the_display(cab, heeds_authority && !coupling, &mut demand);
        if cab.mode() == Mode::Un || cab.shows("to-level-0") {
            let layout = &self.railway.layout;
            let line = self.lookout.line_speed(cab, layout).unwrap_or(ON_SIGHT);
            demand.respect(line.min(SIGHTING_SPEED).min(layout.national_values.v_nvunfit), Distance::ZERO);
        }
        if let Some(distance) = self.board_to_stop_at().filter(|_| heeds_authority) {
            demand.stop_before(distance - SHORT_OF_AUTHORITY);
        }
        self.held = cab.stands() && !cab.hides_limits() && demand.lever().0 <= 0.0;

        if let Some(limit) = self.seat.mind.number(Topic::SpeedLimit) {
            demand.respect(Speed::from_kmh(limit), Distance::ZERO);
        }
        demand.respect(self.top_speed, Distance::ZERO);
        self.crossings.restrict(&mut demand);
        super::restrictions::stop_for_obstruction(cab, &mut demand);
        self.orders.restrict(&mut demand, cab, &mut self.lookout, &self.railway.layout);
        let aims_at_vehicle =
            matches!(self.seat.step(), Some(DriverStep::Stop(place)) if place.landmark == Kind::Vehicle);
        if let Some(gap) = cab.distance_to(Kind::Vehicle, None) {
            if coupling {
                demand.slow_to(CREEPING, gap - SHORT_OF_OBSTACLE / 2.0);
            } else if !aims_at_vehicle && !self.seat.mind.omits(Omitted::StopShortOfVehicle) {
                demand.stop_before(gap - SHORT_OF_OBSTACLE);
            }
        }
        if let Some(distance) = cab.distance_to(Kind::BufferStop, None) {
            demand.stop_before(distance - SHORT_OF_OBSTACLE);
        }
        if !(aims_at_vehicle && self.seat.mind.omits(Omitted::StopShortOfVehicle)) {
            self.aim_for_duty(&mut demand);
        }
        demand
    }

    fn aim_for_duty(&mut self, demand: &mut Demand) {
        if let Some(distance) = self.distance_to_go() {
            demand.stop_in(distance);
        } else if let Some((distance, tolerance)) = self.distance_to_mark() {
            demand.stop_at_mark(distance, tolerance);
        }
    }

    /// The distance to the first board or signal in sight that may not be passed.
    fn board_to_stop_at(&self) -> Option<Distance> {
        let cab = Perception(&self.view);
        let end = cab.end_of_authority();
        let shunts_past = |name: &str| {
            cab.mode() == Mode::Sh
                && matches!(self.seat.step(), Some(DriverStep::PassBoard(board)) if board == name)
        };
        let mut boards =
            cab.boards().map(|board| (board, Distance::from_metres(board.distance_m))).peekable();
        while let Some((board, distance)) = boards.next() {
            let stops = match board.proceed {
                _ if self.orders.may_pass(&board.name) || shunts_past(&board.name) => false,
                Some(proceed) => !proceed,
                // The odometer may put the end of authority a little beyond its board.
                None if cab.has_authority() => end.is_some_and(|end| {
                    let is_nearest = |(_, next): &(_, Distance)| end - distance < *next - end;
                    end - distance < AT_BOARD / 4.0 && boards.peek().is_none_or(is_nearest)
                }),
                None => !cab.shows("to-level-2"),
            };
            if stops {
                return Some(distance);
            }
        }
        None
    }
}
