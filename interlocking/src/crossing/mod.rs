//! The controller at one level crossing, under any of the four kinds of control. `docs/crossings.md` gives its rules.

mod bookings;
pub(crate) mod centre;
mod detectors;
mod link;
mod timing;

use std::sync::Arc;

use etcs_bus::{Address, Chance, Envelope, Node, Outbox};
use etcs_proto::crossing_defect::Kind as Defect;
use etcs_proto::crossing_order::Kind;
use etcs_proto::{
    CommandResult, CrossingCommand, CrossingDefects, CrossingDemand, CrossingInputs, CrossingPhase,
    CrossingReport, CrossingStatus, Fault, Payload, Role, StateRequest,
};
use etcs_railway::{LevelCrossing, LevelCrossingId, Railway};
use etcs_units::{Seconds, Tick};

use self::bookings::Bookings;
use self::detectors::Detectors;
use self::link::Link;

/// A closed crossing counts as clear once its obstacle detector has seen nothing for this long.
const OBSTACLE_SCAN: Seconds = Seconds::from_secs(1.0);
/// How often a crossing that holds a booking reports.
const REPORT_CYCLE: Seconds = Seconds::from_secs(1.0);
/// Barriers may take this much longer than they should before that is a failure.
const GRACE: Seconds = Seconds::from_secs(5.0);
/// A warning that lasts this long is reported.
const TOO_LONG: Seconds = Seconds::from_secs(300.0);
/// A restarted controller has forgotten the trains on their way, so it stays closed for this long.
const START_UP: Seconds = Seconds::from_secs(120.0);

/// Works the lights, barriers and signals of one level crossing.
pub struct CrossingController {
    railway: Arc<Railway>,
    id: LevelCrossingId,
    defects: CrossingDefects,
    inputs: CrossingInputs,
    has_inputs: bool,
    detectors: Detectors,
    bookings: Bookings,
    downlink: Link<CrossingDemand>,
    uplink: Link<CrossingReport>,
    closed_by_hand: bool,
    /// Absent until its first step.
    start_up_ends: Option<Tick>,
    command: CrossingCommand,
    /// When the warning last started or ended.
    switched: Tick,
    clear_since: Option<Tick>,
    /// As last sent, without its tick.
    report: CrossingReport,
    next_report: Tick,
}

impl CrossingController {
    pub fn new(railway: Arc<Railway>, id: LevelCrossingId, seed: u64) -> Self {
        let name = &railway.layout.level_crossings[id].name;
        let chance = |way: &str| Chance::new(seed, &format!("link {way} level crossing {name}"));
        Self {
            downlink: Link::new(chance("to")),
            uplink: Link::new(chance("from")),
            id,
            defects: CrossingDefects::default(),
            inputs: CrossingInputs::default(),
            has_inputs: false,
            detectors: Detectors::default(),
            bookings: Bookings::default(),
            closed_by_hand: false,
            start_up_ends: None,
            command: CrossingCommand::default(),
            switched: Tick::ZERO,
            clear_since: None,
            report: CrossingReport::default(),
            next_report: Tick::ZERO,
            railway,
        }
    }

    fn suffer(&mut self, crossing: &LevelCrossing, now: Tick, fault: &Fault) {
        let side = match self.defects.note(fault) {
            Some(Defect::StrayMaskUp) => 0,
            Some(Defect::StrayMaskDown) => 1,
            _ => return,
        };
        let lines = (0..).zip(&crossing.lines).filter(|_| !crossing.control.is_closed_loop());
        lines.for_each(|(line, _)| self.detectors.order_mask(now, 2 * line + side));
    }

    fn obey(&mut self, crossing: &LevelCrossing, kind: Kind) -> Result<(), &'static str> {
        match kind {
            Kind::Close | Kind::Release => self.closed_by_hand = kind == Kind::Close,
            Kind::Reset if crossing.control.is_closed_loop() => {
                return Err("only a conventional crossing is reset");
            }
            Kind::Reset if !self.inputs.end_detectors.is_empty() => return Err("a train is on the crossing"),
            Kind::Reset => self.detectors.reset(),
            Kind::Unspecified => return Err("the command is empty"),
        }
        Ok(())
    }

    fn decide(&mut self, crossing: &LevelCrossing, now: Tick) -> CrossingCommand {
        let lights = self.closed_by_hand
            || Some(now) < self.start_up_ends
            || !self.inputs.end_detectors.is_empty()
            || self.detectors.expects_train()
            || self.bookings.first_start() <= now;
        if lights != self.command.lights {
            self.switched = now;
        }
        // Barriers that are still down are not raised for the sake of the flashing time.
        let barriers = lights
            && (self.command.barriers || self.inputs.proved || now >= self.switched + crossing.flashing);
        let is_closed = barriers && self.inputs.proved;
        let is_obstructed = is_closed && self.inputs.obstacle;
        self.clear_since = (is_closed && !is_obstructed).then(|| self.clear_since.unwrap_or(now));
        let obstacle_signal = is_obstructed && !crossing.control.is_closed_loop();
        CrossingCommand { lights, barriers, obstacle_signal, indicator: is_closed }
    }

    fn status(&self, crossing: &LevelCrossing, now: Tick) -> CrossingStatus {
        let CrossingCommand { lights, indicator: is_closed, .. } = self.command;
        let is_overdue = |time: Seconds| now >= self.switched + time + GRACE;
        let failure = match (lights, self.inputs.proved) {
            (true, false) if is_overdue(crossing.flashing + crossing.barrier_travel) => "it does not close",
            (false, true) if is_overdue(Seconds::ZERO) => "it shows closed without a warning",
            (true, _) if is_overdue(TOO_LONG) && !self.closed_by_hand => {
                "it has been closed for over 5 minutes"
            }
            _ => "",
        };
        let phase = match (lights, is_closed) {
            (false, _) => CrossingPhase::Open,
            (true, false) => CrossingPhase::Closing,
            (true, true) => CrossingPhase::Closed,
        };
        CrossingStatus {
            phase: phase.into(),
            obstructed: is_closed && self.inputs.obstacle,
            failure: failure.into(),
            closed_by_hand: self.closed_by_hand,
        }
    }

    fn report(&mut self, crossing: &LevelCrossing, now: Tick, is_asked: bool, outbox: &mut Outbox) {
        let is_closed_and_clear = self.clear_since.is_some_and(|since| now >= since + OBSTACLE_SCAN);
        let report = CrossingReport {
            crossing: self.id.0,
            tick: 0,
            status: Some(self.status(crossing, now)),
            bookings: self.bookings.report(now, is_closed_and_clear),
            masked: self.detectors.masked(),
        };
        let before = std::mem::replace(&mut self.report, report);
        let stamped = || CrossingReport { tick: now.0, ..self.report.clone() };
        if is_asked || (&before.status, &before.masked) != (&self.report.status, &self.report.masked) {
            outbox.send(Address::DISPATCHER, stamped());
        }
        if before.bookings != self.report.bookings || (now >= self.next_report && !self.bookings.is_empty()) {
            self.uplink.send(now, stamped(), &self.defects);
            self.next_report = now + REPORT_CYCLE;
        }
        for report in self.uplink.deliver(now) {
            if crossing.control.is_centralised() {
                outbox.send(Address::INTERLOCKING, report);
            } else {
                centre::pass_up(&self.railway.layout, &report, outbox);
            }
        }
    }

    fn next_due(&self, crossing: &LevelCrossing, now: Tick) -> Tick {
        let closing = crossing.flashing + crossing.barrier_travel;
        let timers =
            [crossing.flashing, GRACE, closing + GRACE, TOO_LONG + GRACE].map(|time| self.switched + time);
        let others = [
            self.start_up_ends,
            self.clear_since.map(|since| since + OBSTACLE_SCAN),
            Some(self.bookings.first_start()),
            (!self.bookings.is_empty()).then_some(self.next_report),
            Some(self.uplink.next_delivery().min(self.downlink.next_delivery())),
        ];
        timers
            .into_iter()
            .chain(others.into_iter().flatten())
            .filter(|&due| due > now)
            .min()
            .unwrap_or(Tick::NEVER)
    }
}

impl Node for CrossingController {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        let railway = Arc::clone(&self.railway);
        let crossing = &railway.layout.level_crossings[self.id];
        let (mut owes_command, mut is_asked) = (false, false);
        if self.start_up_ends.is_none() {
            self.start_up_ends = Some(if now > Tick::ZERO { now + START_UP } else { now });
            self.has_inputs = now == Tick::ZERO;
            outbox.send(Address::WORLD, StateRequest {});
        }
        for Envelope { from, payload, .. } in inbox {
            match (from.role, payload) {
                (Role::Lab, Payload::Fault(fault)) => self.suffer(crossing, now, fault),
                (Role::World, Payload::CrossingInputs(inputs)) => {
                    self.detectors.read(now, &self.inputs, inputs, &self.defects);
                    (self.inputs, self.has_inputs, owes_command) = (inputs.clone(), true, true);
                }
                (Role::Interlocking | Role::Rbc, Payload::CrossingDemand(demand)) => {
                    self.downlink.send(now, demand.clone(), &self.defects);
                }
                (Role::Dispatcher, Payload::CrossingOrder(order)) => {
                    let refusal = self.obey(crossing, order.kind()).err().unwrap_or_default().into();
                    outbox.send(Address::DISPATCHER, CommandResult { id: order.id, refusal });
                }
                (Role::Dispatcher, Payload::StateRequest(_)) => is_asked = true,
                _ => {}
            }
        }
        for demand in self.downlink.deliver(now) {
            let timed = if crossing.control.is_centralised() {
                demand
            } else {
                timing::schedule(crossing, now, &demand)
            };
            self.bookings.take(now, &timed);
        }
        let next_mask = self.detectors.apply_masks(now);
        if !self.has_inputs {
            // Until it knows how the barriers stand, it leaves them so.
            return next_mask;
        }
        let command = self.decide(crossing, now);
        if std::mem::replace(&mut self.command, command) != command || owes_command {
            outbox.send(Address::WORLD, command);
        }
        self.report(crossing, now, is_asked, outbox);
        self.next_due(crossing, now).min(next_mask)
    }
}
