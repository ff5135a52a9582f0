//! Level crossings: what their detectors sense of trains, and what befalls a train and a road vehicle that meet.

mod equipment;
mod road;
mod view;

use std::collections::BTreeSet;
use std::sync::Arc;

use etcs_bus::{Address, Outbox};
use etcs_proto::crossing_defect::Kind as Defect;
use etcs_proto::incident::Kind;
use etcs_proto::{CrossingCommand, CrossingInputs, CrossingTruth, Fault, Incident};
use etcs_railway::{CrossingLine, Layout, LevelCrossing, LevelCrossingId, Position, TrackId, Way};
use etcs_units::{Distance, Tick};

use self::equipment::Equipment;
use self::road::{Prospect, Road};
use crate::World;
use crate::ahead::Span;
use crate::train::{Piece, ROUNDING, TrainId};

/// An end detector reaches this far beyond each edge of the road.
const END_DETECTOR: Distance = Distance::from_metres(5.0);
/// A road user who heeds the rules waits for a train that is this near, whatever the lights show.
const TRAIN_NEAR: Distance = Distance::from_metres(30.0);
/// Barriers are shown in so many steps.
const BARRIER_STEPS: f64 = 8.0;

#[derive(Debug)]
struct Site {
    equipment: Equipment,
    road: Road,
    /// As last sent.
    inputs: Option<CrossingInputs>,
    truth: CrossingTruth,
}

#[derive(Debug)]
pub(crate) struct Crossings {
    sites: Vec<Site>,
    /// By track: the crossings that have a road, a detector or a signal on it.
    by_track: Vec<Vec<LevelCrossingId>>,
    due: BTreeSet<(Tick, LevelCrossingId)>,
}

fn places(line: &CrossingLine) -> impl Iterator<Item = &Position> {
    line.edges.iter().chain(line.start_detectors.iter().flatten()).chain(&line.obstacle_signals)
}

impl Crossings {
    pub(crate) fn new(layout: &Layout, seed: u64) -> Self {
        let (mut sites, mut by_track) = (Vec::new(), vec![Vec::new(); layout.tracks.len()]);
        for (id, crossing) in layout.level_crossings.iter() {
            let tracks: BTreeSet<_> = crossing.lines.iter().flat_map(places).map(|it| it.way.track).collect();
            tracks.into_iter().for_each(|track| by_track[track.index()].push(id));
            let truth = CrossingTruth { crossing: id.0, ..CrossingTruth::default() };
            sites.push(Site {
                equipment: Equipment::default(),
                road: Road::new(crossing, seed),
                inputs: None,
                truth,
            });
        }
        Self { sites, by_track, due: layout.level_crossings.iter().map(|(id, _)| (Tick::ZERO, id)).collect() }
    }

    /// A train has moved on this track.
    pub(crate) fn disturb(&mut self, track: TrackId) {
        for &id in &self.by_track[track.index()] {
            self.due.insert((Tick::ZERO, id));
        }
    }

    fn touch(&mut self, number: u32) -> Option<&mut Site> {
        let site = self.sites.get_mut(number as usize)?;
        self.due.insert((Tick::ZERO, LevelCrossingId(number)));
        Some(site)
    }

    pub(crate) fn obey(&mut self, crossing: u32, command: CrossingCommand) {
        self.touch(crossing).into_iter().for_each(|site| site.equipment.obey(command));
    }

    pub(crate) fn report_again(&mut self, crossing: u32) {
        self.touch(crossing).into_iter().for_each(|site| site.inputs = None);
    }

    pub(crate) fn suffer(&mut self, crossing: u32, fault: &Fault) {
        let Some(site) = self.touch(crossing) else { return };
        match site.equipment.defects.note(fault) {
            Some(kind) => site.road.begin(fault.id, kind),
            None if !fault.active => site.road.end(fault.id),
            None => {}
        }
    }

    pub(crate) fn next_change(&self) -> Tick {
        self.due.first().map_or(Tick::NEVER, |&(due, _)| due)
    }

    /// The road vehicles on one piece of the line ahead, each with the gap to it.
    pub(crate) fn vehicles_on(
        &self,
        layout: &Layout,
        piece: Piece,
    ) -> impl Iterator<Item = (Distance, LevelCrossingId)> {
        let blocked =
            layout.level_crossings_on(piece.way).filter(|(id, _)| self.sites[id.index()].road.vehicles() > 0);
        let gaps = blocked.map(move |(id, along)| (piece.start + along, id));
        gaps.filter(|&(gap, _)| gap > -ROUNDING).map(|(gap, id)| (gap.max(Distance::ZERO), id))
    }
}

impl World {
    pub(crate) fn work_crossings(&mut self, now: Tick, outbox: &mut Outbox) {
        if self.crossings.next_change() > now {
            return;
        }
        let later = self.crossings.due.split_off(&(now.next(), LevelCrossingId(0)));
        let due: BTreeSet<_> =
            std::mem::replace(&mut self.crossings.due, later).iter().map(|it| it.1).collect();
        let railway = Arc::clone(&self.railway);
        for id in due {
            self.work_crossing(id, &railway.layout.level_crossings[id], now, outbox);
        }
    }

    fn work_crossing(
        &mut self,
        id: LevelCrossingId,
        crossing: &LevelCrossing,
        now: Tick,
        outbox: &mut Outbox,
    ) {
        let is_train_near =
            crossing.lines.iter().any(|line| self.train_at(crossing, line, TRAIN_NEAR).is_some());
        let Site { equipment, road, .. } = &mut self.crossings.sites[id.index()];
        let is_busy = equipment.step(crossing, now);
        let prospect = Prospect { lights: equipment.lights(), barriers: equipment.barriers, is_train_near };
        if road.step(crossing, now, prospect)
            && let Some(span) =
                crossing.lines.iter().find_map(|line| self.train_at(crossing, line, -ROUNDING))
        {
            self.meet_road_vehicle(span.train, id, Kind::StruckByRoadVehicle);
        }
        let inputs = self.sense(id, crossing, now);
        let Site { equipment, road, inputs: sent, truth } = &mut self.crossings.sites[id.index()];
        let is_new = sent.as_ref() != Some(&inputs);
        if is_new {
            equipment.await_answer(now);
            outbox.send(Address::crossing(id.0), sent.insert(inputs).clone());
        }
        let now_true = CrossingTruth {
            crossing: id.0,
            lights: equipment.lights(),
            barriers: (equipment.barriers * BARRIER_STEPS).floor() / BARRIER_STEPS,
            vehicles: road.vehicles(),
            obstacle_signal: equipment.obstacle_signal(now),
            indicator: equipment.indicator(),
        };
        self.crossings.due.insert((if is_busy || is_new { now.next() } else { road.next_change() }, id));
        if std::mem::replace(truth, now_true) != now_true {
            self.truth.crossings.push(now_true);
            crossing
                .lines
                .iter()
                .flat_map(places)
                .for_each(|it| self.lookouts.disturb_lineside(it.way.track));
        }
    }

    fn sense(&self, id: LevelCrossingId, crossing: &LevelCrossing, now: Tick) -> CrossingInputs {
        let Site { equipment, road, .. } = &self.crossings.sites[id.index()];
        let has_start_detectors =
            !crossing.control.is_closed_loop() && !equipment.defects.has(Defect::StartDetectorsDead);
        let is_covered =
            |at: &Position| self.spans(at.way).any(|span| span.near <= at.along && at.along <= span.far);
        let start_detectors = (0..).zip(crossing.lines.iter().flat_map(|line| &line.start_detectors));
        let sees_train = |line: &CrossingLine| {
            let Some(span) = self.train_at(crossing, line, END_DETECTOR) else { return false };
            let (front, edge) = (if span.facing { span.near } else { span.far }, line.edges[0].along);
            let holds_front = (edge - END_DETECTOR..=edge + crossing.width + END_DETECTOR).contains(&front);
            holds_front || !equipment.defects.has(Defect::EndDetectorsLoseTrains)
        };
        CrossingInputs {
            start_detectors: start_detectors
                .filter(|(_, places)| has_start_detectors && places.iter().any(is_covered))
                .map(|(number, _)| number)
                .collect(),
            end_detectors: (0..)
                .zip(&crossing.lines)
                .filter(|(_, line)| sees_train(line))
                .map(|it| it.0)
                .collect(),
            proved: equipment.is_proved(),
            obstacle: equipment.is_warning_called()
                && road.detectable_since().is_some_and(|since| equipment.detects(now, since)),
        }
    }

    fn spans(&self, way: Way) -> impl Iterator<Item = Span> {
        self.spans_on(way, TrainId::NONE)
    }

    /// A train that is within this margin of the road, measured as the line runs up.
    fn train_at(&self, crossing: &LevelCrossing, line: &CrossingLine, margin: Distance) -> Option<Span> {
        let Position { way, along } = line.edges[0];
        self.spans(way).find(|span| span.far > along - margin && span.near < along + crossing.width + margin)
    }

    pub(crate) fn meet_road_vehicle(&mut self, train: TrainId, crossing: LevelCrossingId, kind: Kind) {
        if !self.trains[train.0].wrecked {
            let incident = self.incident_at_front(train, kind, None);
            self.truth.incidents.push(Incident { crossing: Some(crossing.0), ..incident });
            self.wreck(train);
        }
        self.crossings.sites[crossing.index()].road.wreck();
    }
}
