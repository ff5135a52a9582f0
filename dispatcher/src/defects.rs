//! The faults of the console itself: commands that it does not take, and track names that do not agree.

use std::collections::BTreeMap;

use etcs_proto::fault::console_defect::Kind;
use etcs_proto::fault::{Cause, ConsoleDefect};
use etcs_proto::interlocking_command::{Command, SetRoute};
use etcs_proto::{Fault, TrainReports};
use etcs_railway::{Layout, RouteId};

use crate::orders::Order;

/// By the id of their fault.
#[derive(Default)]
pub(crate) struct Defects(BTreeMap<u32, ConsoleDefect>);

impl Defects {
    pub(crate) fn note(&mut self, fault: &Fault) {
        self.0.remove(&fault.id);
        if let (true, Some(Cause::ConsoleDefect(defect))) = (fault.active, &fault.cause) {
            self.0.insert(fault.id, *defect);
        }
    }

    fn of(&self, kind: Kind) -> impl Iterator<Item = &ConsoleDefect> {
        self.0.values().filter(move |defect| defect.kind() == kind)
    }

    /// What becomes of an order on its way to the trackside.
    pub(crate) fn pass_on(&self, layout: &Layout, order: Order) -> Result<Order, String> {
        let Order::Interlocking(Command::SetRoute(set)) = order else { return Ok(order) };
        if self.of(Kind::Deaf).next().is_some() {
            return Err("the console did not take the command".into());
        } else if self.of(Kind::Garbling).next().is_some() {
            return Ok(Order::Interlocking(Command::SetRoute(SetRoute { route: !set.route, ..set })));
        }
        let end = |route: RouteId| layout.boards[layout.routes[route].to].position.way.track.0;
        let meant = RouteId(set.route);
        let taken =
            self.of(Kind::RoutesMisdirected).filter(|defect| defect.track == end(meant)).find_map(|defect| {
                layout.boards[layout.routes[meant].from]
                    .routes
                    .iter()
                    .find(|&&other| end(other) == defect.taken_for)
            });
        Ok(Order::Interlocking(Command::SetRoute(SetRoute { route: taken.unwrap_or(&meant).0, ..set })))
    }

    /// The reports as the console reads them, where that is not as they were sent.
    pub(crate) fn misread(&self, layout: &Layout, reports: &TrainReports) -> Option<TrainReports> {
        self.of(Kind::TrainsMisplaced).next()?;
        let mut reports = reports.clone();
        for front in reports.trains.iter_mut().filter_map(|train| train.front.as_mut()) {
            let defect = self.of(Kind::TrainsMisplaced).find(|defect| defect.track == front.track);
            if let Some(track) = defect.and_then(|defect| layout.tracks.checked(defect.taken_for)) {
                (front.track, front.at_m) = (track.0, front.at_m.min(layout.tracks[track].length.metres()));
            }
        }
        Some(reports)
    }
}
