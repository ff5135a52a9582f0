//! A cabin emergency: telling the dispatcher, and stopping at the first platform that can still be reached.

use etcs_proto::cab_input::Action;
use etcs_proto::call::{Content, Report};
use etcs_proto::landmark::Kind;
use etcs_proto::remedies::Remedy;
use etcs_proto::{AtoButton, Call};
use etcs_units::{Acceleration, Tick};

use super::perception::Perception;
use super::{DriverSeat, DriverStep};
use crate::seat::Task;

/// The most that a driver counts on for a stop at a platform.
const FIRM_BRAKING: Acceleration = Acceleration::from_mps2(0.5);
/// What the dispatcher says when the train may go on.
const ALL_CLEAR: &str = "continue";

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Evacuation {
    #[default]
    NotNeeded,
    /// The driver acts at this tick.
    Alarmed(Tick),
    /// Since this tick the driver waits for the dispatcher to arrange the stop.
    Reported(Tick),
    SeekingPlatform,
    Stopping,
}

impl Evacuation {
    pub(super) fn is_driven_by_hand(self) -> bool {
        matches!(self, Self::SeekingPlatform | Self::Stopping)
    }
}

impl DriverSeat {
    pub(super) fn answer_cabin_alarm(&mut self, now: Tick) -> Option<Action> {
        let Some(panel) = self.view.ato.as_ref().filter(|panel| panel.cabin_alarm) else {
            self.evacuation = Evacuation::NotNeeded;
            return None;
        };
        match self.evacuation {
            Evacuation::NotNeeded => {
                self.evacuation = Evacuation::Alarmed(self.seat.after(now, self.seat.times.acknowledging));
            }
            Evacuation::Alarmed(at) if now >= at && panel.has_emergency_button => {
                self.evacuation = Evacuation::SeekingPlatform;
                return Some(Action::Ato(AtoButton::EmergencyStationStop.into()));
            }
            Evacuation::Alarmed(at) if now >= at => {
                let knows_better = self.seat.mind.has(Remedy::RouteSettingTraining);
                self.evacuation =
                    if knows_better { Evacuation::SeekingPlatform } else { Evacuation::Reported(now) };
                let content = Some(Content::Report(Report::CabinEmergency.into()));
                return Some(Action::Call(Call { content, ..Call::default() }.into()));
            }
            Evacuation::Reported(at) => {
                let is_answered = self.view.calls.iter().any(|call| !call.from_driver && call.tick >= at.0);
                if is_answered || now >= at + self.seat.patience {
                    self.evacuation = Evacuation::SeekingPlatform;
                }
            }
            Evacuation::SeekingPlatform => {
                let platform = self.platform_within_reach()?;
                let errands = [
                    Task::new(format!("call at platform {platform}"), DriverStep::CallAt(platform)),
                    Task::new(
                        format!("wait to be told {ALL_CLEAR}"),
                        DriverStep::WaitForCall(Some(ALL_CLEAR.into())),
                    ),
                ];
                self.seat.run_errands(now, errands);
                self.begin_step(now);
                self.evacuation = Evacuation::Stopping;
            }
            Evacuation::Alarmed(_) | Evacuation::Stopping => {}
        }
        None
    }

    fn platform_within_reach(&mut self) -> Option<String> {
        let (cab, layout) = (Perception(&self.view), &self.railway.layout);
        let needed = cab.speed() * (cab.speed() / FIRM_BRAKING) / 2.0;
        let places = layout.stop_marks().filter_map(|mark| {
            let name = &layout.tracks[mark.way.track].name;
            let to_end = self.lookout.distance_to((Kind::PlatformEnd, Some(name)), cab, layout)?;
            Some((to_end - (layout.length(mark.way) - mark.along), name))
                .filter(|(to_go, _)| *to_go >= needed)
        });
        places.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, name)| name.clone())
    }
}
