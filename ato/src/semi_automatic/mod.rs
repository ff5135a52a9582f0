//! The ATO of a unit with a driver, after Suzuki (2025). It knows only its journey, its wires, the balises and the EVC.

mod driving;
mod journey;
mod link;
mod plan;
mod position;
mod states;
mod vehicle;

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::ato_defect::Kind as Defect;
use etcs_proto::ato_status::{Alarm, State};
use etcs_proto::fault::Cause;
use etcs_proto::remedies::Remedy;
use etcs_proto::{AtoCommand, AtoStatus, AtoWires, Payload, StateRequest};
use etcs_railway::{UnitId, UnitType};
use etcs_units::{Seconds, Speed, Tick};

pub use self::journey::{Journey, TimingPoint};
use self::link::Link;
use self::position::Locator;
use self::vehicle::Vehicle;

/// In m/s.
const STOP_CONTROL_SPEED: f64 = Speed::from_kmh(30.0).mps();
/// How often it calls an EVC that is silent, and repeats its status to a cab that may have restarted.
const REPEAT: Seconds = Seconds::from_secs(2.0);
/// An expected delay is put on the timeline from this on.
const LATE_S: f32 = 15.0;

pub struct Ato {
    unit: u32,
    journey: Arc<Journey>,
    /// Which of its timing points.
    next: usize,
    vehicle: Vehicle,
    locator: Locator,
    link: Link,
    wires: AtoWires,
    state: State,
    fault: Option<Alarm>,
    /// It has the power. Manual braking ends that, also where stop control goes on.
    drives: bool,
    /// Stop control is wanted at the next stop.
    may_stop: bool,
    /// What the odometer will read at the stop mark, by the last station balise.
    mark_m: Option<f64>,
    is_aiming: bool,
    /// Set for stop control, which manual braking must not end.
    override_blocked: bool,
    /// In m/s.
    cruise: f64,
    /// The timing point for which a delay has been announced.
    late_for: Option<usize>,
    /// By the id of their fault.
    defects: BTreeMap<u32, Defect>,
    remedies: Vec<Remedy>,
    /// As last sent. Absent before its first tick.
    status: Option<AtoStatus>,
    repeats: Tick,
}

impl Ato {
    pub fn new(unit: UnitId, kind: Arc<UnitType>, journey: Arc<Journey>) -> Self {
        Self {
            unit: unit.0,
            locator: Locator::new(journey.cab, kind.antenna),
            journey,
            next: 0,
            vehicle: Vehicle::new(kind),
            link: Link::default(),
            wires: AtoWires::default(),
            state: State::Off,
            fault: None,
            drives: false,
            may_stop: false,
            mark_m: None,
            is_aiming: false,
            override_blocked: false,
            cruise: 0.0,
            late_for: None,
            defects: BTreeMap::new(),
            remedies: Vec::new(),
            status: None,
            repeats: Tick::ZERO,
        }
    }

    fn has(&self, remedy: Remedy) -> bool {
        self.remedies.contains(&remedy)
    }

    fn suffers(&self, defect: Defect) -> bool {
        self.defects.values().any(|&known| known == defect)
    }

    fn read(&mut self, now: Tick, mail: &Envelope, outbox: &mut Outbox) {
        match (&mail.payload, mail.from) {
            (Payload::AtoWires(wires), Address::WORLD)
                if (wires.distance_m + wires.speed_mps).is_finite() =>
            {
                self.wires = *wires;
                self.locator.measure(wires);
            }
            (Payload::BaliseRead(read), Address::WORLD) => {
                if let Some(mark_m) = self.locator.pass(read, &self.journey) {
                    self.note_mark(mark_m);
                }
            }
            (Payload::AtoSupervision(_), _) if self.suffers(Defect::LinkDown) => {}
            (Payload::AtoSupervision(message), from) if from == Address::onboard(self.unit) => {
                self.link.hear(now, message, self.suffers(Defect::LimitsLost));
            }
            (Payload::AtoRequest(request), from) if from == Address::dmi(self.unit) => self.obey(request),
            (Payload::Remedies(fitted), Address::LAB) => self.remedies = fitted.remedies().collect(),
            (Payload::Fault(fault), Address::LAB) => {
                if self.defects.remove(&fault.id).is_some() {
                    // A link that comes back starts with everything.
                    outbox.send(Address::onboard(self.unit), StateRequest {});
                }
                if let (true, Some(Cause::AtoDefect(defect))) = (fault.active, &fault.cause) {
                    self.defects.insert(fault.id, defect.kind());
                }
            }
            _ => {}
        }
    }

    fn begin(&mut self, now: Tick, outbox: &mut Outbox) {
        outbox.send(Address::WORLD, StateRequest {});
        outbox.send(Address::onboard(self.unit), StateRequest {});
        if now > Tick::ZERO {
            self.locator.forget();
            outbox.remark("the ATO has restarted, and knows no position until the next balise group");
        }
    }

    fn report(&mut self, now: Tick, mut status: AtoStatus, outbox: &mut Outbox) {
        status.set_state(self.state);
        status.set_hindrance(self.hindrance());
        status.alarms = self.alarms().map(i32::from).collect();
        (status.stop_control_armed, status.notch) = (self.is_armed(), self.vehicle.notch);
        status.next_stop = self.next_stop().map(|stop| stop.platform.clone()).unwrap_or_default();
        if let Some(late_s) = status.late_s.filter(|late_s| *late_s > LATE_S && self.locator.speed > 0.0)
            && self.late_for.replace(self.next) != Some(self.next)
        {
            let platform = &self.journey.points[self.next].platform;
            outbox.remark(format!("the ATO expects to be {late_s:.0} s late at platform {platform}"));
        }
        let is_due = now >= self.repeats;
        if is_due {
            self.repeats = now + REPEAT;
            if self.link.is_silent(now) && self.wires.open_desk() == self.journey.cab {
                outbox.send(Address::onboard(self.unit), StateRequest {});
            }
        }
        if is_due || self.is_in_control() || self.status.as_ref() != Some(&status) {
            outbox.send(Address::dmi(self.unit), self.status.insert(status).clone());
        }
    }
}

impl Node for Ato {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        if self.status.is_none() {
            self.begin(now, outbox);
        }
        let (speed_before, was_in_control) = (self.locator.speed, self.is_in_control());
        for mail in inbox {
            self.read(now, mail, outbox);
        }
        self.feel_brakes(speed_before);
        self.vehicle.allows_for_wear = self.has(Remedy::BrakeWearAlert) && self.vehicle.has_worn_brakes();
        self.change_state(now);
        let mut status = AtoStatus::default();
        if !self.is_in_control() || self.drive(now, &mut status).is_none() {
            (self.vehicle.notch, self.cruise) = (0, 0.0);
        }
        if was_in_control || self.is_in_control() {
            outbox.send(Address::WORLD, AtoCommand { drives: self.drives, effort: self.vehicle.effort() });
        }
        self.report(now, status, outbox);
        if self.is_in_control() { now.next() } else { self.repeats }
    }
}
