//! Packs mail into batches, and restores its order from them.

use etcs_proto::bus_message::Body;
use etcs_proto::{Batch, Mail};
use etcs_units::Tick;

use super::link::{Key, Link};
use super::{Directory, LAB_HOST};
use crate::{BusError, Envelope};

/// One batch for each host that gets any of this mail.
pub(super) fn pack(mail: Vec<Envelope>, tick: Tick, sender: &str, directory: &Directory) -> Vec<Batch> {
    let mut by_receiver: Vec<Vec<Mail>> = vec![Vec::new(); directory.hosts().len()];
    for (sequence, envelope) in (0..).zip(mail) {
        by_receiver[directory.number_of(envelope.to)].push(envelope.into_mail(sequence));
    }
    let batch = |(receiver, mail): (&String, _)| Batch {
        tick: tick.0,
        sender: sender.into(),
        receiver: receiver.clone(),
        mail,
    };
    directory.hosts().iter().zip(by_receiver).filter(|(_, mail)| !mail.is_empty()).map(batch).collect()
}

/// Publishes a batch, and leaves it to the caller, who may need it too.
pub(super) fn send(link: &Link, run: u64, batch: &mut Batch, absent: &[String]) -> Result<(), BusError> {
    let receiver = if absent.contains(&batch.receiver) { LAB_HOST.into() } else { batch.receiver.clone() };
    if let Some(Body::Batch(lent)) =
        link.lend(Key::Mail(&receiver), run, Body::Batch(std::mem::take(batch)))?
    {
        *batch = lent;
    }
    Ok(())
}

/// The mail of one tick's batches, by sender and then by sequence.
pub(super) fn unpack(mut batches: Vec<Batch>) -> impl Iterator<Item = Envelope> {
    // Mail is large, so its places are sorted and it is moved once.
    let mut places = Vec::with_capacity(batches.iter().map(|batch| batch.mail.len()).sum());
    for (number, batch) in batches.iter().enumerate() {
        let order = batch.mail.iter().map(|mail| (mail.from_role, mail.from_index, mail.sequence));
        places.extend(order.enumerate().map(|(place, order)| (order, number, place)));
    }
    places.sort_by_key(|(order, ..)| *order);
    places.into_iter().filter_map(move |(_, number, place)| {
        Envelope::from_mail(std::mem::take(&mut batches[number].mail[place]))
    })
}
