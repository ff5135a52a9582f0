//! What a driver does about a spoken restriction besides keeping to it, and about things on the line.

use std::collections::{BTreeSet, VecDeque};

use etcs_proto::cab_input::Action;
use etcs_proto::call::{Content, Report};
use etcs_proto::fault::belief::Topic;
use etcs_proto::landmark::Kind;
use etcs_proto::remedies::Remedy;
use etcs_proto::{CabLimit, Call, Instruction, same_words};
use etcs_units::{Distance, Speed};

use super::DriverSeat;
use super::pace::Demand;
use super::perception::Perception;
use crate::mind::{EXAMINE, WHOLE_SECTION_QUESTION};

/// From here debris can be told from something worse.
const RECOGNISED: Distance = Distance::from_metres(100.0);
const SHORT_OF_OBSTRUCTION: Distance = Distance::from_metres(30.0);
/// A stop that needs more than this, in m/s², is made with the emergency brake.
const HARD_BRAKING: f64 = 0.7;

#[derive(Default)]
pub(super) struct Restrictions {
    /// Where the section to be examined ends.
    examines_to: Option<String>,
    /// What was in sight at the last look.
    seen: [bool; 2],
    pub(super) to_say: VecDeque<Content>,
    /// The instruction that was copied into the cab.
    entered: Option<Instruction>,
    /// The numbers of those whose last board has been passed.
    left_behind: BTreeSet<u32>,
}

impl Restrictions {
    pub(super) fn pass_board(&mut self, board: &str) {
        if self.examines_to.take_if(|end| end == board).is_some() {
            self.to_say.push_back(Content::Report(Report::LineClear.into()));
        }
        self.left_behind.extend(self.entered.iter().filter(|it| it.to_board == board).map(|it| it.number));
    }
}

pub(super) fn stop_for_obstruction(cab: Perception<'_>, demand: &mut Demand) {
    if let Some(distance) = cab.distance_to(Kind::Obstruction, None) {
        demand.stop_before(distance - SHORT_OF_OBSTRUCTION);
    }
}

pub(super) fn needs_emergency_brake(cab: Perception<'_>) -> bool {
    let speed = cab.ground_speed().mps();
    cab.distance_to(Kind::Obstruction, None)
        .is_some_and(|gap| speed * speed > 2.0 * HARD_BRAKING * gap.metres())
}

impl DriverSeat {
    pub(super) fn hear_of_examining(&mut self, call: &Call) {
        let (Some(Content::Text(said)), false) = (&call.content, call.from_driver) else { return };
        let own = &mut self.restrictions;
        if same_words(said, EXAMINE) {
            own.examines_to = self.orders.spoken_restrictions().last().map(|(it, _)| it.to_board.clone());
        } else if same_words(said, WHOLE_SECTION_QUESTION) && own.examines_to.is_some() {
            own.to_say.push_back(Content::Text("Not yet".into()));
        }
    }

    pub(super) fn watch_the_line(&mut self) {
        let (cab, own, mind) = (Perception(&self.view), &mut self.restrictions, &self.seat.mind);
        let debris = cab.distance_to(Kind::Debris, None).is_some_and(|gap| gap < RECOGNISED);
        let seen = [debris, cab.distance_to(Kind::Obstruction, None).is_some()];
        let before = std::mem::replace(&mut own.seen, seen);
        for (index, report) in [Report::Debris, Report::Obstruction].into_iter().enumerate() {
            own.to_say.extend((seen[index] && !before[index]).then_some(Content::Report(report.into())));
        }
        if mind.belief(Topic::SpokenIsSignalled).is_some() && !mind.has(Remedy::SpokenOrdersStand) {
            let is_shown = |kmh| cab.targets().any(|(speed, _)| (speed - kmh).abs() < Speed::from_kmh(1.0));
            self.orders.leave_to_the_display(is_shown);
        }
    }

    /// Copies the lowest spoken limit into the cab, and releases it only once its section lies behind.
    pub(super) fn work_cab_limit(&mut self) -> Option<Action> {
        let (cab, own) = (Perception(&self.view), &mut self.restrictions);
        let held = cab.screen().filter(|screen| screen.takes_cab_limit)?.cab_limit;
        if let Some(entered) = &own.entered {
            let holds = self.orders.spoken_restrictions().any(|(it, _)| it.number == entered.number);
            if !holds && (entered.to_board.is_empty() || own.left_behind.contains(&entered.number)) {
                own.entered = None;
                return Some(Action::CabLimit(CabLimit::default()));
            }
        }
        let (lowest, has_begun) = self.orders.spoken_restrictions().min_by_key(|(it, _)| it.speed_kmh())?;
        if held.is_some_and(|held| held.speed_kmh <= lowest.speed_kmh()) {
            return None;
        }
        // A limit that is replaced must not lapse before the new one begins.
        let ahead = if has_begun || held.is_some() {
            Distance::ZERO
        } else {
            self.lookout.distance_to(
                (Kind::MarkerBoard, Some(&lowest.from_board)),
                cab,
                &self.railway.layout,
            )?
        };
        own.entered = Some(lowest.clone());
        Some(Action::CabLimit(CabLimit {
            speed_kmh: lowest.speed_kmh(),
            ahead_m: ahead.metres() as u32,
            since_tick: 0,
        }))
    }
}
