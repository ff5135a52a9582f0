//! Switches a node off and on, as the death and the restart of its process would.

use std::collections::BTreeMap;

use etcs_bus::{Envelope, Node, Outbox};
use etcs_proto::fault::Cause;
use etcs_proto::{Payload, Role};
use etcs_units::Tick;

pub(crate) struct Powered<N, Build> {
    /// Boxed, since it is large and seldom used.
    build: Box<Build>,
    /// Absent while it is switched off.
    node: Option<N>,
    /// What the lab has told it and still holds: the faults by their id, and the remedies under none.
    in_force: BTreeMap<Option<u32>, Envelope>,
}

fn switches_off(mail: &Envelope) -> bool {
    matches!(&mail.payload, Payload::Fault(fault) if matches!(fault.cause, Some(Cause::SwitchedOff(_))))
}

impl<N: Node, Build: Fn() -> N> Powered<N, Build> {
    pub(crate) fn new(build: Build) -> Self {
        Self { node: Some(build()), build: Box::new(build), in_force: BTreeMap::new() }
    }

    #[cold]
    fn hear_lab(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        let (from_lab, others) = inbox.split_at(inbox.partition_point(|mail| mail.from.role == Role::Lab));
        for mail in from_lab {
            match &mail.payload {
                Payload::Fault(fault) if !fault.active => self.in_force.remove(&Some(fault.id)),
                Payload::Fault(fault) => self.in_force.insert(Some(fault.id), mail.clone()),
                Payload::Remedies(_) => self.in_force.insert(None, mail.clone()),
                _ => None,
            };
        }
        if self.in_force.values().any(switches_off) {
            self.node = None;
            return Tick::NEVER;
        }
        if let Some(node) = &mut self.node {
            return node.step(now, inbox, outbox);
        }
        let inbox: Vec<_> = self.in_force.values().chain(others).cloned().collect();
        self.node.insert((self.build)()).step(now, &inbox, outbox)
    }
}

impl<N: Node, Build: Fn() -> N + Send> Node for Powered<N, Build> {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        if inbox.first().is_some_and(|mail| mail.from.role == Role::Lab) {
            return self.hear_lab(now, inbox, outbox);
        }
        self.node.as_mut().map_or(Tick::NEVER, |node| node.step(now, inbox, outbox))
    }

    fn prefetch(&self) {
        self.node.iter().for_each(N::prefetch);
    }
}
