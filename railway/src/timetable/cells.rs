//! Parts a row of a spreadsheet's text into cells, each with its place. The `csv` crate keeps only a row's place.

use super::file::Text;
use crate::files::Spanned;

/// The cells of the row that begins at `start`, and where the next row begins. A cell in quotes may hold
/// separators and line ends. The error is the place of a quote that is never closed, or is followed by more.
pub(super) fn row(text: &str, start: usize, separator: char) -> Result<(Vec<Text>, usize), usize> {
    let ends_cell = |letter: char| letter == separator || letter == '\n';
    let is_padding = |letter: char| letter.is_whitespace() && !ends_cell(letter);
    let place_of = |rest: &str| text.len() - rest.len();
    let (mut cells, mut rest) = (Vec::new(), &text[start..]);
    loop {
        rest = rest.trim_start_matches(is_padding);
        let from = place_of(rest);
        let (length, value) = match rest.strip_prefix('"') {
            Some(inner) => {
                let inner = &inner[..closing_quote(inner).ok_or(from)?];
                (inner.len() + 2, inner.trim().replace("\"\"", "\""))
            }
            None => {
                let value = rest[..rest.find(ends_cell).unwrap_or(rest.len())].trim_end();
                (value.len(), value.to_owned())
            }
        };
        cells.push(Spanned::new(from..from + length, value));
        let mut after = rest[length..].trim_start_matches(is_padding).chars();
        match after.next() {
            None | Some('\n') => return Ok((cells, place_of(after.as_str()))),
            Some(letter) if letter == separator => rest = after.as_str(),
            Some(_) => return Err(from),
        }
    }
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
