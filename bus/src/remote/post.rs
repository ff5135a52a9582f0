//! Packs mail into batches, and restores its order from them.

use std::collections::BTreeMap;

use etcs_proto::bus_message::Body;
use etcs_proto::done::Sent;
use etcs_proto::{Batch, Mail, Placement};
use etcs_units::Tick;

use super::LAB_HOST;
use super::link::{Key, Link};
use crate::{Address, BusError, Envelope};

/// The last placement of the node itself counts, or else the last of its role. The lab hosts what has none.
pub fn host_of(placements: &[Placement], node: Address) -> &str {
    let placed = |index| placements.iter().rfind(|it| it.role == node.role as i32 && it.index == index);
    placed(Some(node.index)).or_else(|| placed(None)).map_or(LAB_HOST, |placement| &placement.host)
}

/// One batch for each host that gets any of this mail.
pub(super) fn pack(mail: Vec<Envelope>, tick: Tick, sender: &str, placements: &[Placement]) -> Vec<Batch> {
    let mut by_receiver: BTreeMap<&str, Vec<Mail>> = BTreeMap::new();
    for (sequence, envelope) in (0..).zip(mail) {
        by_receiver.entry(host_of(placements, envelope.to)).or_default().push(envelope.into_mail(sequence));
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
pub(super) fn send(link: &Link, run: u64, batch: Batch, absent: &[String]) -> Result<Sent, BusError> {
    let sent = Sent { receiver: batch.receiver.clone(), messages: batch.mail.len() as u32 };
    let key = Key::Mail(if absent.contains(&sent.receiver) { LAB_HOST } else { &sent.receiver });
    link.publish(key, run, Body::Batch(batch))?;
    Ok(sent)
}

/// The mail of one tick's batches, by sender and then by sequence.
pub(super) fn unpack(batches: impl IntoIterator<Item = Batch>) -> Vec<Envelope> {
    let mut mail: Vec<Mail> = batches.into_iter().flat_map(|batch| batch.mail).collect();
    mail.sort_by_key(|mail| (mail.from_role, mail.from_index, mail.sequence));
    mail.into_iter().filter_map(Envelope::from_mail).collect()
}
