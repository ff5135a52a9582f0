//! Turns each consist's trains into legs and moves.

use std::collections::BTreeSet;
use std::sync::Arc;

use etcs_units::{Seconds, Speed, Tick};

use super::file::TrainRow;
use super::opposing::Opposing;
use super::paths::{self, Body, Path};
use super::{Call, Claim, Claims, Leg, Move, Train, Working, claims};
use crate::files::Reader;
use crate::{Layout, RouteId};

/// Where the timetable gives no time, a train is taken to average this share of the line speed.
const PACE: f64 = 0.8;

pub(super) struct Planner<'a> {
    layout: &'a Layout,
    /// For errors. A train's calls are dropped once it is planned, to make room for its moves.
    rows: &'a mut [TrainRow],
    trains: &'a [Train],
    /// What the units without trains hold.
    parked: BTreeSet<Claim>,
    /// Each route that is run over, with what is held at its end. The moves point into it.
    courses: Vec<(RouteId, Vec<Claim>)>,
    /// By route: its places among those.
    courses_over: Vec<Vec<u32>>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        layout: &'a Layout,
        rows: &'a mut [TrainRow],
        trains: &'a [Train],
        parked: BTreeSet<Claim>,
    ) -> Self {
        let courses_over = vec![Vec::new(); layout.routes.len()];
        Self { layout, rows, trains, parked, courses: Vec::new(), courses_over }
    }

    /// Those of all the moves that it has planned.
    pub(super) fn claims(self) -> Arc<[Claims]> {
        let layout = self.layout;
        let held = self.courses.iter().flat_map(|(route, stand)| {
            claims::takes(&layout.routes[*route]).into_iter().chain(stand.iter().copied())
        });
        let opposing = Opposing::new(layout, held);
        let claims = self.courses.into_iter().map(|(route, stand)| {
            let route = &layout.routes[route];
            let needs = claims::sorted(claims::needs(route).chain(opposing.beyond(layout, route)));
            Claims { needs, takes: claims::takes(route), stand }
        });
        claims.collect()
    }

    fn course(&mut self, route: RouteId, stand: Vec<Claim>) -> u32 {
        let known = &mut self.courses_over[route.index()];
        known.iter().copied().find(|&place| self.courses[place as usize].1 == stand).unwrap_or_else(|| {
            self.courses.push((route, stand));
            *known.push_mut(self.courses.len() as u32 - 1)
        })
    }

    pub(super) fn plan(
        &mut self,
        working: &mut Working,
        mut body: Body,
        duty: &[usize],
        reader: &mut Reader<'_>,
    ) -> Option<()> {
        working.unit = self.trains[*duty.first()?].unit;
        let mut free_from = None;
        for &index in duty {
            let (train, row): (&'a Train, _) = (&self.trains[index], &self.rows[index]);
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
            self.rows[index].calls = Vec::new();
        }
        working.moves.shrink_to_fit();
        working.legs.shrink_to_fit();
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
        &mut self,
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
        let first = working.moves.len();
        for &(id, done) in &path.routes {
            let route = &layout.routes[id];
            body.run(layout, id);
            let behind = working.moves.iter().rev().map(|made| &layout.routes[made.route]);
            let stand = claims::stand(layout, &body.ways, std::iter::once(route).chain(behind));
            let (leg, next_call) = (working.legs.len() as u32, (from + 1 + done) as u32);
            working.moves.push(Move {
                route: id,
                leg,
                due: departure,
                next_call,
                claims: self.course(id, stand),
            });
        }
        self.time(
            &mut working.moves[first..],
            working.max_speed,
            departure.max(earliest),
            &calls[..=to],
            from,
        );
        let (moves, board) =
            (first..working.moves.len(), layout.routes[working.moves[working.moves.len() - 1].route].to);
        working.legs.push(Leg { train, from, to, turns: path.turns, departure, moves, board });
    }

    /// Spreads a leg's moves between the times that the timetable gives.
    fn time(&self, moves: &mut [Move], max_speed: Speed, departure: Tick, calls: &[Call], from: usize) {
        let running = |made: &Move| {
            let route = &self.layout.routes[made.route];
            let line = route
                .ways
                .iter()
                .map(|way| self.layout.tracks[way.track].speed)
                .fold(Speed::ZERO, Speed::max);
            route.length / (line.min(max_speed) * PACE)
        };
        let (mut clock, mut next_call, mut rest) = (departure, from + 1, moves);
        while !rest.is_empty() {
            let timed = rest.iter().enumerate().find_map(|(index, made)| {
                let passed = &calls[std::mem::replace(&mut next_call, made.next_call())..made.next_call()];
                Some((index + 1, passed.iter().rev().find_map(|call| call.departure)?))
            });
            let part;
            (part, rest) = rest.split_at_mut(timed.map_or(rest.len(), |(count, _)| count));
            let total: Seconds = part.iter().map(running).sum();
            let end = timed.map(|(_, passing)| passing).or(calls.last().and_then(|call| call.arrival));
            let scale = end.map_or(1.0, |end| (end - clock) / total);
            for made in part {
                made.due = clock;
                clock = clock + running(made) * scale;
            }
        }
    }
}
