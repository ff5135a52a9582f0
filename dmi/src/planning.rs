//! Area D: the track ahead, as far as the authority reaches.

use std::ops::Range;

use etcs_proto::evc_state::ShownCondition;
use etcs_proto::planning::{Announcement, GradientStep, SpeedStep};
use etcs_proto::{CabView, Planning, PlanningArea, Symbol};

use crate::symbols::{condition_symbol, is_order};

/// 8.3.3.4.
pub(crate) const RANGES_M: [u32; 6] = [1000, 2000, 4000, 8000, 16_000, 32_000];
/// 8.3.7.5.
const DECREASES_DRAWN: u32 = 3;
const ORDER_COLUMNS: [&str; 3] = ["D2", "D3", "D4"];
/// A target this near to a step of the speed profile is that step.
const SAME_PLACE_M: f64 = 1.0;

/// What the area is drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Outlook<'a> {
    pub(crate) planning: &'a Planning,
    /// By which its speed decreases have been brought forward.
    pub(crate) doubt_m: f64,
    pub(crate) front_m: f64,
    pub(crate) range_m: u32,
}

/// What an occupant was last sent. Until the front passes a step, only the front need be sent again.
#[derive(Default)]
pub(crate) enum ShownPlanning {
    #[default]
    Nothing,
    Empty,
    Area {
        front_m: f64,
        range_m: u32,
        between_steps: Range<f64>,
    },
}

impl ShownPlanning {
    pub(crate) fn show(&mut self, view: &mut CabView, outlook: Option<Outlook<'_>>, replanned: bool) {
        match (&mut *self, outlook) {
            (Self::Empty, None) => {}
            (_, None) => {
                *self = Self::Empty;
                view.planning = Some(PlanningArea::default());
            }
            (Self::Area { front_m, range_m, between_steps }, Some(outlook))
                if !replanned && *range_m == outlook.range_m && between_steps.contains(&outlook.front_m) =>
            {
                view.planning_front_m = (*front_m != outlook.front_m).then_some(outlook.front_m);
                *front_m = outlook.front_m;
            }
            (_, Some(outlook)) => {
                let Outlook { front_m, range_m, .. } = outlook;
                *self = Self::Area { front_m, range_m, between_steps: outlook.between_steps() };
                view.planning = Some(outlook.area());
            }
        }
    }
}

/// Whether every figure is a number.
pub(crate) fn is_sound(planning: &Planning) -> bool {
    places(planning).all(f64::is_finite)
        && planning.speeds.iter().all(|step| step.speed_kmh.is_finite())
        && planning.gradients.iter().all(|step| step.permille.is_finite())
}

fn places(planning: &Planning) -> impl Iterator<Item = f64> {
    let speeds = planning.speeds.iter().map(|step| step.from_m);
    let gradients = planning.gradients.iter().map(|step| step.from_m);
    speeds.chain(gradients).chain(planning.announcements.iter().map(|announcement| announcement.at_m))
}

impl Outlook<'_> {
    /// Which of the area's speeds begins at this place.
    pub(crate) fn step_at(self, place_m: f64) -> Option<u32> {
        let mut steps = self.not_passed(&self.planning.speeds, |step| step.from_m);
        let is_at = |from_m: f64| (from_m - place_m).abs() < SAME_PLACE_M;
        steps
            .rposition(|step| is_at(step.from_m) || is_at(step.from_m + self.doubt_m))
            .map(|index| index as u32)
    }

    fn between_steps(self) -> Range<f64> {
        let behind = places(self.planning).filter(|&place| place <= self.front_m);
        let ahead = places(self.planning).filter(|&place| place > self.front_m);
        behind.fold(f64::NEG_INFINITY, f64::max)..ahead.fold(f64::INFINITY, f64::min)
    }

    fn area(self) -> PlanningArea {
        let ahead = |place: f64| (place - self.front_m).max(0.0);
        let mut speeds: Vec<SpeedStep> = self
            .not_passed(&self.planning.speeds, |step| step.from_m)
            .map(|step| SpeedStep { from_m: ahead(step.from_m), ..*step })
            .collect();
        // 8.3.6.2: nothing is shown beyond the first target at zero speed.
        if let Some(stop) = speeds.iter().position(|step| step.speed_kmh <= 0.0) {
            speeds.truncate(stop + 1);
        }
        let end = speeds.last().map_or(0.0, |step| step.from_m);
        let gradients = self
            .not_passed(&self.planning.gradients, |step| step.from_m)
            .map(|step| GradientStep { from_m: ahead(step.from_m), ..*step })
            .filter(|step| step.from_m < end);
        // Each keeps its column while those before it are passed (8.3.4.23).
        let (announcements, orders) = (self.planning.announcements.iter())
            .filter(|announcement| is_order(announcement.condition()))
            .map(|announcement| Announcement { at_m: ahead(announcement.at_m), ..*announcement })
            .zip(ORDER_COLUMNS.into_iter().cycle())
            .filter(|(announcement, _)| announcement.at_m > 0.0 && announcement.at_m <= end)
            .map(|(announcement, column)| (announcement, order(announcement, column)))
            .unzip();
        PlanningArea {
            quarters: quarters(&speeds),
            speeds,
            gradients: gradients.collect(),
            announcements,
            orders,
            range_m: self.range_m,
            front_m: self.front_m,
        }
    }

    /// The step under the front, and those after it.
    fn not_passed<T>(self, steps: &[T], from_m: fn(&T) -> f64) -> std::slice::Iter<'_, T> {
        steps[steps.iter().rposition(|step| from_m(step) <= self.front_m).unwrap_or(0)..].iter()
    }
}

fn order(Announcement { at_m, condition, automatic, volts }: Announcement, column: &str) -> Symbol {
    let (name, colour) =
        condition_symbol(&ShownCondition { condition, announced: true, automatic, volts, at_m });
    Symbol { area: column.to_owned(), name, colour: colour.into() }
}

/// The width of the planning area speed profile from each step on (8.3.7.5 to 8.3.7.9).
fn quarters(speeds: &[SpeedStep]) -> Vec<u32> {
    let ceiling = speeds.first().map_or(0.0, |step| step.speed_kmh);
    let (mut width, mut before, mut decreases_left) = (4, ceiling, DECREASES_DRAWN);
    let next_width = |step: &SpeedStep| {
        if step.speed_kmh <= 0.0 {
            width = 0;
        } else if step.speed_kmh > before {
            decreases_left = 0;
        } else if step.speed_kmh < before && decreases_left > 0 {
            decreases_left -= 1;
            width = ((4.0 * step.speed_kmh / ceiling) as u32).max(1);
        }
        before = step.speed_kmh;
        width
    };
    speeds.iter().map(next_width).collect()
}
