//! Decides which train may have its next route, so that all can still finish.
//!
//! It keeps an order in which the remaining moves could be made one at a time, with every train at the end of the
//! moves granted to it. A move is granted only if it can be put first and leave such an order. The first move of the
//! order always can, so some train can always go on, whatever the delays.

use std::collections::VecDeque;
use std::sync::Arc;

use etcs_railway::timetable::{ByClaim, Claim, Claims, MoveId, Timetable, running_order};

/// A move's working and index, kept small because the queues hold every move of the day.
#[derive(Clone, Copy, PartialEq)]
struct Queued(u32, u32);

impl From<MoveId> for Queued {
    fn from(id: MoveId) -> Self {
        Self(id.working as u32, id.index as u32)
    }
}

impl From<Queued> for MoveId {
    fn from(Queued(working, index): Queued) -> Self {
        Self { working: working as usize, index: index as usize }
    }
}

/// Who has, or will have, to do with a claim.
#[derive(Default)]
struct Users {
    /// The workings that will stand on it when their granted moves are made.
    holders: Vec<usize>,
    /// The moves not yet granted that need it, by rank.
    queue: VecDeque<Queued>,
    /// Granted moves that are not yet made. Their routes may be lost and have to be set again.
    needed_by: Vec<MoveId>,
    taken_by: Vec<MoveId>,
}

impl Users {
    /// The move is nearly always among the first.
    fn dequeue(&mut self, id: MoveId) {
        if let Some(place) = self.queue.iter().position(|&queued| queued == id.into()) {
            self.queue.remove(place);
        }
    }
}

pub(super) struct Schedule {
    timetable: Arc<Timetable>,
    /// By working.
    granted: Vec<usize>,
    /// By working and move: its place in the order.
    ranks: Vec<Vec<i64>>,
    lowest_rank: i64,
    users: ByClaim<Users>,
    /// The workings that are in each other's way, if routes set by hand have left no order.
    pub(super) stuck: Vec<usize>,
}

impl Schedule {
    pub(super) fn new(timetable: Arc<Timetable>) -> Self {
        let workings = &timetable.workings;
        let mut schedule = Self {
            granted: vec![0; workings.len()],
            ranks: workings.iter().map(|working| vec![0; working.moves.len()]).collect(),
            lowest_rank: 0,
            users: ByClaim::default(),
            stuck: Vec::new(),
            timetable: timetable.clone(),
        };
        for (index, working) in workings.iter().enumerate() {
            for &claim in &working.start {
                schedule.users.entry(claim).holders.push(index);
            }
        }
        schedule.arrange(&timetable.order);
        schedule
    }

    pub(super) fn granted(&self, working: usize) -> usize {
        self.granted[working]
    }

    /// Grants a working's next move, or gives the working that it must wait for.
    /// `may_precede` says whether a move should go before another that the order has before it. Each comes with the
    /// number of moves granted to its working.
    pub(super) fn grant(
        &mut self,
        working: usize,
        may_precede: impl Fn((MoveId, usize), (MoveId, usize)) -> bool,
    ) -> Result<(), usize> {
        let next = self.claims(MoveId { working, index: self.granted[working] });
        self.rival(next, working).map_or(Ok(()), Err)?;
        let with_next = |id: MoveId| (id, self.granted[id.working]);
        let run =
            self.run_to_a_refuge(working, |own, other| may_precede(with_next(own), with_next(other)))?;
        self.put_first(&run);
        self.commit(working);
        Ok(())
    }

    /// Another working with a granted move, not yet made, that conflicts with this one.
    fn rival(&self, step: &Claims, working: usize) -> Option<usize> {
        let takers = self.users_of(&step.needs).flat_map(|users| &users.taken_by);
        let needers = self.users_of(&step.takes).flat_map(|users| &users.needed_by);
        takers.chain(needers).map(|other| other.working).find(|&other| other != working)
    }

    pub(super) fn is_granted_to_another(&self, id: MoveId) -> bool {
        let route = |id: MoveId| self.timetable.workings[id.working].moves[id.index].route;
        let mut takers = self.users_of(&self.claims(id).takes).flat_map(|users| &users.taken_by);
        takers.any(|&other| route(other) == route(id))
    }

    /// Takes a working's next move as granted, because its route was set by hand or the train has run into it.
    pub(super) fn concede(&mut self, working: usize) {
        let run = self.run_to_a_refuge(working, |_, _| true).ok().filter(|_| self.stuck.is_empty());
        if let Some(run) = run {
            self.put_first(&run);
            return self.commit(working);
        }
        self.commit(working);
        self.reorder();
    }

    /// Takes these many moves of each working as granted.
    pub(super) fn resume(&mut self, granted: &[usize]) {
        for (working, &moves) in granted.iter().enumerate() {
            (0..moves).for_each(|_| self.commit(working));
        }
        self.reorder();
    }

    pub(super) fn complete_all(&mut self, working: usize) {
        (0..self.granted[working]).for_each(|index| self.complete(MoveId { working, index }));
    }

    fn reorder(&mut self) {
        match running_order(&self.timetable.workings, &self.granted) {
            Ok(order) => {
                self.stuck.clear();
                self.arrange(&order);
            }
            Err(stuck) => self.stuck = stuck.iter().map(|id| id.working).collect(),
        }
    }

    /// The train has reached the last section of this move's route.
    pub(super) fn complete(&mut self, id: MoveId) {
        let made = self.timetable.workings[id.working].claims(id.index);
        for claim in made.needs.iter().chain(&made.takes) {
            let users = self.users.entry(*claim);
            users.needed_by.retain(|&other| other != id);
            users.taken_by.retain(|&other| other != id);
        }
    }

    fn claims(&self, id: MoveId) -> &Claims {
        self.timetable.workings[id.working].claims(id.index)
    }

    fn users_of<'a>(&'a self, claims: &'a [Claim]) -> impl Iterator<Item = &'a Users> {
        claims.iter().filter_map(|&claim| self.users.get(claim))
    }

    /// For each claim, the first move of another working that needs it before this move's turn.
    fn earlier<'a>(&'a self, claims: &'a [Claim], id: MoveId) -> impl Iterator<Item = MoveId> {
        let rank = self.ranks[id.working].get(id.index).copied().unwrap_or(i64::MAX);
        self.users_of(claims).filter_map(move |users| {
            let queue = users.queue.iter().map(|&other| MoveId::from(other));
            queue
                .take_while(|other| self.ranks[other.working][other.index] < rank)
                .find(|other| other.working != id.working)
        })
    }

    /// A working's next moves, up to the first place in its leg where it is in nobody's way until its turn comes.
    fn run_to_a_refuge(
        &self,
        working: usize,
        may_precede: impl Fn(MoveId, MoveId) -> bool,
    ) -> Result<Vec<MoveId>, usize> {
        let mut id = MoveId { working, index: self.granted[working] };
        let all = &self.timetable.workings[working];
        let end = all.legs[all.moves[id.index].leg()].moves.end;
        let mut run = Vec::new();
        loop {
            let step = self.claims(id);
            let mut holders = self.users_of(&step.needs).flat_map(|users| &users.holders).copied();
            let with_priority = || self.earlier(&step.takes, id).find(|&other| !may_precede(id, other));
            if let Some(other) =
                holders.find(|&other| other != working).or_else(|| Some(with_priority()?.working))
            {
                return Err(other);
            }
            run.push(id);
            id.index += 1;
            match self.earlier(&step.stand, id).next() {
                None => return Ok(run),
                Some(hindered) if id.index == end => return Err(hindered.working),
                Some(_) => {}
            }
        }
    }

    /// Takes a new order of all the moves that are not granted.
    fn arrange(&mut self, order: &[u32]) {
        self.users.values_mut().for_each(|users| users.queue.clear());
        self.lowest_rank = 0;
        let mut next = self.granted.clone();
        for (rank, working) in (0..).zip(order.iter().map(|&working| working as usize)) {
            let id = MoveId { working, index: next[working] };
            next[working] += 1;
            self.ranks[working][id.index] = rank;
            for &claim in &self.timetable.workings[working].claims(id.index).needs {
                self.users.entry(claim).queue.push_back(id.into());
            }
        }
    }

    fn put_first(&mut self, moves: &[MoveId]) {
        for &id in moves.iter().rev() {
            self.lowest_rank -= 1;
            self.ranks[id.working][id.index] = self.lowest_rank;
            for &claim in &self.timetable.workings[id.working].claims(id.index).needs {
                let users = self.users.entry(claim);
                users.dequeue(id);
                users.queue.push_front(id.into());
            }
        }
    }

    fn commit(&mut self, working: usize) {
        let id = MoveId { working, index: self.granted[working] };
        self.granted[working] += 1;
        let all = &self.timetable.workings[working];
        let step = all.claims(id.index);
        for &claim in all.stand(id.index) {
            self.users.entry(claim).holders.retain(|&other| other != working);
        }
        for &claim in &step.stand {
            self.users.entry(claim).holders.push(working);
        }
        for &claim in &step.takes {
            self.users.entry(claim).taken_by.push(id);
        }
        for &claim in &step.needs {
            let users = self.users.entry(claim);
            users.dequeue(id);
            users.needed_by.push(id);
        }
    }
}
