//! The printout for people, and the way back from it.

use std::fmt;

use super::meaning::meaning;
use super::{Field, InputError, Listing, Medium, summarise};
use crate::Scale;
use crate::coder::Raw;
use crate::variable::*;

const COMMENT: char = '#';
/// In place of the value of L_MESSAGE or L_PACKET.
const COMPUTED: &str = "auto";
const NAME_COLUMN: usize = 26;

/// A line a variable: its name, width and raw value, then its meaning as a comment.
impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{COMMENT} {}", summarise(&self.bytes, self.medium))?;
        let (mut scale, mut in_packet) = (None, false);
        for entry in &self.entries {
            let Variable { name, title, .. } = *entry.variable;
            if name == Q_SCALE.name {
                scale = entry.flaw.is_none().then(|| Scale::from_raw(entry.raw));
            }
            let starts_packet = name == NID_PACKET.name;
            let indent = "  ".repeat(entry.depth + usize::from(in_packet && !starts_packet));
            in_packet |= starts_packet;
            let (name, meaning) = (indent + name, meaning(entry, scale));
            writeln!(
                f,
                "{name:NAME_COLUMN$} {:2} {:10}  {COMMENT} {title}: {meaning}",
                entry.width, entry.raw
            )?;
        }
        Ok(())
    }
}

/// A line of a printout that holds a variable.
struct Line {
    number: usize,
    name: String,
    width: usize,
    /// `None` for a length that is to be computed.
    raw: Option<u64>,
}

impl Listing {
    /// Reads printouts, one after another. Comments and blank lines do not count, and a length may be `auto`.
    pub fn parse(text: &str, medium: Medium) -> Result<Vec<Self>, InputError> {
        let mut lines = Vec::new();
        for (index, line) in text.lines().enumerate() {
            lines.extend(Line::parse(index + 1, line).map_err(|cause| fault(index + 1, cause))?);
        }
        let first = if medium == Medium::Balise { Q_UPDOWN.name } else { NID_MESSAGE.name };
        let item = |lines: &[Line]| {
            Self::pack(&with_lengths(lines), medium)
                .map_err(|(index, cause)| fault(lines[index.min(lines.len() - 1)].number, cause))
        };
        lines.chunk_by(|_, next| next.name != first).map(item).collect()
    }
}

fn fault(line: usize, cause: String) -> InputError {
    InputError { place: format!("line {line}"), cause }
}

impl Line {
    fn parse(number: usize, line: &str) -> Result<Option<Self>, String> {
        let words: Vec<_> = line.split(COMMENT).next().unwrap_or_default().split_whitespace().collect();
        let (name, width, raw) = match words[..] {
            [] => return Ok(None),
            [name, width, raw] => (name.to_ascii_uppercase(), width, raw),
            _ => return Err("expected a name, a width and a raw value, such as `Q_DIR 2 1`".to_owned()),
        };
        let width: u8 = width.parse().map_err(|_| format!("{width:?} is not a width in bits"))?;
        let raw = match raw {
            _ if raw.eq_ignore_ascii_case(COMPUTED) && (name == L_MESSAGE.name || name == L_PACKET.name) => {
                None
            }
            _ => Some(
                raw.parse().map_err(|_| format!("{raw:?} is not a raw value: give a whole number from 0"))?,
            ),
        };
        Ok(Some(Self { number, name, width: width.into(), raw }))
    }
}

fn with_lengths(lines: &[Line]) -> Vec<Field> {
    let bits = |lines: &[Line]| lines.iter().map(|line| line.width as u64).sum::<u64>();
    let message_bytes = bits(lines).div_ceil(8);
    let mut fields = Vec::new();
    for packet in lines.chunk_by(|_, next| next.name != NID_PACKET.name) {
        let packet_bits = bits(packet);
        fields.extend(packet.iter().map(|line| {
            let length = if line.name == L_MESSAGE.name { message_bytes } else { packet_bits };
            (line.name.clone(), line.width, line.raw.unwrap_or(length))
        }));
    }
    fields
}
