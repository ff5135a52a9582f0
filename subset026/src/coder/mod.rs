//! The one visitor that every layout is written against.
//!
//! A layout names its variables in order, each with the place of its value. The same walk fills those places
//! from bits, writes them to bits, or lists what it read. The first error sticks: later steps do nothing, so
//! a layout needs no error handling of its own.

pub(crate) mod bits;
mod measure;
mod raw;
mod structure;

pub(crate) use measure::{Measure, Round, Step};
pub(crate) use raw::Raw;

use crate::variable::{NID_MESSAGE, Variable};
use crate::{Error, Problem, Version};
use measure::Ruler;

/// A value with a place in the bit stream.
pub(crate) trait Layout: Default {
    fn layout(&mut self, c: &mut Coder);
}

/// One variable as it was read.
#[derive(Debug)]
pub(crate) struct Entry {
    pub variable: &'static Variable,
    pub bit: usize,
    pub width: usize,
    pub raw: u64,
    /// How many iterations enclose it.
    pub depth: usize,
    /// The name of the message or packet that it identifies.
    pub heading: Option<&'static str>,
    /// Why typed decoding refuses it.
    pub flaw: Option<Problem>,
}

pub(crate) struct Coder<'a> {
    /// `None` while writing.
    input: Option<&'a [u8]>,
    input_bits: usize,
    output: Vec<u8>,
    position: usize,
    /// The start and name of the latest variable.
    latest: (usize, &'static str),
    latest_raw: u64,
    error: Option<Error>,
    listing: Option<Vec<Entry>>,
    depth: usize,
    ruler: Ruler,
    /// Where L_PACKET says that the packet being read ends.
    packet_end: usize,
    /// The country that Q_NEWCOUNTRY = 0 stands for.
    pub country: u16,
    pub version: Version,
}

/// Holds most messages without growing.
const USUAL_BYTES: usize = 64;

pub(crate) fn decode<T: Layout>(bytes: &[u8], version: Version) -> Result<T, Error> {
    let mut coder = Coder::new(Some(bytes), version);
    let mut value = T::default();
    value.layout(&mut coder);
    coder.error.map_or(Ok(value), Err)
}

pub(crate) fn encode<T: Layout + Clone>(value: &T, version: Version) -> Result<Vec<u8>, Error> {
    let mut coder = Coder::new(None, version);
    coder.output.reserve(USUAL_BYTES);
    value.clone().layout(&mut coder);
    coder.error.map_or(Ok(coder.output), Err)
}

/// The variables in the first `length` bits, up to the error that ended the reading, if any.
pub(crate) fn list<T: Layout>(bytes: &[u8], length: usize, version: Version) -> (Vec<Entry>, Option<Error>) {
    let mut coder =
        Coder { input_bits: length, listing: Some(Vec::new()), ..Coder::new(Some(bytes), version) };
    T::default().layout(&mut coder);
    (coder.listing.unwrap_or_default(), coder.error)
}

impl<'a> Coder<'a> {
    fn new(input: Option<&'a [u8]>, version: Version) -> Self {
        Self {
            input,
            input_bits: input.map_or(0, |bytes| bytes.len() * 8),
            output: Vec::new(),
            position: 0,
            latest: (0, NID_MESSAGE.name),
            latest_raw: 0,
            error: None,
            listing: None,
            depth: 0,
            ruler: Ruler::default(),
            packet_end: 0,
            country: 0,
            version,
        }
    }

    pub(crate) fn reading(&self) -> bool {
        self.input.is_some()
    }

    pub(crate) fn is_version_1(&self) -> bool {
        self.version.major == 1
    }

    /// For a condition that must also hold for a spare value, which has no typed form.
    pub(crate) fn latest_raw(&self) -> u64 {
        self.latest_raw
    }

    /// Takes one variable: `write` gives its raw value, `None` if there is none, and `read` goes the other
    /// way.
    #[inline]
    pub(crate) fn map<T>(
        &mut self,
        variable: &'static Variable,
        value: &mut T,
        write: impl FnOnce(&T) -> Option<u64>,
        read: impl FnOnce(u64) -> T,
    ) {
        if self.reading() {
            *value = read(self.transfer(variable, variable.bits, None));
        } else {
            self.transfer(variable, variable.bits, write(value));
        }
    }

    pub(crate) fn field<T: Raw>(&mut self, variable: &'static Variable, value: &mut T) {
        self.map(variable, value, T::to_raw, T::from_raw);
    }

    /// For a qualifier that follows from the value's shape: writes `value`, or returns what was read instead.
    pub(crate) fn exchange<T: Raw>(&mut self, variable: &'static Variable, mut value: T) -> T {
        self.field(variable, &mut value);
        value
    }

    /// A bit that is 0 where `value` is true.
    pub(crate) fn inverted(&mut self, variable: &'static Variable, value: &mut bool) {
        *value = !self.exchange(variable, !*value);
    }

    /// Reads a raw value, or writes the one given. Gives 0 after an error.
    fn transfer(&mut self, variable: &'static Variable, width: usize, raw: Option<u64>) -> u64 {
        if self.error.is_some() {
            return 0;
        }
        let bit = self.position;
        self.latest = (bit, variable.name);
        self.position += width;
        match (self.input, raw) {
            (Some(bytes), _) if self.position <= self.input_bits => {
                let raw = bits::read(bytes, bit, width);
                self.latest_raw = raw;
                if let Some(listing) = &mut self.listing {
                    listing.push(Entry {
                        variable,
                        bit,
                        width,
                        raw,
                        depth: self.depth,
                        heading: None,
                        flaw: None,
                    });
                }
                if !variable.accepts(raw) {
                    self.flaw(Problem::Spare(raw));
                }
                return raw;
            }
            (Some(_), _) => self.fail(Problem::Truncated { needed: width }),
            (None, Some(raw)) if variable.accepts(raw) => {
                bits::write(&mut self.output, bit, width, raw);
                self.latest_raw = raw;
                return raw;
            }
            (None, _) => self.fail(Problem::OutOfRange),
        }
        0
    }

    /// Stops at the latest variable.
    #[cold]
    pub(crate) fn fail(&mut self, problem: Problem) {
        let (bit, variable) = self.latest;
        self.error.get_or_insert(Error { bit, variable, problem });
    }

    /// Stops at the latest variable, unless this is a listing: the bits after it can still be read.
    #[cold]
    pub(crate) fn flaw(&mut self, problem: Problem) {
        match self.latest_entry() {
            Some(entry) => entry.flaw = Some(problem),
            None => self.fail(problem),
        }
    }

    /// Refuses the latest variable's value, for a reason that its definition cannot give.
    pub(crate) fn refuse(&mut self) {
        self.flaw(if self.reading() { Problem::Spare(self.latest_raw) } else { Problem::OutOfRange });
    }

    /// Stops because this variable has no value for what is to be written.
    pub(crate) fn cannot_write(&mut self, variable: &'static Variable) {
        self.transfer(variable, variable.bits, None);
    }

    /// Names what the latest variable identifies.
    pub(crate) fn heading(&mut self, name: &'static str) {
        if let Some(entry) = self.latest_entry() {
            entry.heading = Some(name);
        }
    }

    fn latest_entry(&mut self) -> Option<&mut Entry> {
        self.listing.as_mut().filter(|_| self.error.is_none())?.last_mut()
    }

    pub(crate) fn require_supported_version(&mut self) {
        if !self.version.is_supported() {
            self.fail(Problem::UnsupportedVersion(self.version));
        }
    }
}
