//! Puts a timetable's trains on a railway.

use std::collections::{BTreeMap, BTreeSet};

use etcs_units::{Seconds, Speed, Tick};

use super::file::{self, Text, TrainRow};
use super::midnight::{CallTimes, read_times};
use super::paths::Body;
use super::planner::Planner;
use super::{Call, Timetable, Train, Working, claims, csv, running_order};
use crate::files::{Diagnostics, Reader, Source};
use crate::{Consist, Railway, Table, UnitId};

/// Without a starting time, a run begins this long before the first time in its timetable.
const PREPARATION_S: f64 = 120.0;

impl Timetable {
    /// `start` is the time of day at which the run begins, in seconds.
    pub fn load(source: &Source, railway: &Railway, start: Option<f64>) -> Result<Self, Diagnostics> {
        let mut reader = Reader::new(source);
        let rows = file::read(source, &mut reader);
        let timetable = rows.and_then(|mut rows| Self::build(&mut rows, railway, start, &mut reader));
        reader.finish(timetable)
    }

    /// Checks what can be checked without a railway, and counts the trains.
    pub fn check(source: &Source) -> Result<usize, Diagnostics> {
        let mut reader = Reader::new(source);
        let rows = file::read(source, &mut reader);
        // On which day a train begins may depend on the scenario.
        read_times(rows.as_deref().unwrap_or_default(), Some(0.0), &mut reader);
        reader.finish(rows.map(|rows| rows.len()))
    }

    /// Whether a file is read as CSV, and so cannot say its kind.
    pub fn is_csv(source: &Source) -> bool {
        csv::is_csv(source)
    }

    fn build(
        rows: &mut [TrainRow],
        railway: &Railway,
        start: Option<f64>,
        reader: &mut Reader<'_>,
    ) -> Option<Self> {
        let times = read_times(rows, start, reader);
        let first = times.iter().flatten().flatten().flatten().copied().reduce(f64::min)?;
        let start = start.unwrap_or(first - PREPARATION_S);
        let read = |(row, times): (_, &Vec<_>)| read_train(row, times, railway, start, reader);
        let trains: Vec<_> = rows.iter().zip(&times).filter_map(read).collect();
        if reader.has_errors() {
            return None;
        }
        let consists = railway.consists.iter().enumerate();
        let consist_of: BTreeMap<UnitId, usize> = consists
            .flat_map(|(index, consist)| consist.members.iter().map(move |member| (member.unit, index)))
            .collect();
        let mut duties = vec![Vec::new(); railway.consists.len()];
        for (index, train) in trains.iter().enumerate() {
            match consist_of.get(&train.unit) {
                Some(&consist) => duties[consist].push(index),
                None => reader.error(&rows[index].unit, "this unit stands nowhere"),
            }
        }
        let mut workings: Vec<_> =
            railway.consists.iter().map(|consist| standing(railway, consist)).collect();
        let parked = workings.iter().zip(&duties).filter(|(_, duty)| duty.is_empty());
        let parked = parked.flat_map(|(working, _)| working.start.iter().copied()).collect();
        let mut planner = Planner::new(&railway.layout, rows, &trains, parked);
        for ((working, duty), consist) in workings.iter_mut().zip(&mut duties).zip(&railway.consists) {
            duty.sort_by_key(|&train| trains[train].calls[0].departure);
            planner.plan(working, Body::new(consist, working.length), duty, reader);
        }
        if reader.has_errors() {
            return None;
        }
        let claims = planner.claims();
        workings.iter_mut().for_each(|working| working.claims = claims.clone());
        match running_order(&workings, &vec![0; workings.len()]) {
            Ok(order) => Some(Self { trains, workings, order }),
            Err(stuck) => {
                let involved = stuck.iter().filter_map(|id| {
                    let working = &workings[id.working];
                    Some(working.legs[working.moves.get(id.index).or(working.moves.last())?.leg()].train)
                });
                let involved: BTreeSet<_> = involved.collect();
                let numbers: Vec<_> =
                    involved.iter().map(|&train| trains[train].running_number.as_str()).collect();
                let why = format!(
                    "the timetable cannot be run: trains {} are in each other's way",
                    numbers.join(" and ")
                );
                let help = "give trains that meet or overtake different tracks, each long enough, and end a train where no other has to pass";
                reader.report(
                    rows[involved.first().copied().unwrap_or(0)].number.span(),
                    why,
                    Some(help.into()),
                );
                None
            }
        }
    }
}

fn read_train(
    row: &TrainRow,
    times: &[CallTimes],
    railway: &Railway,
    start: f64,
    reader: &mut Reader<'_>,
) -> Option<Train> {
    let mut calls = Vec::with_capacity(row.calls.len());
    for (index, (call, &[arrival, departure, passing])) in row.calls.iter().zip(times).enumerate() {
        let mut tick = |time: Option<f64>, text: Option<&Text>| {
            let after = time? - start;
            if after < 0.0 {
                return reader.fail(text?, "this is before the scenario's `start_time`");
            }
            Some(Tick::ZERO + Seconds::from_secs(after))
        };
        let (arrival, departure) = (
            tick(arrival, call.arrival.as_ref()),
            tick(departure.or(passing), call.departure.as_ref().or(call.passing.as_ref())),
        );
        let stops = call.arrival.is_some() || call.departure.is_some() || index + 1 == row.calls.len();
        let track = find("track", &call.track, &railway.layout.tracks, reader);
        calls.extend(track.map(|track| Call { track, stops, arrival, departure }));
    }
    let unit = find("unit", &row.unit, &railway.units, reader)?;
    Some(Train { running_number: row.number.get_ref().clone(), unit, calls })
}

/// A name as it is written, or else as the number that a spreadsheet took it for.
fn find<Id, T>(what: &str, name: &Text, table: &Table<Id, T>, reader: &mut Reader<'_>) -> Option<Id>
where
    Id: From<u32> + Into<u32>,
{
    let written = name.get_ref();
    let found = table.find(written).or_else(|| table.find(csv::without_decimals(written)));
    found.or_else(|| reader.unknown(what, name, table.names()))
}

fn standing(railway: &Railway, consist: &Consist) -> Working {
    let kinds = consist.members.iter().map(|member| &railway.units[member.unit].kind);
    Working {
        unit: consist.members[0].unit,
        length: kinds.clone().map(|kind| kind.length).sum(),
        max_speed: kinds.map(|kind| kind.max_speed).fold(Speed::INFINITY, Speed::min),
        start: claims::stand(&railway.layout, &consist.ways, std::iter::empty()),
        legs: Vec::new(),
        moves: Vec::new(),
        claims: Default::default(),
    }
}
