//! The node: which mail goes where, and what each occupant is sent.

mod occupant;

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::departure_lamps::Order;
use etcs_proto::fault::Cause;
use etcs_proto::fault::cab_failure::Part;
use etcs_proto::remedies::Remedy;
use etcs_proto::{AtoStatus, Cab, CabInput, CabMotion, CabPlace, CabView, Call, Lamps, Payload, Role, Sound};
use etcs_railway::{Railway, UnitId};
use etcs_units::Tick;

use crate::ato::AtoDesk;
use crate::cab::DrivingCab;
use crate::display::Display;
use crate::life::Life;
use crate::pad::FormPad;
use crate::sounds::Sounds;

/// The two cabs of a unit.
pub struct Dmi {
    railway: Arc<Railway>,
    unit: UnitId,
    cabs: [DrivingCab; 2],
    /// One serves both cabs, because only one desk can be open.
    display: Display,
    lamps: Lamps,
    /// The platform has a new signal for the driver.
    buzzes: bool,
    ato: AtoDesk,
    pad: FormPad,
    sounds: Sounds,
    /// By the id of their fault.
    failed: BTreeMap<u32, Part>,
    remedies: Vec<Remedy>,
    life: Life,
    /// Who was last refused a cab, and tries again and again.
    refused: Option<(Address, Cab)>,
}

impl Dmi {
    pub fn new(railway: Arc<Railway>, unit: UnitId) -> Self {
        let display = Display::new(railway.units[unit].kind.max_speed);
        let (lamps, sounds, failed, remedies) = Default::default();
        Self {
            railway,
            unit,
            cabs: [Cab::A, Cab::B].map(DrivingCab::new),
            display,
            lamps,
            buzzes: false,
            ato: AtoDesk::default(),
            pad: FormPad::default(),
            sounds,
            failed,
            remedies,
            life: Life::default(),
            refused: None,
        }
    }

    fn has_failed(&self, part: Part) -> bool {
        self.failed.values().any(|&failed| failed == part)
    }

    fn read(&mut self, now: Tick, mail: &Envelope, outbox: &mut Outbox) {
        match (&mail.payload, mail.from) {
            (Payload::EvcDisplay(update), from) if from == Address::onboard(self.unit.0) => {
                self.display.hear(now, update);
            }
            (Payload::AtoStatus(status), from) if from == Address::ato(self.unit.0) => {
                self.ato.hear(now, AtoStatus::clone(status));
            }
            (Payload::CabinAlarm(alarm), Address::WORLD) => self.ato.hear_cabin(now, alarm.raised),
            (Payload::Desk(desk), Address::WORLD) => {
                self.cabs.iter_mut().filter(|cab| cab.end() == desk.cab()).for_each(|cab| cab.restore(*desk));
                (self.life.awaits_desks, self.display.told_entry) = (false, None);
                self.follow_desks(now);
            }
            (Payload::CabInput(_), _) if self.life.awaits_desks => {}
            (Payload::Sight(sight), Address::WORLD) => {
                if let Some(cab) = self.cabs.iter_mut().find(|cab| cab.end() == sight.cab()) {
                    cab.windscreen.see(sight);
                }
            }
            (Payload::Lamps(lamps), Address::WORLD) => {
                let coupling_sound =
                    lamps.coupling_sound.filter(|_| self.remedies.contains(&Remedy::CouplingLamp));
                let lamps = Lamps { coupling_sound, ..lamps.clone() };
                if lamps != self.lamps {
                    self.buzzes |= signal_of(&lamps).is_some_and(|new| Some(new) != signal_of(&self.lamps));
                    self.lamps = lamps;
                    self.cabs.iter_mut().for_each(|cab| cab.lamps_changed = true);
                }
            }
            (Payload::Remedies(fitted), Address::LAB) => {
                self.remedies = fitted.remedies().collect();
                self.sounds.warns_of_slow_running = self.remedies.contains(&Remedy::SlowRunningSound);
                self.display.takes_cab_limit = self.remedies.contains(&Remedy::CabLimit);
                self.ato.has_emergency_button = self.remedies.contains(&Remedy::EmergencyStationStop);
                self.ato.checks_plan = self.remedies.contains(&Remedy::PlanCheck);
                self.display.fit_keys(self.remedies.contains(&Remedy::DmiKeys));
            }
            (Payload::Fault(fault), Address::LAB) => {
                self.failed.remove(&fault.id);
                if let (true, Some(Cause::CabFailure(failure))) = (fault.active, &fault.cause) {
                    self.failed.insert(fault.id, failure.part());
                }
            }
            (Payload::Call(call), Address::WORLD) => {
                // One driver answers for the unit: the one at its open desk, if there is one.
                let occupied = self.cabs.iter_mut().filter(|cab| cab.occupant().is_some());
                if let Some(cab) = occupied.min_by_key(|cab| !cab.desk().control_current) {
                    self.pad.note(call);
                    cab.calls.push(Call::clone(call));
                }
            }
            (Payload::CabInput(CabInput { action: Some(action) }), seat) if seat.role == Role::DriverSeat => {
                self.act(now, seat, action, outbox);
            }
            _ => {}
        }
    }

    fn follow_desks(&mut self, now: Tick) {
        let open = self.cabs.iter().find(|cab| cab.desk().control_current);
        let powered = self.cabs.iter().all(|cab| !cab.desk().etcs_power_off);
        self.display.switch(now, open.map_or(Cab::None, DrivingCab::end), powered);
    }
}

/// What the platform asks of the driver, if anything.
fn signal_of(lamps: &Lamps) -> Option<(Order, bool)> {
    let shown = lamps.departure.as_ref()?;
    Some((shown.order(), shown.emergency_stop || shown.door_pull))
        .filter(|signal| *signal != (Order::Wait, false))
}

impl Node for Dmi {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        self.life.begin(now, self.unit, outbox);
        for mail in inbox {
            self.read(now, mail, outbox);
        }
        self.display.advance(now);
        let (changed, is_silent) = (self.display.take_changes(), self.has_failed(Part::Sound));
        if changed.screen
            && let Some(news) = self.display.entry_news()
        {
            self.ask_evc(news, outbox);
        }
        self.ato.watch(now, self.display.limits(), Address::ato(self.unit.0), outbox);
        for cab in &mut self.cabs {
            let Some(occupant) = cab.occupant() else { continue };
            let mut view = CabView::default();
            if cab.take_entered() {
                let unit_name = self.railway.units[self.unit].name.clone();
                view.place = Some(CabPlace { unit: self.unit.0, unit_name, cab: cab.end().into() });
            }
            if cab.desk().control_current {
                let sounds = self.sounds.due(now, &self.display, cab.desk().lever);
                let buzzer = std::mem::take(&mut self.buzzes).then_some(Sound::News);
                let alarm = self.ato.take_sound().then_some(Sound::AtoAlarm);
                if !is_silent && (!sounds.is_empty() || buzzer.or(alarm).is_some()) {
                    view.sounds = sounds.into_iter().chain(buzzer).chain(alarm).map(i32::from).collect();
                }
                view.ato = self.ato.panel(now, self.display.limits(), view.place.is_some()).map(Box::new);
            }
            view.pad = self.pad.news(view.place.is_some());
            cab.show(&mut view, &self.display, changed, &self.lamps, &self.railway);
            if !view.is_only_motion() {
                outbox.send(occupant, view);
            } else if view.gauge.is_some() || view.approach.is_some() || view.planning_front_m.is_some() {
                let CabView { gauge, planning_front_m, approach, .. } = view;
                outbox.send(occupant, CabMotion { gauge, planning_front_m, approach });
            }
        }
        self.pad.mark_shown();
        let is_open = self.display.open_desk() != Cab::None;
        self.display.deadline(now).min(if is_open { self.life.give_sign(now, outbox) } else { Tick::NEVER })
    }

    fn prefetch(&self) {
        self.display.prefetch();
    }
}
