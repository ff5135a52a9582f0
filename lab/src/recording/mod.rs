//! Runs as MCAP files. `docs/recordings.md` gives the format.

mod reading;
mod records;
mod replay;
mod writing;

pub use self::reading::Recording;
pub use self::replay::Verification;
pub(crate) use self::writing::Recorder;

const VERSION: u32 = 1;
/// The metadata records that open and close a run.
const HEADING: &str = "etcs-lab";
const ENDING: &str = "etcs-lab/end";
const SPEC_TOPIC: &str = "/run";
const MAIL_TOPICS: &str = "/mail/";
const NANOSECONDS_A_TICK: u64 = 100_000_000;
