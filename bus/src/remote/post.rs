//! Packs mail into batches, and restores its order from them.

use std::collections::BTreeMap;

use etcs_proto::bus_message::Body;
use etcs_proto::done::Sent;
use etcs_proto::{Batch, Mail, Placement, Role};
use etcs_units::Tick;

use super::LAB_HOST;
use super::link::{Key, Link};
use crate::{BusError, Envelope};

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
    for (sequence, envelope) in (0..).zip(mail) {
        by_receiver
            .entry(host_of(placements, envelope.to.role))
            .or_default()
            .push(envelope.into_mail(sequence));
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
    mail.into_iter().filter_map(Envelope::from_mail).collect()
}
