//! One unit's cabs, with the test in the place of the driver, the EVC and the world.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_dmi::Dmi;
use etcs_proto::cab_input::Action;
use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::*;
use etcs_railway::files::Source;
use etcs_railway::{Layout, Railway, Table, Unit, UnitId, UnitType};
use etcs_units::Tick;

pub(crate) const DRIVER: Address = Address::driver_seat(0);
const EVC: Address = Address::onboard(0);

pub(crate) struct Bench {
    dmi: Dmi,
    now: Tick,
    wake: Tick,
    state: EvcState,
    /// The driver's whole view.
    pub(crate) view: CabView,
    /// All that the cabs have sent since it was last cleared.
    pub(crate) sent: Vec<Envelope>,
}

impl Bench {
    /// The driver sits in cab A of a 160 km/h unit, with the desk closed.
    pub(crate) fn seated() -> Self {
        let layout = Source::new("station", include_str!("../../../library/layouts/station.toml"));
        let kind = Source::new("sprinter", include_str!("../../../library/trains/sprinter.toml"));
        let kind = Arc::new(UnitType::load(&kind).unwrap());
        let mut units = Table::default();
        for (name, engine) in [("4074", 1), ("4206", 2)] {
            units.add(name, Unit { name: name.into(), engine, kind: kind.clone() });
        }
        let railway = Railway { layout: Layout::load(&layout).unwrap(), units, consists: Vec::new() };
        let dmi = Dmi::new(Arc::new(railway), UnitId(0));
        let (state, view, sent) = Default::default();
        let mut bench = Self { dmi, now: Tick::ZERO, wake: Tick::ZERO, state, view, sent };
        bench.act(Action::Enter(Cab::A.into()));
        bench
    }

    /// The desk is open, and the EVC is in this mode in level 2.
    pub(crate) fn in_mode(mode: Mode) -> Self {
        let mut bench = Self::seated();
        bench.act(Action::ControlCurrent(true));
        bench.evc(|state| {
            state.set_open_desk(Cab::A);
            state.set_level(Level::Two);
            state.set_mode(mode);
        });
        bench.sent.clear();
        bench
    }

    /// Runs one tick as a runner would: the node is called only for mail or at its deadline.
    fn tick(&mut self, inbox: &[Envelope]) {
        let mut outbox = Outbox::new(Address::dmi(0));
        if !inbox.is_empty() || self.now >= self.wake {
            self.wake = self.dmi.step(self.now, inbox, &mut outbox);
            assert!(self.wake > self.now);
        }
        for mail in outbox.take() {
            match (&mail.payload, mail.to) {
                (Payload::CabView(update), DRIVER) => self.view.apply(update),
                (Payload::CabMotion(motion), DRIVER) => self.view.apply_motion(motion),
                _ => {}
            }
            self.sent.push(mail);
        }
        self.now = self.now.next();
    }

    pub(crate) fn mail(&mut self, from: Address, payload: impl Into<Payload>) {
        self.tick(&[Envelope::new(from, Address::dmi(0), payload)]);
    }

    pub(crate) fn silence(&mut self, ticks: u32) {
        (0..ticks).for_each(|_| self.tick(&[]));
    }

    /// Lets ticks pass in which the EVC has no news.
    pub(crate) fn wait(&mut self, ticks: u32) {
        self.silence(ticks - 1);
        self.mail(EVC, EvcDisplay::default());
    }

    /// The EVC changes its state, as soon as it could have answered.
    pub(crate) fn evc(&mut self, change: impl FnOnce(&mut EvcState)) {
        change(&mut self.state);
        self.silence(1);
        self.mail(EVC, EvcDisplay { state: Some(self.state.clone().into()), ..Default::default() });
    }

    pub(crate) fn enable(&mut self, change: impl FnOnce(&mut evc_state::Enabled)) {
        self.evc(|state| change(state.enabled.get_or_insert_default()));
    }

    pub(crate) fn speed(&mut self, speed: SpeedInfo) -> Gauge {
        self.mail(EVC, EvcDisplay { speed: Some(speed), ..Default::default() });
        self.view.gauge.unwrap()
    }

    pub(crate) fn plan(&mut self, planning: Planning) {
        self.mail(EVC, EvcDisplay { planning: Some(planning.into()), ..Default::default() });
    }

    pub(crate) fn act(&mut self, action: Action) {
        self.mail(DRIVER, CabInput { action: Some(action) });
    }

    /// Touches buttons, named with spaces between, and gives what that asks of the EVC.
    pub(crate) fn touch(&mut self, buttons: &str) -> Vec<Request> {
        self.sent.clear();
        for id in buttons.split(' ') {
            self.mail(EVC, EvcDisplay::default());
            self.act(Action::Touch(id.into()));
        }
        self.requests()
    }

    /// All that has been asked of the EVC since `sent` was cleared.
    pub(crate) fn requests(&self) -> Vec<Request> {
        let requests = self.sent.iter().filter_map(|mail| match (&mail.payload, mail.to) {
            (Payload::DriverRequest(request), EVC) => request.request.clone(),
            _ => None,
        });
        requests.collect()
    }

    /// Types digits into the selected field and accepts them.
    pub(crate) fn enter(&mut self, digits: &str) -> Vec<Request> {
        let keys: String = digits.chars().map(|digit| format!("key-{digit} ")).collect();
        self.touch(&format!("{keys}field-{}", self.selected().id))
    }

    pub(crate) fn screen(&self) -> &Screen {
        self.view.screen.as_ref().unwrap()
    }

    /// The id of the window in front, or nothing for the default window.
    pub(crate) fn window(&self) -> &str {
        self.screen().window.as_ref().map_or("", |window| &window.id)
    }

    pub(crate) fn title(&self) -> &str {
        self.screen().window.as_ref().map_or("", |window| &window.title)
    }

    pub(crate) fn shows_hourglass(&self) -> bool {
        self.screen().window.as_ref().is_some_and(|window| window.id == "main" && window.waiting)
    }

    pub(crate) fn selected(&self) -> &Field {
        self.screen().window.iter().flat_map(|window| &window.fields).find(|field| field.selected).unwrap()
    }

    pub(crate) fn echoes(&self) -> Vec<(&str, Colour)> {
        let echoes = self.screen().window.iter().flat_map(|window| &window.echoes);
        echoes.map(|echo| (echo.value.as_str(), echo.colour())).collect()
    }

    pub(crate) fn offers(&self, id: &str) -> bool {
        self.screen().buttons.iter().any(|button| button.id == id && button.enabled)
    }

    pub(crate) fn must_hold(&self, id: &str) -> bool {
        self.screen().buttons.iter().any(|button| button.id == id && button.delayed)
    }

    pub(crate) fn symbol(&self, area: &str) -> Option<(&str, Colour)> {
        let symbol = self.screen().symbols.iter().find(|symbol| symbol.area == area)?;
        Some((&symbol.name, symbol.colour()))
    }
}

pub(crate) fn select(selection: Selection) -> [Request; 1] {
    [Request::Select(selection.into())]
}

pub(crate) fn prompt(subject: prompt::Subject) -> Prompt {
    Prompt { subject: Some(subject) }
}
