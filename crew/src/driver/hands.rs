//! The simulated driver at work: when to look, to touch and to speak.

use etcs_bus::Outbox;
use etcs_proto::cab_input::Action;
use etcs_proto::call::{Content, Report};
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::{Call, Mode};
use etcs_units::{Seconds, Tick};

use super::DriverSeat;
use super::perception::Perception;
use super::radio::Concern;

/// From a prompt to its acknowledgement, in seconds.
const REACTION: (f64, f64) = (1.2, 2.5);
/// From one touch or switch to the next. The display has answered by then.
const NEXT_ACTION: (f64, f64) = (0.6, 0.9);
/// From one look at the speed to the next.
const NEXT_LOOK: (f64, f64) = (0.3, 0.4);
/// Before reporting what will not pass by itself.
const A_MOMENT: Seconds = Seconds::from_secs(5.0);
/// Before reporting a wait for an authority.
const A_LONG_WAIT: Seconds = Seconds::from_secs(60.0);

/// When each thing is next done.
#[derive(Default)]
pub(super) struct Hands {
    acknowledge: Option<Tick>,
    action: Tick,
    pub(super) lever: Tick,
}

impl DriverSeat {
    /// Gives the tick in which there is next something to do.
    pub(super) fn work(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        self.acknowledge(now, outbox);
        if now >= self.hands.lever {
            self.hands.lever = self.seat.after(now, NEXT_LOOK);
            let lever = self.choose_lever(now);
            if lever != Perception(&self.view).desk().lever {
                self.operate(Action::Lever(lever), outbox);
            }
        }
        if now >= self.hands.action {
            self.hands.action = self.seat.after(now, NEXT_ACTION);
            self.speak(now, outbox);
            if let Some(action) = self.next_action(now) {
                self.operate(action, outbox);
            } else if let Some(destination) = self.progress.destination
                && Perception(&self.view).stands()
                && !self.orders.demand_standstill()
            {
                self.walk(now, destination, outbox);
            }
        }
        self.hands.lever.min(self.hands.acknowledge.unwrap_or(Tick::NEVER))
    }

    fn acknowledge(&mut self, now: Tick, outbox: &mut Outbox) {
        let cab = Perception(&self.view);
        let lacks_permission = cab.is_offered(Mode::Sr) && self.orders.permission.is_none();
        if !cab.is_prompted() || lacks_permission || self.seat.omits(Omitted::Acknowledge) {
            self.hands.acknowledge = None;
        } else if *self.hands.acknowledge.get_or_insert_with(|| self.seat.after(now, REACTION)) <= now {
            self.hands.acknowledge = None;
            self.operate(Action::Touch("acknowledge".into()), outbox);
        }
    }

    fn speak(&mut self, now: Tick, outbox: &mut Outbox) {
        let Some(content) = self.radio.speak(now, self.concern()) else { return };
        let board = Perception(&self.view).boards().next().filter(|_| matches!(content, Content::Report(_)));
        let board = board.map(|board| board.name.clone()).unwrap_or_default();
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
            _ if self.held => (Report::AtEndOfAuthority, A_LONG_WAIT),
            _ if self.traction.failed && self.direction().is_some() => (Report::TrainFailed, Seconds::ZERO),
            _ => return None,
        })
    }
}
