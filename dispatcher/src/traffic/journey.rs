//! A working's row on the console.

use etcs_proto::console_view::{Bookmark, Journey};
use etcs_railway::UnitId;
use etcs_units::Distance;

use super::Traffic;
use super::hindrance::Hindrance;
use super::progress::{AT_THE_BOARD, Scene};

/// How far beyond a train's next route its plan is shown.
const LATER_ROUTES: usize = 3;

/// All that a row depends on, so that its texts are written only when they may have changed.
#[derive(PartialEq)]
pub(super) struct Summary {
    bookmark: Bookmark,
    delay_s: i32,
    /// The first move whose route is not set.
    unset: usize,
    /// The move whose route protects the train, and whether the train is still before its first board.
    secured: Option<(usize, bool)>,
    hindrance: Option<Hindrance>,
    automatic: bool,
    short_of_board: bool,
    leading: Option<UnitId>,
}

impl Traffic {
    /// Gives the row if it differs from the one that is shown.
    pub(super) fn changed_journey(&mut self, scene: Scene<'_>, working: usize) -> Option<Journey> {
        let summary = self.summary(scene, working);
        if self.runners[working].summary.as_ref() == Some(&summary) {
            return None;
        }
        let row = self.journey(scene, working, &summary);
        let runner = &mut self.runners[working];
        runner.summary = Some(summary);
        if row == runner.shown {
            return None;
        }
        runner.shown = row.clone();
        Some(row)
    }

    fn summary(&self, scene: Scene<'_>, working: usize) -> Summary {
        let runner = &self.runners[working];
        let (next, is_inside) = (runner.completed, runner.progress.entered > runner.completed);
        let (least, most) = runner.progress.to_go(scene);
        let secured = if self.owns(scene, working, next) {
            Some((next, !is_inside))
        } else {
            // In a route's last section its own occupation protects a train, but only a board ahead stops it there.
            let has_board_ahead = !is_inside && most >= Distance::ZERO;
            next.checked_sub(1).filter(|_| has_board_ahead).map(|last| (last, false))
        };
        Summary {
            bookmark: self.bookmark(working),
            delay_s: runner.timekeeping.delay_s(scene, &self.timetable.trains),
            unset: self.first_unset(scene, working, next),
            secured,
            hindrance: runner.hindrance.clone(),
            automatic: self.automatic && !runner.by_hand,
            short_of_board: is_inside || least > AT_THE_BOARD,
            leading: runner.leading,
        }
    }

    fn journey(&self, scene: Scene<'_>, working: usize, summary: &Summary) -> Journey {
        let (layout, trains, timekeeping) =
            (scene.layout, &self.timetable.trains, &self.runners[working].timekeeping);
        let leg = scene.working.legs.get(timekeeping.legs_done);
        let route_name =
            |index: usize| scene.working.moves.get(index).map(|step| layout.routes[step.route].name.clone());
        let board =
            summary.secured.filter(|&(_, is_before)| is_before).map(|(index, _)| scene.route(index).from);
        let call = leg.map(|leg| trains[leg.train].calls[timekeeping.next_call(leg)].track);
        Journey {
            name: self.name(working).into(),
            running_number: leg
                .or(scene.working.legs.last())
                .map(|leg| trains[leg.train].running_number.clone())
                .unwrap_or_default(),
            next_call: call.map(|track| layout.tracks[track].name.clone()).unwrap_or_default(),
            delay_s: summary.delay_s,
            next_route: route_name(summary.unset).unwrap_or_default(),
            later_routes: (summary.unset + 1..).map_while(route_name).take(LATER_ROUTES).collect(),
            waiting_for: summary.hindrance.as_ref().map(|why| why.words(self)).unwrap_or_default(),
            automatic: summary.automatic,
            bookmark: Some(summary.bookmark),
            secured_route: summary.secured.and_then(|(index, _)| route_name(index)).unwrap_or_default(),
            short_of_board: summary.short_of_board,
            secured_from: board.map(|board| layout.boards[board].name.clone()).unwrap_or_default(),
            leading_unit: summary
                .leading
                .map(|unit| self.railway.units[unit].name.clone())
                .unwrap_or_default(),
        }
    }
}
