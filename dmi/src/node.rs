//! The node: who sits in which cab, and which mail goes where.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::cab_input::Action;
use etcs_proto::call::Content;
use etcs_proto::{Cab, CabInput, CabPlace, CabView, Call, DriverRequest, Lamps, Payload, Role};
use etcs_railway::{Railway, UnitId};
use etcs_units::Tick;

use crate::cab::DrivingCab;
use crate::display::Display;

/// The characters of a free text that the radio carries.
const LONGEST_TEXT: usize = 200;

/// The two cabs of a unit.
pub struct Dmi {
    railway: Arc<Railway>,
    unit: UnitId,
    cabs: [DrivingCab; 2],
    /// One serves both cabs, because only one desk can be open.
    display: Display,
    lamps: Lamps,
}

impl Dmi {
    pub fn new(railway: Arc<Railway>, unit: UnitId) -> Self {
        let display = Display::new(railway.units[unit].kind.max_speed);
        Self { railway, unit, cabs: [Cab::A, Cab::B].map(DrivingCab::new), display, lamps: Lamps::default() }
    }

    fn read(&mut self, now: Tick, mail: &Envelope, outbox: &mut Outbox) {
        match (&mail.payload, mail.from) {
            (Payload::EvcDisplay(update), from) if from == Address::onboard(self.unit.0) => {
                self.display.hear(now, update);
            }
            (Payload::Sight(sight), Address::WORLD) => {
                if let Some(cab) = self.cabs.iter_mut().find(|cab| cab.end() == sight.cab()) {
                    cab.windscreen.see(sight);
                }
            }
            (Payload::Lamps(lamps), Address::WORLD) if *lamps != self.lamps => {
                self.lamps.clone_from(lamps);
                self.cabs.iter_mut().for_each(|cab| cab.lamps_changed = true);
            }
            (Payload::Call(call), Address::WORLD) => {
                // One driver answers for the unit: the one at its open desk, if there is one.
                let occupied = self.cabs.iter_mut().filter(|cab| cab.occupant().is_some());
                if let Some(cab) = occupied.min_by_key(|cab| !cab.desk().control_current) {
                    cab.calls.push(Call::clone(call));
                }
            }
            (Payload::CabInput(CabInput { action: Some(action) }), seat) if seat.role == Role::DriverSeat => {
                self.act(now, seat, action, outbox);
            }
            _ => {}
        }
    }

    fn act(&mut self, now: Tick, seat: Address, action: &Action, outbox: &mut Outbox) {
        let seated = self.cabs.iter().position(|cab| cab.occupant() == Some(seat));
        match (action, seated) {
            (Action::Enter(end), _) => {
                if let Ok(end) = Cab::try_from(*end) {
                    self.enter(seat, end, outbox);
                }
            }
            (_, None) => {}
            (Action::Touch(button), Some(index)) => {
                if self.display.open_desk() == self.cabs[index].end()
                    && let Some(request) = self.display.touch(now, button)
                {
                    outbox.send(Address::onboard(self.unit.0), DriverRequest { request: Some(request) });
                }
            }
            (Action::Call(call), Some(index)) => {
                if let Some(call) = self.spoken(now, call) {
                    outbox.send(Address::WORLD, call.clone());
                    self.cabs[index].calls.push(call);
                }
            }
            (Action::ControlCurrent(true), Some(index)) if self.cabs[1 - index].desk().control_current => {
                outbox.remark(format!("{} has the control current", self.name(self.cabs[1 - index].end())));
            }
            (control, Some(index)) => {
                self.cabs[index].operate(control, outbox);
                let open = self.cabs.iter().find(|cab| cab.desk().control_current);
                let powered = self.cabs.iter().all(|cab| !cab.desk().etcs_power_off);
                self.display.switch(now, open.map_or(Cab::None, DrivingCab::end), powered);
            }
        }
    }

    /// The call as it leaves the cab, unless it is nothing that a driver can say.
    fn spoken(&self, now: Tick, call: &Call) -> Option<Call> {
        let content = match call.content.as_ref()? {
            Content::Confirmed(_) => return None,
            Content::Text(text) => Content::Text(text.chars().take(LONGEST_TEXT).collect()),
            content => content.clone(),
        };
        let unit_name = self.railway.units[self.unit].name.clone();
        let (unit, tick, content) = (self.unit.0, now.0, Some(content));
        Some(Call { unit, unit_name, from_driver: true, tick, content, ..call.clone() })
    }

    fn enter(&mut self, seat: Address, end: Cab, outbox: &mut Outbox) {
        if self.cabs.iter().any(|cab| cab.end() == end && cab.occupant().is_some_and(|other| other != seat)) {
            return outbox.remark(format!("{} is taken, so {seat} cannot enter", self.name(end)));
        }
        for cab in self.cabs.iter_mut().filter(|cab| cab.end() != end && cab.occupant() == Some(seat)) {
            cab.seat(None, outbox);
        }
        if let Some(cab) = self.cabs.iter_mut().find(|cab| cab.end() == end) {
            cab.seat(Some(seat), outbox);
        }
    }

    fn name(&self, end: Cab) -> String {
        format!("cab {} of {}", end.letter(), self.railway.units[self.unit].name)
    }
}

impl Node for Dmi {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        for mail in inbox {
            self.read(now, mail, outbox);
        }
        self.display.advance(now);
        let changed = self.display.take_changes();
        for cab in &mut self.cabs {
            let Some(occupant) = cab.occupant() else { continue };
            let mut view = CabView::default();
            if cab.take_entered() {
                let unit_name = self.railway.units[self.unit].name.clone();
                view.place = Some(CabPlace { unit: self.unit.0, unit_name, cab: cab.end().into() });
            }
            cab.show(&mut view, &self.display, changed, &self.lamps, &self.railway);
            if view != CabView::default() {
                outbox.send(occupant, view);
            }
        }
        self.display.deadline(now)
    }
}
