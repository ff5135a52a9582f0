//! The ETCS language of SUBSET-026 3.6.0, chapters 7 and 8.
//!
//! [`TrackMessage`], [`TrainMessage`] and [`Telegram`] go to bits with `encode` and come back with `decode`.
//!
//! - Values are physical quantities. Encoding chooses Q_SCALE, rounds to the safe side and computes the
//!   lengths.
//! - A `location`, `start` or `end` is measured from the reference (the LRBG or the balise group, shifted by
//!   D_REF), never from the element before. Lists of them must ascend.
//! - An endless distance or time is `INFINITY`; "unknown", "now" and their kin are `None`.
//! - A `scale` is the finest Q_SCALE to try. Leave it at its default.
//! - A spare value fails decoding with [`Problem::Spare`] (3.16.1.1), so the types have no room for one.
//! - System version 1 is translated to and from the same types (6.6.3).
//!
//! [`Listing`] shows the same bits as named variables, for people and scripts.

mod coder;
mod codes;
mod error;
mod identity;
mod listing;
mod message;
mod packet;
#[cfg(test)]
mod round_trip;
mod telegram;
mod variable;
mod version;

pub use codes::*;
pub use error::{Error, Problem};
pub use identity::{BaliseGroupId, Digits, NetworkId, RadioNumber, RbcId, Timestamp, TrainNumber};
pub use listing::{Field, InputError, Listing, Medium, parse_hex, summarise, to_hex};
pub use message::*;
pub use packet::*;
pub use telegram::{Telegram, TelegramHeader};
pub use version::Version;
