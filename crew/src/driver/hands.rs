//! The simulated driver at work: when to look, to touch and to speak.

use etcs_bus::Outbox;
use etcs_proto::cab_input::Action;
use etcs_proto::call::{Content, Report};
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::remedies::Remedy;
use etcs_proto::{Call, Mode};
use etcs_units::{Seconds, Tick};

use super::orders::HELD_BY_BOARD;
use super::perception::Perception;
use super::radio::Concern;
use super::{DriverSeat, GLANCE};

/// From one touch or switch to the next. The display has answered by then.
const NEXT_ACTION: (f64, f64) = (0.6, 0.9);
/// From one look at the speed to the next.
const NEXT_LOOK: (f64, f64) = (0.3, 0.4);
/// Before reporting what will not pass by itself.
const A_MOMENT: Seconds = Seconds::from_secs(5.0);
/// Before reporting a wait for an authority.
const A_LONG_WAIT: Seconds = Seconds::from_secs(60.0);
/// A lever that stays this far on the power side of the wanted braking, for this long, is given up for the emergency brake.
const STUCK: (f64, Seconds) = (0.5, Seconds::from_secs(3.0));

/// When each thing is next done.
#[derive(Default)]
pub(super) struct Hands {
    acknowledge: Option<Tick>,
    action: Tick,
    pub(super) lever: Tick,
    stuck_since: Option<Tick>,
    /// Since the screen last changed.
    pub(super) touches_in_vain: u32,
    uses_keys: bool,
    pub(super) has_connected_early: bool,
    /// The other driver is to be told that this train is ready.
    pub(super) owes_signal: bool,
}

impl DriverSeat {
    /// Gives the tick in which there is next something to do.
    pub(super) fn work(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        self.recover(now);
        if self.seat.mind.omits(Omitted::PayAttention) {
            return now + GLANCE;
        }
        self.acknowledge(now, outbox);
        if now >= self.hands.lever {
            self.hands.lever = self.seat.after(now, NEXT_LOOK);
            let lever = self.choose_lever(now);
            let lever = self.lever_beside_ato(now, lever);
            self.move_lever(now, lever, outbox);
        }
        if now >= self.hands.action {
            self.hands.action = self.seat.after(now, NEXT_ACTION);
            self.speak(now, outbox);
            if let Some(action) = self.next_action(now) {
                self.press(action, outbox);
            } else if let Some(destination) = self.progress.destination
                && Perception(&self.view).stands()
                && !self.orders.demand_standstill()
            {
                self.walk(now, destination, outbox);
            }
        }
        self.hands.lever.min(self.hands.acknowledge.unwrap_or(Tick::NEVER))
    }

    fn move_lever(&mut self, now: Tick, wanted: f64, outbox: &mut Outbox) {
        let (desk, stands) = (Perception(&self.view).desk(), Perception(&self.view).stands());
        if wanted != desk.lever {
            // `min` and `max` may give zero either sign, by how they were compiled, and the digest would show it.
            self.operate(Action::Lever(wanted + 0.0), outbox);
        }
        let is_obstructed = super::restrictions::needs_emergency_brake(Perception(&self.view));
        if (self.crossings.needs_emergency_brake || is_obstructed) && !desk.emergency_brake {
            self.operate(Action::EmergencyBrake(true), outbox);
        }
        let since = self.hands.stuck_since.take().unwrap_or(now);
        if wanted < 0.0 && desk.lever >= wanted + STUCK.0 && !stands && !desk.emergency_brake {
            self.hands.stuck_since = Some(since);
            if now >= since + STUCK.1 {
                self.operate(Action::EmergencyBrake(true), outbox);
            }
        }
    }

    /// A driver whose touches do nothing turns to the keys, where there are any.
    fn press(&mut self, action: Action, outbox: &mut Outbox) {
        let Action::Touch(button) = action else { return self.operate(action, outbox) };
        self.hands.uses_keys |= self.hands.touches_in_vain >= 2 && self.seat.mind.has(Remedy::DmiKeys);
        self.hands.touches_in_vain = self.hands.touches_in_vain.saturating_add(1);
        self.operate(if self.hands.uses_keys { Action::Key(button) } else { Action::Touch(button) }, outbox);
    }

    fn acknowledge(&mut self, now: Tick, outbox: &mut Outbox) {
        let cab = Perception(&self.view);
        let lacks_permission = cab.is_offered(Mode::Sr) && self.orders.permission.is_none();
        if !cab.is_prompted() || lacks_permission || self.seat.mind.omits(Omitted::Acknowledge) {
            self.hands.acknowledge = None;
            return;
        }
        if self.hands.acknowledge.is_none() {
            let noticed = now + self.seat.mind.hesitation(Omitted::Acknowledge);
            self.hands.acknowledge = Some(self.seat.after(noticed, self.seat.times.acknowledging));
        } else if self.hands.acknowledge.take_if(|due| *due <= now).is_some() {
            self.press(Action::Touch("acknowledge".into()), outbox);
        }
    }

    fn speak(&mut self, now: Tick, outbox: &mut Outbox) {
        let is_in_place = Perception(&self.view).stands() && self.direction().is_none();
        if is_in_place && std::mem::take(&mut self.recovery.owes_standstill_call) {
            self.radio.errand = Some(Report::WillNotMove);
        }
        let signal = std::mem::take(&mut self.hands.owes_signal)
            .then_some(Content::Report(Report::ReadyToCouple.into()));
        let signal = signal.or_else(|| self.restrictions.to_say.pop_front());
        let Some(content) = signal.or_else(|| self.radio.speak(now, self.concern())) else { return };
        let board = Perception(&self.view)
            .board_within(HELD_BY_BOARD)
            .filter(|_| matches!(content, Content::Report(_)));
        let board = board.unwrap_or_default().to_owned();
        self.operate(Action::Call(Call { content: Some(content), board, ..Call::default() }.into()), outbox);
    }

    fn concern(&self) -> Option<Concern> {
        let cab = Perception(&self.view);
        Some(match cab.mode() {
            _ if !cab.stands() || self.orders.demand_standstill() => return None,
            _ if self.orders.tripped => (Report::Tripped, A_MOMENT),
            _ if cab.is_offered(Mode::Sr) => (Report::ReadyWithoutAuthority, A_MOMENT),
            Mode::Sb if self.is_starting_mission() && self.entered.has_tried() => {
                (Report::ReadyWithoutAuthority, A_LONG_WAIT)
            }
            _ if self.sees_wrong_route() => (Report::WrongRoute, A_MOMENT),
            _ if self.held => (Report::AtEndOfAuthority, A_LONG_WAIT),
            _ if self.crossings.hold_train() && self.direction().is_some() => (
                Report::AtLevelCrossing,
                if cab.shows("level-crossing") { A_MOMENT } else { A_LONG_WAIT / 2.0 },
            ),
            _ if self.traction.failed && self.direction().is_some() => (Report::TrainFailed, Seconds::ZERO),
            _ if self.is_in_doubt() => (Report::InDoubt, self.seat.patience),
            _ => return None,
        })
    }
}
