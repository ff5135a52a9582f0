//! A time of day as people and spreadsheets write it.

use etcs_units::Seconds;

use super::file::Text;
use crate::files::Reader;

/// Hours count on past midnight, for a week.
const LAST_HOUR: u32 = 7 * 24 - 1;

/// `8:05`, `08.05`, `08:05:30,5` or `8:05 PM`, in seconds from midnight.
pub fn read_time_of_day(text: &Text, reader: &mut Reader<'_>) -> Option<f64> {
    let written = text.get_ref().trim();
    seconds(written).or_else(|| reader.fail(text, format!("`{written}` {}", why_not(written))))
}

/// As a timetable writes it, to the second.
pub fn time_of_day(time: Seconds) -> String {
    let seconds = time.secs() as u64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

pub(super) fn seconds(text: &str) -> Option<f64> {
    let (clock, half) = text.split_at(text.trim_end_matches(['a', 'A', 'p', 'P', 'm', 'M']).len());
    let (hours, rest) = clock.trim_end().split_once([':', '.'])?;
    let mark = char::from(clock.as_bytes()[hours.len()]);
    let (minutes, rest) = rest.split_once(mark).unwrap_or((rest, "00"));
    let (whole, fraction) = rest.split_once(['.', ',']).unwrap_or((rest, "0"));
    // A spreadsheet keeps 08:24 as 0.35.
    if (mark == '.' && hours == "0") || !is_digits(hours) || !is_digits(fraction) {
        return None;
    }
    let hours = match (hours.parse::<u32>().ok()?, half.to_ascii_lowercase().as_str()) {
        (hours @ 0..=LAST_HOUR, "") => hours,
        (hours @ 1..=12, "am") => hours % 12,
        (hours @ 1..=12, "pm") => hours % 12 + 12,
        _ => return None,
    };
    let sixtieths =
        |part: &str| part.parse::<u32>().ok().filter(|&it| it < 60 && part.len() == 2 && is_digits(part));
    let fraction = if fraction == "0" { 0.0 } else { format!("0.{fraction}").parse().ok()? };
    Some(f64::from(3600 * hours + 60 * sixtieths(minutes)? + sixtieths(whole)?) + fraction)
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_digit())
}

fn why_not(text: &str) -> &'static str {
    match text.split_once(['.', ',']).filter(|(whole, part)| is_digits(whole) && is_digits(part)) {
        Some(("0", _)) => {
            "is ambiguous: it may be a spreadsheet's fraction of a day. Format the cell as a time, such as 08:05"
        }
        Some(_) => {
            "is ambiguous: it may be a decimal number, or hours and minutes. Write a time such as 08:05"
        }
        None => "is not a time such as 08:05 or 08:05:30",
    }
}
