//! A timetable as a spreadsheet saves it: a row for each call.

use super::cells;
use super::file::{CallRow, Text, TrainRow, VERSION};
use super::time_of_day::{is_digits, seconds};
use crate::files::{Reader, Source, Spanned, nearest};

/// The first three must be there.
const COLUMNS: [&str; 6] = ["train", "unit", "track", "arrival", "departure", "passing"];
const SEPARATORS: [char; 3] = [',', ';', '\t'];
/// The header is looked for in so many lines, not counting comments.
const MOST_TITLE_LINES: usize = 100;

pub(super) fn is_csv(source: &Source) -> bool {
    let says_its_kind =
        |line: &str| line.split_once('=').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("kind"));
    match source.name.to_lowercase().rsplit_once('.') {
        Some((_, "csv" | "tsv" | "tab")) => true,
        // Excel's "Unicode text", and whatever Notepad saves.
        Some((_, "txt")) => !source.text.lines().any(says_its_kind),
        _ => false,
    }
}

struct Header {
    separator: char,
    /// Each with its place in [`COLUMNS`], if it is one of them.
    headings: Vec<(Text, Option<usize>)>,
    /// Where the rows below it begin.
    end: usize,
}

pub(super) fn read(text: &str, reader: &mut Reader<'_>) -> Option<Vec<TrainRow>> {
    let header = find_header(text, reader)?;
    let (mut start, mut trains) = (header.end, Vec::new());
    while let Some(line) = text[start..].split_inclusive('\n').next() {
        if is_comment(line, start, reader)? {
            start += line.len();
            continue;
        }
        let (cells, end) = cells::row(text, start, header.separator)
            .map_err(|at| reader.report(at..at + 1, "this quote is not closed at the end of its cell", None))
            .ok()?;
        start = end;
        // A printed timetable has rules, and repeats its header on each page.
        let has_words = cells.iter().any(|cell| cell.get_ref().contains(char::is_alphanumeric));
        if has_words && !header.is_repeated_by(&cells) {
            add_call(cells, &header, &mut trains, reader);
        }
    }
    Some(trains)
}

/// Gives `None` for a comment that names a version which cannot be read.
fn is_comment(line: &str, start: usize, reader: &mut Reader<'_>) -> Option<bool> {
    let is_padding = |letter: char| letter.is_whitespace() || letter == '"' || SEPARATORS.contains(&letter);
    // A spreadsheet quotes a comment that has a separator in it. Its errors, such as #REF!, are no comments.
    let comment = line.trim_start().trim_start_matches('"').strip_prefix('#');
    let Some(comment) = comment.filter(|rest| !is_spreadsheet_error(rest)) else { return Some(false) };
    let said = comment.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case("version"));
    match said.map(|(_, number)| number.trim_matches(is_padding).parse::<u32>()) {
        None | Some(Ok(1..=VERSION)) => Some(true),
        _ => reader.fail(
            &Spanned::new(start..start + line.len(), ()),
            format!("unknown timetable format: this program reads up to version {VERSION}"),
        ),
    }
}

/// Such as `N/A` or `DIV/0!`, in any language, as the first of several cells.
fn is_spreadsheet_error(after_hash: &str) -> bool {
    after_hash.split_once(SEPARATORS).is_some_and(|(cell, rest)| {
        cell.contains(['!', '?', '/'])
            && !cell.contains(|letter: char| letter.is_lowercase() || letter == ' ')
            && rest.contains(char::is_alphanumeric)
    })
}

fn column(heading: &Text) -> Option<usize> {
    COLUMNS.iter().position(|known| known.eq_ignore_ascii_case(heading.get_ref()))
}

/// The header is the first line with three of the headings. What is above it is a title.
fn find_header(text: &str, reader: &mut Reader<'_>) -> Option<Header> {
    let (mut end, mut separators, mut titles) = (0, SEPARATORS.to_vec(), 0);
    let mut place = 0..0;
    for line in text.split_inclusive('\n') {
        let start = end;
        end += line.len();
        if is_comment(line, start, reader)? {
            continue;
        }
        if let Some(separator) = stated_separator(line) {
            separators = vec![separator];
            continue;
        }
        let rows =
            separators.iter().filter_map(|&it| Some((it, cells::row(&text[..end], start, it).ok()?.0)));
        let mut is_call = false;
        for (separator, cells) in rows {
            if cells.iter().filter_map(column).count() >= 3 {
                let headings = cells.into_iter().map(|cell| (cell.clone(), column(&cell))).collect();
                return Header { separator, headings, end }.checked(reader);
            }
            let any = |test: fn(&str) -> bool| cells.iter().any(|cell| test(cell.get_ref()));
            is_call |= cells.len() > 3 && any(is_digits) && any(|cell| seconds(cell).is_some());
        }
        titles += 1;
        if is_call {
            place = start..end;
        }
        if is_call || titles > MOST_TITLE_LINES {
            break;
        }
    }
    let help = format!("above its first call a timetable has a line such as `{}`", COLUMNS.join(","));
    reader.report(place, "the header is missing", Some(help));
    None
}

/// Excel's `sep=;`.
fn stated_separator(line: &str) -> Option<char> {
    let (key, rest) = line.trim_start_matches('"').split_once('=')?;
    rest.chars().next().filter(|&it| key.eq_ignore_ascii_case("sep") && it != '\n' && it != '"')
}

impl Header {
    fn checked(self, reader: &mut Reader<'_>) -> Option<Self> {
        let (mut seen, errors) = ([false; COLUMNS.len()], reader.error_count());
        for (heading, column) in &self.headings {
            match *column {
                Some(column) if seen[column] => reader.error(heading, "this column is there twice"),
                Some(column) => seen[column] = true,
                None if nearest(heading.get_ref(), COLUMNS).is_some() => {
                    reader.unknown::<()>("column", heading, COLUMNS);
                }
                None => {}
            }
        }
        if let Some(missing) = (0..3).find(|&column| !seen[column] && reader.error_count() == errors) {
            reader.error(&self.headings[0].0, format!("the column `{}` is missing", COLUMNS[missing]));
        }
        (reader.error_count() == errors).then_some(self)
    }

    fn is_repeated_by(&self, cells: &[Text]) -> bool {
        let mut known = self.headings.iter().enumerate().filter(|(_, (_, column))| column.is_some());
        known.all(|(place, (_, known))| cells.get(place).and_then(column) == *known)
    }
}

/// A spreadsheet may write the whole number 7011 as `7011,0` or `7011.00`. Three zeros may be thousands.
pub(super) fn without_decimals(cell: &str) -> &str {
    match cell.split_once(['.', ',']) {
        Some((whole, "0" | "00")) if is_digits(whole) => whole,
        _ => cell,
    }
}

fn add_call(
    cells: Vec<Text>,
    header: &Header,
    trains: &mut Vec<TrainRow>,
    reader: &mut Reader<'_>,
) -> Option<()> {
    let line = cells.first()?.clone();
    let mut row: [Option<Text>; COLUMNS.len()] = Default::default();
    for (place, cell) in cells.into_iter().enumerate().filter(|(_, cell)| !cell.get_ref().is_empty()) {
        match header.headings.get(place).filter(|(heading, _)| !heading.get_ref().is_empty()) {
            Some((_, Some(column))) => row[*column] = Some(cell),
            // Remarks may be left out, but times may not.
            Some((heading, None)) if seconds(cell.get_ref()).is_some() => {
                reader.unknown::<()>("column", heading, COLUMNS);
            }
            Some(_) => {}
            None => return reader.fail(&cell, format!("`{}` is under no heading", cell.get_ref())),
        }
    }
    let [number, unit, track, arrival, departure, passing] = row;
    let Some(track) = track else { return reader.fail(&line, "this call has no track") };
    let number = number.map(|it| Spanned::new(it.span(), without_decimals(it.get_ref()).to_owned()));
    let call = CallRow { track, arrival, departure, passing };
    match (
        trains.last_mut().filter(|train| number.as_ref().is_none_or(|number| *number == train.number)),
        number,
        unit,
    ) {
        (Some(train), _, Some(unit)) if unit != train.unit => {
            reader.error(&unit, format!("this train began with unit `{}`", train.unit.get_ref()))
        }
        (Some(train), ..) => train.calls.push(call),
        (None, Some(number), Some(unit)) => trains.push(TrainRow { number, unit, calls: vec![call] }),
        (None, ..) => reader.error(&line, "a train's first line needs its number and its unit"),
    }
    Some(())
}
