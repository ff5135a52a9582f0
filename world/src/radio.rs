//! The radio network between EVCs and RBCs. Its times are assumptions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use etcs_bus::{Address, Chance, Outbox};
use etcs_proto::fault::{Cause, radio_trouble};
use etcs_proto::radio_frame::Kind;
use etcs_proto::{Fault, RadioFrame, Role};
use etcs_railway::{Railway, RbcId, UnitId};
use etcs_units::{Seconds, Tick};

use crate::interference::Interference;

/// From a call to its ringing at the RBC, in seconds.
const SET_UP_S: (f64, f64) = (2.0, 4.0);
/// Of any other frame, in seconds.
const DELAY_S: (f64, f64) = (0.4, 0.8);
/// How long the network keeps a connection over which nothing can pass.
const PATIENCE: Seconds = Seconds::from_secs(10.0);
/// How long a frame that goes out of order is held back.
const DETOUR: Seconds = Seconds::from_secs(4.0);
/// The safety layer gives up a connection after this many damaged frames in a row.
const MOST_DAMAGED: u32 = 3;

const UPLINK: usize = 0;
const DOWNLINK: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Closed,
    Calling,
    Open,
    /// One end has hung up, and the other has not heard it.
    Abandoned,
}

/// The way between one unit and one RBC.
#[derive(Debug)]
struct Link {
    rbc: RbcId,
    state: State,
    /// Up and down, in the order of their arrival. `None` is a frame that fails the safety layer's check.
    in_flight: [VecDeque<(Tick, Option<RadioFrame>)>; 2],
    /// Up and down: a frame does not arrive before the one that was sent before it.
    last_due: [Tick; 2],
    damaged: [u32; 2],
    drops_at: Tick,
}

impl Link {
    fn lose(&mut self, frame: &RadioFrame, now: Tick) {
        if frame.kind() == Kind::Disconnect {
            self.state = State::Abandoned;
            self.drops_at = self.drops_at.min(now + PATIENCE);
        }
    }

    /// Says whether the connection's state lets a frame set out, and changes that state as the frame does.
    fn admit(&mut self, kind: Kind, direction: usize) -> bool {
        self.state = match (kind, direction, self.state) {
            (Kind::Data, _, State::Open) => return true,
            (Kind::Connect, UPLINK, _) => {
                self.in_flight[DOWNLINK].clear();
                (self.last_due[DOWNLINK], self.damaged) = Default::default();
                State::Calling
            }
            (Kind::Connected, DOWNLINK, State::Calling) => State::Open,
            (Kind::Disconnect, _, State::Calling | State::Open) => State::Closed,
            _ => return false,
        };
        self.drops_at = Tick::NEVER;
        true
    }

    fn next_event(&self) -> Tick {
        self.in_flight.iter().filter_map(VecDeque::front).map(|&(due, _)| due).fold(self.drops_at, Tick::min)
    }
}

/// The radio of one unit.
#[derive(Debug)]
struct Mobile {
    /// Up and down.
    chance: [Chance; 2],
    lost: bool,
    interference: Interference,
    links: Vec<Link>,
}

#[derive(Debug)]
pub(crate) struct Radio {
    seed: u64,
    mobiles: Vec<Mobile>,
    by_engine: BTreeMap<u32, UnitId>,
    by_identity: BTreeMap<u32, RbcId>,
    /// When to attend to which mobile. Some may have become needless.
    alarms: BinaryHeap<Reverse<(Tick, UnitId)>>,
}

impl Radio {
    pub(crate) fn new(railway: &Railway, seed: u64) -> Self {
        let mobile = |name: &str| Mobile {
            chance: ["uplink", "downlink"].map(|direction| Chance::new(seed, &format!("{direction}/{name}"))),
            lost: false,
            interference: Interference::default(),
            links: Vec::new(),
        };
        Self {
            seed,
            mobiles: railway.units.values().map(|unit| mobile(&unit.name)).collect(),
            by_engine: railway.units.iter().map(|(id, unit)| (unit.engine, id)).collect(),
            by_identity: railway.layout.rbcs.iter().map(|(id, rbc)| (rbc.identity, id)).collect(),
            alarms: BinaryHeap::new(),
        }
    }

    /// Takes a frame from one of the two ends that it names.
    pub(crate) fn accept(&mut self, from: Address, frame: &RadioFrame, now: Tick) {
        let (Some(&unit), Some(&rbc)) = (self.by_engine.get(&frame.engine), self.by_identity.get(&frame.rbc))
        else {
            return;
        };
        let direction = match from.role {
            Role::Onboard if from.index == unit.0 => UPLINK,
            Role::Rbc if from.index == rbc.0 => DOWNLINK,
            _ => return,
        };
        let Ok(kind) = Kind::try_from(frame.kind) else { return };
        let Mobile { chance, lost, interference, links } = &mut self.mobiles[unit.index()];
        let place = links.iter().position(|link| link.rbc == rbc).unwrap_or_else(|| {
            links.push(Link {
                rbc,
                state: State::Closed,
                in_flight: Default::default(),
                last_due: Default::default(),
                damaged: Default::default(),
                drops_at: Tick::NEVER,
            });
            links.len() - 1
        });
        let link = &mut links[place];
        if *lost {
            if link.state != State::Closed {
                link.lose(frame, now);
            }
        } else if link.admit(kind, direction) {
            let (least, most) = if kind == Kind::Connect { SET_UP_S } else { DELAY_S };
            let fate = interference.fate(frame, direction == UPLINK, now);
            let travel = Seconds::from_secs(chance[direction].between(least, most)) + fate.delay;
            let mut due = (now + travel).max(link.last_due[direction]);
            if fate.overtaken {
                due = due + DETOUR;
            } else if !fate.lost {
                link.last_due[direction] = due;
            }
            let queue = &mut link.in_flight[direction];
            for _ in 0..if fate.lost { 0 } else { 1 + u8::from(fate.doubled) } {
                let place = queue.partition_point(|(other, _)| *other <= due);
                queue.insert(place, (due, (!fate.damaged).then(|| frame.clone())));
                self.alarms.push(Reverse((due, unit)));
            }
        }
    }

    pub(crate) fn suffer(&mut self, fault: &Fault, now: Tick) {
        for unit in (0..).take(self.mobiles.len()) {
            let mobile = &mut self.mobiles[unit as usize];
            mobile.interference.end(fault.id);
            let Some(Cause::RadioTrouble(trouble)) = fault.cause.as_ref().filter(|_| fault.active) else {
                continue;
            };
            if trouble.unit.is_some_and(|named| named != unit) {
                continue;
            }
            let chance = Chance::new(self.seed, &format!("interference/{}/{unit}/{}", fault.name, now.0));
            mobile.interference.start(fault.id, *trouble, chance, now);
            if trouble.kind() == radio_trouble::Kind::Drop {
                self.drop_connections(UnitId(unit), now);
            }
        }
    }

    pub(crate) fn drop_connections(&mut self, unit: UnitId, now: Tick) {
        for link in self.mobiles[unit.index()].links.iter_mut().filter(|link| link.state == State::Open) {
            link.drops_at = now;
            self.alarms.push(Reverse((now, unit)));
        }
    }

    pub(crate) fn reaches(&self, unit: UnitId) -> bool {
        !self.mobiles[unit.index()].lost
    }

    pub(crate) fn set_lost(&mut self, unit: UnitId, lost: bool, now: Tick) {
        let mobile = &mut self.mobiles[unit.index()];
        if std::mem::replace(&mut mobile.lost, lost) == lost {
            return;
        }
        for link in mobile.links.iter_mut().filter(|link| matches!(link.state, State::Calling | State::Open))
        {
            link.drops_at = if lost { now + PATIENCE } else { Tick::NEVER };
            if lost {
                self.alarms.push(Reverse((link.drops_at, unit)));
            }
        }
    }

    pub(crate) fn deliver(&mut self, railway: &Railway, now: Tick, outbox: &mut Outbox) {
        while let Some(&Reverse((due, unit))) = self.alarms.peek()
            && due <= now
        {
            self.alarms.pop();
            let mobile = &mut self.mobiles[unit.index()];
            for link in mobile.links.iter_mut().filter(|link| link.next_event() <= now) {
                let (receivers, dropping) =
                    ([Address::rbc(link.rbc.0), Address::onboard(unit.0)], link.drops_at);
                for direction in [UPLINK, DOWNLINK] {
                    while let Some((_, frame)) =
                        link.in_flight[direction].pop_front_if(|(due, _)| *due <= now)
                    {
                        match frame {
                            Some(frame) if mobile.lost => link.lose(&frame, now),
                            Some(frame) => {
                                link.damaged[direction] = 0;
                                outbox.send(receivers[direction], frame);
                            }
                            None => {
                                let (name, way) = (&railway.units[unit].name, ["from", "to"][direction]);
                                outbox.remark(format!(
                                    "the safety layer discards a damaged message {way} {name}"
                                ));
                                link.damaged[direction] += 1;
                                if link.damaged[direction] >= MOST_DAMAGED && link.state == State::Open {
                                    link.drops_at = now;
                                }
                            }
                        }
                    }
                }
                if link.drops_at <= now {
                    (link.state, link.drops_at) = (State::Closed, Tick::NEVER);
                    (link.in_flight, link.last_due) = Default::default();
                    let (engine, rbc) = (railway.units[unit].engine, railway.layout.rbcs[link.rbc].identity);
                    for end in receivers {
                        outbox
                            .send(end, RadioFrame { kind: Kind::Lost.into(), engine, rbc, data: Vec::new() });
                    }
                } else if link.drops_at < dropping {
                    self.alarms.push(Reverse((link.drops_at, unit)));
                }
            }
        }
    }

    pub(crate) fn next_event(&self) -> Tick {
        self.alarms.peek().map_or(Tick::NEVER, |&Reverse((due, _))| due)
    }
}
