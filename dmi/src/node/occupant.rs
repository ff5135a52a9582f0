//! What a driver does in a cab: entering it, and working its desk, display and radio.

use etcs_bus::{Address, Outbox};
use etcs_proto::cab_input::Action;
use etcs_proto::call::{Content, Report};
use etcs_proto::driver_request::Request;
use etcs_proto::fault::cab_failure::Part;
use etcs_proto::remedies::Remedy;
use etcs_proto::{AtoButton, AtoRequest, Cab, CabView, Call, DriverRequest, Sound};
use etcs_units::Tick;

use super::Dmi;

/// The characters of a free text that the radio carries.
const LONGEST_TEXT: usize = 200;

impl Dmi {
    pub(super) fn act(&mut self, now: Tick, seat: Address, action: &Action, outbox: &mut Outbox) {
        let seated = self.cabs.iter().position(|cab| cab.occupant() == Some(seat));
        match (action, seated) {
            (Action::Enter(end), _) => {
                let leaves_live_cab = seated.is_some_and(|index| self.cabs[index].desk().control_current);
                if leaves_live_cab
                    && self.remedies.contains(&Remedy::LiveCabWarning)
                    && !self.has_failed(Part::Sound)
                {
                    outbox.send(
                        seat,
                        CabView { sounds: vec![Sound::CabLeftLive.into()], ..CabView::default() },
                    );
                }
                if let Ok(end) = Cab::try_from(*end) {
                    self.enter(seat, end, outbox);
                }
            }
            (_, None) => {}
            (Action::Lever(_), _) if self.has_failed(Part::Lever) => {}
            (Action::ControlCurrent(_), _) if self.has_failed(Part::ControlCurrentSwitch) => {}
            (Action::Touch(_), _) if self.has_failed(Part::TouchScreen) => {}
            (Action::Key(_), _) if !self.remedies.contains(&Remedy::DmiKeys) => {}
            (Action::Touch(button) | Action::Key(button), Some(index)) => {
                self.press(now, index, button, outbox)
            }
            // 8.5.1.6.
            (Action::Settings(true), Some(index)) => self.press(now, index, "settings", outbox),
            (Action::Call(call), Some(index)) => {
                if let Some(call) = self.spoken(now, call, index) {
                    outbox.send(Address::WORLD, call.clone());
                    self.pad.note(&call);
                    self.cabs[index].calls.push(call);
                }
            }
            (Action::CabLimit(entry), Some(index)) => {
                if self.display.takes_cab_limit && self.display.open_desk() == self.cabs[index].end() {
                    self.ask_evc(Request::CabLimit(*entry), outbox);
                }
            }
            (Action::Ato(button), Some(index)) if self.cabs[index].desk().control_current => {
                self.press_ato_button(now, seat, *button, outbox);
            }
            (Action::PutAway(number), _) => self.pad.put_away(*number),
            (Action::ControlCurrent(true), Some(index)) if self.cabs[1 - index].desk().control_current => {
                outbox.remark(format!("{} has the control current", self.name(self.cabs[1 - index].end())));
            }
            (control, Some(index)) => {
                self.cabs[index].operate(control, outbox);
                self.follow_desks(now);
            }
        }
    }

    fn press(&mut self, now: Tick, cab: usize, button: &str, outbox: &mut Outbox) {
        if self.display.open_desk() == self.cabs[cab].end()
            && let Some(request) = self.display.touch(now, button)
        {
            self.ask_evc(request, outbox);
        }
    }

    pub(super) fn ask_evc(&self, request: Request, outbox: &mut Outbox) {
        outbox.send(Address::onboard(self.unit.0), DriverRequest { request: Some(request) });
    }

    fn press_ato_button(&mut self, now: Tick, seat: Address, button: i32, outbox: &mut Outbox) {
        if button == i32::from(AtoButton::EmergencyStationStop) {
            if !self.ato.has_emergency_button {
                return;
            }
            let content = Some(Content::Report(Report::CabinEmergency.into()));
            self.act(now, seat, &Action::Call(Call { content, ..Call::default() }.into()), outbox);
        }
        if self.ato.is_fitted() {
            outbox.send(Address::ato(self.unit.0), AtoRequest { button, plan_rejected: false });
        }
    }

    /// The call as it leaves the cab, unless it is nothing that a driver can say.
    fn spoken(&self, now: Tick, call: &Call, cab: usize) -> Option<Call> {
        let content = match call.content.as_ref()? {
            Content::Confirmed(_) => return None,
            Content::Text(text) => Content::Text(text.chars().take(LONGEST_TEXT).collect()),
            content => content.clone(),
        };
        let unit_name = self.railway.units[self.unit].name.clone();
        let is_about_crossing = content == Content::Report(Report::AtLevelCrossing.into());
        let crossing =
            self.cabs[cab].windscreen.crossing_in_sight(&self.railway).filter(|_| is_about_crossing);
        let crossing = crossing.cloned().unwrap_or_default();
        let (unit, tick, content) = (self.unit.0, now.0, Some(content));
        let running_number = self.display.news().1.running_number.clone();
        Some(Call {
            unit,
            unit_name,
            from_driver: true,
            tick,
            content,
            running_number,
            crossing,
            ..call.clone()
        })
    }

    fn enter(&mut self, seat: Address, end: Cab, outbox: &mut Outbox) {
        if self.cabs.iter().any(|cab| cab.end() == end && cab.occupant().is_some_and(|other| other != seat)) {
            if self.refused.replace((seat, end)) != Some((seat, end)) {
                outbox.remark(format!("{} is taken, so {seat} cannot enter", self.name(end)));
            }
            return;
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
