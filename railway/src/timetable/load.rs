//! Puts a timetable's trains on a railway.

use std::collections::{BTreeMap, BTreeSet};

use etcs_units::{Seconds, Speed, Tick};

use super::file::{self, Text, TrainRow, read_time_of_day};
use super::paths::{self, Body, Path};
use super::{Call, Claim, Leg, Move, Timetable, Train, Working, claims, csv, running_order};
use crate::files::{Diagnostics, Reader, Source};
use crate::{Consist, Layout, Railway, UnitId};

/// Without a starting time, a run begins this long before the first time in its timetable.
const PREPARATION_S: u32 = 120;
/// Where the timetable gives no time, a train is taken to average this share of the line speed.
const PACE: f64 = 0.8;

impl Timetable {
    /// `start` is the time of day at which the run begins, in seconds.
    pub fn load(source: &Source, railway: &Railway, start: Option<u32>) -> Result<Self, Diagnostics> {
        let mut reader = Reader::new(source);
        let rows = file::read(source, &mut reader);
        let timetable = rows.and_then(|rows| Self::build(&rows, railway, start, &mut reader));
        reader.finish(timetable)
    }

    /// Checks what can be checked without a railway, and counts the trains.
    pub fn check(source: &Source) -> Result<usize, Diagnostics> {
        let mut reader = Reader::new(source);
        let rows = file::read(source, &mut reader);
        reader.finish(rows.map(|rows| rows.len()))
    }

    /// Whether a file is read as CSV, and so cannot say its kind.
    pub fn is_csv(source: &Source) -> bool {
        csv::is_csv(source)
    }

    fn build(
        rows: &[TrainRow],
        railway: &Railway,
        start: Option<u32>,
        reader: &mut Reader<'_>,
    ) -> Option<Self> {
        let times = rows.iter().flat_map(|row| &row.calls).flat_map(|call| call.times());
        let first = times.filter_map(|time| read_time_of_day(time, reader)).min()?;
        let start = start.map_or(f64::from(first) - f64::from(PREPARATION_S), f64::from);
        let trains: Vec<_> = rows.iter().filter_map(|row| read_train(row, railway, start, reader)).collect();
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
        let planner = Planner { layout: &railway.layout, rows, trains: &trains, parked };
        for ((working, duty), consist) in workings.iter_mut().zip(&mut duties).zip(&railway.consists) {
            duty.sort_by_key(|&train| trains[train].calls[0].departure);
            planner.plan(working, Body::new(consist, working.length), duty, reader);
        }
        if reader.has_errors() {
            return None;
        }
        match running_order(&workings, &vec![0; workings.len()]) {
            Ok(order) => Some(Self { trains, workings, order }),
            Err(stuck) => {
                let involved = stuck.iter().filter_map(|id| {
                    let working = &workings[id.working];
                    Some(working.legs[working.moves.get(id.index).or(working.moves.last())?.leg].train)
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

fn read_train(row: &TrainRow, railway: &Railway, start: f64, reader: &mut Reader<'_>) -> Option<Train> {
    let mut calls = Vec::new();
    for (index, call) in row.calls.iter().enumerate() {
        let mut tick = |text: Option<&Text>| {
            let after = f64::from(read_time_of_day(text?, reader)?) - start;
            if after < 0.0 {
                return reader.fail(text?, "this is before the scenario's `start_time`");
            }
            Some(Tick::ZERO + Seconds::from_secs(after))
        };
        let (arrival, departure) =
            (tick(call.arrival.as_ref()), tick(call.departure.as_ref().or(call.passing.as_ref())));
        let stops = call.arrival.is_some() || call.departure.is_some() || index + 1 == row.calls.len();
        let track = reader.find("track", &call.track, &railway.layout.tracks);
        calls.extend(track.map(|track| Call { track, stops, arrival, departure }));
    }
    let unit = reader.find("unit", &row.unit, &railway.units)?;
    Some(Train { running_number: row.number.get_ref().clone(), unit, calls })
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
    }
}

struct Planner<'a> {
    layout: &'a Layout,
    rows: &'a [TrainRow],
    trains: &'a [Train],
    /// What the units without trains hold.
    parked: BTreeSet<Claim>,
}

impl Planner<'_> {
    fn plan(
        &self,
        working: &mut Working,
        mut body: Body,
        duty: &[usize],
        reader: &mut Reader<'_>,
    ) -> Option<()> {
        working.unit = self.trains[*duty.first()?].unit;
        let mut free_from = None;
        for &index in duty {
            let (train, row) = (&self.trains[index], &self.rows[index]);
            if !body.ways.iter().any(|way| way.track == train.calls[0].track) {
                let here = &self.layout.tracks[body.ways.last()?.track].name;
                return reader.fail(
                    &row.calls[0].track,
                    format!("unit `{}` is on track `{here}` then", row.unit.get_ref()),
                );
            }
            if train.calls[0].departure < free_from {
                return reader.fail(
                    &row.number,
                    format!("unit `{}` is still working another train then", row.unit.get_ref()),
                );
            }
            free_from = train.calls.iter().filter_map(|call| call.departure.or(call.arrival)).max();
            let stops: Vec<_> = (0..train.calls.len()).filter(|&call| train.calls[call].stops).collect();
            for pair in stops.windows(2) {
                let path = self.path(&body, index, pair[0], pair[1], reader)?;
                self.add_leg(working, &mut body, &path, index, (pair[0], pair[1]));
            }
        }
        Some(())
    }

    fn path(
        &self,
        body: &Body,
        train: usize,
        from: usize,
        to: usize,
        reader: &mut Reader<'_>,
    ) -> Option<Path> {
        let (calls, rows) = (&self.trains[train].calls, &self.rows[train].calls);
        let via: Vec<_> = calls[from + 1..to].iter().map(|call| call.track).collect();
        let find = |avoided: &BTreeSet<Claim>| paths::find(self.layout, body, &via, calls[to].track, avoided);
        find(&self.parked).or_else(|| {
            let (here, there) = (rows[from].track.get_ref(), rows[to].track.get_ref());
            let over = if via.is_empty() { "" } else { ", over the tracks that the train is to pass" };
            let why = if !body.has_a_board(self.layout) {
                format!("on track `{here}` neither end of the train has a board ahead of it in its section")
            } else if find(&BTreeSet::new()).is_some() {
                format!(
                    "a unit without trains stands in every way from track `{here}` to track `{there}`{over}"
                )
            } else {
                format!("no routes lead from track `{here}` to a board on track `{there}`{over}")
            };
            let help = "a train can turn only where it stops, with a board ahead of its other end";
            reader.report(rows[to].track.span(), why, Some(help.into()));
            None
        })
    }

    fn add_leg(
        &self,
        working: &mut Working,
        body: &mut Body,
        path: &Path,
        train: usize,
        (from, to): (usize, usize),
    ) {
        let (layout, calls) = (self.layout, &self.trains[train].calls);
        if path.turns {
            *body = body.turned(layout);
        }
        let earliest = working.moves.last().map_or(Tick::ZERO, |last| last.due);
        let departure = calls[from].departure.or(calls[from].arrival).unwrap_or(earliest);
        let (first, mut passed) = (working.moves.len(), from + 1);
        for &(id, done) in &path.routes {
            let route = &layout.routes[id];
            body.run(layout, id);
            let behind = working.moves.iter().rev().map(|made| &layout.routes[made.route]);
            let stand = claims::stand(layout, &body.ways, std::iter::once(route).chain(behind));
            let passes = std::mem::replace(&mut passed, from + 1 + done)..passed;
            let (needs, takes, leg) =
                (claims::needs(layout, route), claims::takes(route), working.legs.len());
            working.moves.push(Move { route: id, leg, due: departure, passes, needs, takes, stand });
        }
        self.time(&mut working.moves[first..], working.max_speed, departure.max(earliest), &calls[..=to]);
        let (moves, board) =
            (first..working.moves.len(), layout.routes[working.moves[working.moves.len() - 1].route].to);
        working.legs.push(Leg { train, from, to, turns: path.turns, departure, moves, board });
    }

    /// Spreads a leg's moves between the times that the timetable gives.
    fn time(&self, moves: &mut [Move], max_speed: Speed, departure: Tick, calls: &[Call]) {
        let running = |made: &Move| {
            let route = &self.layout.routes[made.route];
            let line = route
                .ways
                .iter()
                .map(|way| self.layout.tracks[way.track].speed)
                .fold(Speed::ZERO, Speed::max);
            route.length / (line.min(max_speed) * PACE)
        };
        let passing = |made: &Move| calls[made.passes.clone()].iter().rev().find_map(|call| call.departure);
        let mut clock = departure;
        for part in moves.split_inclusive_mut(|made| passing(made).is_some()) {
            let total: Seconds = part.iter().map(running).sum();
            let end = part.last().and_then(passing).or(calls.last().and_then(|call| call.arrival));
            let scale = end.map_or(1.0, |end| (end - clock) / total);
            for made in part {
                made.due = clock;
                clock = clock + running(made) * scale;
            }
        }
    }
}
