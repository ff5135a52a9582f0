//! Events on board a unit.

use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::prompt::Subject;
use etcs_proto::speed_info::Status;
use etcs_proto::{
    Cab, Desk, DriverRequest, EvcState, Lamps, Level, Mode, Prompt, SpeedInfo, TrainCommands, TrainReport,
};
use etcs_railway::Layout;

use super::Timeline;
use crate::event::Happening;

#[derive(Default)]
pub(super) struct UnitWatch<'a> {
    pub(super) name: &'a str,
    pub(super) modes: Vec<Mode>,
    state: EvcState,
    commands: TrainCommands,
    status: Status,
    live_cab: Cab,
    /// Released on the left and on the right of cab A, and not locked.
    doors: [bool; 3],
    /// The mode that the RBC knows, and whether it takes the train to stand.
    reported: (Mode, bool),
}

fn mode_of(prompt: &Prompt) -> Option<&'static str> {
    match prompt.subject? {
        Subject::Mode(mode) => Mode::try_from(mode).ok().map(Mode::abbreviation),
        _ => None,
    }
}

impl<'a> UnitWatch<'a> {
    pub(super) fn new(name: &'a str) -> Self {
        Self { name, ..Self::default() }
    }

    pub(super) fn note_state(&mut self, state: &EvcState, layout: &Layout, timeline: &mut Timeline) {
        if state.mode() != self.state.mode() {
            self.modes.push(state.mode());
            timeline.add(Happening::Mode, &[self.name, state.mode().abbreviation()]);
        }
        if state.level() != self.state.level() && state.level() != Level::Unspecified {
            timeline.add(Happening::Level, &[self.name, state.level().abbreviation()]);
        }
        for mode in
            state.prompts.iter().filter(|prompt| !self.state.prompts.contains(prompt)).filter_map(mode_of)
        {
            timeline.add(Happening::Prompted, &[self.name, mode]);
        }
        for text in state.texts.iter().filter(|text| !self.state.texts.contains(text)) {
            timeline.add(Happening::ShowsText, &[self.name, &text.text]);
        }
        if state.level_crossing_not_protected && !self.state.level_crossing_not_protected {
            timeline.add(Happening::ShowsUnprotected, &[self.name]);
        }
        if state.override_active && !self.state.override_active {
            timeline.add(Happening::Overrides, &[self.name]);
        }
        if let (Some(before), Some(now)) = (&self.state.rbc_contact, &state.rbc_contact)
            && before.rbc != now.rbc
            && let Some(rbc) = layout.rbcs.values().find(|rbc| rbc.identity == now.rbc)
        {
            timeline.add(Happening::HandedOver, &[self.name, &rbc.name]);
        }
        self.state.clone_from(state);
    }

    pub(super) fn note_speed(&mut self, speed: &SpeedInfo, timeline: &mut Timeline) {
        if std::mem::replace(&mut self.status, speed.status()) < Status::Warning
            && self.status == Status::Warning
        {
            *timeline.add(Happening::Warns, &[self.name]) = format!("at {:.0} km/h", speed.speed_kmh);
        }
    }

    pub(super) fn note_commands(&mut self, commands: TrainCommands, timeline: &mut Timeline) {
        let before = std::mem::replace(&mut self.commands, commands);
        let brakes = |commands: TrainCommands| commands.service_brake || commands.emergency_brake;
        let changes = [
            (commands.service_brake && !before.service_brake, Happening::ServiceBrake),
            (commands.emergency_brake && !before.emergency_brake, Happening::EmergencyBrake),
            (brakes(before) && !brakes(commands), Happening::BrakeRelease),
        ];
        for (_, happening) in changes.into_iter().filter(|(changed, _)| *changed) {
            timeline.add(happening, &[self.name]);
        }
    }

    pub(super) fn note_desk(&mut self, desk: &Desk, timeline: &mut Timeline) {
        if desk.control_current != (self.live_cab == desk.cab()) {
            let (happening, live) = if desk.control_current {
                (Happening::SwitchesOn, desk.cab())
            } else {
                (Happening::SwitchesOff, Cab::None)
            };
            *timeline.add(happening, &[self.name]) = format!("cab {}", desk.cab().letter());
            self.live_cab = live;
        }
    }

    pub(super) fn note_lamps(&mut self, lamps: &Lamps, timeline: &mut Timeline) {
        let doors = [lamps.doors_left, lamps.doors_right, lamps.doors_unlocked];
        let before = std::mem::replace(&mut self.doors, doors);
        let sides = if self.live_cab == Cab::B { ["right", "left"] } else { ["left", "right"] };
        for side in (0..2).filter(|&side| doors[side] && !before[side]) {
            *timeline.add(Happening::DoorsReleased, &[self.name]) = sides[side].into();
        }
        if before[2] && !lamps.doors_unlocked {
            timeline.add(Happening::DoorsClosed, &[self.name]);
        }
    }

    pub(super) fn note_request(&self, request: &DriverRequest, timeline: &mut Timeline) {
        let (happening, detail) = match &request.request {
            Some(Request::Acknowledge(prompt)) => {
                return mode_of(prompt)
                    .into_iter()
                    .for_each(|mode| timeline.add(Happening::Acknowledged, &[self.name, mode]).clear());
            }
            Some(Request::CabLimit(limit)) if limit.speed_kmh == 0 => {
                (Happening::CabLimitReleased, String::new())
            }
            Some(Request::CabLimit(limit)) => {
                let detail =
                    timeline.add(Happening::CabLimitEntered, &[self.name, &limit.speed_kmh.to_string()]);
                return *detail = format!("from {} m ahead", limit.ahead_m);
            }
            Some(Request::DriverId(id)) => (Happening::DriverIdEntered, id.clone()),
            Some(Request::TrainData(data)) => {
                (Happening::TrainDataEntered, format!("{} m, {} km/h", data.length_m, data.max_speed_kmh))
            }
            Some(Request::RunningNumber(number)) => (Happening::RunningNumberEntered, number.clone()),
            Some(Request::Select(selection)) if *selection == i32::from(Selection::Start) => {
                (Happening::StartSelected, String::new())
            }
            _ => return,
        };
        *timeline.add(happening, &[self.name]) = detail;
    }

    pub(super) fn note_report(&mut self, report: &TrainReport, timeline: &mut Timeline) {
        let (mode, stood) = std::mem::replace(&mut self.reported, (report.mode(), report.standstill));
        if report.mode() != mode && report.mode() != Mode::Unspecified {
            timeline.add(Happening::ReportsMode, &[self.name, report.mode().abbreviation()]);
        }
        if report.standstill && !stood {
            timeline.add(Happening::ReportsStandstill, &[self.name]);
        }
    }
}
