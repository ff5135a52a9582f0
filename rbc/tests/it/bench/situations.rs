//! The layouts, and the situations from which many tests begin.

use etcs_proto::route_state::Phase;
use etcs_subset026::{Direction, Mode};

use super::Bench;

pub(crate) const TWO_AREAS: &str = include_str!("../two_areas.toml");
pub(crate) const STATION: &str = include_str!("../../../../library/layouts/station.toml");
pub(crate) const JUNCTION: &str = include_str!("../junction.toml");

/// Train 1, of 100 m, waits on the station's track W1, 40 m before board A, which is 70 m beyond group 8.
pub(crate) fn waiting_at_a() -> Bench {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.start(1, (8, 30.0, Direction::Nominal), 100.0);
    bench
}

/// Train 1, of 100 m, waits 30 m before board B of [`TWO_AREAS`] or a variant. From its group 2, boards B to E are
/// 450, 1,450, 2,450 and 3,450 m away, and the border 1,500 m.
pub(crate) fn waiting_at_b(layout: &str, routes: &[&str]) -> Bench {
    let mut bench = Bench::new(layout);
    bench.occupy("b", true);
    bench.start(1, (2, 420.0, Direction::Nominal), 100.0);
    routes.iter().for_each(|route| bench.route(route, Phase::Locked));
    bench.wait(0.5);
    bench
}

impl Bench {
    /// Train 1 last reports just before the station's board A, and the interlocking then sees it enter.
    pub(crate) fn pass_board_a(&mut self, route: &str) {
        self.report(1, Mode::FullSupervision, (8, 60.0, Direction::Nominal), 40.0);
        self.route(route, Phase::InUse);
    }
}
