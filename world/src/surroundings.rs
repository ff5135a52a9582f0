//! The picture in a cab's windscreen: the scenery when it changes, and where the cab and other trains are in it.

use etcs_bus::{Address, Outbox};
use etcs_proto::{Cab, CrossingTruth, Lie, Surroundings, surroundings};
use etcs_railway::{Position, UnitId};
use etcs_units::{Distance, Speed};

use crate::World;
use crate::plan::{Plan, RADIUS_M};
use crate::sight::RANGE;
use crate::train::TrainId;

/// A plan is made anew once the cab has run this far.
const PLAN_LASTS_M: f64 = RADIUS_M - RANGE.metres();

/// What a cab was last shown.
#[derive(Debug)]
pub(crate) struct Outlook {
    plan: Plan,
    lineside: Lineside,
    /// The count of lineside changes when that was last looked at.
    lineside_changes: u64,
    /// Without its scenery.
    picture: Surroundings,
}

/// How the points of a plan lie, what its signals show, and what is so at its level crossings.
#[derive(Debug, PartialEq)]
struct Lineside(Vec<Lie>, Vec<bool>, Vec<CrossingTruth>);

impl World {
    /// Also sends the lab the picture in the windscreen of each occupied cab, for people to see.
    pub fn with_pictures(mut self) -> Self {
        self.lookouts.makes_pictures = true;
        self
    }

    pub(crate) fn report_surroundings(&mut self, outbox: &mut Outbox) {
        for (unit, cab) in self.lookouts.all_around.take_due(&self.units) {
            self.look_around(unit, cab, outbox);
        }
    }

    fn look_around(&mut self, unit: UnitId, cab: Cab, outbox: &mut Outbox) {
        let (layout, id) = (&self.railway.layout, self.units[unit.index()].train);
        let train = &self.trains[id.0];
        let Some(placed) = train.placed().find(|(vehicle, _)| vehicle.unit == unit) else { return };
        let from = train.end(layout, placed, cab);

        let before = self.units[unit.index()].outlooks[cab].take();
        let found = before.as_ref().and_then(|before| before.plan.find(from.way.track));
        let coupler_m = found.map_or(0.0, |(_, stretch)| stretch.along_m(layout, from));
        let is_on_own_line = found.is_some_and(|(line, stretch)| line.own && stretch.way == from.way);
        let lineside_changes = self.lookouts.lineside_changes;
        let lasting = before.filter(|before| {
            let Outlook { plan, lineside, lineside_changes: counted, .. } = &**before;
            is_on_own_line
                && (coupler_m - plan.centre_m).abs() < PLAN_LASTS_M
                && (*counted == lineside_changes || *lineside == self.lineside(plan))
        });
        let is_new = lasting.is_none();
        let mut outlook = lasting.unwrap_or_else(|| {
            let plan = Plan::new(layout, from, coupler_m, |points| self.field.lie(points));
            let (lineside, picture) = (self.lineside(&plan), Surroundings::default());
            Box::new(Outlook { lineside, lineside_changes, plan, picture })
        });

        let mut trains = self.trains_in_view(&outlook.plan, coupler_m, id);
        if let Some(coupled) = train.coupled_to(unit, cab) {
            let ends = [coupler_m, coupler_m + self.railway.units[coupled].kind.length.metres()];
            let own_lines = outlook.plan.lines.iter().filter(|line| line.own);
            let path = own_lines.flat_map(|line| line.path_within(ends)).collect();
            let name = self.railway.units[coupled].name.clone();
            trains.push(surroundings::Train { name, path, head_on: false });
        }
        let seat = self.units[unit.index()].desks[cab].seat;
        let picture = Surroundings { cab: cab.into(), coupler_m, scenery: None, trains, seat };
        if picture != outlook.picture {
            let scenery = is_new.then(|| Box::new(self.scenery(&outlook.plan)));
            outbox.send(Address::LAB, Surroundings { scenery, ..picture.clone() });
            outlook.picture = picture;
        }
        outlook.lineside_changes = lineside_changes;
        if train.speed == Speed::ZERO {
            for (_, stretch) in outlook.plan.stretches() {
                self.lookouts.all_around.watch(stretch.way.track, (unit, cab));
            }
        }
        self.units[unit.index()].outlooks[cab] = Some(outlook);
    }

    fn lineside(&self, plan: &Plan) -> Lineside {
        let layout = &self.railway.layout;
        let ways = || plan.stretches().map(|(_, stretch)| stretch.way);
        let forks = ways()
            .flat_map(|way| [way, way.reversed()])
            .flat_map(|way| &layout.joints[layout.end_of(way)].forks);
        let boards = ways().flat_map(|way| layout.boards_on(way));
        let crossings = ways().flat_map(|way| self.crossings.fixtures_on(layout, way));
        Lineside(
            forks.filter_map(|fork| Some(self.field.lie(fork.points?))).collect(),
            boards.filter_map(|board| self.signals.shows_proceed(layout, board)).collect(),
            crossings.map(|(_, id, _)| self.crossings.truth(id)).collect(),
        )
    }

    /// The other trains that are alongside or ahead, within the range of sight.
    fn trains_in_view(&self, plan: &Plan, coupler_m: f64, own: TrainId) -> Vec<surroundings::Train> {
        let layout = &self.railway.layout;
        let mut parts = Vec::new();
        for (line, stretch) in plan.stretches() {
            for span in self.spans_on(stretch.way, own) {
                let ends = [span.near, span.far].map(|along| {
                    let along = along.clamp(Distance::ZERO, layout.length(stretch.way));
                    stretch.along_m(layout, Position { way: stretch.way, along })
                });
                parts.push((ends, line, span));
            }
        }
        parts.sort_by(|one, other| one.0[0].total_cmp(&other.0[0]));
        let mut trains: Vec<(TrainId, surroundings::Train)> = Vec::new();
        for (ends, line, span) in parts {
            let path = line.path_within(ends);
            if let Some((_, train)) = trains.iter_mut().find(|(id, _)| *id == span.train) {
                train.path.extend(path);
            } else if ends[0] - coupler_m <= RANGE.metres() {
                let name = self.railway.units[self.unit_in(span, span.near)].name.clone();
                trains.push((
                    span.train,
                    surroundings::Train { name, path: path.collect(), head_on: span.facing },
                ));
            }
        }
        let is_ahead =
            |train: &surroundings::Train| train.path.last().is_some_and(|end| end.along_m > coupler_m);
        trains.into_iter().map(|(_, train)| train).filter(is_ahead).collect()
    }
}
