//! The driver: the desk, the DMI's requests, and the usual ways to a state.

use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::evc_state::StartUp;
use etcs_proto::prompt::Subject;
use etcs_proto::{Cab, DriverRequest, Mode, Prompt, Reverser};

use super::{Bench, DMI, authority};

pub(crate) fn mode_prompt(mode: Mode) -> Subject {
    Subject::Mode(mode.into())
}

impl Bench {
    pub(crate) fn request(&mut self, request: Request) {
        self.post(DMI, DriverRequest { request: Some(request) });
        self.tick();
    }

    pub(crate) fn select(&mut self, selection: Selection) {
        self.request(Request::Select(selection.into()));
    }

    pub(crate) fn prompts(&self) -> Vec<Subject> {
        self.state.prompts.iter().filter_map(|prompt| prompt.subject).collect()
    }

    #[track_caller]
    pub(crate) fn acknowledge(&mut self, subject: Subject) {
        assert!(
            self.prompts().contains(&subject),
            "{subject:?} is not asked: {:?} {:?}",
            self.modes,
            self.remarks
        );
        self.request(Request::Acknowledge(Prompt { subject: Some(subject) }));
    }

    #[track_caller]
    pub(crate) fn acknowledge_mode(&mut self, mode: Mode) {
        self.acknowledge(mode_prompt(mode));
    }

    pub(crate) fn open_desk(&mut self, cab: Cab) {
        self.wires(|inputs| {
            inputs.set_open_desk(cab);
            inputs.set_reverser(Reverser::Forward);
        });
    }

    pub(crate) fn close_desk(&mut self) {
        self.wires(|inputs| inputs.set_open_desk(Cab::None));
    }

    pub(crate) fn set_reverser(&mut self, reverser: Reverser) {
        self.wires(|inputs| inputs.set_reverser(reverser));
    }

    pub(crate) fn identify(&mut self, cab: Cab) {
        self.open_desk(cab);
        self.until(|bench| bench.state.start_up() == StartUp::DriverId);
        self.request(Request::DriverId("4711".into()));
    }

    pub(crate) fn enter_data(&mut self) {
        self.until(|bench| !bench.state.waiting);
        self.request(Request::TrainData(self.state.train_data.unwrap()));
        self.request(Request::RunningNumber("4074".into()));
        self.until(|bench| !bench.state.waiting);
    }

    /// In Stand By at cab A, with all data entered.
    pub(crate) fn prepared(mut self) -> Self {
        self.identify(Cab::A);
        self.enter_data();
        self
    }

    /// In Full Supervision, standing, with an authority to `end`.
    pub(crate) fn authorised(self, end: f64) -> Self {
        let mut bench = self.prepared();
        bench.select(Selection::Start);
        bench.authorise(authority(end), []);
        assert_eq!(bench.mode(), Mode::Fs, "{:?}", bench.remarks);
        bench
    }

    /// The driver aims at this speed along the line, whatever the DMI says.
    pub(crate) fn drive(&mut self, kmh: f64) {
        self.unit.wanted = kmh / 3.6;
    }

    #[track_caller]
    pub(crate) fn drive_to(&mut self, place: f64, kmh: f64) {
        self.drive(kmh);
        self.until(|bench| (place - bench.unit.at) * kmh <= 0.0);
    }

    /// Runs there slowly, in either direction, and stops just beyond.
    pub(crate) fn halt_at(&mut self, place: f64) {
        self.drive_to(place, 18.0_f64.copysign(place - self.unit.at));
        self.stop();
    }

    pub(crate) fn stop(&mut self) {
        self.drive(0.0);
        self.until(|bench| bench.unit.speed == 0.0);
    }
}
