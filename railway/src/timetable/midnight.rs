//! Decides on which day each time of a timetable lies. `docs/files.md` gives the rules.

use super::file::{Text, TrainRow};
use super::read_time_of_day;
use crate::files::Reader;

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
/// The longest step that is taken to cross midnight. From 12:55 to 1:10 on a clock of twelve hours is longer.
const NIGHT: f64 = 6.0 * HOUR;
/// A train that leaves less than this before the scenario's start is a mistake, and not tomorrow's.
const A_LITTLE: f64 = 3.0 * HOUR;
/// So long without a train parts the small hours from the evening before them.
const IDLE_DAY: f64 = 12.0 * HOUR;
/// A train listed after one that leaves at most this much earlier, across midnight, may be the next.
const HEADWAY: f64 = 2.0 * HOUR;

/// A call's arrival, departure and passing, in seconds from the first day's midnight.
pub(super) type CallTimes = [Option<f64>; 3];

/// By train and call. `start` is the scenario's `start_time`.
pub(super) fn read_times(
    rows: &[TrainRow],
    start: Option<f64>,
    reader: &mut Reader<'_>,
) -> Vec<Vec<CallTimes>> {
    let mut times: Vec<_> = rows.iter().map(|row| along_train(row, reader)).collect();
    let run = |(train, calls): (usize, &Vec<CallTimes>)| {
        let mut all = calls.iter().flatten().flatten().copied();
        let first = all.next()?;
        Some(Run { train, first, last: all.next_back().unwrap_or(first) })
    };
    let runs: Vec<Run> = times.iter().enumerate().filter_map(run).collect();
    match start.map_or_else(|| tomorrow_by_order(&runs), |start| Ok(tomorrow_by_start(&runs, start))) {
        Ok(trains) => {
            for train in trains {
                times[train].iter_mut().flatten().flatten().for_each(|time| *time += DAY);
            }
        }
        Err(train) => {
            if let Some(text) = rows[train].calls.iter().flat_map(|call| call.times()).next() {
                let why = format!(
                    "`{}` is ambiguous: it may be before or after the evening's trains",
                    text.get_ref()
                );
                let help =
                    "count the hours on past midnight, as in 24:10, or give the scenario a `start_time`";
                reader.report(text.span(), why, Some(help.into()));
            }
        }
    }
    times
}

fn along_train(row: &TrainRow, reader: &mut Reader<'_>) -> Vec<CallTimes> {
    let mut before: Option<(f64, &Text)> = None;
    let mut read = |text| {
        let mut time = read_time_of_day(text, reader)?;
        if let Some((latest, written)) = before.filter(|(latest, _)| time < *latest) {
            let today = time + (latest / DAY).floor() * DAY;
            if time < DAY && today >= latest {
                time = today;
            } else if time < DAY && today + DAY - latest <= NIGHT {
                time = today + DAY;
            } else {
                let why = format!(
                    "this is earlier than the time before it: `{}` follows `{}`",
                    text.get_ref(),
                    written.get_ref()
                );
                let help = "if it is on the next day, count the hours on: 32:05 for 08:05";
                reader.report(text.span(), why, Some(help.into()));
            }
        }
        before = Some((time, text));
        Some(time)
    };
    let calls = row.calls.iter().map(|call| [&call.arrival, &call.departure, &call.passing]);
    calls.map(|texts| texts.map(|text| text.as_ref().and_then(&mut read))).collect()
}

#[derive(Clone, Copy)]
struct Run {
    train: usize,
    first: f64,
    last: f64,
}

fn tomorrow_by_start(runs: &[Run], start: f64) -> Vec<usize> {
    let today = runs.iter().filter(|run| (start..DAY).contains(&run.first));
    let mut end = today.map(|run| run.last).fold(start, f64::max);
    let mut early: Vec<_> = runs.iter().filter(|run| run.first <= start - A_LITTLE).collect();
    early.sort_by(|a, b| a.first.total_cmp(&b.first));
    let follows = |run: &&Run| {
        let follows = run.first + DAY - end <= NIGHT;
        end = end.max(run.last + DAY);
        follows
    };
    early.into_iter().take_while(follows).map(|run| run.train).collect()
}

/// The error is a train that may be on either day.
fn tomorrow_by_order(runs: &[Run]) -> Result<Vec<usize>, usize> {
    let mut sorted: Vec<Run> = runs.iter().copied().filter(|run| run.first < DAY).collect();
    sorted.sort_by(|a, b| a.first.total_cmp(&b.first));
    let end = sorted.iter().map(|run| run.last).fold(0.0, f64::max);
    let idle = sorted.windows(2).position(|pair| pair[1].first - pair[0].first >= IDLE_DAY);
    match idle.filter(|_| sorted[0].first + DAY - end <= NIGHT).map(|last| &sorted[..=last]) {
        Some(early) if early.iter().any(|run| run.train == runs[0].train) => Err(runs[0].train),
        Some(early) => Ok(early.iter().map(|run| run.train).collect()),
        None => {
            let wraps = |pair: &&[Run]| pair[0].first < DAY && pair[1].first + DAY - pair[0].first <= HEADWAY;
            runs.windows(2).find(wraps).map_or(Ok(Vec::new()), |pair| Err(pair[1].train))
        }
    }
}
