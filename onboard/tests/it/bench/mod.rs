//! A unit on a straight line with balises, a scripted RBC that speaks real bits, and a driver.
//!
//! Places are metres from balise group 1, growing the way that end A points.

mod driver;
mod packets;
mod rbc;
mod unit;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_onboard::{Evc, EvcSetup, OdometerAccuracy, StoredData, StoredPosition};
use etcs_proto::{EvcState, Level, Mode, Payload, Planning, Remark, SpeedInfo, TrainInputs};
use etcs_subset026::NationalValues;
use etcs_units::Tick;

pub(crate) use driver::mode_prompt;
pub(crate) use packets::*;
pub(crate) use rbc::{NEXT_RBC, RBC, Rbc};
pub(crate) use unit::{ANTENNA, LENGTH, START, Unit};

const ENGINE: u32 = 4074;
const EVC: Address = Address::onboard(3);
const DMI: Address = Address::dmi(3);

pub(crate) struct Bench {
    pub(crate) evc: Evc,
    /// It gets the same mail and a stray message, so it never cruises. Every test checks that the two send the same.
    twin: Evc,
    pub(crate) now: Tick,
    wake: Tick,
    inbox: Vec<Envelope>,
    inputs: TrainInputs,
    pub(crate) unit: Unit,
    pub(crate) rbc: Rbc,
    pub(crate) state: EvcState,
    pub(crate) gauge: SpeedInfo,
    pub(crate) planning: Planning,
    /// Every mode that has been shown, in order.
    pub(crate) modes: Vec<Mode>,
    pub(crate) remarks: Vec<String>,
    /// When each sign of life came, and for how many ticks it held.
    pub(crate) signs: Vec<(Tick, u32)>,
    /// How often the EVC has been called, and how many parts of the display it has sent.
    pub(crate) steps: usize,
    pub(crate) display_parts: usize,
}

/// A unit that stands 100 m beyond group 1 and knows it, in level 2.
pub(crate) fn setup() -> EvcSetup {
    EvcSetup {
        unit: EVC.index,
        engine: ENGINE,
        length: m(LENGTH),
        antenna_from_end: m(ANTENNA),
        odometer_accuracy: OdometerAccuracy { fixed: m(2.0), share: 0.02 },
        max_speed: kmh(160.0),
        braking: unit::braking(),
        stored: StoredData {
            level: Some(Level::Two),
            rbc: Some(RBC),
            national_values: Some(national()),
            position: Some(StoredPosition {
                lrbg: group(1),
                place: m(-START),
                nominal_towards_a: true,
                valid: true,
            }),
        },
    }
}

impl Bench {
    pub(crate) fn new() -> Self {
        Self::with(|_| {})
    }

    pub(crate) fn with_national(change: impl FnOnce(&mut NationalValues)) -> Self {
        Self::with(|setup| change(setup.stored.national_values.as_mut().unwrap()))
    }

    pub(crate) fn with(change: impl FnOnce(&mut EvcSetup)) -> Self {
        let mut setup = setup();
        change(&mut setup);
        let mut bench = Self {
            evc: Evc::new(setup.clone()).unwrap(),
            twin: Evc::new(setup).unwrap(),
            now: Tick::ZERO,
            wake: Tick::ZERO,
            inbox: Vec::new(),
            inputs: TrainInputs::default(),
            unit: Unit::new(),
            rbc: Rbc::default(),
            state: EvcState::default(),
            gauge: SpeedInfo::default(),
            planning: Planning::default(),
            modes: Vec::new(),
            remarks: Vec::new(),
            signs: Vec::new(),
            steps: 0,
            display_parts: 0,
        };
        bench.wires(|_| {});
        bench
    }

    pub(crate) fn post(&mut self, from: Address, payload: impl Into<Payload>) {
        self.inbox.push(Envelope::new(from, EVC, payload));
    }

    /// Changes the train's inputs, and lets the EVC see them.
    pub(crate) fn wires(&mut self, change: impl FnOnce(&mut TrainInputs)) {
        change(&mut self.inputs);
        self.unit.turn_to(self.inputs.open_desk());
        self.post(Address::WORLD, self.inputs);
        self.tick();
    }

    /// Like a runner, it calls the EVC only when that has mail or has asked for this tick.
    pub(crate) fn tick(&mut self) {
        for payload in self.unit.advance(self.now) {
            self.post(Address::WORLD, payload);
        }
        for frame in self.rbc.transmit(self.now) {
            self.post(Address::WORLD, frame);
        }
        if !self.inbox.is_empty() || self.now >= self.wake {
            let (mut outbox, mut twins) = (Outbox::new(EVC), Outbox::new(EVC));
            self.wake = self.evc.step(self.now, &self.inbox, &mut outbox);
            self.post(Address::LAB, Remark::default());
            self.twin.step(self.now, &std::mem::take(&mut self.inbox), &mut twins);
            let sent = outbox.take();
            assert_eq!(sent, twins.take(), "cruising has made a difference");
            assert!(self.wake > self.now);
            self.steps += 1;
            sent.into_iter().for_each(|envelope| self.deliver(envelope));
        }
        self.now = self.now.next();
    }

    fn deliver(&mut self, envelope: Envelope) {
        match (envelope.to, envelope.payload) {
            (Address::WORLD, Payload::TrainCommands(commands)) => self.unit.commands = commands,
            (Address::WORLD, Payload::SignOfLife(sign)) => self.signs.push((self.now, sign.ticks)),
            (Address::WORLD, Payload::RadioFrame(frame)) => self.rbc.hear(&frame),
            (Address::LAB, Payload::Remark(remark)) => self.remarks.push(remark.text),
            (DMI, Payload::EvcDisplay(display)) => {
                let parts = [display.speed.is_some(), display.state.is_some(), display.planning.is_some()];
                self.display_parts += parts.into_iter().filter(|&sent| sent).count();
                self.gauge = display.speed.unwrap_or(self.gauge);
                display.planning.into_iter().for_each(|planning| self.planning = *planning);
                display.state.into_iter().for_each(|state| self.state = *state);
                if self.modes.last() != Some(&self.mode()) {
                    self.modes.push(self.mode());
                }
            }
            other => panic!("the EVC sent {other:?}"),
        }
    }

    pub(crate) fn wait(&mut self, seconds: f64) {
        let until = self.now + secs(seconds);
        while self.now < until {
            self.tick();
        }
    }

    /// Gives the seconds that it took.
    #[track_caller]
    pub(crate) fn until(&mut self, mut done: impl FnMut(&Self) -> bool) -> f64 {
        let start = self.now;
        while !done(self) {
            assert!(self.now - start < secs(900.0), "it never happened: {:?} {:?}", self.modes, self.remarks);
            self.tick();
        }
        (self.now - start).secs()
    }

    pub(crate) fn mode(&self) -> Mode {
        self.state.mode()
    }

    pub(crate) fn is_braking(&self) -> bool {
        self.unit.commands.service_brake || self.unit.commands.emergency_brake
    }

    pub(crate) fn shows(&self, text: &str) -> bool {
        self.state.texts.iter().any(|shown| shown.text == text)
    }

    pub(crate) fn remarked(&self, words: &str) -> bool {
        self.remarks.iter().any(|remark| remark.contains(words))
    }

    /// The end of the planning area.
    #[track_caller]
    pub(crate) fn end_of_authority(&self) -> f64 {
        let end = self.planning.speeds.last().unwrap_or_else(|| panic!("no authority: {:?}", self.remarks));
        end.from_m + START
    }
}

#[track_caller]
pub(crate) fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}
