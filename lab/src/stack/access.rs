//! Who may use what. On loopback everybody may; on any other address each seat, the trainer and the API have a key.

use std::collections::BTreeMap;
use std::io;
use std::sync::Mutex;

use etcs_bus::Address;

/// The least that a request must show.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Nothing,
    AnySeat,
    Seat(Address),
    Trainer,
    Api,
}

pub(super) struct Access {
    /// Absent where no keys are asked for.
    trainer: Option<String>,
    api: Option<String>,
    /// Made when first asked for, and good for every lesson.
    seats: Mutex<BTreeMap<Address, String>>,
}

fn new_key() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// Takes as long wherever they differ.
fn is_same(key: &str, shown: &str) -> bool {
    key.len() == shown.len() && key.bytes().zip(shown.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b)) == 0
}

impl Access {
    /// A token that is given for the API is asked for even on loopback.
    pub(super) fn new(has_keys: bool, token: Option<String>) -> io::Result<Self> {
        let generated = || has_keys.then(new_key).transpose();
        Ok(Self { trainer: generated()?, api: token.or(generated()?), seats: Mutex::default() })
    }

    pub(super) fn api_key(&self) -> Option<&str> {
        self.api.as_deref()
    }

    pub(super) fn trainer_key(&self) -> Option<&str> {
        self.trainer.as_deref()
    }

    pub(super) fn seat_key(&self, seat: Address) -> Option<String> {
        let mut keys = self.trainer.as_ref().and(self.seats.lock().ok())?;
        let key = keys.get(&seat).cloned().or_else(|| new_key().ok())?;
        Some(keys.entry(seat).or_insert(key).clone())
    }

    pub(super) fn allows(&self, shown: &str, need: Need) -> bool {
        let holder = || Some(*self.seats.lock().ok()?.iter().find(|(_, key)| is_same(key, shown))?.0);
        let master = if matches!(need, Need::Api) { &self.api } else { &self.trainer };
        master.as_ref().is_none_or(|key| is_same(key, shown))
            || match need {
                Need::Nothing => true,
                Need::AnySeat => holder().is_some(),
                Need::Seat(seat) => holder() == Some(seat),
                Need::Trainer | Need::Api => false,
            }
    }
}
