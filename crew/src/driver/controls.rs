//! The next switch or button: first what the situation calls for, then what the duty does.

use etcs_proto::cab_input::Action;
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::{Doors, Mode, Reverser};
use etcs_units::{Seconds, Tick};

use super::data_entry::{self, MissionData};
use super::perception::Perception;
use super::{DriverSeat, DriverStep};

/// After a trip, how long the driver tries Start before using override.
const NO_AUTHORITY_COMES: Seconds = Seconds::from_secs(30.0);
/// Between two requests for shunting.
const ASKING_AGAIN: Seconds = Seconds::from_secs(20.0);
/// A start of mission that hangs for this long is begun again, as is one that an instruction has not helped.
const HANGING: Seconds = Seconds::from_secs(150.0);

fn touch(button: &str) -> Action {
    Action::Touch(button.to_owned())
}

/// The next touch on the way to a button of a menu.
fn select(cab: Perception<'_>, menu: &str, button: &str) -> Option<Action> {
    let next = match cab.window() {
        Some(window) if window.id == menu => button,
        Some(_) => "close",
        None => menu,
    };
    cab.offers(next).then(|| touch(next))
}

fn set_reverser(cab: Perception<'_>, wanted: Reverser) -> Option<Action> {
    (cab.desk().reverser() != wanted).then(|| Action::Reverser(wanted.into()))
}

fn close_desk(cab: Perception<'_>) -> Option<Action> {
    let switch_off = cab.desk().control_current.then_some(Action::ControlCurrent(false));
    set_reverser(cab, Reverser::Neutral).or(switch_off).filter(|_| cab.stands())
}

impl DriverSeat {
    pub(super) fn next_action(&mut self, now: Tick) -> Option<Action> {
        if let Some(action) = self.slip().or_else(|| self.work_cab_limit()).or_else(|| self.work_doors()) {
            return Some(action);
        }
        if let Some(action) = self.answer_cabin_alarm(now).or_else(|| self.ato_button(now)) {
            return Some(action);
        }
        let cab = Perception(&self.view);
        let (desk, step) = (cab.desk(), self.seat.step());
        let restarts = cab.mode() == Mode::Pt && !matches!(step, Some(DriverStep::SetBack(_)));
        match &self.orders.permission {
            _ if desk.emergency_brake && cab.stands() && desk.lever <= 0.0 && step.is_some() => {
                Some(Action::EmergencyBrake(false))
            }
            _ if desk.connect => Some(Action::Connect(false)),
            _ if desk.uncouple => Some(Action::Uncouple(false)),
            _ if self.orders.demand_end_of_mission() => close_desk(cab),
            _ if self.restarts.must_call_rbc && cab.stands() && cab.mode() != Mode::Tr => self.call_rbc(),
            _ if self.orders.demand_standstill() => None,
            Some(permission) if restarts && now < permission.since + NO_AUTHORITY_COMES => {
                select(cab, "main", "start")
            }
            Some(_) if restarts => select(cab, "override", "eoa"),
            Some(_) if self.held && !cab.is_overriding() && self.orders.allow_override(cab) => {
                select(cab, "override", "eoa")
            }
            _ if cab.offers("track-ahead-free") && cab.sees_track_free() => Some(touch("track-ahead-free")),
            _ if self.hangs_back(now) => None,
            _ => self.work_at_duty(now),
        }
    }

    fn call_rbc(&mut self) -> Option<Action> {
        let cab = Perception(&self.view);
        if cab.offers("contact-last-rbc") {
            self.restarts.must_call_rbc = false;
            return Some(touch("contact-last-rbc"));
        }
        select(cab, "main", "rbc-contact")
    }

    fn slip(&mut self) -> Option<Action> {
        if self.seat.mind.slips(Omitted::SwitchOff) {
            return Some(Action::ControlCurrent(false));
        }
        let is_closing_up = self.seat.step() == Some(&DriverStep::Couple);
        let connects = is_closing_up && self.seat.mind.slips(Omitted::Connect);
        self.hands.has_connected_early |= connects;
        connects.then_some(Action::Connect(true))
    }

    /// A mission is also started again where it was ended with further to go.
    pub(super) fn is_starting_mission(&self) -> bool {
        let cab = Perception(&self.view);
        let is_ended = !cab.desk().control_current || cab.mode() == Mode::Sb;
        matches!(self.seat.step(), Some(DriverStep::StartMission { .. }))
            || (is_ended && self.mission.is_some() && self.direction().is_some())
    }

    fn work_at_duty(&mut self, now: Tick) -> Option<Action> {
        let cab = Perception(&self.view);
        let (desk, starting) = (cab.desk(), self.is_starting_mission());
        let in_menu = cab.window().is_none_or(|window| window.id == "main");
        match self.seat.step()? {
            DriverStep::ChangeCab(_) if self.seat.mind.omits(Omitted::SwitchOff) => None,
            DriverStep::SwitchOff | DriverStep::ChangeCab(_) => close_desk(cab),
            DriverStep::Connect => Some(Action::Connect(true)),
            DriverStep::Uncouple => Some(Action::Uncouple(true)),
            DriverStep::Isolate => cab.stands().then_some(Action::EtcsIsolated(true)),
            DriverStep::NonLeading if !desk.non_leading => Some(Action::NonLeading(true)),
            DriverStep::StartShunting | DriverStep::NonLeading if !desk.control_current => {
                Some(Action::ControlCurrent(true))
            }
            DriverStep::StartShunting | DriverStep::NonLeading if !in_menu => self.enter_data(),
            DriverStep::NonLeading => select(cab, "main", "non-leading"),
            DriverStep::StartShunting if cab.lacks_rbc() => select(cab, "main", "rbc-contact"),
            DriverStep::StartShunting => {
                let action = select(cab, "main", "shunting").filter(|_| now >= self.progress.next_request)?;
                if action == touch("shunting") {
                    self.progress.next_request = now + ASKING_AGAIN;
                }
                Some(action)
            }
            DriverStep::ExitShunting => select(cab, "main", "exit-shunting"),
            _ if starting && desk.non_leading => Some(Action::NonLeading(false)),
            _ if starting && !desk.control_current => Some(Action::ControlCurrent(true)),
            _ if starting && cab.mode() == Mode::Sb && (!cab.is_prompted() || cab.lacks_rbc()) => {
                let began = *self.entered.began.get_or_insert(now);
                let is_just_permitted =
                    self.orders.permission.as_ref().is_some_and(|it| now < it.since + HANGING / 2.0);
                if now < began + HANGING || is_just_permitted { self.enter_data() } else { close_desk(cab) }
            }
            _ if starting => self.enter_data(),
            _ => {
                let wanted = self.direction()?;
                let close = cab.offers("close").then(|| touch("close"));
                let doors = cab.has_doors_released().then_some(Action::Doors(Doors::Closed.into()));
                let limits =
                    (cab.hides_limits() && cab.offers("toggle-speeds")).then(|| touch("toggle-speeds"));
                doors.or(set_reverser(cab, wanted)).or(close).or(limits)
            }
        }
    }

    fn enter_data(&mut self) -> Option<Action> {
        let cab = Perception(&self.view);
        let (running_number, length) =
            self.mission.as_ref().map_or(("", None), |(number, length)| (number.as_str(), *length));
        let layout = &self.railway.layout;
        let locality = self.lookout.locality(cab, layout);
        let data = MissionData {
            driver_id: &self.driver_id,
            running_number,
            length: length.unwrap_or_else(|| self.believed_length()),
            locality: locality.map(|track| (track.level, layout.rbcs[track.rbc].identity)),
            needs_rbc: self.orders.permission.is_none(),
        };
        data_entry::next_touch(cab, &data, &mut self.entered).map(Action::Touch)
    }
}
