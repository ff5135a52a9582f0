//! The unit's motion, its brakes, and the balises that it passes.

use etcs_proto::{BaliseRead, Cab, Odometry, Payload, TrainCommands};
use etcs_subset026::{Direction, Packet, PacketBody, Telegram, TelegramHeader};
use etcs_supervision::{BrakePosition, Braking, DecelerationStep, EmergencyStep, Gamma, Kdry};
use etcs_units::Tick;

use super::{group, secs};

pub(crate) const LENGTH: f64 = 80.0;
pub(crate) const ANTENNA: f64 = 4.0;
/// Where end A stands at first.
pub(crate) const START: f64 = 100.0;

// The unit does no better than it declares: in m/s², and in seconds from the command.
const POWER: f64 = 1.0;
const SERVICE: (f64, f64) = (0.9, 2.5);
const EMERGENCY: (f64, f64) = (1.1, 2.0);
const CUT_OFF_S: f64 = 1.0;

pub(super) fn braking() -> Braking {
    let emergency = EmergencyStep {
        from_kmh: 0.0,
        deceleration_ms2: EMERGENCY.0,
        kdry: Kdry::AtEveryLevel(1.0),
        kwet: 1.0,
    };
    Braking {
        brake_position: BrakePosition::PassengerP,
        brake_percentage: None,
        gamma: Some(Gamma {
            emergency: vec![emergency],
            service: vec![DecelerationStep { from_kmh: 0.0, deceleration_ms2: SERVICE.0 }],
            emergency_build_up_s: EMERGENCY.1,
            service_build_up_s: SERVICE.1,
            degraded: Vec::new(),
        }),
        guidance: None,
        traction_cut_off_s: CUT_OFF_S,
        rotating_mass_percent: None,
        service_brake_interface: true,
        traction_cut_off_interface: true,
        service_brake_feedback: false,
        adhesion_independent_brake: false,
    }
}

pub(crate) struct Unit {
    /// Where end A is.
    pub(crate) at: f64,
    /// Along the line, in m/s.
    pub(crate) speed: f64,
    /// The speed that the driver, or the slope, tries to reach.
    pub(crate) wanted: f64,
    /// Downhill is positive, in m/s².
    pub(crate) pull: f64,
    /// What the odometer reads for a true metre.
    pub(crate) odometer_scale: f64,
    /// By how much the speed reads too low, in m/s, if not by the odometer's scale.
    pub(crate) speed_under_reading: Option<f64>,
    /// The acceleration, where a test works out the forces itself.
    pub(crate) forced: Option<f64>,
    pub(crate) service_brake_works: bool,
    pub(crate) commands: TrainCommands,
    /// Since when the emergency brake, the service brake and the traction cut-off have been commanded.
    since: [Option<Tick>; 3],
    pub(crate) balises: Vec<(f64, Vec<u8>)>,
    antenna: Cab,
}

impl Unit {
    pub(super) fn new() -> Self {
        Self {
            at: START,
            speed: 0.0,
            wanted: 0.0,
            pull: 0.0,
            odometer_scale: 1.0,
            speed_under_reading: None,
            forced: None,
            service_brake_works: true,
            commands: TrainCommands::default(),
            since: [None; 3],
            balises: Vec::new(),
            antenna: Cab::A,
        }
    }

    pub(super) fn turn_to(&mut self, desk: Cab) {
        if desk != Cab::None {
            self.antenna = desk;
        }
    }

    pub(crate) fn kmh(&self) -> f64 {
        self.speed.abs() * 3.6
    }

    /// Lays a linked group of two balises, whose packets hold for its nominal direction.
    pub(crate) fn lay(&mut self, place: f64, id: u16, packets: impl IntoIterator<Item = PacketBody>) {
        self.lay_changed(place, id, packets, |_| {});
    }

    pub(crate) fn lay_changed(
        &mut self,
        place: f64,
        id: u16,
        packets: impl IntoIterator<Item = PacketBody>,
        change: impl Fn(&mut TelegramHeader),
    ) {
        let packets = packets.into_iter().map(|body| Packet::new(Direction::Nominal, body)).collect();
        for (index, packets) in [(0, packets), (1, Vec::new())] {
            let mut header =
                TelegramHeader { index, group_size: 2, group: group(id), ..TelegramHeader::default() };
            change(&mut header);
            if index < header.group_size {
                self.balises
                    .push((place + 3.0 * f64::from(index), Telegram { header, packets }.encode().unwrap()));
            }
        }
    }

    fn next_speed(&mut self, now: Tick) -> f64 {
        if let Some(acceleration) = self.forced {
            return (self.speed + acceleration * Tick::LENGTH.secs()).max(0.0);
        }
        let TrainCommands { emergency_brake, service_brake, traction_cut_off } = self.commands;
        for (since, on) in self.since.iter_mut().zip([emergency_brake, service_brake, traction_cut_off]) {
            *since = on.then(|| since.unwrap_or(now));
        }
        let acts =
            |index: usize, delay| self.since[index].is_some_and(|since| now.next() >= since + secs(delay));
        let (goal, rate) = if acts(0, EMERGENCY.1) {
            (0.0, EMERGENCY.0 - self.pull)
        } else if acts(1, SERVICE.1) && self.service_brake_works {
            (0.0, SERVICE.0 - self.pull)
        } else if acts(2, CUT_OFF_S) && self.wanted.abs() > self.speed.abs() {
            (self.wanted, self.pull.max(0.0))
        } else {
            (self.wanted, POWER)
        };
        let most = rate * Tick::LENGTH.secs();
        if (goal - self.speed).abs() <= most { goal } else { self.speed + most.copysign(goal - self.speed) }
    }

    pub(super) fn advance(&mut self, now: Tick) -> Vec<Payload> {
        let (from, speed) = (self.at, self.next_speed(now));
        if self.speed == 0.0 && speed == 0.0 {
            return Vec::new();
        }
        self.at += (self.speed + speed) / 2.0 * Tick::LENGTH.secs();
        self.speed = speed;

        let offset = if self.antenna == Cab::A { ANTENNA } else { LENGTH - ANTENNA };
        let reading = |at: f64| (at - START) * self.odometer_scale;
        let on_the_way = |(place, _): &&(f64, _)| (from < place + offset) != (self.at < place + offset);
        let mut passed: Vec<_> = self.balises.iter().filter(on_the_way).collect();
        passed.sort_by(|a, b| (a.0 + offset - from).abs().total_cmp(&(b.0 + offset - from).abs()));
        let reads = passed.into_iter().map(|(place, telegram)| BaliseRead {
            telegram: telegram.clone(),
            distance_m: reading(place + offset),
            antenna: self.antenna.into(),
        });
        let misread = |error: f64| (speed - error).clamp(speed / 2.0, speed * 2.0);
        let speed_mps = self.speed_under_reading.map_or(speed * self.odometer_scale, misread);
        let odometry = Odometry { distance_m: reading(self.at), speed_mps };
        reads.map(Payload::from).chain([odometry.into()]).collect()
    }
}
