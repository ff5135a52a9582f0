//! Why bits could not be read, or a value could not be written.

use crate::Version;

/// The first fault in a message or telegram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("bit {bit}, {variable}: {problem}")]
pub struct Error {
    /// Where the variable starts, counted from 0.
    pub bit: usize,
    pub variable: &'static str,
    pub problem: Problem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    #[error("truncated: its {needed} bits are not all there")]
    Truncated { needed: usize },
    #[error("{0} is a spare or invalid value")]
    Spare(u64),
    #[error("says {stated}, but the length is {actual}")]
    Length { stated: usize, actual: usize },
    #[error("system version {0} is not supported, only 1.x and 2.x")]
    UnsupportedVersion(Version),
    #[error("no message {0} is defined for this direction and system version")]
    UnknownMessage(u8),
    #[error("packet {0} must come here")]
    MissingPacket(u8),
    #[error("packet {0} is not allowed here, or in this system version")]
    PacketNotAllowed(u8),
    /// Only from encoding: too large, negative, out of order, or beyond this system version.
    #[error("the value is outside what the variable can carry")]
    OutOfRange,
}
