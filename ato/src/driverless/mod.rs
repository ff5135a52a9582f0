//! A driverless vehicle, after Janssen (2025). It takes the place of the driver and the DMI, and the EVC supervises it.

mod cab;
mod channel;
mod docking;
mod drive;
mod guards;
mod links;
mod navigation;
mod operating;
mod traction;

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::remedies::Remedy;
use etcs_proto::vehicle_defect::Kind;
use etcs_proto::vehicle_status::OperatingMode;
use etcs_proto::{
    Cab, CommandResult, Payload, Role, StateRequest, VehicleDefects, VehicleOrder, VehicleSensors,
};
use etcs_railway::{Chainage, Railway, UnitId};
use etcs_units::{Seconds, Speed, Tick};

use self::cab::{Cabs, Wish};
use self::channel::Channel;
use self::drive::{Drive, DriveMode, DriveOrder, State};
use self::guards::Guards;
use self::links::Links;
use self::navigation::Fix;
use self::operating::{Cycle, DEGRADED_FROM, Operating};

/// The most that one cycle adds to the set speed.
const CYCLE_CAP: Speed = Speed::from_kmh(5.0);
const OLDEST_SPEED: Seconds = Seconds::from_secs(0.5);
/// Two sound speed sensors differ by less.
const SPEED_TOLERANCE: Speed = Speed::from_kmh(2.0);

/// The controllers of one driverless unit.
pub struct Driverless {
    railway: Arc<Railway>,
    line: Chainage,
    unit: UnitId,
    guards: Guards,
    defects: VehicleDefects,
    operating: Operating,
    /// What the operating controller last ordered.
    ordered: (DriveMode, Speed),
    channel: Channel,
    drive: Drive,
    cabs: Cabs,
    links: Links,
    has_run: bool,
}

impl Driverless {
    /// `line` is that of the railway's layout.
    pub fn new(railway: Arc<Railway>, line: Chainage, unit: UnitId) -> Self {
        let (guards, defects, operating, channel, links) = Default::default();
        let cabs = Cabs::new(unit);
        let (ordered, drive) = ((Drive::IDLE.mode, Speed::ZERO), Drive::IDLE);
        Self {
            railway,
            line,
            unit,
            guards,
            defects,
            operating,
            ordered,
            channel,
            drive,
            cabs,
            links,
            has_run: false,
        }
    }

    fn suffers(&self, defect: Kind) -> bool {
        self.defects.has(self.unit.0, defect)
    }

    fn read(&mut self, now: Tick, Envelope { from, payload, .. }: &Envelope, outbox: &mut Outbox) {
        match (from.role, payload) {
            (Role::Lab, Payload::Fault(fault)) => self.defects.note(fault),
            (Role::Lab, Payload::Remedies(fitted)) => self.guards.fitted = fitted.remedies().collect(),
            (Role::Onboard, Payload::EvcDisplay(display)) if from.index == self.unit.0 => {
                self.cabs.hear(display)
            }
            (Role::Dispatcher, &Payload::VehicleOrder(VehicleOrder { id, order: Some(order) }))
                if !self.suffers(Kind::ManagementLinkLost) =>
            {
                let is_fit = !self.cabs.is_held_by_trip && self.operating.mode != OperatingMode::Emergency;
                let refusal = self.operating.obey(now, order, is_fit, &mut self.guards).err();
                let Some(id) = id else { return };
                self.cabs.is_held_by_trip &= refusal.is_some();
                self.links.next_report = now;
                let name = &self.railway.units[self.unit].name;
                let refusal = refusal.map(|why| format!("{name} refuses: {why}")).unwrap_or_default();
                outbox.send(Address::DISPATCHER, CommandResult { id, refusal });
            }
            (Role::Driverless, Payload::PeerMessage(message)) if !self.suffers(Kind::PeerLinkLost) => {
                if let Some(docking) = self.operating.docking.as_mut().filter(|it| it.partner == from.index) {
                    docking.hear(now, message);
                }
            }
            _ => {}
        }
    }

    fn measure_speed(&mut self, now: Tick, sensors: &VehicleSensors) -> Speed {
        let (own, odometer) = (Speed::from_mps(sensors.speed_mps), self.cabs.odometer_speed());
        let is_old = now - Tick(sensors.speed_tick.min(now.0)) > OLDEST_SPEED;
        let is_doubted = self.guards.catches(Remedy::StaleData, is_old)
            || self.guards.catches(Remedy::CrossCheck, odometer > own + SPEED_TOLERANCE);
        if is_doubted { odometer } else { own }
    }

    /// The drive controller's mode, as the operating controller takes it to be.
    fn believed_mode(&mut self) -> DriveMode {
        let actual = self.drive.mode;
        let is_misled = self.suffers(Kind::BelievesForward) && actual == DriveMode::Backward;
        let sees_through = self.guards.catches(Remedy::CrossCheck, is_misled && self.cabs.open() == Cab::B);
        if is_misled && !sees_through { DriveMode::Forward } else { actual }
    }

    /// Passes the operating controller's choice on to the drive controller.
    fn order(&mut self, now: Tick, cab: Option<Cab>, mut speed: Speed) {
        let believed = self.believed_mode();
        let mode = match (self.operating.mode, cab) {
            (OperatingMode::Emergency, _) => DriveMode::Emergency,
            (_, Some(cab)) => DriveMode::towards(cab),
            (_, None) => DriveMode::towards(self.drive.cab),
        };
        let (is_new, is_confirmed) = (mode != self.ordered.0, mode == believed);
        let repeats = self.guards.catches(Remedy::ModeFirst, !is_new && !is_confirmed);
        if mode == DriveMode::Emergency || (self.guards.has(Remedy::ModeFirst) && !is_confirmed) {
            speed = Speed::ZERO;
        }
        if self.guards.has(Remedy::CycleCap) {
            speed = speed.min(self.drive.set + CYCLE_CAP);
        }
        // A direction that the vehicle is believed to have is not ordered.
        let is_turn = ![mode, self.ordered.0].contains(&DriveMode::Emergency);
        let gives_mode = repeats || (is_new && !(is_turn && is_confirmed));
        let orders = [
            gives_mode.then_some(DriveOrder::Mode(mode)),
            (speed != self.ordered.1).then_some(DriveOrder::Speed(speed)),
        ];
        for order in orders.into_iter().flatten() {
            self.channel.send(now, order, &self.defects, self.unit.0);
        }
        self.ordered = (mode, speed);
    }

    fn cycle(&mut self, now: Tick, sensors: &VehicleSensors, outbox: &mut Outbox) {
        let railway = Arc::clone(&self.railway);
        let (unit, layout) = (&railway.units[self.unit], &railway.layout);
        let (fix, speed) = (Fix::new(layout, &self.line, sensors), self.measure_speed(now, sensors));
        let cycle =
            Cycle { now, fix: &fix, speed, length: unit.kind.length, cabs: &self.cabs, drive: &self.drive };
        let (cab, wanted) = self.operating.decide(&cycle, &mut self.guards);
        self.order(now, cab, wanted);
        for (number, order) in self.channel.arrivals(now) {
            self.drive.obey(number, order, &mut self.guards);
        }
        self.drive.step(now, speed, &self.guards);

        let is_free = self.operating.docking.is_none();
        let track = &layout.tracks[self.line.track_at(fix.at)];
        let wish = Wish {
            cab: self.drive.cab,
            has_work: cab.is_some(),
            lever: traction::lever(&self.drive, speed, fix.rise(self.drive.cab), &unit.kind, &self.guards),
            emergency_brake: self.drive.state == State::Brake,
            uncouple: [Cab::A, Cab::B].into_iter().find(|&end| is_free && fix.end(end).contact),
            sees_track_free: self.operating.danger < DEGRADED_FROM,
            rbc: layout.rbcs[track.rbc].identity,
        };
        self.cabs.work(now, &wish, unit, outbox);
        self.tell_partner(now, &fix, outbox);
        self.report(now, &fix, speed, outbox);
    }
}

impl Node for Driverless {
    /// The sensors bring it round in every tick. Without them it falls silent, and its desk applies the brake.
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        self.guards.now = now;
        if !std::mem::replace(&mut self.has_run, true) && now > Tick::ZERO {
            outbox.send(Address::onboard(self.unit.0), StateRequest {});
            outbox.remark("the controllers have restarted");
        }
        inbox.iter().for_each(|mail| self.read(now, mail, outbox));
        let sensors = inbox.iter().rev().find_map(|mail| match &mail.payload {
            Payload::VehicleSensors(sensors) if mail.from == Address::WORLD => Some(sensors),
            _ => None,
        });
        if let Some(sensors) = sensors.filter(|it| it.at_m.is_finite() && it.speed_mps.is_finite()) {
            self.cycle(now, sensors, outbox);
        }
        Tick::NEVER
    }
}
