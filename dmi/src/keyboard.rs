//! What a field can hold, and the keys that type it (10.3.5).

use std::ops::RangeInclusive;

use etcs_proto::Button;

use crate::button::{button, slotted};

/// 10.3.5.17: the characters under each key.
const KEYS: [&str; 10] = ["0", "1", "2abc", "3def", "4ghi", "5jkl", "6mno", "7pqrs", "8tuv", "9wxyz"];

pub(crate) enum Values {
    Number {
        range: RangeInclusive<u32>,
        step: u32,
    },
    /// Up to this many digits, whose leading zeros count.
    Digits(usize),
    /// Up to this many digits and letters.
    Alphanumeric(usize),
    /// Each key's slot, id and label.
    Placed(&'static [(u32, &'static str, &'static str)]),
    /// The keys' labels, from the first slot on.
    Listed(&'static [&'static str]),
}

impl Values {
    /// The technical range and resolution checks (10.3.4.2 and 10.3.4.3).
    pub(crate) fn admit(&self, value: &str) -> bool {
        match self {
            Self::Number { range, step } => {
                value.parse().is_ok_and(|number: u32| range.contains(&number) && number.is_multiple_of(*step))
            }
            _ => (1..=self.longest()).contains(&value.len()),
        }
    }

    fn longest(&self) -> usize {
        match self {
            // One line of a field (5.1.5.2), so that a key too many fails the check and is not lost unseen.
            Self::Number { .. } => 8,
            Self::Digits(longest) | Self::Alphanumeric(longest) => *longest,
            Self::Placed(_) | Self::Listed(_) => usize::MAX,
        }
    }

    pub(crate) fn press(&self, key: &str, value: &mut String) {
        match (self, key) {
            (Self::Placed(_) | Self::Listed(_), _) => {
                *value = self.keys(false).into_iter().filter(|it| it.id == key).map(|it| it.label).collect()
            }
            (_, "key-delete") => drop(value.pop()),
            (_, "key-next-letter") => {
                let next = value.pop().and_then(|last| {
                    let key = KEYS.iter().find(|key| key.contains(last))?;
                    key.chars().cycle().skip_while(|&character| character != last).nth(1)
                });
                value.extend(next);
            }
            _ if value.len() < self.longest() => value.extend(key.chars().last()),
            _ => {}
        }
    }

    /// 10.3.5.15 and 10.3.5.17.
    pub(crate) fn keys(&self, typing: bool) -> Vec<Button> {
        let letters = match *self {
            Self::Placed(keys) => {
                return keys.iter().map(|&(slot, id, label)| slotted(slot, id, label, true)).collect();
            }
            Self::Listed(labels) => {
                let id = |label: &str| format!("key-{}", label.to_lowercase().replace(' ', "-"));
                return (1..)
                    .zip(labels)
                    .map(|(slot, label)| slotted(slot, &id(label), label, true))
                    .collect();
            }
            Self::Alphanumeric(_) => true,
            Self::Number { .. } | Self::Digits(_) => false,
        };
        let digit_key = |(digit, key): (u32, &str)| {
            let label = format!("{digit} {}", if letters { &key[1..] } else { "" });
            slotted(if digit == 0 { 11 } else { digit }, &format!("key-{digit}"), label.trim_end(), true)
        };
        let mut keys: Vec<Button> = (0..).zip(KEYS).map(digit_key).collect();
        keys.extend([slotted(10, "key-delete", "Del", true), slotted(12, "key-dot", ".", false)]);
        keys.extend(letters.then(|| button("key-next-letter", "Next letter", typing)));
        keys
    }
}
