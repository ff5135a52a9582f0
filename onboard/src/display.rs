//! What the DMI is told (4.7). Each part is sent when it changes.

mod planning;

use etcs_bus::{Address, Outbox};
use etcs_proto::Mode::*;
use etcs_proto::evc_state::Version;
use etcs_proto::prompt::Subject;
use etcs_proto::speed_info::{Monitoring, Status};
use etcs_proto::{AtoSupervision, EvcDisplay, EvcState, Planning, Prompt, RbcContact, SpeedInfo};
use etcs_supervision::{self as supervision, Supervision};
use etcs_units::{Distance, Seconds, Speed, Tick};

use crate::Evc;
use crate::modes::{Modes, OUT_OF_SERVICE, WITH_AUTHORITY};
use crate::texts::Cause;

/// The DMI takes a longer silence for a failure.
const HEARTBEAT: Seconds = Seconds::from_secs(1.0);
const WITH_PLANNING: Modes = Modes::of(&[Fs, Os]);
const WITH_CONDITIONS: Modes = WITH_AUTHORITY.and(&[Nl, Tr, Pt]);

/// What the DMI holds.
#[derive(Debug, Default)]
pub(crate) struct Display {
    speed: Option<SpeedInfo>,
    state: EvcState,
    planning: Planning,
    planning_is_stale: bool,
    heartbeat: Tick,
    must_repeat: bool,
    /// The edition of the limits that an ATO was last sent, if one listens.
    ato_edition: Option<u32>,
}

impl Display {
    /// The EVC or the DMI has restarted, so every part is sent.
    pub(crate) fn repeat(&mut self) {
        (self.must_repeat, self.speed) = (true, None);
    }

    pub(crate) fn connect_ato(&mut self) {
        self.ato_edition.get_or_insert(0);
        self.repeat();
    }

    pub(crate) fn replan(&mut self) {
        self.planning_is_stale = true;
    }
}

/// Copies a value if it differs, and notes that it did.
struct Changes(bool);

impl Changes {
    /// These texts are short or empty, for which a call of the C library's comparison costs far more than a loop.
    fn set_text(&mut self, shown: &mut String, text: &str) {
        if shown.len() != text.len() || shown.bytes().zip(text.bytes()).any(|(one, other)| one != other) {
            text.clone_into(shown);
            self.0 = true;
        }
    }

    fn set_contact(&mut self, shown: &mut Option<RbcContact>, contact: &Option<RbcContact>) {
        match (shown, contact) {
            (Some(shown), Some(RbcContact { rbc, phone_number })) => {
                self.set(&mut shown.rbc, rbc);
                self.set_text(&mut shown.phone_number, phone_number);
            }
            (shown, _) => self.set(shown, contact),
        }
    }

    #[inline]
    fn set_list<T: PartialEq + Copy>(&mut self, shown: &mut Vec<T>, items: impl Iterator<Item = T> + Clone) {
        if !items.clone().eq(shown.iter().copied()) {
            *shown = items.collect();
            self.0 = true;
        }
    }

    #[inline]
    fn set<T: PartialEq + Clone>(&mut self, shown: &mut T, value: &T) {
        if shown != value {
            shown.clone_from(value);
            self.0 = true;
        }
    }
}

impl Evc {
    pub(crate) fn show(&mut self, is_cruising: bool, outbox: &mut Outbox) {
        let alive = self.is_desk_open() && !OUT_OF_SERVICE.has(self.mode);
        let all = std::mem::take(&mut self.display.must_repeat);
        let state = (self.refresh_state(is_cruising) || all).then(|| Box::new(self.display.state.clone()));
        let has_new_limits = self.refresh_limits() || all;
        let planning =
            (self.refresh_announcements() || has_new_limits).then(|| Box::new(self.display.planning.clone()));
        // Nobody reads the speed at a closed desk.
        let speed = (alive || state.is_some()).then(|| self.speed_info());
        let speed = speed.filter(|&speed| self.display.speed.replace(speed) != Some(speed));
        let news = speed.is_some() || state.is_some() || planning.is_some();
        if news || (self.is_desk_open() && self.clock.is_due(self.display.heartbeat)) {
            if let Some(edition) = &mut self.display.ato_edition {
                *edition = edition.wrapping_add(has_new_limits.into());
                let supervision = AtoSupervision {
                    mode: self.mode.into(),
                    speed: self.display.speed,
                    brake_commanded: self.brakes.is_commanded(),
                    limits: has_new_limits.then(|| self.display.planning.clone()),
                    edition: *edition,
                };
                outbox.send(Address::ato(self.setup.unit), supervision);
            }
            outbox.send(self.dmi, EvcDisplay { speed, state, planning });
            if self.is_desk_open() {
                self.display.heartbeat = self.clock.after(HEARTBEAT);
            }
        }
    }

    fn speed_info(&self) -> SpeedInfo {
        let front = self.position.front().estimated;
        let mut info = SpeedInfo {
            speed_kmh: kmh(self.position.speed()),
            front_m: front.metres(),
            doubt_m: self.position.doubt().metres() as f32,
            targets_met: self.monitor.targets_met,
            ..SpeedInfo::default()
        };
        if let Some(supervision) = &self.monitor.supervision {
            self.add_supervision(&mut info, supervision, front);
        }
        match self.mode {
            Sn => {
                info.set_monitoring(Monitoring::Ceiling);
                info.set_status(self.atb_status());
                info.permitted_kmh = Some(kmh(self.atb_speed()));
            }
            Rv => {
                let left = self.track.reversing.distance_left(front).filter(|left| left.is_finite());
                info.target_distance_m = left.map(|left| left.max(Distance::ZERO).metres() as f32);
            }
            _ => {}
        }
        info
    }

    fn add_supervision(&self, info: &mut SpeedInfo, supervision: &Supervision, front: Distance) {
        info.set_monitoring(match supervision.monitoring {
            supervision::Monitoring::Ceiling => Monitoring::Ceiling,
            supervision::Monitoring::Target => Monitoring::Target,
            supervision::Monitoring::Release => Monitoring::Release,
        });
        info.set_status(match supervision.status {
            supervision::Status::Normal => Status::Normal,
            supervision::Status::Indication => Status::Indication,
            supervision::Status::Overspeed => Status::Overspeed,
            supervision::Status::Warning => Status::Warning,
            supervision::Status::Intervention => Status::Intervention,
        });
        info.release_kmh = supervision.release_speed.map(kmh);
        info.permitted_kmh = Some(kmh(supervision.permitted_speed));
        info.target_kmh = supervision.target.map(|target| kmh(target.speed));
        // There those two only colour the pointer (DMI table 8).
        if matches!(self.mode, Ls | Un) {
            return;
        }
        info.intervention_kmh = (self.mode == Fs).then(|| kmh(supervision.intervention_speed));
        info.target_distance_m = supervision.target.map(|target| target.distance.metres() as f32);
        info.time_to_indication_s = supervision.time_to_indication.map(|time| time.secs() as f32);
        let indication = supervision.indication_distance.filter(|_| WITH_PLANNING.has(self.mode));
        info.indication_point_m = indication.map(|distance| (front + distance).metres());
        info.indication_target_m = indication.and(supervision.indication_target).map(Distance::metres);
    }

    /// Brings the state up to date without allocating, and says whether it has changed.
    fn refresh_state(&mut self, is_cruising: bool) -> bool {
        debug_assert!(
            !is_cruising || !self.refresh_data(),
            "only the train's progress changes while it cruises"
        );
        (!is_cruising && self.refresh_data()) | self.refresh_progress()
    }

    /// The mode, the level, the connection, and the driver's data and choices.
    fn refresh_data(&mut self) -> bool {
        let (mission, enabled, waiting) = (&self.mission, self.enabled(), self.is_waiting());
        let limits = enabled.staff_responsible_limits.then(|| self.staff_responsible_limits());
        let version = self.operated_version();
        let version = Version { major: version.major.into(), minor: version.minor.into() };
        let (connection, reversing) = (self.radio.connection(&self.clock), self.may_reverse());
        let (radio, levels, is_past_start_up) = (&self.radio, &self.levels, self.mode != Sb);
        let has_session = radio.contact.as_ref().is_some_and(|contact| radio.session(contact.rbc).is_some());
        let calling = is_past_start_up && has_session && !radio.is_in_session();
        let unacknowledged = is_past_start_up && radio.awaits_train_data_acknowledgement();
        let invalid_level = Some(levels.current()).filter(|&level| level != levels.valid());

        let (shown, mut changes) = (&mut self.display.state, Changes(false));
        changes.set(&mut shown.mode, &self.mode.into());
        changes.set(&mut shown.level, &self.levels.valid().into());
        changes.set(&mut shown.invalid_level, &invalid_level.unwrap_or_default().into());
        changes.set_list(&mut shown.supported_levels, levels.supported().map(i32::from));
        changes.set(&mut shown.open_desk, &self.inputs.open_desk().into());
        changes.set(&mut shown.connection, &connection.into());
        changes.set(&mut shown.start_up, &mission.shown_step().into());
        changes.set(&mut shown.waiting, &waiting);
        changes.set(&mut shown.calling, &calling);
        changes.set(&mut shown.train_data_unacknowledged, &unacknowledged);
        changes.set(&mut shown.shows_refusal, &self.texts.shown_since(Cause::Refusal).is_some());
        changes.set(&mut shown.enabled, &Some(enabled));
        changes.set(&mut shown.announced_level, &self.levels.announced().unwrap_or_default().into());
        changes.set(&mut shown.reversing_permitted, &reversing);
        changes.set_text(&mut shown.driver_id, &mission.driver_id.value);
        changes.set_text(&mut shown.running_number, &mission.running_number.value);
        changes.set(&mut shown.running_number_valid, &mission.running_number.valid);
        changes.set(&mut shown.train_data, &Some(mission.train_data.value));
        changes.set(&mut shown.train_data_valid, &mission.train_data.valid);
        changes.set_contact(&mut shown.rbc_contact, radio.known_contact());
        changes.set(&mut shown.rbc_contact_invalid, &!radio.contact_valid);
        changes.set(&mut shown.staff_responsible_limits, &limits);
        changes.set(&mut shown.operated_version, &Some(version));
        changes.0
    }

    /// What comes and goes as the train runs.
    fn refresh_progress(&mut self) -> bool {
        let (front, track) = (self.position.front(), &self.track);
        let slippery =
            track.slippery_for_driver || track.slippery.iter().any(|it| it.contains(front.estimated));
        let asked = track.track_ahead_free.is_some_and(|request| request.contains(front.estimated));
        let crossing = WITH_AUTHORITY.has(self.mode) && track.crossings.iter().any(|it| it.indicated);
        let brake_release = self.awaits_brake_acknowledgement().then_some(Subject::BrakeRelease(true));
        let mode_prompt = self.mode_prompt.map(|prompt| Subject::Mode(prompt.mode.into()));
        let level_prompt = self.levels.prompt().map(|level| Subject::Level(level.into()));

        let (shown, mut changes) = (&mut self.display.state, Changes(false));
        changes.set(&mut shown.cab_limit, &self.cab_limit.map(|limit| limit.shown));
        changes.set(&mut shown.brake_commanded, &self.brakes.is_commanded());
        changes.set(&mut shown.override_active, &self.overriding.is_some());
        changes.set(&mut shown.track_ahead_free_asked, &asked);
        changes.set(&mut shown.slippery_rail, &slippery);
        changes.set(&mut shown.level_crossing_not_protected, &crossing);
        changes.set_list(&mut shown.covers, self.covers.set_codes(self.clock.now()));
        if !self.texts.ids().eq(shown.texts.iter().map(|text| text.id)) {
            changes.set(&mut shown.texts, &self.texts.messages());
        }
        let conditions = track.conditions.shown(front).filter(|_| WITH_CONDITIONS.has(self.mode));
        changes.set_list(&mut shown.conditions, conditions);
        let texts = self.texts.awaiting_acknowledgement().map(Subject::Text);
        let is_any_wanted = level_prompt.or(mode_prompt).or(brake_release).or(texts.clone().next()).is_some();
        if !is_any_wanted && shown.prompts.is_empty() {
            return changes.0;
        }
        let wanted = [level_prompt, mode_prompt, brake_release].into_iter().flatten().chain(texts);
        queue_prompts(&mut shown.prompts, wanted.map(|subject| Prompt { subject: Some(subject) }))
            || changes.0
    }
}

/// Keeps the prompts in the order in which they arose, and says whether they have changed.
fn queue_prompts(shown: &mut Vec<Prompt>, wanted: impl Iterator<Item = Prompt> + Clone) -> bool {
    let before = shown.len();
    shown.retain(|prompt| wanted.clone().any(|it| it == *prompt));
    let kept = shown.len();
    for prompt in wanted {
        if !shown.contains(&prompt) {
            shown.push(prompt);
        }
    }
    kept != before || shown.len() != kept
}

fn kmh(speed: Speed) -> f32 {
    speed.kmh() as f32
}
