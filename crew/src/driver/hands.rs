//! The simulated driver at work: each decision comes from the view alone, so a seat can be handed back at any time.

use etcs_bus::Outbox;
use etcs_proto::Reverser;
use etcs_proto::cab_input::Action;
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::landmark::Kind;
use etcs_units::Tick;

use super::data_entry::{self, MissionData};
use super::pace::{self, HOLDING_BRAKE, Intent};
use super::perception::Perception;
use super::{DriverSeat, DriverStep};

/// From a prompt to its acknowledgement, in seconds.
const REACTION: (f64, f64) = (1.2, 2.5);
/// From one touch or switch to the next. The display has answered by then.
const NEXT_ACTION: (f64, f64) = (0.6, 0.9);
/// From one look at the speed to the next.
const NEXT_LOOK: (f64, f64) = (0.3, 0.4);

/// When each thing is next done.
#[derive(Default)]
pub(super) struct Hands {
    acknowledge: Option<Tick>,
    action: Tick,
    lever: Tick,
}

impl DriverSeat {
    /// Gives the tick in which there is next something to do.
    pub(super) fn work(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        self.acknowledge(now, outbox);
        if now >= self.hands.lever {
            self.hands.lever = self.seat.after(now, NEXT_LOOK);
            let cab = Perception(&self.view);
            let lever = self.intent().map_or(HOLDING_BRAKE, |intent| pace::lever(cab, &intent));
            if lever != cab.desk().lever {
                self.operate(Action::Lever(lever), outbox);
            }
        }
        if now >= self.hands.action {
            self.hands.action = self.seat.after(now, NEXT_ACTION);
            if let Some(action) = self.next_action() {
                self.operate(action, outbox);
            } else if let Some(destination) =
                self.progress.destination.filter(|_| Perception(&self.view).stands())
            {
                self.walk(now, destination, outbox);
            }
        }
        self.hands.lever.min(self.hands.acknowledge.unwrap_or(Tick::NEVER))
    }

    fn acknowledge(&mut self, now: Tick, outbox: &mut Outbox) {
        if !Perception(&self.view).is_prompted() || self.seat.omits(Omitted::Acknowledge) {
            self.hands.acknowledge = None;
        } else if *self.hands.acknowledge.get_or_insert_with(|| self.seat.after(now, REACTION)) <= now {
            self.hands.acknowledge = None;
            self.operate(Action::Touch("acknowledge".into()), outbox);
        }
    }

    /// Gives `None` where the duty keeps the train standing.
    fn intent(&self) -> Option<Intent> {
        let looks_out = !self.seat.omits(Omitted::StopShortOfVehicle);
        let mut intent = Intent {
            stop_in: None,
            coupling: false,
            heeds_authority: !self.seat.omits(Omitted::StopAtEndOfAuthority),
            keeps_clear: looks_out,
        };
        match self.seat.step()? {
            DriverStep::Stop(place) if place.landmark == Kind::Vehicle => {
                intent.keeps_clear = false;
                intent.stop_in = self.progress.to_go(place).filter(|_| looks_out);
            }
            DriverStep::Stop(place) => intent.stop_in = self.progress.to_go(place),
            DriverStep::Couple if !Perception(&self.view).is_coupled_ahead() => intent.coupling = true,
            DriverStep::PassBoard(_) | DriverStep::DriveOn => {}
            _ => return None,
        }
        Some(intent)
    }

    /// The next switch or button that the duty calls for.
    fn next_action(&mut self) -> Option<Action> {
        let cab = Perception(&self.view);
        let desk = cab.desk();
        let reverser =
            |wanted: Reverser| (desk.reverser() != wanted).then(|| Action::Reverser(wanted.into()));
        match self.seat.step()? {
            _ if desk.emergency_brake && cab.stands() => Some(Action::EmergencyBrake(false)),
            DriverStep::StartMission { .. } if !desk.control_current => Some(Action::ControlCurrent(true)),
            DriverStep::StartMission { running_number, length } => {
                let length = length.unwrap_or_else(|| self.length_of(self.consist()));
                let data = MissionData { driver_id: &self.driver_id, running_number, length };
                data_entry::next_touch(cab, &data, &mut self.progress.train_data_entered).map(Action::Touch)
            }
            DriverStep::SwitchOff | DriverStep::ChangeCab(_) if cab.stands() => {
                reverser(Reverser::Neutral).or(desk.control_current.then_some(Action::ControlCurrent(false)))
            }
            DriverStep::Uncouple => Some(Action::Uncouple(!desk.uncouple)),
            _ if desk.uncouple => Some(Action::Uncouple(false)),
            _ if self.intent().is_some() && cab.is_on_mission() => {
                let speeds_hidden = cab.gauge().is_some_and(|gauge| gauge.permitted_kmh.is_none());
                let toggle = (speeds_hidden && cab.offers("toggle-speeds"))
                    .then(|| Action::Touch("toggle-speeds".into()));
                reverser(Reverser::Forward).or(toggle)
            }
            _ => None,
        }
    }
}
