//! Notes with each journey how far it has come, so that a restarted console can go on from there.

use etcs_proto::ConsoleView;
use etcs_proto::console_view::Bookmark;
use etcs_railway::Layout;
use etcs_railway::timetable::Working;

use super::Traffic;

impl Traffic {
    pub(super) fn bookmark(&self, working: usize) -> Bookmark {
        let runner = &self.runners[working];
        Bookmark {
            legs_done: runner.timekeeping.legs_done as u32,
            next_call: runner.timekeeping.next_call.map(|call| call as u32),
            granted: self.schedule.granted(working) as u32,
            secured: runner.progress.secured as u32,
            entered: runner.progress.entered as u32,
            section: runner.progress.section as u32,
        }
    }

    pub(crate) fn recall(&mut self, shown: &ConsoleView, update: &mut ConsoleView) {
        self.automatic = shown.automatic.unwrap_or(true);
        update.automatic = Some(self.automatic);
        let mut granted = vec![0; self.runners.len()];
        for row in &shown.journeys {
            let working = self.railway.units.find(&row.name).and_then(|unit| self.working_of[unit.index()]);
            let (Some(working), Some(mark)) = (working, row.bookmark) else { continue };
            if !fits(&self.railway.layout, &self.timetable.workings[working], mark) {
                continue;
            }
            let runner = &mut self.runners[working];
            granted[working] = mark.granted as usize;
            runner.timekeeping.legs_done = mark.legs_done as usize;
            runner.timekeeping.next_call = mark.next_call.map(|call| call as usize);
            runner.progress.secured = mark.secured as usize;
            (runner.progress.entered, runner.progress.section) =
                (mark.entered as usize, mark.section as usize);
            (runner.by_hand, runner.shown) = (self.automatic && !row.automatic, row.clone());
            update.journeys.push(row.clone());
        }
        self.schedule.resume(&granted);
        // A finished working is not looked at again.
        for (index, working) in self.timetable.workings.iter().enumerate() {
            if self.runners[index].timekeeping.legs_done == working.legs.len() {
                self.schedule.complete_all(index);
            }
        }
    }
}

fn fits(layout: &Layout, working: &Working, mark: Bookmark) -> bool {
    let current = (mark.entered as usize).checked_sub(1).and_then(|index| working.moves.get(index));
    let calls = working.legs.get(mark.legs_done as usize).map(|leg| leg.from..=leg.to);
    mark.legs_done as usize <= working.legs.len()
        && mark.granted.max(mark.secured).max(mark.entered) as usize <= working.moves.len()
        && (mark.section as usize) < current.map_or(1, |step| layout.routes[step.route].sections.len())
        && mark.next_call.is_none_or(|call| calls.is_some_and(|calls| calls.contains(&(call as usize))))
}
