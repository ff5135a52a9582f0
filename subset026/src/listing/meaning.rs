//! A raw value in words and units.

use crate::coder::{Entry, Step};
use crate::identity::nibbles;
use crate::variable::Kind;
use crate::{BaliseGroupId, Problem, Scale, Version};

/// `scale` is the Q_SCALE in force, `None` if that was spare.
pub(super) fn meaning(entry: &Entry, scale: Option<Scale>) -> String {
    let Entry { variable, raw, .. } = *entry;
    if let Some(Problem::Spare(_)) = entry.flaw {
        return "INVALID, a spare value".to_owned();
    }
    if let Some(name) = entry.heading.or(variable.special(raw)) {
        return format!("{name}{}", if entry.flaw.is_some() { " (INVALID here)" } else { "" });
    }
    let amount = Step::of(variable, scale.unwrap_or_default()).amount(0, raw);
    match variable.kind {
        Kind::Number => raw.to_string(),
        Kind::FromOne => (raw + 1).to_string(),
        Kind::Scaled | Kind::SignedScaled if scale.is_none() => "no valid scale".to_owned(),
        Kind::Scaled | Kind::SignedScaled | Kind::TrainLengthStep => format!("{amount} m"),
        Kind::Steps(_, unit) => format!("{amount} {unit}").trim_end().to_owned(),
        Kind::Names(names) => names[raw as usize].to_owned(),
        Kind::Flags(_) if raw == 0 => "none".to_owned(),
        Kind::Flags(names) => {
            let set = names.iter().enumerate().filter(|(place, _)| raw >> place & 1 == 1);
            set.map(|(_, name)| *name).collect::<Vec<_>>().join(", ")
        }
        Kind::Digits => {
            nibbles(raw, entry.width / 4).filter_map(|digit| char::from_digit(digit as u32, 10)).collect()
        }
        Kind::BaliseGroup => BaliseGroupId::from_raw(raw).to_string(),
        Kind::SystemVersion => Version::from_raw(raw).to_string(),
        // Debug escapes control characters, which must not reach a terminal or break a line.
        Kind::Character => format!("{:?}", char::from(raw as u8)),
    }
}
