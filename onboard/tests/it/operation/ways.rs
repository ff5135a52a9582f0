//! The way into each mode, and the orders that the tests give there.

use etcs_bus::Address;
use etcs_proto::Mode::{self, *};
use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::prompt::Subject;
use etcs_proto::{BaliseRead, Cab, Level, Reverser};
use etcs_subset026::{
    self as language, LevelChoice, LevelTransition, PacketBody, ProfileMode, RbcContact, RbcId,
    RbcTransition, ReversingArea, ReversingSupervision, TextMessage, TrackBody, Validity,
};

use crate::bench::*;

/// Where the authority of [`Bench::in_mode`] ends.
pub(super) const END: f64 = 2000.0;

pub(super) fn level_code(level: Level) -> language::Level {
    match level {
        Level::Two => language::Level::Two,
        Level::Ntc => language::Level::Ntc(1),
        _ => language::Level::Zero,
    }
}

/// Immediate without a border. It is to be acknowledged in the last 100 m.
pub(super) fn level_order(level: Level, border: Option<f64>) -> PacketBody {
    PacketBody::LevelTransition(LevelTransition {
        location: border.map(m),
        levels: vec![LevelChoice { level: level_code(level), acknowledgement_length: m(100.0) }],
        ..Default::default()
    })
}

pub(super) fn level_prompt(level: Level) -> Subject {
    Subject::Level(level.into())
}

pub(super) fn handover(to: RbcId, border: f64) -> PacketBody {
    let accepting = RbcContact { id: to, ..Default::default() };
    PacketBody::RbcTransition(RbcTransition { location: m(border), accepting, ..Default::default() })
}

pub(super) fn text(words: &str) -> PacketBody {
    PacketBody::PlainText(TextMessage { text: words.into(), ..Default::default() })
}

pub(super) fn track_ahead_free(start: f64, end: f64) -> TrackBody {
    let (scale, shift, direction) = (Default::default(), m(0.0), Validity::Both);
    TrackBody::TrackAheadFreeRequest { scale, shift, direction, start: m(start), end: m(end) }
}

pub(super) const EMERGENCY_STOP: TrackBody = TrackBody::UnconditionalEmergencyStop { id: 1 };

/// The mode profile for these stretches, of which those in other modes need none.
pub(super) fn profile(stretches: &[(Mode, f64, f64)]) -> Option<PacketBody> {
    let area = |&(mode, start, end)| match mode {
        Os => Some((ProfileMode::OnSight, start, end)),
        Ls => Some((ProfileMode::LimitedSupervision, start, end)),
        Sh => Some((ProfileMode::Shunting, start, end)),
        _ => None,
    };
    let areas: Vec<_> = stretches.iter().filter_map(area).collect();
    (!areas.is_empty()).then(|| mode_areas(&areas))
}

impl Bench {
    /// Standing at the start, and in session with the RBC if the EVC works at all.
    #[track_caller]
    pub(super) fn in_mode(mode: Mode) -> Self {
        let mut bench = match mode {
            Np | Sf | Is | Sl => Self::new(),
            Un => Self::with(|setup| setup.stored.level = Some(Level::Zero)).prepared(),
            Sn => Self::with(|setup| setup.stored.level = Some(Level::Ntc)).prepared(),
            Tr | Rv => Self::in_mode(Fs),
            Pt => Self::in_mode(Tr),
            Ps => Self::in_mode(Sh),
            _ => Self::new().prepared(),
        };
        if matches!(mode, Sl | Sh) {
            // The RBC is slow to end the session.
            bench.rbc.ignores = vec![136];
        }
        bench.go_into(mode);
        bench.wait(1.0);
        bench.rbc.ignores.clear();
        assert_eq!(bench.mode(), mode, "{:?}", bench.remarks);
        bench
    }

    fn go_into(&mut self, mode: Mode) {
        match mode {
            Np => self.wires(|inputs| inputs.power_off = true),
            Sf => self.wires(|inputs| inputs.safety_fault = true),
            Is => self.wires(|inputs| inputs.isolated = true),
            Sl => self.wires(|inputs| inputs.sleeping = true),
            Fs | Ls | Os => self.start_with(mode, END, []),
            Sr => self.start_in_staff_responsible(),
            Sh => self.ask_to_shunt([]),
            Ps => {
                self.maintain_shunting();
                self.close_desk();
            }
            Nl => self.select_non_leading(),
            Un | Sn => {
                self.select(Selection::Start);
                self.acknowledge_mode(mode);
                self.read_group(2, [session_order(RBC, true)]);
            }
            Tr => self.radio(EMERGENCY_STOP, []),
            Pt => {
                self.acknowledge_mode(Tr);
                self.wait(1.0);
                self.radio(TrackBody::EmergencyStopRevoked { id: 1 }, []);
            }
            Rv => self.begin_reversing(),
            _ => {}
        }
    }

    pub(super) fn start_with(&mut self, mode: Mode, end: f64, more: impl IntoIterator<Item = PacketBody>) {
        self.select(Selection::Start);
        self.authorise(authority(end), profile(&[(mode, 0.0, END)]).into_iter().chain(more));
        if mode != Fs {
            self.acknowledge_mode(mode);
        }
    }

    pub(super) fn allow_staff_responsible(&mut self, distance: f64, groups: Option<&[u16]>) {
        let list = groups.map(|ids| PacketBody::SrBalises(ids.iter().map(|&id| group(id)).collect()));
        self.radio(TrackBody::SrAuthorisation { scale: Default::default(), distance: m(distance) }, list);
    }

    pub(super) fn start_in_staff_responsible(&mut self) {
        self.select(Selection::Start);
        self.allow_staff_responsible(END, None);
        self.acknowledge_mode(Sr);
    }

    pub(super) fn ask_to_shunt(&mut self, granted_with: impl IntoIterator<Item = PacketBody>) {
        self.select(Selection::Shunting);
        self.radio(TrackBody::ShuntingAuthorised { request: self.rbc.last(130).timestamp }, granted_with);
    }

    pub(super) fn maintain_shunting(&mut self) {
        self.wires(|inputs| inputs.passive_shunting = true);
        self.select(Selection::MaintainShunting);
    }

    pub(super) fn select_non_leading(&mut self) {
        self.wires(|inputs| inputs.non_leading = true);
        self.select(Selection::NonLeading);
    }

    /// It may go back to 250 m short of the area's end, which lies at 200 m, at 30 km/h.
    pub(super) fn begin_reversing(&mut self) {
        let area = ReversingArea { start: m(0.0), end: m(200.0), ..Default::default() };
        let limits = ReversingSupervision { distance: m(250.0), speed: kmh(30.0), ..Default::default() };
        self.general([PacketBody::ReversingArea(area), PacketBody::ReversingSupervision(limits)]);
        self.set_reverser(Reverser::Backward);
        self.acknowledge_mode(Rv);
    }

    pub(super) fn enter_level(&mut self, level: Level) {
        self.request(Request::Level(level.into()));
    }

    /// Reads a group under antenna A, as a unit does that has all but stopped.
    pub(super) fn read_group(&mut self, id: u16, packets: impl IntoIterator<Item = PacketBody>) {
        let laid = self.unit.balises.len();
        self.unit.lay(0.0, id, packets);
        for (_, telegram) in self.unit.balises.split_off(laid) {
            let read = BaliseRead { telegram, distance_m: self.unit.at - START, antenna: Cab::A.into() };
            self.post(Address::WORLD, read);
        }
        self.tick();
    }

    #[track_caller]
    pub(super) fn drive_until_mode_changes(&mut self, kmh: f64) {
        let mode = self.mode();
        self.drive(kmh);
        self.until(|bench| bench.mode() != mode);
    }

    pub(super) fn offers(&self) -> etcs_proto::evc_state::Enabled {
        self.state.enabled.unwrap()
    }
}
