//! One number for everything that was said in a run.

use std::fmt;

use etcs_units::Tick;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::Envelope;

/// Covers each message's tick, sender, receiver and protobuf bytes, in order.
#[derive(Clone, Debug, Default)]
pub struct Digest {
    hash: u64,
    bytes: Vec<u8>,
}

impl Digest {
    /// Adds the mail of one tick.
    pub fn add(&mut self, tick: Tick, mail: &[Envelope]) {
        if mail.iter().all(Envelope::is_picture) {
            return;
        }
        self.bytes.clear();
        self.bytes.extend_from_slice(&tick.0.to_le_bytes());
        for envelope in mail.iter().filter(|envelope| !envelope.is_picture()) {
            for address in [envelope.from, envelope.to] {
                self.bytes.push(address.role as u8);
                self.bytes.extend_from_slice(&address.index.to_le_bytes());
            }
            envelope.payload.encode(&mut self.bytes);
        }
        self.hash = xxh3_64_with_seed(&self.bytes, self.hash);
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.hash)
    }
}
