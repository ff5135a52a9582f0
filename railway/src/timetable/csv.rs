//! A timetable as a spreadsheet saves it: a line for each call. Each cell keeps its place, for messages.

use super::file::{CallRow, Text, TrainRow, VERSION};
use crate::files::{Reader, Source, Spanned};

/// The first three must be there.
const COLUMNS: [&str; 6] = ["train", "unit", "track", "arrival", "departure", "passing"];

pub(super) fn is_csv(source: &Source) -> bool {
    source.name.to_lowercase().ends_with(".csv")
}

pub(super) fn read(text: &str, reader: &mut Reader<'_>) -> Option<Vec<TrainRow>> {
    let (mut offset, mut header, mut trains) = (0, None, Vec::new());
    for line in text.split_inclusive('\n') {
        let start = offset;
        offset += line.len();
        if let Some(comment) = line.trim_start().strip_prefix('#') {
            check_version(&Spanned::new(start..offset, comment), reader)?;
        } else if line.contains(|letter: char| letter.is_alphanumeric()) {
            match &header {
                None => header = Some(read_header(line, start, reader)?),
                Some((separator, columns)) => {
                    add_call(cells(line, start, *separator), columns, &mut trains, reader).unwrap_or(())
                }
            }
        }
    }
    Some(trains)
}

fn check_version(comment: &Spanned<&str>, reader: &mut Reader<'_>) -> Option<()> {
    let said =
        comment.get_ref().trim().strip_prefix("version").and_then(|rest| rest.trim().strip_prefix('='));
    match said.map(|number| number.trim_matches([' ', ',', ';', '\t']).parse::<u32>()) {
        None | Some(Ok(1..=VERSION)) => Some(()),
        _ => reader
            .fail(comment, format!("unknown timetable format: this program reads up to version {VERSION}")),
    }
}

/// Gives the separator, and each column's place in [`COLUMNS`].
fn read_header(line: &str, start: usize, reader: &mut Reader<'_>) -> Option<(char, Vec<usize>)> {
    let separator = line.chars().find(|letter| [',', ';', '\t'].contains(letter)).unwrap_or(',');
    let (mut columns, errors) = (Vec::new(), reader.error_count());
    for cell in cells(line.trim_end().trim_end_matches(separator), start, separator) {
        match COLUMNS.iter().position(|known| known.eq_ignore_ascii_case(cell.get_ref())) {
            Some(column) if columns.contains(&column) => reader.error(&cell, "this column is there twice"),
            Some(column) => columns.push(column),
            None => reader.unknown("column", &cell, COLUMNS).unwrap_or(()),
        }
    }
    if let Some(missing) = (0..3).find(|column| !columns.contains(column) && reader.error_count() == errors) {
        reader.report(
            start..start + line.len(),
            format!("the column `{}` is missing", COLUMNS[missing]),
            None,
        );
    }
    (reader.error_count() == errors).then_some((separator, columns))
}

fn cells(line: &str, start: usize, separator: char) -> Vec<Text> {
    let (mut offset, mut quoted) = (start, false);
    let parts = line.split(|letter| {
        quoted ^= letter == '"';
        letter == separator && !quoted
    });
    let cell = |part: &str| {
        let (from, text) = (offset + part.len() - part.trim_start().len(), part.trim());
        offset += part.len() + 1;
        let inner = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        Spanned::new(
            from..from + text.len(),
            inner.map_or_else(|| text.to_owned(), |inner| inner.replace("\"\"", "\"")),
        )
    };
    parts.map(cell).collect()
}

fn add_call(
    cells: Vec<Text>,
    columns: &[usize],
    trains: &mut Vec<TrainRow>,
    reader: &mut Reader<'_>,
) -> Option<()> {
    let line = cells.first()?.clone();
    let mut row: [Option<Text>; COLUMNS.len()] = Default::default();
    for (place, cell) in cells.into_iter().enumerate().filter(|(_, cell)| !cell.get_ref().is_empty()) {
        let Some(&column) = columns.get(place) else {
            return reader.fail(&cell, "this cell is under no heading");
        };
        row[column] = Some(cell);
    }
    let [number, unit, track, arrival, departure, passing] = row;
    let Some(track) = track else { return reader.fail(&line, "this call has no track") };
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
