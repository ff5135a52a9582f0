//! From the bytes that editors and spreadsheets save to one form of text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// How much of a file tells whether it is UTF-16 without a mark.
const SAMPLE_BYTES: usize = 1024;
/// The bytes that stand for nothing in Windows-1252.
const UNASSIGNED: [u8; 5] = [0x81, 0x8D, 0x8F, 0x90, 0x9D];
/// Western words have fewer accented letters in a row. Cyrillic, Greek and Chinese ones do not.
const FOREIGN_RUN: usize = 4;

/// The error is the cause.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("is a workbook or an archive: save it as CSV or as plain text".into());
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => {
            let (text, is_damaged) = encoding.decode_with_bom_removal(&bytes);
            if is_damaged {
                let line = line_at(text.as_bytes(), text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
                return Err(format!(
                    "begins as {}, but line {line} is not: save it as UTF-8",
                    encoding.name()
                ));
            }
            text.into_owned()
        }
        None if bytes.contains(&0) => return Err(not_text()),
        None => String::from_utf8(bytes)
            .or_else(|error| windows_1252(error.as_bytes(), error.utf8_error().valid_up_to()))?,
    };
    if text.contains('\0') { Err(not_text()) } else { Ok(text) }
}

fn not_text() -> String {
    "is not text in UTF-8, UTF-16 or Windows-1252: it has zero bytes".into()
}

/// Keys and numbers are ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len()
    };
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|(side, _)| mostly_zero(*side)).map(|(_, it)| it)
}

/// Any bytes can be read as Windows-1252, so those that show signs of something else are refused.
fn windows_1252(bytes: &[u8], first_not_utf8: usize) -> Result<String, String> {
    let is_foreign =
        |run: &[u8]| run.iter().all(|&byte| byte > 0xA0) && run.iter().any(|&byte| byte != run[0]);
    let foreign = bytes.iter().position(|byte| UNASSIGNED.contains(byte));
    let foreign = foreign.or_else(|| bytes.windows(FOREIGN_RUN).position(is_foreign));
    if foreign.is_some() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let line = line_at(bytes, first_not_utf8);
        return Err(format!(
            "line {line} is not UTF-8, and the file is not all Windows-1252: save it as UTF-8"
        ));
    }
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}

fn line_at(bytes: &[u8], place: usize) -> usize {
    bytes[..place].split(|&byte| byte == b'\n').count()
}

/// Without a byte-order mark, with `\n` after each line, and with accents composed.
pub(super) fn tidy(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    match composed(&text) {
        Cow::Owned(composed) => composed,
        Cow::Borrowed(_) => text,
    }
}

pub(super) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { Cow::Owned(text.nfc().collect()) }
}

/// With accents as characters of their own, as macOS names files.
pub fn decomposed(text: &str) -> String {
    text.nfd().collect()
}
