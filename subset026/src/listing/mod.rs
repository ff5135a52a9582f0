//! A message or telegram as a list of named variables, for people and scripts.
//!
//! Unlike typed decoding, a listing keeps spare values and misplaced packets, and marks them. So it can show
//! a faulty message, and make one.

mod hex;
mod meaning;
mod printout;

pub use hex::{parse_hex, to_hex};

use crate::coder::{self, Entry, bits};
use crate::variable::all_ones;
use crate::{Error, Problem, Telegram, TrackMessage, TrainMessage, Version};

/// A variable's name, its width in bits and its raw value.
pub type Field = (String, usize, u64);

/// What the bits came over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// A telegram names its own version.
    Balise,
    /// Either direction: NID_MESSAGE tells which.
    Radio(Version),
}

/// A fault in hex, in a list of fields or in a printout.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct InputError {
    /// Such as `character 3`, `field 7` or `line 12`, counted from 1.
    pub place: String,
    pub cause: String,
}

/// The variables of one message or telegram, in transmission order. `Display` gives the printout for people.
#[derive(Debug)]
pub struct Listing {
    medium: Medium,
    bytes: Vec<u8>,
    entries: Vec<Entry>,
}

/// Messages from the train have the numbers from here on (8.5.2).
const FIRST_TRAIN_MESSAGE: u8 = 128;

fn is_from_train(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(|&number| number >= FIRST_TRAIN_MESSAGE)
}

impl Listing {
    pub fn decode(bytes: &[u8], medium: Medium) -> Result<Self, Error> {
        let (listing, error) = Self::read(bytes.to_vec(), bytes.len() * 8, medium);
        error.map_or(Ok(listing), Err)
    }

    /// Checks the names, widths and lengths against the layout that the values select.
    pub fn from_fields(fields: &[Field], medium: Medium) -> Result<Self, InputError> {
        Self::pack(fields, medium)
            .map_err(|(index, cause)| InputError { place: format!("field {}", index + 1), cause })
    }

    pub fn fields(&self) -> Vec<Field> {
        self.entries.iter().map(|entry| (entry.variable.name.to_owned(), entry.width, entry.raw)).collect()
    }

    /// Padded with zeros, where the listing was made from fields.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The spare values and misplaced packets, for which typed decoding refuses these bits.
    pub fn flaws(&self) -> impl Iterator<Item = Error> {
        let flaw = |entry: &Entry| {
            Some(Error { bit: entry.bit, variable: entry.variable.name, problem: entry.flaw? })
        };
        self.entries.iter().filter_map(flaw)
    }

    fn read(bytes: Vec<u8>, length: usize, medium: Medium) -> (Self, Option<Error>) {
        let (entries, error) = match medium {
            Medium::Balise => coder::list::<Telegram>(&bytes, length, Version::default()),
            Medium::Radio(version) if is_from_train(&bytes) => {
                coder::list::<TrainMessage>(&bytes, length, version)
            }
            Medium::Radio(version) => coder::list::<TrackMessage>(&bytes, length, version),
        };
        (Self { medium, bytes, entries }, error)
    }

    /// Packs the fields as they are, and reads the bits back to see that they say the same. An error has the
    /// index of the field at fault.
    fn pack(fields: &[Field], medium: Medium) -> Result<Self, (usize, String)> {
        let (mut bytes, mut length) = (Vec::new(), 0);
        for (index, (name, width, raw)) in fields.iter().enumerate() {
            if !(1..=64).contains(width) {
                return Err((index, format!("{name:?} cannot be {width} bits wide")));
            }
            if *raw > all_ones(*width) {
                return Err((index, format!("{raw} does not fit the {width} bits of {name:?}")));
            }
            bits::write(&mut bytes, length, *width, *raw);
            length += width;
        }
        let (listing, error) = Self::read(bytes, length, medium);
        let expected = listing.entries.iter().map(|entry| (entry.variable.name, entry.width));
        let cut_short = error.and_then(|error| match error.problem {
            Problem::Truncated { needed } => Some((error.variable, needed)),
            _ => None,
        });
        for (index, (name, width)) in expected.chain(cut_short).enumerate() {
            let found = match fields.get(index) {
                Some(field) if field.0.eq_ignore_ascii_case(name) && field.1 == width => continue,
                Some((name, width, _)) => format!("{name:?} of {width} bits"),
                None => "the end".to_owned(),
            };
            return Err((index, format!("expected {name} of {width} bits, found {found}")));
        }
        match (error, fields.get(listing.entries.len())) {
            (Some(error), _) => {
                let index = listing.entries.partition_point(|entry| entry.bit < error.bit);
                Err((index, format!("{}: {}", error.variable, error.problem)))
            }
            (None, Some((name, ..))) => {
                Err((listing.entries.len(), format!("expected the end, found {name:?}")))
            }
            (None, None) => Ok(listing),
        }
    }
}

/// One line for a timeline, such as `3 Movement authority [15, 21, 27, 5]`, or what is wrong with the bits.
pub fn summarise(bytes: &[u8], medium: Medium) -> String {
    match medium {
        Medium::Balise => Telegram::decode(bytes).map(|telegram| telegram.summary()),
        Medium::Radio(version) if is_from_train(bytes) => {
            TrainMessage::decode(bytes, version).map(|it| it.summary())
        }
        Medium::Radio(version) => TrackMessage::decode(bytes, version).map(|it| it.summary()),
    }
    .unwrap_or_else(|error| format!("Inconsistent ({error})"))
}
