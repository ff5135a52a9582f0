//! Unaligned fields in bytes, most significant bit first (7.3.2.10).

/// Where eight bytes begin that hold all of these bits, if there are such.
#[inline]
fn word_around(bytes: &[u8], start: usize, end: usize) -> Option<usize> {
    Some(bytes.len().checked_sub(8)?.min(start / 8)).filter(|at| end <= at * 8 + 64)
}

#[inline]
fn word(bytes: &[u8], at: usize) -> u64 {
    bytes[at..].first_chunk().map_or(0, |&chunk| u64::from_be_bytes(chunk))
}

/// The caller has checked that the bytes hold these bits.
#[inline]
pub(crate) fn read(bytes: &[u8], start: usize, width: usize) -> u64 {
    let end = start + width;
    if let Some(at) = word_around(bytes, start, end) {
        return word(bytes, at) << (start - at * 8) >> (64 - width);
    }
    let window =
        bytes[start / 8..end.div_ceil(8)].iter().fold(0, |window, &byte| window << 8 | u128::from(byte));
    (window >> (end.next_multiple_of(8) - end)) as u64 & crate::variable::all_ones(width)
}

/// Overwrites these bits, and grows the bytes to hold them. The value fits the width.
#[inline]
pub(crate) fn write(bytes: &mut Vec<u8>, start: usize, width: usize, value: u64) {
    let end = start + width;
    if bytes.len() == start.div_ceil(8) && start % 8 + width <= 64 {
        return append(bytes, start, width, value);
    }
    if bytes.len() < end.div_ceil(8) {
        bytes.resize(end.div_ceil(8), 0);
    }
    let shift = end.next_multiple_of(8) - end;
    let mut mask = u128::from(crate::variable::all_ones(width)) << shift;
    let mut window = u128::from(value) << shift;
    for byte in bytes[start / 8..end.div_ceil(8)].iter_mut().rev() {
        *byte = *byte & !(mask as u8) | window as u8;
        (mask, window) = (mask >> 8, window >> 8);
    }
}

/// The same, for bits that begin within the last byte or just after it.
#[inline]
fn append(bytes: &mut Vec<u8>, start: usize, width: usize, value: u64) {
    let (first, offset) = (start / 8, start % 8);
    let shift = 64 - offset - width;
    let begun = bytes.get(first).map_or(0, |&byte| u64::from(byte) << 56);
    let word = begun & !(crate::variable::all_ones(width) << shift) | value << shift;
    bytes.truncate(first);
    bytes.extend_from_slice(&word.to_be_bytes());
    bytes.truncate((start + width).div_ceil(8));
}

/// Keeps the first `length` bits, padded with zeros.
pub(crate) fn truncate(bytes: &mut Vec<u8>, length: usize) {
    bytes.truncate(length.div_ceil(8));
    if !length.is_multiple_of(8) {
        write(bytes, length, 8 - length % 8, 0);
    }
}
