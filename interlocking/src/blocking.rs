//! Takes sections and points out of use, and puts them back.

use etcs_railway::{PointsId, SectionId};

use crate::state::{CommandId, Cycle, Verdict};

impl Cycle<'_> {
    /// A block promises that no train is routed there, so it waits for the routes that are set.
    pub(crate) fn block_section(&mut self, command: CommandId, section: SectionId, blocked: bool) -> Verdict {
        if blocked {
            self.unheld(section)?;
            self.in_no_overlap(section, |_| false)?;
        }
        self.state.change_section(section).blocked = blocked;
        self.state.answer(command, Ok(()));
        Ok(())
    }

    pub(crate) fn block_points(&mut self, command: CommandId, points: PointsId, blocked: bool) -> Verdict {
        if blocked {
            let name = &self.layout.points[points].name;
            self.points_at_rest(points).map_err(|why| format!("points {name} cannot be blocked: {why}"))?;
        }
        self.state.change_points(points).blocked = blocked;
        self.state.answer(command, Ok(()));
        Ok(())
    }
}
