//! The simulated attendant of a platform with platform doors: steps 3 to 8 of the departure, and their recovery.

use etcs_bus::{Address, Chance, Envelope, Node, Outbox};
use etcs_proto::fault::belief::Topic;
use etcs_proto::fault::omission::Action;
use etcs_proto::platform_command::Kind;
use etcs_proto::platform_view::Doors;
use etcs_proto::remedies::Remedy;
use etcs_proto::{Payload, PlatformCommand, PlatformView};
use etcs_units::{Seconds, Tick};

use crate::mind::Mind;

/// From seeing that a switch is due to working it, in seconds. All these are assumptions.
const REACTION: (f64, f64) = (1.0, 2.0);
const ALARMED: (f64, f64) = (0.6, 1.2);
/// To look along the train before permitting it to leave.
const LAST_LOOK: (f64, f64) = (2.0, 4.0);
/// From a reopening until the doors are closed again.
const GETTING_CLEAR: (f64, f64) = (4.0, 6.0);
/// Until a door that does not lock is opened again, with nobody seen in it.
const UNLOCKED: (f64, f64) = (8.0, 10.0);

pub struct Attendant {
    view: PlatformView,
    mind: Mind,
    chance: Chance,
    /// What is to be done next, and when.
    due: Option<(Kind, Tick)>,
    /// The last thing done for this train.
    done: Kind,
}

impl Attendant {
    pub fn new(platform: &str, seed: u64) -> Self {
        let chance = Chance::new(seed, &format!("attendant of {platform}"));
        Self {
            view: PlatformView::default(),
            mind: Mind::default(),
            chance,
            due: None,
            done: Kind::Unspecified,
        }
    }

    fn sees_somebody_caught(&self) -> bool {
        self.view.sees_somebody_caught && !self.mind.omits(Action::WatchPlatform)
    }

    fn next_command(&self) -> Option<Kind> {
        let (view, mind) = (&self.view, &self.mind);
        view.unit?;
        let watches = !mind.omits(Action::WatchPlatform);
        let trusts_sensor = mind.belief(Topic::FalseGapAlarm).is_none() || mind.has(Remedy::GapAlarmDrill);
        let caught = self.sees_somebody_caught();
        let in_gap = (watches && view.sees_somebody_in_gap) || (trusts_sensor && view.gap_alarm);
        let (platform, train) = (view.platform_doors(), view.train_doors());
        // Only the train's own brake takes a permission back, and that is for a pull at a door.
        let was_braked = self.done == Kind::Permit && !view.permitted && !view.gap_alarm;
        Some(match (platform, train) {
            _ if (caught || in_gap) && (view.permitted || view.train_moves) && !view.emergency_stop => {
                Kind::EmergencyStop
            }
            _ if view.train_moves || view.permitted => return None,
            (Doors::Opening | Doors::Closing, _) => return None,
            (_, Doors::Shut | Doors::Closing) if (caught || was_braked) && self.done != Kind::Reopen => {
                Kind::Reopen
            }
            (Doors::Shut, _) if in_gap => Kind::OpenPlatformDoors,
            (Doors::Open, _) if in_gap && mind.has(Remedy::GapAlarmLock) => Kind::ClearAlarm,
            _ if caught || in_gap => return None,
            (Doors::Open, Doors::Shut | Doors::Closing) if self.done == Kind::Reopen => return None,
            (Doors::Open, _) if view.proceed && view.boarding_over => Kind::Close,
            (Doors::Shut, Doors::Closing) => Kind::Reopen,
            (Doors::Shut, Doors::Shut) if view.emergency_stop => Kind::ReleaseStop,
            (Doors::Shut, Doors::Shut) if view.proceed && view.boarding_over => Kind::Permit,
            _ => return None,
        })
    }

    fn time_for(&mut self, command: Kind) -> Seconds {
        let (least, most) = match command {
            Kind::EmergencyStop => ALARMED,
            Kind::Permit => LAST_LOOK,
            Kind::Reopen if self.view.train_doors() == Doors::Closing && !self.sees_somebody_caught() => {
                UNLOCKED
            }
            Kind::Close if self.done == Kind::Reopen => GETTING_CLEAR,
            _ => REACTION,
        };
        Seconds::from_secs(self.chance.between(least, most)) + self.mind.hesitation(Action::WatchPlatform)
    }
}

impl Node for Attendant {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        for envelope in inbox {
            match &envelope.payload {
                Payload::PlatformView(view) => {
                    if view.unit != self.view.unit {
                        self.done = Kind::Unspecified;
                    }
                    self.view = *view;
                }
                Payload::Fault(fault) => self.mind.take_fault(fault),
                Payload::Remedies(remedies) => self.mind.take_remedies(remedies),
                _ => {}
            }
        }
        let Some(command) = self.next_command() else {
            self.due = None;
            return Tick::NEVER;
        };
        let at = match self.due {
            Some((due, at)) if due == command => at,
            _ => now + self.time_for(command),
        };
        self.due = Some((command, at));
        if now < at {
            return at;
        }
        self.due = None;
        if (command, self.done) == (Kind::Permit, Kind::Permit) && self.view.gap_alarm {
            outbox.remark("the panel gives no permission, so the gap alarm must be real");
            self.mind.realise();
        } else {
            outbox.send(Address::WORLD, PlatformCommand { kind: command.into() });
            self.done = command;
        }
        // By then the panel has answered.
        now.next().next()
    }
}
