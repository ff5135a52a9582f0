//! Bytes as hexadecimal text.

use super::InputError;

/// Takes either case, white space anywhere, commas between bytes, and `0x` before any word or byte.
pub fn parse_hex(text: &str) -> Result<Vec<u8>, InputError> {
    let fault = |index: usize, cause: String| InputError { place: format!("character {}", index + 1), cause };
    let mut digits = Vec::new();
    let mut characters = text.chars().enumerate().peekable();
    let mut starts_word = true;
    while let Some((index, character)) = characters.next() {
        let is_prefix = (starts_word || digits.len() % 2 == 0)
            && character == '0'
            && characters.next_if(|(_, next)| matches!(next, 'x' | 'X')).is_some();
        starts_word = character.is_whitespace();
        if is_prefix || character == ',' {
            // `0x1 0x2` is two bytes to a programmer, and one to whoever joins the digits.
            if digits.len() % 2 == 1 {
                return Err(fault(index, "the byte before this has only one hex digit".to_owned()));
            }
        } else if !starts_word {
            let digit = character
                .to_digit(16)
                .ok_or_else(|| fault(index, format!("{character:?} is not a hex digit")))?;
            digits.push((index, digit as u8));
        }
    }
    match digits.as_chunks() {
        ([], []) => Err(fault(0, "there are no hex digits".to_owned())),
        (pairs, []) => Ok(pairs.iter().map(|[(_, high), (_, low)]| high << 4 | low).collect()),
        (_, [(index, _), ..]) => {
            Err(fault(*index, format!("{} hex digits do not make whole bytes", digits.len())))
        }
    }
}

/// In capitals, without spaces.
pub fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}
