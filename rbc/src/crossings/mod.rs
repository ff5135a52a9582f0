//! Level crossings. An authority ends before a closed-loop one until that is reported closed and clear for this very
//! train, and a defective one of any kind is given as packet 88 (SUBSET-026 3.12.5).

mod dialogue;
mod notices;
mod passage;

pub(crate) use self::dialogue::Dialogue;
pub(crate) use self::notices::Notices;
pub(crate) use self::passage::{Hold, Passages, follow};
