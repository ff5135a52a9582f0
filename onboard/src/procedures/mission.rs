//! Start and end of mission (5.4, 5.5), and starting again after a trip (5.11).

use etcs_proto::Mode::{self, *};
use etcs_proto::evc_state::StartUp;
use etcs_proto::{Level, TrainData};
use etcs_units::Distance;

use super::train_data;
use crate::modes::{Modes, OUT_OF_SERVICE, RUNNING, WITH_AUTHORITY};
use crate::radio::{Outgoing, Purpose};
use crate::texts::{self, Cause};
use crate::{Evc, EvcSetup};

/// 5.4.6.1
const ON_A_MISSION: Modes = RUNNING.and(&[Nl]);

/// A stored value, which may have to be confirmed before it counts (5.4.2).
#[derive(Debug, Default)]
pub(crate) struct Entered<T> {
    pub(crate) value: T,
    pub(crate) valid: bool,
}

impl<T> Entered<T> {
    pub(crate) fn enter(&mut self, value: T) {
        *self = Self { value, valid: true };
    }
}

/// The steps of 5.4.3.2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Step {
    /// Not in Stand By with an open desk.
    #[default]
    Idle,
    /// S0: the last session has yet to end.
    Clearing,
    /// S1
    DriverId,
    /// S2
    Level,
    /// S3
    RbcContact,
    /// A31
    Calling,
    /// D33: the RBC judges a position that is not valid.
    Confirming,
    /// S10 to S25
    Choice,
}

#[derive(Debug, Default)]
pub(crate) struct Mission {
    step: Step,
    under_way: bool,
    pub(crate) driver_id: Entered<String>,
    pub(crate) running_number: Entered<String>,
    pub(crate) train_data: Entered<TrainData>,
    pub(crate) trip_exit_recognised: bool,
}

impl Mission {
    pub(crate) fn new(setup: &EvcSetup) -> Self {
        let mut mission = Self::default();
        mission.propose_unit_data(setup);
        mission
    }

    pub(crate) fn propose_unit_data(&mut self, setup: &EvcSetup) {
        self.train_data.value = train_data::of_unit(setup);
    }

    pub(crate) fn is_under_way(&self) -> bool {
        self.under_way
    }

    /// The desk has been opened in this very tick.
    pub(crate) fn has_yet_to_start(&self) -> bool {
        self.step == Step::Idle
    }

    pub(crate) fn is_calling(&self) -> bool {
        self.step == Step::Calling
    }

    pub(crate) fn awaits_rbc(&self) -> bool {
        matches!(self.step, Step::Clearing | Step::Calling | Step::Confirming)
    }

    pub(crate) fn shown_step(&self) -> StartUp {
        match self.step {
            Step::DriverId => StartUp::DriverId,
            Step::Level => StartUp::Level,
            Step::RbcContact => StartUp::RbcContact,
            _ => StartUp::None,
        }
    }
}

impl Evc {
    /// Takes the steps that wait for something other than the driver.
    pub(crate) fn continue_start_up(&mut self) {
        if self.mode != Sb || !self.is_desk_open() {
            self.mission.step = Step::Idle;
            return;
        }
        if self.mission.step == Step::Idle {
            self.close_all_sessions();
            self.mission.step = Step::Clearing;
        }
        self.mission.step = match self.mission.step {
            Step::Clearing if self.radio.is_idle() => Step::DriverId,
            Step::Calling if self.radio.is_in_session() && !self.position.is_valid() => Step::Confirming,
            Step::Calling if self.radio.is_in_session() || self.radio.is_idle() => Step::Choice,
            Step::Confirming if !self.radio.is_in_session() => Step::Choice,
            step => step,
        };
    }

    /// The desk has been closed. During start of mission that undoes it (3.5.5.1 d, A.3.4.1.2 k).
    pub(crate) fn abandon_start_up(&mut self) {
        if std::mem::take(&mut self.mission.step) != Step::Idle {
            self.close_all_sessions();
            self.delete_on_entering(Sb);
            self.track.next_national_values = None;
            self.radio.requests.settle();
            self.mode_prompt = None;
        }
    }

    pub(crate) fn enter_driver_id(&mut self, id: &str) {
        self.mission.driver_id.enter(id.to_owned());
        if self.mission.step != Step::DriverId {
            return;
        }
        // D2 and D3
        if !self.position.is_valid() {
            self.levels.doubt();
        }
        match self.levels.valid() {
            Level::Unspecified => self.mission.step = Step::Level,
            Level::Two if self.radio.contact_valid => self.call_rbc(),
            Level::Two => self.mission.step = Step::RbcContact,
            _ => self.mission.step = Step::Choice,
        }
    }

    pub(crate) fn enter_level(&mut self, level: Level) {
        self.switch_level(level, -Distance::INFINITY);
        if self.mode == Sb {
            // S2, also when the driver comes back to it (5.4.3.3, 5.4.5.3 e).
            self.radio.contact_valid = false;
            self.mission.step = if level == Level::Two { Step::RbcContact } else { Step::Choice };
        } else if level == Level::Two && self.radio.contact_valid && !self.radio.is_in_session() {
            // 5.10.3.15.2
            self.call_rbc();
        }
    }

    pub(crate) fn call_rbc(&mut self) {
        self.radio.contact_valid |= self.radio.is_in_session();
        if self.mode == Sb {
            // A session that is open has had its start of mission, and the RBC would not answer again.
            self.mission.step = if self.radio.is_in_session() { Step::Choice } else { Step::Calling };
        }
        self.open_session(if self.mode == Sb { Purpose::StartOfMission } else { Purpose::Running });
    }

    /// A35 or A24: the RBC confirms the position, or takes the train without one.
    pub(crate) fn settle_position(&mut self, confirmed: bool) {
        if self.mission.step == Step::Confirming {
            self.mission.step = Step::Choice;
            if confirmed {
                self.position.confirm();
            }
            self.position.forget_if_invalid();
        }
    }

    /// A39
    pub(crate) fn suffer_rejection(&mut self) {
        self.settle_position(false);
        self.close_all_sessions();
        self.tell(texts::TRAIN_REJECTED, Cause::Refusal);
    }

    /// S20 to S24, and 5.4.5.3 h) for level 2 without a session.
    pub(crate) fn select_start(&mut self) {
        match self.levels.current() {
            Level::Two if self.radio.is_in_session() => self.radio.requests.note_start(),
            Level::Two => self.propose(Sr),
            Level::Ntc => self.propose(Sn),
            _ => self.propose(Un),
        }
    }

    pub(crate) fn recognise_trip_exit(&mut self) {
        self.mission.trip_exit_recognised = true;
        self.radio.stop_repeating(Outgoing::PositionReport);
    }

    /// Starts or ends the mission on a change of mode, and tells the RBC.
    pub(crate) fn change_mission(&mut self, left: Mode) {
        let mode = self.mode;
        let ends = matches!(mode, Sb | Sh | Np) && std::mem::take(&mut self.mission.under_way);
        self.mission.under_way |= ON_A_MISSION.has(mode);
        self.mission.trip_exit_recognised = false;
        self.radio.stop_repeating(Outgoing::ShuntingRequest);
        if left == Pt {
            self.radio.stop_repeating(Outgoing::PositionReport);
        }
        if !WITH_AUTHORITY.has(mode) {
            self.radio.requests.settle();
        }
        if OUT_OF_SERVICE.has(mode) {
            return;
        }
        if left == Sb {
            self.position.forget_if_invalid();
        }
        if ends {
            return self.report_end_of_mission();
        }
        // 4.5.2
        if mode == Ps || (left, mode) == (Ps, Sh) {
            return;
        }
        self.report_position();
        // 3.5.3.4 g): the RBC that start of mission could not reach is called on, valid or not.
        if self.levels.valid() != Level::Two || !(self.radio.contact_valid || left == Sb) {
            return;
        }
        match (left, mode) {
            // A start of mission follows, which tells the RBC all there is to know.
            (_, Sb) if self.is_desk_open() => {}
            (Np, _) => {}
            // 3.5.3.4 c) and 4.4.6.1.10 b). Any mission has ended before (5.5.2.2.1.1).
            (_, Sb | Sl) => self.open_session(Purpose::ModeReport),
            // 5.6.2.2 S100 waits for the order to end the session, and 5.11.2.2 S120 for message 6.
            (_, Sh) => self.radio.send_until_answered(Outgoing::PositionReport, &self.clock),
            _ => {
                // 3.5.3.4 c)
                self.open_session(Purpose::Running);
                if mode == Pt {
                    self.radio.send_until_answered(Outgoing::PositionReport, &self.clock);
                }
            }
        }
    }
}
