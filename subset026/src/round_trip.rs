//! Random values of every message and packet survive encoding, in every system version.
//!
//! The values are grown from the layouts themselves, by giving the decoder whichever variable it asks for
//! next.

use std::fmt::Debug;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::coder::{self, Entry, Layout, Raw, bits};
use crate::packet::END_OF_INFORMATION;
use crate::variable::*;
use crate::{Listing, Medium, Problem, Telegram, TrackMessage, TrainMessage, TrainNumber, Version};

const CASES: usize = 25;
const VERSIONS: [Version; 3] = [Version::V1_1, Version::V2_0, Version::V2_1];

/// What to grow: a message number (none for a telegram) and its optional packets.
struct Recipe<'a> {
    version: Version,
    message: Option<u8>,
    packets: &'a [u8],
}

fn random_raw(rng: &mut ChaCha8Rng, name: &str, width: usize) -> u64 {
    let (choice, raw) = (rng.next_u32() % 8, rng.next_u64() & all_ones(width));
    match name {
        "N_ITER" => raw % 3,
        "L_TEXT" | "L_PACKET" => raw % 60,
        "L_MESSAGE" => all_ones(width),
        _ if choice == 0 => all_ones(width),
        _ if choice == 1 => all_ones(width) - 1,
        _ if choice < 5 => raw >> (rng.next_u32() as usize % width),
        _ => raw,
    }
}

/// Consistent bits, or `None` if the version does not have what the recipe names.
fn grow<T: Layout>(rng: &mut ChaCha8Rng, recipe: &Recipe) -> Option<Vec<u8>> {
    let (mut bytes, mut length, mut packets) = (Vec::new(), 0, recipe.packets.iter());
    loop {
        let (entries, error) = coder::list::<T>(&bytes, length, recipe.version);
        match entries.last() {
            Some(Entry { flaw: Some(Problem::Spare(_)), bit, .. }) => {
                length = *bit;
                bits::truncate(&mut bytes, length);
                continue;
            }
            Some(Entry { flaw: Some(_), .. }) => return None,
            _ => {}
        }
        let Some(error) = error else { return Some(bytes) };
        let (width, raw) = match (error.variable, error.problem) {
            (_, Problem::UnknownMessage(_)) => return None,
            (_, Problem::MissingPacket(0)) => (8, rng.next_u64() % 2),
            (_, Problem::MissingPacket(number)) => (8, number.into()),
            ("NID_MESSAGE", _) => (8, recipe.message?.into()),
            ("M_VERSION", _) if error.bit == 1 => (7, recipe.version.raw()?),
            ("NID_PACKET", _) => (8, (*packets.next().unwrap_or(&END_OF_INFORMATION)).into()),
            ("L_MESSAGE", Problem::Length { .. }) if packets.len() > 0 => (8, (*packets.next()?).into()),
            (name, Problem::Length { actual, .. }) => {
                let variable = if name == L_PACKET.name { L_PACKET } else { L_MESSAGE };
                bits::write(&mut bytes, error.bit, variable.bits, actual as u64);
                continue;
            }
            (name, Problem::Truncated { needed }) => (needed, random_raw(rng, name, needed)),
            _ => panic!("{error}"),
        };
        bits::write(&mut bytes, length, width, raw);
        length += width;
    }
}

/// The typed value keeps every bit, except those that say nothing or that translation from version 1 merges.
fn assert_same_bits(before: &Listing, after: &Listing, version: Version) {
    let content = |listing: &Listing| {
        let mut fields = listing.fields();
        fields.retain(|(name, ..)| name != L_MESSAGE.name && name != L_PACKET.name);
        fields
    };
    let (mut before, mut after) = (content(before).into_iter().peekable(), content(after).into_iter());
    while let Some(field) = before.next() {
        let again = after.next().expect("no variable is lost");
        match field.0.as_str() {
            _ if field == again => {}
            "Q_NEWCOUNTRY" if field.2 == 1 => _ = before.next(),
            "Q_GDIR" if before.peek().is_some_and(|next| next.0 == G_A.name && next.2 > G_A.max) => {}
            "M_AXLELOAD" | "M_LOADINGGAUGE" | "M_TRACKCOND" | "NC_TRAIN" if version.major == 1 => {}
            "NID_OPERATIONAL" if version.major == 1 => {
                assert_eq!(again.2, TrainNumber::from_raw(field.2).left_adjusted().0);
            }
            _ => panic!("{field:?} came back as {again:?}"),
        }
    }
    assert_eq!(after.next(), None);
}

/// Whether the recipe exists.
fn round_trips<T: Layout + Clone + PartialEq + Debug>(
    rng: &mut ChaCha8Rng,
    recipe: &Recipe,
    cases: usize,
) -> bool {
    let Recipe { version, message, .. } = *recipe;
    let medium = if message.is_some() { Medium::Radio(version) } else { Medium::Balise };
    for _ in 0..cases {
        let Some(bytes) = grow::<T>(rng, recipe) else { return false };
        let value: T = coder::decode(&bytes, version).unwrap();
        let encoded = coder::encode(&value, version).unwrap_or_else(|error| panic!("{error} in {value:?}"));
        assert_eq!(coder::decode(&encoded, version), Ok(value));

        let listing = Listing::decode(&bytes, medium).unwrap();
        assert_same_bits(&listing, &Listing::decode(&encoded, medium).unwrap(), version);
        assert_eq!(Listing::from_fields(&listing.fields(), medium).unwrap().bytes(), bytes);
        assert_eq!(Listing::parse(&listing.to_string(), medium).unwrap()[0].bytes(), bytes);
    }
    true
}

#[test]
fn every_packet_round_trips_in_a_telegram() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for version in [Version::V1_1, Version::V2_1] {
        let mut defined = 0;
        for number in 0..END_OF_INFORMATION {
            let recipe = Recipe { version, message: None, packets: &[number] };
            let sample = Telegram::decode(&grow::<Telegram>(&mut rng, &recipe).unwrap()).unwrap();
            let is_defined = !matches!(sample.packets[0].body, crate::PacketBody::Unknown(_));
            defined += usize::from(is_defined);
            assert!(round_trips::<Telegram>(&mut rng, &recipe, if is_defined { CASES } else { 1 }));
        }
        // The tables 6.6.3.2.3.1 (less the rejected packet 76) and 7.4.1.1 (less packet 255).
        assert_eq!(defined, if version.major == 1 { 48 } else { 54 });
    }
}

/// The numbers of the messages that exist, each tried bare and with each of these packets that it allows.
fn messages_that_round_trip<T: Layout + Clone + PartialEq + Debug>(
    version: Version,
    numbers: impl Iterator<Item = u8>,
    optional: &[&[u8]],
) -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let exists = |&number: &u8| {
        let recipe = |packets| Recipe { version, message: Some(number), packets };
        for packets in optional {
            round_trips::<T>(&mut rng, &recipe(packets), CASES / 5);
        }
        round_trips::<T>(&mut rng, &recipe(&[]), CASES)
    };
    numbers.filter(exists).collect()
}

#[test]
fn every_message_to_the_train_round_trips() {
    for version in VERSIONS {
        let mut expected =
            vec![2, 3, 6, 8, 9, 15, 16, 18, 24, 27, 28, 32, 33, 34, 37, 38, 39, 40, 41, 43, 45];
        expected.retain(|&number| number != 38 || version < Version::V2_1);
        let optional: &[&[u8]] = &[&[21, 5, 49], &[63], &[65, 99, 72]];
        assert_eq!(messages_that_round_trip::<TrackMessage>(version, 0..128, optional), expected);
    }
}

#[test]
fn every_message_from_the_train_round_trips() {
    for version in VERSIONS {
        let mut expected =
            vec![129, 130, 132, 136, 137, 138, 146, 147, 149, 150, 153, 154, 155, 156, 157, 158, 159];
        expected.retain(|&number| number != 158 || version.major > 1);
        let optional: &[&[u8]] = &[&[4, 5, 44], &[9], &[3]];
        assert_eq!(messages_that_round_trip::<TrainMessage>(version, 128..=255, optional), expected);
    }
}
