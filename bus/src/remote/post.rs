//! Packs mail into batches, and restores its order from them.

use std::collections::BTreeMap;

use etcs_proto::bus_message::Body;
use etcs_proto::done::Sent;
use etcs_proto::{Batch, Mail, Placement, Role};
use etcs_units::Tick;

use super::LAB_HOST;
use super::link::{Key, Link};
use crate::{Address, BusError, Envelope};

/// The host of a role's nodes. The lab takes the mail of roles that have none.
pub(super) fn host_of(placements: &[Placement], role: Role) -> &str {
    placements
        .iter()
        .find(|placement| placement.role == role as i32)
        .map_or(LAB_HOST, |placement| &placement.host)
}

/// One batch for each host that gets any of this mail.
pub(super) fn pack(mail: Vec<Envelope>, tick: Tick, sender: &str, placements: &[Placement]) -> Vec<Batch> {
    let mut by_receiver: BTreeMap<&str, Vec<Mail>> = BTreeMap::new();
    for (sequence, Envelope { from, to, payload }) in (0..).zip(mail) {
        by_receiver.entry(host_of(placements, to.role)).or_default().push(Mail {
            from_role: from.role.into(),
            from_index: from.index,
            to_role: to.role.into(),
            to_index: to.index,
            sequence,
            payload: Some(payload),
        });
    }
    let batch = |(receiver, mail): (&str, _)| Batch {
        tick: tick.0,
        sender: sender.into(),
        receiver: receiver.into(),
        mail,
    };
    by_receiver.into_iter().map(batch).collect()
}

/// Publishes a batch, and gives what is to be reported about it.
pub(super) fn send(link: &Link, run: u64, batch: Batch) -> Result<Sent, BusError> {
    let sent = Sent { receiver: batch.receiver.clone(), messages: batch.mail.len() as u32 };
    link.publish(Key::Mail(&sent.receiver), run, Body::Batch(batch))?;
    Ok(sent)
}

/// The mail of one tick's batches, by sender and then by sequence.
pub(super) fn unpack(batches: impl IntoIterator<Item = Batch>) -> Vec<Envelope> {
    let mut mail: Vec<Mail> = batches.into_iter().flat_map(|batch| batch.mail).collect();
    mail.sort_by_key(|mail| (mail.from_role, mail.from_index, mail.sequence));
    let open = |mail: Mail| {
        let from = Address { role: mail.from_role.try_into().ok()?, index: mail.from_index };
        let to = Address { role: mail.to_role.try_into().ok()?, index: mail.to_index };
        Some(Envelope { from, to, payload: mail.payload? })
    };
    mail.into_iter().filter_map(open).collect()
}
