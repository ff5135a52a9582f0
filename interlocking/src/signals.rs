//! Works the boards outside Level 2, which are lineside signals.

use std::collections::BTreeMap;

use etcs_bus::{Address, Outbox};
use etcs_proto::route_state::Phase;
use etcs_proto::{FieldCommand, SignOfLife, field_command};
use etcs_railway::BoardId;

use crate::state::Cycle;
use crate::topology::is_level_2;

/// In ticks: three of the reports that leave every second.
const PROCEED_HOLDS: u32 = 30;

/// Whether each signal was last told to show proceed. One that is missing has not been told anything.
#[derive(Default)]
pub(crate) struct Signals(BTreeMap<BoardId, bool>);

impl Signals {
    /// Follows the routes that have changed since the last report.
    pub(crate) fn update(&mut self, cycle: &Cycle<'_>, outbox: &mut Outbox) {
        let Cycle { layout, state, .. } = cycle;
        let boards = state.changes.routes.iter().map(|&route| layout.routes[route].from);
        // A platform's attendant has an indicator for the route from it.
        let is_shown = |way: etcs_railway::Way| {
            !is_level_2(layout, way) || layout.tracks[way.track].platform_doors.is_some()
        };
        for board in boards.filter(|&board| is_shown(layout.boards[board].position.way)) {
            let mut routes = layout.boards[board].routes.iter().filter_map(|&route| state.route(route));
            let proceed = routes.any(|set| set.phase() == Phase::Locked);
            if self.0.insert(board, proceed) != Some(proceed) {
                let signal = field_command::Signal { board: board.0, proceed };
                outbox.send(
                    Address::WORLD,
                    FieldCommand { command: Some(field_command::Command::Signal(signal)) },
                );
            }
        }
        if self.0.values().any(|&proceed| proceed) {
            outbox.send(Address::WORLD, SignOfLife { ticks: PROCEED_HOLDS });
        }
    }
}
