//! A layout's RBCs between a scripted interlocking and scripted trains.

mod authority;
mod interlocking;
mod record;
mod situations;
mod trains;

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::{
    HandoverMessage, InterlockingState, OrdersInForce, Payload, RbcCommand, TrainReport, rbc_command,
};
use etcs_railway::files::Source;
use etcs_railway::{Layout, Railway, RbcId};
use etcs_rbc::Rbc;
use etcs_units::{Seconds, Tick};

pub(crate) use self::authority::{Authority, Restriction};
pub(crate) use self::situations::{JUNCTION, STATION, TWO_AREAS, waiting_at_a, waiting_at_b};
use self::trains::Train;
pub(crate) use self::trains::{NO_REASON, Place, START};

pub(crate) struct Bench {
    pub railway: Arc<Railway>,
    /// Each with when it is to be woken.
    rbcs: Vec<(Rbc, Tick)>,
    pub now: Tick,
    inbox: Vec<Envelope>,
    pub state: InterlockingState,
    pub interlocking_silent: bool,
    pub trains: BTreeMap<u32, Train>,
    pub remarks: Vec<String>,
    pub answers: Vec<String>,
    pub shown: BTreeMap<u32, TrainReport>,
    pub state_requests: usize,
    /// By RBC.
    pub orders: BTreeMap<u32, OrdersInForce>,
    refusals: Vec<String>,
    /// The RBC that last reported each train.
    pub reporters: BTreeMap<u32, u32>,
    pub between_rbcs: Vec<HandoverMessage>,
    pub rbc_link_down: bool,
}

impl Bench {
    pub(crate) fn new(layout: &str) -> Self {
        let layout = Layout::load(&Source::new("layout", layout)).unwrap();
        let railway = Arc::new(Railway { layout, units: Default::default(), consists: Vec::new() });
        let mut bench = Self {
            rbcs: railway
                .layout
                .rbcs
                .iter()
                .map(|(id, _)| (Rbc::new(railway.clone(), id), Tick::ZERO))
                .collect(),
            railway,
            now: Tick::ZERO,
            inbox: Vec::new(),
            state: InterlockingState { whole: true, ..Default::default() },
            interlocking_silent: false,
            trains: BTreeMap::new(),
            remarks: Vec::new(),
            answers: Vec::new(),
            shown: BTreeMap::new(),
            state_requests: 0,
            orders: BTreeMap::new(),
            refusals: Vec::new(),
            reporters: BTreeMap::new(),
            between_rbcs: Vec::new(),
            rbc_link_down: false,
        };
        bench.tick();
        bench
    }

    /// It forgets everything.
    pub(crate) fn restart(&mut self, rbc: u32) {
        self.rbcs[rbc as usize].0 = Rbc::new(self.railway.clone(), RbcId(rbc));
    }

    pub(crate) fn wait(&mut self, seconds: f64) {
        let until = self.now + Seconds::from_secs(seconds);
        while self.now < until {
            self.tick();
        }
    }

    /// Calls the node only when a runner would.
    pub(crate) fn tick(&mut self) {
        self.report_when_due();
        self.publish_state();
        let (mut mail, mut sent) = (std::mem::take(&mut self.inbox), Vec::new());
        mail.sort_by_key(|envelope| envelope.from);
        for (address, (rbc, wake)) in (0..).map(Address::rbc).zip(&mut self.rbcs) {
            let inbox: Vec<_> = mail.extract_if(.., |envelope| envelope.to == address).collect();
            if !inbox.is_empty() || self.now >= *wake {
                let mut outbox = Outbox::new(address);
                *wake = rbc.step(self.now, &inbox, &mut outbox);
                assert!(*wake > self.now);
                sent.extend(outbox.take());
            }
        }
        self.now = self.now.next();
        sent.into_iter().for_each(|envelope| self.deliver(envelope));
    }

    fn deliver(&mut self, envelope: Envelope) {
        match (envelope.to, envelope.payload) {
            (Address::WORLD, Payload::RadioFrame(frame)) => self.hear(envelope.from.index, &frame),
            (Address::LAB, Payload::Remark(remark)) => self.remarks.push(remark.text),
            (Address::INTERLOCKING, Payload::RbcAnswer(answer)) => self.answers.push(answer.objection),
            (Address::INTERLOCKING, Payload::StateRequest(_)) => self.state_requests += 1,
            (Address::DISPATCHER, Payload::TrainReports(reports)) => {
                let rbc = envelope.from.index;
                self.orders.extend(reports.orders.map(|orders| (rbc, *orders)));
                self.shown
                    .retain(|engine, _| !reports.ended.contains(engine) || self.reporters[engine] != rbc);
                self.reporters.extend(reports.trains.iter().map(|train| (train.engine, rbc)));
                self.shown.extend(reports.trains.into_iter().map(|train| (train.engine, train)));
            }
            (Address::DISPATCHER, Payload::CommandResult(result)) => self.refusals.push(result.refusal),
            (to, Payload::HandoverMessage(message)) => {
                self.between_rbcs.push((*message).clone());
                self.inbox.extend((!self.rbc_link_down).then(|| Envelope::new(envelope.from, to, *message)));
            }
            other => panic!("unexpected mail: {other:?}"),
        }
    }

    /// To every RBC.
    pub(crate) fn post(&mut self, from: Address, payload: impl Into<Payload>) {
        let (payload, rbcs) = (payload.into(), 0..self.rbcs.len() as u32);
        self.inbox.extend(rbcs.map(|rbc| Envelope::new(from, Address::rbc(rbc), payload.clone())));
    }

    /// The dispatcher gives a command to one RBC, or to all. Gives the refusals, which are empty for yes.
    pub(crate) fn command(&mut self, rbc: Option<u32>, command: rbc_command::Command) -> Vec<String> {
        self.post(Address::DISPATCHER, RbcCommand { id: 1, command: Some(command) });
        self.inbox
            .retain(|mail| mail.from != Address::DISPATCHER || rbc.is_none_or(|rbc| mail.to.index == rbc));
        self.wait(0.6);
        std::mem::take(&mut self.refusals)
    }
}
