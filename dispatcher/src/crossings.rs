//! Shows what the level crossings' controllers report, and which of them need the dispatcher.

use std::collections::BTreeMap;

use etcs_proto::alarm::Kind;
use etcs_proto::console_view::LevelCrossing;
use etcs_proto::{Alarm, ConsoleView, CrossingReport, CrossingStatus};
use etcs_railway::{Layout, LevelCrossingId};

use crate::alarms::alarm;

/// Those that are obstructed or have failed.
#[derive(Default)]
pub(crate) struct Crossings(BTreeMap<LevelCrossingId, CrossingStatus>);

impl Crossings {
    pub(crate) fn read(&mut self, layout: &Layout, report: &CrossingReport, update: &mut ConsoleView) {
        let Some(id) = layout.level_crossings.checked(report.crossing) else { return };
        let (name, status) = (layout.level_crossings[id].name.clone(), report.status.clone());
        self.0.remove(&id);
        self.0.extend(status.clone().filter(|it| it.obstructed || !it.failure.is_empty()).map(|it| (id, it)));
        update.level_crossings.push(LevelCrossing { name, status });
    }

    pub(crate) fn alarms<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = Alarm> {
        self.0.iter().map(|(&id, status)| {
            let name = &layout.level_crossings[id].name;
            if status.obstructed {
                alarm(Kind::CrossingObstructed, name, format!("level crossing {name} is obstructed"))
            } else {
                alarm(Kind::CrossingFailed, name, format!("level crossing {name}: {}", status.failure))
            }
        })
    }
}
