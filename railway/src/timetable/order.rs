//! Finds an order in which all moves can be made one at a time.
//!
//! Moves are made in the order of their planned times. When consists come to wait for each other, the search notes
//! which moves led to that, takes back the latest, and never makes all of them in that order again.

use std::collections::{BTreeMap, BTreeSet};

use etcs_units::Tick;

use super::{ByClaim, MoveId, Working};

/// The search may make each move this often on average, before it gives up.
const TRIES: usize = 400;

/// The first move was made before the second.
type Precedence = (MoveId, MoveId);

/// The consist that another waits for, and the choices that brought that about.
type Wait = (usize, Vec<Precedence>);

/// Orders the moves that are left once each working has made as many as `made` says, and gives the working of each.
/// Where it finds no order, it gives the next moves of some workings that are in each other's way.
pub fn running_order(workings: &[Working], made: &[usize]) -> Result<Vec<u32>, Vec<MoveId>> {
    Search::new(workings, made).by_time().or_else(|stuck| Search::new(workings, made).by_legs().ok_or(stuck))
}

struct Search<'a> {
    workings: &'a [Working],
    first: &'a [usize],
    order: Vec<u32>,
    /// By working: the place in `order` of each move that it has made in this search.
    places: Vec<Vec<u32>>,
    holders: ByClaim<Vec<usize>>,
    /// Sets of precedences that lead to a deadlock, and those in which each move comes first.
    dead_ends: Vec<Vec<Precedence>>,
    dead_ends_of: BTreeMap<MoveId, Vec<usize>>,
}

impl<'a> Search<'a> {
    fn new(workings: &'a [Working], first: &'a [usize]) -> Self {
        let (order, holders, dead_ends, dead_ends_of) = Default::default();
        let places = vec![Vec::new(); workings.len()];
        let mut search = Self { workings, first, order, places, holders, dead_ends, dead_ends_of };
        (0..workings.len()).for_each(|working| search.hold(working, true));
        search
    }

    fn next(&self, working: usize) -> MoveId {
        MoveId { working, index: self.first[working] + self.places[working].len() }
    }

    fn due(&self, working: usize) -> Option<(Tick, usize)> {
        self.workings[working].moves.get(self.next(working).index).map(|next| (next.due, working))
    }

    fn place(&self, id: MoveId) -> Option<usize> {
        self.places[id.working].get(id.index - self.first[id.working]).map(|&place| place as usize)
    }

    fn hold(&mut self, working: usize, holds: bool) {
        for &claim in self.workings[working].stand(self.next(working).index) {
            let holders = self.holders.entry(claim);
            holders.retain(|&other| other != working);
            holders.extend(holds.then_some(working));
        }
    }

    fn advance(&mut self, working: usize) {
        self.hold(working, false);
        self.places[working].push(self.order.len() as u32);
        self.order.push(working as u32);
        self.hold(working, true);
    }

    fn take_back_to(&mut self, length: usize) {
        for working in self.order.split_off(length).into_iter().map(|working| working as usize) {
            self.hold(working, false);
            self.places[working].pop();
            self.hold(working, true);
        }
    }

    fn obstacle(&self, id: MoveId) -> Option<Wait> {
        let in_the_way = self.workings[id.working].claims(id.index).needs.iter().find_map(|claim| {
            let &other = self.holders.get(*claim)?.iter().find(|&&other| other != id.working)?;
            let mut made = (self.first[other]..self.next(other).index).rev();
            let came = made.find(|&index| !self.workings[other].stand(index).contains(claim));
            Some((other, came.map(|index| (MoveId { working: other, index }, id)).into_iter().collect()))
        });
        in_the_way.or_else(|| {
            self.dead_ends_of
                .get(&id)?
                .iter()
                .find_map(|&known| self.would_complete(id, &self.dead_ends[known]))
        })
    }

    fn would_complete(&self, id: MoveId, dead_end: &[Precedence]) -> Option<Wait> {
        let is_so = |&(before, after): &Precedence| {
            let before = if before == id { Some(self.order.len()) } else { self.place(before) };
            before.is_some_and(|before| self.place(after).is_none_or(|after| before < after))
        };
        let (_, awaited) =
            dead_end.iter().find(|(before, _)| *before == id).filter(|_| dead_end.iter().all(is_so))?;
        Some((awaited.working, dead_end.iter().copied().filter(|(before, _)| *before != id).collect()))
    }

    /// The workings that wait in a ring, or for one that has finished, now that this one waits too.
    fn deadlock(&self, working: usize, waits: &BTreeMap<usize, Wait>) -> Option<Vec<usize>> {
        let mut chain = vec![working];
        loop {
            let (waiting, &(awaited, _)) = waits.get_key_value(chain.last()?)?;
            if self.due(awaited).is_none() {
                return Some(vec![*waiting, awaited]);
            } else if let Some(start) = chain.iter().position(|&known| known == awaited) {
                return Some(chain.split_off(start));
            }
            chain.push(awaited);
        }
    }

    fn by_time(mut self) -> Result<Vec<u32>, Vec<MoveId>> {
        let all_due =
            |search: &Self| (0..search.workings.len()).filter_map(|working| search.due(working)).collect();
        let mut tries = TRIES * self.workings.iter().map(|working| working.moves.len()).sum::<usize>();
        let mut ready: BTreeSet<_> = all_due(&self);
        let (mut waits, mut waiting_for) = (BTreeMap::new(), BTreeMap::<usize, Vec<usize>>::new());
        while let Some((_, working)) = ready.pop_first() {
            tries = tries.saturating_sub(1);
            let Some(wait) = self.obstacle(self.next(working)) else {
                self.advance(working);
                for woken in waiting_for.remove(&working).into_iter().flatten().chain([working]) {
                    waits.remove(&woken);
                    ready.extend(self.due(woken));
                }
                continue;
            };
            waiting_for.entry(wait.0).or_default().push(working);
            waits.insert(working, wait);
            let Some(stuck) = self.deadlock(working, &waits) else { continue };
            let causes =
                stuck.iter().filter_map(|working| waits.get(working)).flat_map(|wait| wait.1.iter().copied());
            let causes: BTreeSet<Precedence> = causes.collect();
            let latest = causes.iter().filter_map(|&(before, _)| self.place(before)).max();
            let Some(latest) = latest.filter(|_| tries > 0) else {
                return Err(stuck.into_iter().map(|working| self.next(working)).collect());
            };
            for &(before, _) in &causes {
                self.dead_ends_of.entry(before).or_default().push(self.dead_ends.len());
            }
            self.dead_ends.push(causes.into_iter().collect());
            self.take_back_to(latest);
            (ready, waits, waiting_for) = (all_due(&self), BTreeMap::new(), BTreeMap::new());
        }
        Ok(self.order)
    }

    /// Whole legs in the order of their departures. It needs no search, so it never gives up on such a timetable.
    fn by_legs(mut self) -> Option<Vec<u32>> {
        let workings = self.workings.iter().enumerate();
        let mut legs: Vec<_> =
            workings.flat_map(|(working, all)| all.legs.iter().map(move |leg| (working, leg))).collect();
        legs.sort_by_key(|(_, leg)| (leg.departure, leg.train));
        for (working, leg) in legs {
            while self.next(working).index < leg.moves.end {
                if self.obstacle(self.next(working)).is_some() {
                    return None;
                }
                self.advance(working);
            }
        }
        Some(self.order)
    }
}
