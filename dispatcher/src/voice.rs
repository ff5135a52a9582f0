//! Calls between the dispatcher and the drivers, and the book of instructions.

use std::collections::BTreeMap;

use etcs_bus::{Address, Outbox};
use etcs_proto::call::Content;
use etcs_proto::console_view::Issued;
use etcs_proto::console_view::issued::State;
use etcs_proto::instruction::Kind;
use etcs_proto::{Call, ConsoleView, Instruction, TrackPosition};
use etcs_railway::{Layout, Railway, UnitId};
use etcs_units::{Distance, Tick};

use crate::orders::find;

/// A train that reports from no further than this beyond a road's edge has come over that road.
const JUST_OVER: Distance = Distance::from_metres(100.0);
const LONGEST_TEXT: usize = 500;
/// The highest speed that ETCS knows, SUBSET-026 7.5.1.160.
const TOP_SPEED_KMH: u32 = 600;

#[derive(Default)]
pub(crate) struct Voice {
    /// By number, from 1.
    book: Vec<Issued>,
    /// By unit: the instructions in force that only let it move off.
    to_move_off: BTreeMap<UnitId, Vec<u32>>,
}

impl Voice {
    pub(crate) fn say(
        &mut self,
        railway: &Railway,
        now: Tick,
        call: &Call,
        update: &mut ConsoleView,
        outbox: &mut Outbox,
    ) -> Result<UnitId, String> {
        let name = &call.unit_name;
        let unit = find("unit", name, &railway.units)?;
        let content = match &call.content {
            Some(Content::Text(text)) if text.trim().is_empty() || text.chars().count() > LONGEST_TEXT => {
                return Err(format!("a message has 1 to {LONGEST_TEXT} characters"));
            }
            Some(text @ Content::Text(_)) => text.clone(),
            Some(Content::Instruction(asked)) => {
                Content::Instruction(self.dictate(&railway.layout, name, asked, update)?)
            }
            Some(Content::Confirmed(number)) => {
                Content::Confirmed(self.confirm(unit, name, *number, update)?)
            }
            Some(Content::Report(_)) | None => {
                return Err("a call needs a text, an instruction or a confirmation".into());
            }
        };
        let call = Call {
            unit: unit.0,
            unit_name: name.clone(),
            tick: now.0,
            content: Some(content),
            ..Call::default()
        };
        update.calls.push(call.clone());
        outbox.send(Address::WORLD, call);
        Ok(unit)
    }

    /// The book goes on where it was, since a driver takes no number twice.
    pub(crate) fn recall(&mut self, railway: &Railway, shown: &ConsoleView, update: &mut ConsoleView) {
        let numbered =
            (1..).zip(&shown.instructions).take_while(|(number, issued)| issued.number() == *number);
        self.book = numbered.map(|(_, issued)| issued.clone()).collect();
        for issued in
            self.book.iter().filter(|issued| issued.state() == State::InForce && lets_move_off(issued))
        {
            if let Some(unit) = railway.units.find(&issued.unit) {
                self.to_move_off.entry(unit).or_default().push(issued.number());
            }
        }
        update.instructions.clone_from(&self.book);
    }

    pub(crate) fn note_movement(&mut self, unit: UnitId, update: &mut ConsoleView) {
        for number in self.to_move_off.remove(&unit).into_iter().flatten() {
            let issued = &mut self.book[number as usize - 1];
            if issued.state() == State::InForce {
                change(issued, State::CarriedOut, update);
            }
        }
    }

    /// Instruction 8 holds for one passage.
    pub(crate) fn note_place(
        &mut self,
        railway: &Railway,
        unit: UnitId,
        front: Option<TrackPosition>,
        update: &mut ConsoleView,
    ) {
        let layout = &railway.layout;
        let Some(front) = front.and_then(|front| layout.from_message(&front)) else { return };
        let roads = layout.level_crossings_on(front.way);
        for (id, _) in roads.filter(|&(_, edge)| (edge..=edge + JUST_OVER).contains(&front.along)) {
            let is_for_it = |it: &Instruction| {
                it.kind() == Kind::PassDefectiveCrossing && it.crossing == layout.level_crossings[id].name
            };
            let own = self
                .book
                .iter_mut()
                .filter(|it| it.state() == State::InForce && it.unit == railway.units[unit].name);
            for issued in own.filter(|issued| issued.instruction.as_ref().is_some_and(is_for_it)) {
                change(issued, State::CarriedOut, update);
            }
        }
    }

    pub(crate) fn hear(
        &mut self,
        railway: &Railway,
        now: Tick,
        call: &Call,
        update: &mut ConsoleView,
        outbox: &mut Outbox,
    ) {
        let Some(unit) = railway.units.checked(call.unit) else { return };
        let name = &railway.units[unit].name;
        update.calls.push(Call { unit_name: name.clone(), from_driver: true, tick: now.0, ..call.clone() });
        let Some(Content::Instruction(heard)) = &call.content else { return };
        let Ok(issued) = self.entry(name, heard.number) else { return };
        let is_right = issued.instruction.as_ref() == Some(heard);
        match issued.state() {
            State::Dictated | State::ReadBackWrong | State::ReadBackRight => {
                issued.read_back = Some(heard.clone());
                change(issued, if is_right { State::ReadBackRight } else { State::ReadBackWrong }, update);
            }
            // The driver has not heard the confirmation.
            State::InForce | State::CarriedOut if is_right => {
                let content = Some(Content::Confirmed(heard.number));
                let again =
                    Call { unit: unit.0, unit_name: name.clone(), tick: now.0, content, ..Call::default() };
                update.calls.push(again.clone());
                outbox.send(Address::WORLD, again);
            }
            _ => {}
        }
    }

    /// An instruction 5 that has not been revoked, with the name of its unit.
    pub(crate) fn spoken_restriction(&self, number: u32) -> Result<(&str, &Instruction), String> {
        let issued = self.book.iter().find(|it| it.number() == number && it.state() != State::Revoked);
        (issued.and_then(|issued| Some((issued.unit.as_str(), issued.instruction.as_ref()?))))
            .filter(|(_, instruction)| instruction.kind() == Kind::RunUnderRestrictions)
            .ok_or_else(|| format!("no instruction 5 with number {number} holds"))
    }

    fn entry(&mut self, unit: &str, number: u32) -> Result<&mut Issued, String> {
        let entry = (number as usize).checked_sub(1).and_then(|index| self.book.get_mut(index));
        entry
            .filter(|issued| issued.unit == unit)
            .ok_or_else(|| format!("{unit} has no instruction number {number}"))
    }

    fn dictate(
        &mut self,
        layout: &Layout,
        unit: &str,
        asked: &Instruction,
        update: &mut ConsoleView,
    ) -> Result<Instruction, String> {
        let mut number = asked.number;
        if number == 0 {
            check(layout, asked)?;
            if asked.kind() == Kind::Revocation {
                let revoked = self.entry(unit, asked.revokes)?;
                if matches!(revoked.state(), State::Revoked | State::CarriedOut) {
                    return Err(format!("instruction number {} no longer holds", asked.revokes));
                }
            }
            number = self.book.len() as u32 + 1;
            let instruction = Some(Instruction { number, ..asked.clone() });
            self.book.push(Issued { unit: unit.into(), instruction, ..Issued::default() });
        }
        let issued = self.entry(unit, number)?;
        if !matches!(issued.state(), State::Dictated | State::ReadBackWrong | State::ReadBackRight) {
            return Err(format!("instruction number {number} is past dictating"));
        }
        change(issued, State::Dictated, update);
        Ok(issued.instruction.clone().unwrap_or_default())
    }

    fn confirm(
        &mut self,
        id: UnitId,
        unit: &str,
        number: u32,
        update: &mut ConsoleView,
    ) -> Result<u32, String> {
        let issued = self.entry(unit, number)?;
        if issued.state() != State::ReadBackRight {
            return Err(format!("instruction number {number} has no right read-back to confirm"));
        }
        let revocation = issued.instruction.as_ref().filter(|it| it.kind() == Kind::Revocation);
        match revocation.map(|it| it.revokes) {
            Some(revoked) => {
                change(issued, State::CarriedOut, update);
                change(self.entry(unit, revoked)?, State::Revoked, update);
            }
            None => {
                change(issued, State::InForce, update);
                if lets_move_off(issued) {
                    self.to_move_off.entry(id).or_default().push(number);
                }
            }
        }
        Ok(number)
    }
}

fn lets_move_off(issued: &Issued) -> bool {
    let kind = issued.instruction.as_ref().map(Instruction::kind);
    matches!(kind, Some(Kind::PassEndOfAuthority | Kind::ProceedAfterTrip | Kind::StartInStaffResponsible))
}

fn change(issued: &mut Issued, state: State, update: &mut ConsoleView) {
    issued.set_state(state);
    update.instructions.push(issued.clone());
}

fn check(layout: &Layout, instruction: &Instruction) -> Result<(), String> {
    for board in [&instruction.from_board, &instruction.to_board].into_iter().filter(|name| !name.is_empty())
    {
        find("board", board, &layout.boards)?;
    }
    if instruction.speed_kmh.is_some_and(|speed| !(1..=TOP_SPEED_KMH).contains(&speed)) {
        return Err(format!("a speed is from 1 to {TOP_SPEED_KMH} km/h"));
    }
    let missing = match instruction.kind() {
        Kind::Unspecified => "its kind, from 1 to 9",
        Kind::RunUnderRestrictions if instruction.speed_kmh.is_none() => "a speed",
        Kind::PassDefectiveCrossing if instruction.crossing.trim().is_empty() => "the crossing's name",
        Kind::PassDefectiveCrossing => {
            return find("level crossing", &instruction.crossing, &layout.level_crossings).map(|_| ());
        }
        Kind::PowerSupplyRestrictions if instruction.power_percent > 100 => "a power from 0 to 100 %",
        _ => return Ok(()),
    };
    Err(format!("the instruction needs {missing}"))
}
