//! The European Instructions in force, and what they allow and forbid (Regulation (EU) 2019/773, appendix C2).

use etcs_proto::instruction::Kind;
use etcs_proto::landmark::Kind::{LevelCrossing, MarkerBoard};
use etcs_proto::{Instruction, Mode};
use etcs_railway::Layout;
use etcs_units::{Distance, Speed, Tick};

use super::lookout::Lookout;
use super::pace::{Demand, ON_SIGHT, SHORT_OF_AUTHORITY};
use super::perception::Perception;

const WALKING_PACE: Speed = Speed::from_kmh(5.0);
/// How far beyond its near edge a road is taken to reach.
const ROAD: Distance = Distance::from_metres(15.0);
/// A train that stands this near a board stands at it.
pub(super) const AT_BOARD: Distance = Distance::from_metres(100.0);
/// One that is held further off than this has its end of authority short of the board.
pub(super) const HELD_BY_BOARD: Distance = Distance::from_metres(60.0);

/// Instruction 1, 2 or 7: leave to move without an authority.
pub(super) struct Permission {
    instruction: Instruction,
    pub(super) since: Tick,
    /// Its board has been passed or, where it names none, its end of authority overridden.
    used: bool,
}

/// Instruction 3, 5, 6 or 9.
struct Obligation {
    instruction: Instruction,
    /// The run at which it began.
    begun: Option<Distance>,
    /// The run at which the rear is clear of it.
    ends: Distance,
    /// The driver takes it for a restriction that the display shows, and follows only that.
    is_mistaken: bool,
}

/// Instruction 8.
struct Passage {
    instruction: Instruction,
    has_stopped: bool,
    /// The run at which the road was last seen to begin, once the train has stopped for it.
    road: Distance,
}

#[derive(Default)]
pub(super) struct Orders {
    pub(super) permission: Option<Permission>,
    obligations: Vec<Obligation>,
    passages: Vec<Passage>,
    /// There has been a trip, and no permission since.
    pub(super) tripped: bool,
    /// The board for which override was selected, until the train next stands without it.
    overridden: Option<String>,
    mode: Mode,
}

fn speed_of(instruction: &Instruction) -> Option<Speed> {
    instruction.speed_kmh.map(|kmh| Speed::from_kmh(kmh.into()))
}

impl Permission {
    fn is_for_a_board(&self) -> bool {
        self.used || !self.instruction.from_board.is_empty()
    }

    fn covers(&self, board: &str) -> bool {
        let Instruction { from_board, to_board, .. } = &self.instruction;
        let is_under_way = self.used || self.instruction.kind() != Kind::PassEndOfAuthority;
        (!self.used && board == from_board) || (is_under_way && !to_board.is_empty() && board != to_board)
    }
}

impl Orders {
    pub(super) fn take(
        &mut self,
        now: Tick,
        mut instruction: Instruction,
        cab: Perception<'_>,
        lookout: &Lookout,
    ) {
        match instruction.kind() {
            Kind::Revocation => {
                self.permission.take_if(|given| given.instruction.number == instruction.revokes);
                self.obligations.retain(|given| given.instruction.number != instruction.revokes);
                self.passages.retain(|given| given.instruction.number != instruction.revokes);
            }
            Kind::PassDefectiveCrossing => {
                self.passages.push(Passage { instruction, has_stopped: false, road: Distance::INFINITY })
            }
            kind @ (Kind::PassEndOfAuthority | Kind::ProceedAfterTrip | Kind::StartInStaffResponsible) => {
                if kind == Kind::PassEndOfAuthority && instruction.from_board.is_empty() {
                    instruction.from_board = cab.board_within(HELD_BY_BOARD).unwrap_or_default().to_owned();
                }
                self.tripped = false;
                self.permission = Some(Permission { instruction, since: now, used: false });
            }
            kind => {
                let from = instruction.from_board.as_str();
                let at_once =
                    kind == Kind::RemainAtStandstill || from.is_empty() || lookout.last_board() == Some(from);
                let begun = at_once.then_some(lookout.run);
                self.obligations.push(Obligation {
                    instruction,
                    begun,
                    ends: Distance::INFINITY,
                    is_mistaken: false,
                });
            }
        }
    }

    pub(super) fn pass_board(&mut self, board: &str, run: Distance, train_length: Distance) {
        if let Some(permission) = &mut self.permission {
            permission.used |= permission.instruction.from_board == board;
        }
        self.permission.take_if(|permission| permission.instruction.to_board == board);
        for Obligation { instruction, begun, ends, .. } in &mut self.obligations {
            let ends_here = match instruction.kind() {
                Kind::RemainAtStandstill => false,
                Kind::RunUnderRestrictions => instruction.to_board == board,
                _ => instruction.to_board == board || (instruction.to_board.is_empty() && begun.is_some()),
            };
            if ends_here {
                *ends = ends.min(run + train_length);
            } else if instruction.from_board == board {
                begun.get_or_insert(run);
            }
        }
    }

    /// Lets go of what has served its purpose.
    pub(super) fn review(&mut self, cab: Perception<'_>, run: Distance) {
        let (mode, overriding) = (cab.mode(), cab.is_overriding());
        let before = std::mem::replace(&mut self.mode, mode);
        if before != mode {
            if mode == Mode::Tr
                || (before != Mode::Unspecified && matches!(mode, Mode::Sb | Mode::Unspecified))
            {
                self.permission = None;
            }
            self.tripped =
                mode == Mode::Tr || (self.tripped && matches!(mode, Mode::Pt | Mode::Un | Mode::Sn));
        }
        if let Some(permission) = &mut self.permission {
            permission.used |= overriding && permission.instruction.from_board.is_empty();
            let is_spent = permission.used || permission.instruction.kind() != Kind::PassEndOfAuthority;
            self.permission.take_if(|_| is_spent && cab.has_authority());
        }
        if overriding {
            self.overridden = cab.board_within(AT_BOARD).map(str::to_owned).or(self.overridden.take());
        } else if cab.stands() {
            self.overridden = None;
        }
        self.obligations.retain(|obligation| run < obligation.ends);
        self.follow_passages(cab, run);
    }

    pub(super) fn follow_passages(&mut self, cab: Perception<'_>, run: Distance) {
        for Passage { instruction, has_stopped, road } in &mut self.passages {
            let Some(distance) = cab.distance_to(LevelCrossing, Some(&instruction.crossing)) else {
                continue;
            };
            *has_stopped |= cab.stands() && distance < AT_BOARD;
            if *has_stopped {
                *road = run + distance;
            }
        }
        self.passages.retain(|passage| run < passage.road + ROAD);
    }

    /// Each instruction's number, with its speed if that is all that it asks.
    pub(super) fn unknown_to_ato(&self) -> impl Iterator<Item = (u32, Option<Speed>)> {
        let obligations = self.obligations.iter().map(|it| &it.instruction);
        (obligations.chain(self.passages.iter().map(|it| &it.instruction)))
            .map(|it| (it.number, speed_of(it).filter(|_| it.kind() == Kind::RunUnderRestrictions)))
    }

    pub(super) fn cover_crossing(&self, name: &str) -> bool {
        self.passages.iter().any(|passage| passage.instruction.crossing == name)
    }

    /// Without an authority a board is passed with override, because its balises may stop the train.
    pub(super) fn may_pass(&self, board: &str) -> bool {
        self.overridden.as_deref() == Some(board)
            && self.permission.as_ref().is_some_and(|it| it.covers(board))
    }

    /// Whether a train that can go no further is to override.
    pub(super) fn allow_override(&self, cab: Perception<'_>) -> bool {
        self.permission.as_ref().is_some_and(|permission| {
            match cab.board_within(if permission.is_for_a_board() { AT_BOARD } else { HELD_BY_BOARD }) {
                Some(board) => permission.covers(board),
                None => !permission.used && permission.instruction.kind() == Kind::PassEndOfAuthority,
            }
        })
    }

    /// Each instruction 5, and whether it has begun.
    pub(super) fn spoken_restrictions(&self) -> impl Iterator<Item = (&Instruction, bool)> {
        let all = self.obligations.iter().map(|it| (&it.instruction, it.begun.is_some()));
        all.filter(|(it, _)| it.kind() == Kind::RunUnderRestrictions && it.speed_kmh.is_some())
    }

    pub(super) fn leave_to_the_display(&mut self, is_shown: impl Fn(Speed) -> bool) {
        for it in self.obligations.iter_mut().filter(|it| it.instruction.kind() == Kind::RunUnderRestrictions)
        {
            it.is_mistaken |= speed_of(&it.instruction).is_some_and(&is_shown);
        }
    }

    fn standstills(&self) -> impl Iterator<Item = &Instruction> {
        self.obligations.iter().map(|it| &it.instruction).filter(|it| it.kind() == Kind::RemainAtStandstill)
    }

    pub(super) fn demand_standstill(&self) -> bool {
        self.standstills().next().is_some()
    }

    pub(super) fn demand_end_of_mission(&self) -> bool {
        self.standstills().any(|instruction| instruction.end_mission)
    }

    pub(super) fn restrict(
        &self,
        demand: &mut Demand,
        cab: Perception<'_>,
        lookout: &mut Lookout,
        layout: &Layout,
    ) {
        let permitted = self.permission.as_ref().and_then(|permission| speed_of(&permission.instruction));
        if let Some(speed) = permitted.filter(|_| !cab.has_authority()) {
            demand.respect(speed, Distance::ZERO);
        }
        for Passage { instruction, has_stopped, .. } in &self.passages {
            if *has_stopped {
                demand.keep_under(speed_of(instruction).unwrap_or(WALKING_PACE).min(WALKING_PACE));
            } else if let Some(distance) =
                lookout.distance_to((LevelCrossing, Some(&instruction.crossing)), cab, layout)
            {
                demand.stop_in(distance - SHORT_OF_AUTHORITY);
            }
        }
        for Obligation { instruction, begun, .. } in self.obligations.iter().filter(|it| !it.is_mistaken) {
            let board = (MarkerBoard, Some(instruction.from_board.as_str()));
            let Some(distance) =
                begun.map(|_| Distance::ZERO).or_else(|| lookout.distance_to(board, cab, layout))
            else {
                continue;
            };
            let speed = speed_of(instruction).unwrap_or(Speed::INFINITY);
            demand.respect(speed, distance);
            match instruction.kind() {
                Kind::RunOnSight => demand.respect(ON_SIGHT, distance),
                Kind::RunUnderRestrictions if !speed.is_finite() => demand.respect(ON_SIGHT, distance),
                Kind::PowerSupplyRestrictions if begun.is_some() => {
                    demand.draw_at_most(f64::from(instruction.power_percent) / 100.0);
                }
                _ => {}
            }
        }
    }
}
