//! The links between the trackside's systems, which faults can cut.

use std::collections::BTreeMap;

use etcs_bus::{Envelope, Node, Outbox};
use etcs_proto::fault::{Cause, LinkDown};
use etcs_proto::{Payload, Role};
use etcs_units::Tick;

const TRACKSIDE: [Role; 3] = [Role::Rbc, Role::Interlocking, Role::Dispatcher];

/// A trackside node behind its links. What comes over one that is down is lost at this end.
pub(crate) struct Linked<N> {
    role: Role,
    node: N,
    /// By the id of their fault.
    down: BTreeMap<u32, LinkDown>,
}

impl<N: Node> Linked<N> {
    pub(crate) fn new(role: Role, node: N) -> Self {
        Self { role, node, down: BTreeMap::new() }
    }

    fn is_cut_from(&self, sender: Role) -> bool {
        let cuts = |link: &LinkDown, one: Role, other: Role| {
            link.role() == one
                && link.peer.map_or(TRACKSIDE.contains(&other), |peer| peer == i32::from(other))
        };
        self.down.values().any(|link| cuts(link, self.role, sender) || cuts(link, sender, self.role))
    }
}

impl<N: Node> Node for Linked<N> {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        for envelope in inbox.iter().take_while(|envelope| envelope.from.role == Role::Lab) {
            let Payload::Fault(fault) = &envelope.payload else { continue };
            self.down.remove(&fault.id);
            if let (true, Some(Cause::LinkDown(link))) = (fault.active, &fault.cause) {
                self.down.insert(fault.id, *link);
            }
        }
        if self.down.is_empty() {
            return self.node.step(now, inbox, outbox);
        }
        if self.role == Role::Rbc
            && self.down.values().any(|link| link.role() == Role::Rbc && link.peer.is_none())
        {
            return Tick::NEVER;
        }
        let heard: Vec<_> =
            inbox.iter().filter(|envelope| !self.is_cut_from(envelope.from.role)).cloned().collect();
        self.node.step(now, &heard, outbox)
    }
}
