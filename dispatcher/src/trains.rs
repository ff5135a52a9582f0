//! Shows the trains that the RBCs know of, and the orders that they hold.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::console_view::Train;
use etcs_proto::{ConsoleView, OrdersInForce, TrackPosition, TrainReport, TrainReports};
use etcs_railway::{Layout, RbcId, Table, Unit, UnitId};

/// The front and the end of authority.
type Extent = [Option<TrackPosition>; 2];

pub(crate) struct Trains {
    /// By NID_ENGINE.
    names: BTreeMap<u32, (UnitId, String)>,
    /// By NID_ENGINE: the RBC that last reported it, which alone can take it off the console, and its extent.
    reported: BTreeMap<u32, (RbcId, Extent)>,
    /// What each RBC last said is in force.
    orders: BTreeMap<RbcId, OrdersInForce>,
}

impl Trains {
    pub(crate) fn new(units: &Table<UnitId, Unit>) -> Self {
        let names = units.iter().map(|(id, unit)| (unit.engine, (id, unit.name.clone()))).collect();
        Self { names, reported: BTreeMap::new(), orders: BTreeMap::new() }
    }

    pub(crate) fn read(
        &mut self,
        layout: &Layout,
        rbc: RbcId,
        reports: &TrainReports,
        update: &mut ConsoleView,
    ) {
        if let Some(orders) = &reports.orders {
            self.orders.insert(rbc, (**orders).clone());
            update.orders = Some(self.all_orders());
        }
        for report in &reports.trains {
            self.reported.insert(report.engine, (rbc, [report.front, report.end_of_authority]));
            update.trains.push(self.row(layout, report));
        }
        for &engine in &reports.ended {
            if self.reporter(engine) == Some(rbc) {
                self.reported.remove(&engine);
                update.trains.push(Train { name: self.name(engine), gone: true, ..Train::default() });
            }
        }
    }

    /// Until an RBC says otherwise, it holds the orders that were shown.
    pub(crate) fn recall(&mut self, layout: &Layout, shown: &ConsoleView, update: &mut ConsoleView) {
        self.orders.extend(layout.rbcs.iter().filter_map(|(rbc, _)| Some((rbc, shown.orders.clone()?))));
        update.orders.clone_from(&shown.orders);
    }

    pub(crate) fn reported_by(&self, rbc: RbcId) -> Vec<u32> {
        self.reported
            .iter()
            .filter(|(_, (reporter, _))| *reporter == rbc)
            .map(|(&engine, _)| engine)
            .collect()
    }

    pub(crate) fn unit(&self, engine: u32) -> Option<UnitId> {
        self.names.get(&engine).map(|&(unit, _)| unit)
    }

    pub(crate) fn extent(&self, engine: u32) -> Extent {
        self.reported.get(&engine).map(|&(_, extent)| extent).unwrap_or_default()
    }

    pub(crate) fn reporter(&self, engine: u32) -> Option<RbcId> {
        self.reported.get(&engine).map(|&(rbc, _)| rbc)
    }

    pub(crate) fn rbcs_holding(&self, holds: impl Fn(&OrdersInForce) -> bool) -> Vec<RbcId> {
        self.orders.iter().filter(|(_, orders)| holds(orders)).map(|(&rbc, _)| rbc).collect()
    }

    /// An order that several RBCs hold is shown once.
    pub(crate) fn all_orders(&self) -> OrdersInForce {
        let restrictions = self.orders.values().flat_map(|orders| &orders.restrictions);
        let restrictions: BTreeMap<_, _> = restrictions.map(|order| (&order.name, order)).collect();
        let stops = self.orders.values().flat_map(|orders| &orders.emergency_stops);
        let stops: BTreeMap<_, _> = stops.map(|order| (&order.name, order)).collect();
        let crossings: BTreeSet<_> =
            self.orders.values().flat_map(|orders| &orders.defective_crossings).collect();
        let dockings = self.orders.values().flat_map(|orders| &orders.dockings);
        let dockings: BTreeMap<_, _> = dockings.map(|pair| (pair.first, *pair)).collect();
        OrdersInForce {
            dockings: dockings.into_values().collect(),
            defective_crossings: crossings.into_iter().cloned().collect(),
            restrictions: restrictions.into_values().cloned().collect(),
            emergency_stops: stops.into_values().cloned().collect(),
        }
    }

    fn name(&self, engine: u32) -> String {
        self.names.get(&engine).map_or_else(|| format!("engine {engine}"), |(_, name)| name.clone())
    }

    fn row(&self, layout: &Layout, report: &TrainReport) -> Train {
        let exists = |track: &u32| layout.tracks.checked(*track).is_some();
        let on_layout =
            |place: Option<TrackPosition>| place.filter(|at| exists(&at.track) && at.at_m.is_finite());
        let front = on_layout(report.front);
        Train {
            name: self.name(report.engine),
            running_number: report.running_number.clone(),
            mode: report.mode,
            speed_kmh: report.speed_kmh,
            standstill: report.standstill,
            track: front.map(|at| layout.tracks[at.track.into()].name.clone()).unwrap_or_default(),
            gone: false,
            front,
            length_m: report.length_m,
            reported_tick: report.reported_tick,
            connected: report.connected,
            end_of_authority: on_layout(report.end_of_authority),
            authority_tracks: report.authority_tracks.iter().copied().filter(exists).collect(),
            on_sight_from: on_layout(report.on_sight_from),
            level: report.level,
            held_because: report.held_because.clone(),
            awaited_crossing: report.awaited_crossing.clone(),
        }
    }
}
