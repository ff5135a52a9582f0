//! What the driver may ask for (DMI 11.2), and what comes of it.

use etcs_proto::Mode::*;
use etcs_proto::driver_request::{Entry, Request, Selection, StaffResponsibleLimits};
use etcs_proto::evc_state::{Enabled, StartUp};
use etcs_proto::prompt::Subject;
use etcs_proto::{DriverRequest, Level, Mode, RbcContact};
use etcs_subset026::{RadioNumber, TrainNumber};
use etcs_units::{Distance, Speed};

use crate::Evc;
use crate::brakes::Reason;
use crate::modes::{Condition, IN_LEVEL_2, Modes, OUT_OF_SERVICE, RUNNING};
use crate::radio::Outgoing;
use crate::texts::Cause;

/// A.3.11
const DRIVER_ID_LENGTHS: std::ops::RangeInclusive<usize> = 1..=16;
const MOST_STAFF_RESPONSIBLE_KMH: u32 = 600;
const MOST_STAFF_RESPONSIBLE_M: u32 = 100_000;
/// NID_C and NID_RBC have 24 bits together.
const RBC_IDENTITIES: u32 = 1 << 24;

impl Evc {
    /// The hourglass.
    pub(crate) fn is_waiting(&self) -> bool {
        let radio = &self.radio;
        self.mission.awaits_rbc()
            || radio.awaits_shunting_answer()
            || (radio.requests.is_starting() && radio.is_in_session())
            || (self.mode == Sb && radio.awaits_train_data_acknowledgement())
    }

    /// DMI tables 33 to 37.
    pub(crate) fn enabled(&self) -> Enabled {
        let none = Enabled::default();
        match self.mission.shown_step() {
            _ if !self.is_desk_open() || OUT_OF_SERVICE.has(self.mode) || self.mission.awaits_rbc() => none,
            _ if self.mode == Sb && self.mission.has_yet_to_start() => none,
            StartUp::DriverId => Enabled { driver_id: true, running_number: true, ..self.enabled_settings() },
            StartUp::Level => Enabled { level: true, ..none },
            StartUp::RbcContact => Enabled { level: true, rbc_contact: true, radio_network: true, ..none },
            StartUp::None => self.enabled_after_start_up(),
        }
    }

    fn enabled_settings(&self) -> Enabled {
        let stands_by = self.mode == Sb && self.position.is_standstill();
        Enabled {
            settings: stands_by || RUNNING.and(&[Sh, Nl, Tr, Pt, Rv]).has(self.mode),
            set_cover: stands_by && self.covers.has_room(self.clock.now()),
            remove_cover: stands_by && self.covers.set_codes(self.clock.now()).next().is_some(),
            ..Enabled::default()
        }
    }

    /// DMI table 53, S3.
    pub(crate) fn staff_responsible_limits(&self) -> StaffResponsibleLimits {
        let left = self.staff_responsible.end.map(|end| end - self.position.front().estimated);
        let left_m = left.map_or(u32::MAX, |left| left.metres().round() as u32);
        StaffResponsibleLimits {
            speed_kmh: self.speed_in(Sr, self.staff_responsible.speed).kmh().round() as u32,
            distance_m: left_m.min(MOST_STAFF_RESPONSIBLE_M),
        }
    }

    fn enabled_after_start_up(&self) -> Enabled {
        let (mode, mission, standstill) = (self.mode, &self.mission, self.position.is_standstill());
        let (in_level_2, in_session) = (self.levels.current() == Level::Two, self.radio.is_in_session());
        let standing_in = |modes: Modes| standstill && modes.has(mode);
        let has_data = mission.train_data.valid && mission.running_number.valid;
        let recovered = mode == Pt
            && in_level_2
            && in_session
            && mission.trip_exit_recognised
            && self.emergency_stops.is_empty();
        let may_ask = !self.is_waiting();
        let may_start = match mode {
            Sb => standstill && has_data,
            Sr => in_level_2 && in_session,
            _ => standstill && recovered && mission.train_data.valid,
        };
        let may_override =
            RUNNING.and(&[Sh]).has(mode) || (has_data && (mode == Pt || (mode == Sb && in_level_2)));
        let may_shunt = match (mode, in_level_2) {
            (Pt, true) => standstill && recovered,
            _ => standing_in(RUNNING.and(&[Sb, Pt])) && (in_session || !in_level_2),
        };
        Enabled {
            start: may_ask && may_start,
            driver_id: standing_in(RUNNING.and(&[Sb, Sh, Nl]))
                || (self.national.driver_id_while_running && RUNNING.and(&[Sh, Nl]).has(mode)),
            train_data: standing_in(RUNNING.and(&[Sb])),
            level: standing_in(RUNNING.and(&[Sb, Nl])),
            running_number: standing_in(Modes::of(&[Sb])) || RUNNING.and(&[Nl]).has(mode),
            shunting: may_ask && may_shunt,
            exit_shunting: standstill && mode == Sh,
            non_leading: standing_in(IN_LEVEL_2.and(&[Sb, Sh])) && self.inputs.non_leading,
            maintain_shunting: mode == Sh && self.inputs.passive_shunting,
            rbc_contact: standing_in(IN_LEVEL_2.and(&[Sb, Nl, Pt])) && in_level_2,
            r#override: may_override && self.position.speed() <= self.national.override_selection_speed,
            adhesion: self.national.driver_may_change_adhesion
                && (RUNNING.has(mode) || (standstill && mode == Sb && mission.train_data.valid)),
            staff_responsible_limits: standstill && mode == Sr,
            train_integrity: standing_in(IN_LEVEL_2.and(&[Sb, Pt])) && mission.train_data.valid,
            radio_network: standing_in(RUNNING.and(&[Sb, Nl, Pt])),
            ..self.enabled_settings()
        }
    }

    /// A request that is not enabled, or whose value is out of range, is dropped.
    pub(crate) fn obey_driver(&mut self, request: &DriverRequest) {
        let Some(request) = request.request.as_ref().filter(|_| self.is_desk_open()) else { return };
        let enabled = self.enabled();
        match request {
            Request::Select(selection) => {
                self.select(Selection::try_from(*selection).unwrap_or_default(), enabled)
            }
            Request::Acknowledge(prompt) => prompt.subject.into_iter().for_each(|it| self.acknowledge(it)),
            Request::DriverId(id) if enabled.driver_id && DRIVER_ID_LENGTHS.contains(&id.chars().count()) => {
                self.enter_driver_id(id);
            }
            Request::Level(level) if enabled.level => match Level::try_from(*level) {
                Ok(level) if level != Level::Unspecified && self.levels.may_choose(level) => {
                    self.enter_level(level)
                }
                _ => {}
            },
            Request::RbcContact(contact) if enabled.rbc_contact && is_callable(contact) => {
                (self.radio.contact, self.radio.contact_valid) = (Some(contact.clone()), true);
                self.call_rbc();
            }
            Request::TrainData(data) if enabled.train_data && data.length_m > 0 && data.max_speed_kmh > 0 => {
                self.enter_train_data(*data);
            }
            Request::RunningNumber(number)
                if enabled.running_number && !number.is_empty() && TrainNumber::parse(number).is_some() =>
            {
                self.mission.running_number.enter(number.clone());
                self.radio.send_running_number();
            }
            Request::StaffResponsibleLimits(limits)
                if enabled.staff_responsible_limits
                    && limits.speed_kmh <= MOST_STAFF_RESPONSIBLE_KMH
                    && limits.distance_m <= MOST_STAFF_RESPONSIBLE_M =>
            {
                self.staff_responsible.speed = Some(Speed::from_kmh(limits.speed_kmh.into()));
                self.limit_staff_responsible(Distance::from_metres(limits.distance_m.into()));
            }
            Request::Entering(entry) => self.protection.note_entry(match Entry::try_from(*entry) {
                // In Stand By the standstill is supervised anyway.
                Ok(Entry::TrainData) if enabled.train_data && self.mode != Sb => Some(Reason::TrainDataEntry),
                Ok(Entry::StaffResponsibleLimits) if enabled.staff_responsible_limits => {
                    Some(Reason::LimitsEntry)
                }
                _ => None,
            }),
            Request::CabLimit(entry) => self.enter_cab_limit(*entry),
            Request::SetCover(code) if enabled.set_cover => self.covers.set(*code, self.clock.now()),
            Request::RemoveCover(code) if enabled.remove_cover => self.covers.remove(*code),
            _ => {}
        }
    }

    fn select(&mut self, selection: Selection, enabled: Enabled) {
        use Selection::{ExitShunting, MaintainShunting, NonLeading, Shunting, Start, WindowUnderMain};
        if matches!(
            selection,
            Start | Shunting | ExitShunting | NonLeading | MaintainShunting | WindowUnderMain
        ) {
            self.texts.end(Cause::Refusal, self.clock.now());
        }
        match selection {
            Selection::Start if enabled.start => self.select_start(),
            Selection::Shunting if enabled.shunting => self.select_shunting(),
            Selection::ExitShunting if enabled.exit_shunting => self.events.insert(Condition::ShuntingExited),
            Selection::NonLeading if enabled.non_leading => self.events.insert(Condition::NonLeadingSelected),
            Selection::MaintainShunting if enabled.maintain_shunting => self.shunting.maintained = true,
            Selection::Override if enabled.r#override => self.select_override(),
            Selection::ContactLastRbc if enabled.rbc_contact && self.radio.contact.is_some() => {
                self.call_rbc()
            }
            Selection::ShortNumber if enabled.rbc_contact => {
                self.radio.dial_short_number();
                self.call_rbc();
            }
            // 3.18.4.3.6
            Selection::RadioNetwork if enabled.radio_network => self.close_all_sessions(),
            Selection::TrainIntegrity if enabled.train_integrity => {
                self.radio.send_to_all(Outgoing::IntegrityConfirmed);
            }
            Selection::SlipperyRail | Selection::NonSlipperyRail if enabled.adhesion => {
                self.track.slippery_for_driver = selection == Selection::SlipperyRail;
                self.monitor.replan();
            }
            Selection::TrackAheadFree => {
                let front = self.position.front().estimated;
                if self.track.track_ahead_free.take_if(|request| request.contains(front)).is_some() {
                    self.radio.send(Outgoing::TrackAheadFree);
                }
            }
            _ => {}
        }
    }

    fn acknowledge(&mut self, subject: Subject) {
        match subject {
            Subject::Mode(mode) => self.acknowledge_mode(Mode::try_from(mode).unwrap_or_default()),
            Subject::Level(level) => self.acknowledge_level(Level::try_from(level).unwrap_or_default()),
            Subject::Text(id) => self.acknowledge_text(id),
            Subject::BrakeRelease(_) => self.acknowledge_brake(),
        }
    }
}

fn is_callable(contact: &RbcContact) -> bool {
    contact.rbc < RBC_IDENTITIES && RadioNumber::parse(&contact.phone_number).is_some()
}
