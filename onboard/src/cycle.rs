//! One tick of the EVC: read, decide, supervise, tell.

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::{Cab, Level, Mode, Payload, TrainInputs};
use etcs_units::{Tick, prefetch};

use crate::Evc;
use crate::modes::{Condition, OUT_OF_SERVICE};

impl Node for Evc {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        if !self.wake(now, inbox, outbox) {
            return Tick::NEVER;
        }
        let (is_cruising, was_standing, mode) =
            (self.is_cruising(now, inbox), self.position.is_standstill(), self.mode);
        if is_cruising {
            self.clock.go_on(now)
        } else {
            self.clock.start(now)
        }
        self.read_wires(inbox);
        if is_cruising {
            self.watch_balises();
            self.watch_track();
            self.watch_override();
        } else if !OUT_OF_SERVICE.has(self.mode) {
            self.read_mail(inbox);
            self.watch_balises();
            self.watch_sessions();
            self.watch_level();
            self.watch_version();
            self.watch_track();
            self.watch_override();
            self.watch_platform_stop();
        }
        self.change_mode();
        self.continue_start_up();
        self.propose_mode();

        self.release_brakes();
        self.monitor_speed();
        self.watch_stopping_places();
        self.protect_against_movement();
        self.watch_national_system();
        self.watch_texts();

        self.report_when_due(was_standing);
        self.request_authority_when_due();
        self.command_train(outbox);
        self.give_sign_of_life(outbox);
        self.transmit(outbox);
        self.show(is_cruising && self.mode == mode, outbox);
        if !self.remarks.is_empty() {
            self.remarks.drain(..).for_each(|text| outbox.remark(text));
        }
        self.clock.wake()
    }

    fn prefetch(&self) {
        let track = &self.track;
        track.speeds.iter().take(1).for_each(prefetch);
        track.gradients.iter().take(1).for_each(prefetch);
        track.linking.next().into_iter().for_each(prefetch);
        self.position.lrbg().into_iter().for_each(prefetch);
        self.radio.prefetch();
        self.monitor.supervisor().prefetch();
    }
}

impl Evc {
    /// The wires come first, so that all other mail is judged at the train's present place.
    fn read_wires(&mut self, inbox: &[Envelope]) {
        self.position.begin_tick();
        for envelope in inbox {
            match (envelope.from, &envelope.payload) {
                (Address::WORLD, Payload::Odometry(odometry)) => {
                    self.position.measure(odometry, self.mode != Mode::Np)
                }
                (Address::WORLD, Payload::TrainInputs(inputs)) => self.take_inputs(inputs),
                (from, Payload::StateRequest(_)) if from == Address::ato(self.setup.unit) => {
                    self.display.connect_ato()
                }
                (from, Payload::StateRequest(_)) if from == self.dmi => self.display.repeat(),
                _ => {}
            }
        }
    }

    fn read_mail(&mut self, inbox: &[Envelope]) {
        let dmi = self.dmi;
        for envelope in inbox {
            match &envelope.payload {
                Payload::BaliseRead(read) if envelope.from == Address::WORLD => self.read_balise(read),
                Payload::RadioFrame(frame) if envelope.from == Address::WORLD => self.receive(frame),
                Payload::DriverRequest(request) if envelope.from == dmi => self.obey_driver(request),
                _ => {}
            }
        }
    }

    fn take_inputs(&mut self, inputs: &TrainInputs) {
        let (before, desk) = (self.inputs.open_desk(), inputs.open_desk());
        self.inputs = *inputs;
        if before != Cab::None && desk != before {
            // Also where the other desk opens in the same tick: a mission never changes ends.
            self.events.insert(Condition::DesksClosed);
            self.abandon_start_up();
        }
        if desk != Cab::None && desk != self.position.orientation() {
            self.position.turn_round();
            self.forget_places();
        }
        self.note_fault();
    }

    /// An engine that is hauled must not stop the train, so its fault waits for the next mode.
    fn note_fault(&mut self) {
        let known = self.has_fault;
        self.has_fault = (known || self.inputs.safety_fault) && !self.inputs.power_off;
        let is_hauled = matches!(self.mode, Mode::Sl | Mode::Nl);
        if self.has_fault && !known && is_hauled && self.levels.valid() == Level::Two {
            self.report_fault();
        }
    }

    pub(crate) fn is_desk_open(&self) -> bool {
        self.inputs.open_desk() != Cab::None
    }

    /// Puts a reason on the run's timeline.
    pub(crate) fn remark(&mut self, text: impl Into<String>) {
        self.remarks.push(text.into());
    }
}
