//! Points and train detection, and which trains are on which track.

use etcs_bus::{Address, Outbox};
use etcs_proto::{FieldState, Lie, Truth, field_state};
use etcs_railway::{Layout, PointsId, Railway, SectionId, TrackId};
use etcs_units::{Seconds, Tick};

use crate::detection::AxleCounter;
use crate::train::TrainId;

#[derive(Debug)]
struct Throw {
    points: PointsId,
    to: Lie,
    ends: Tick,
}

#[derive(Debug)]
pub(crate) struct Field {
    lies: Vec<Lie>,
    throws: Vec<Throw>,
    /// By track.
    trains: Vec<Vec<TrainId>>,
    /// By points.
    undetected: Vec<bool>,
    misreported: Vec<bool>,
    ordered: Vec<Lie>,
    counters: Vec<AxleCounter>,
    /// By section, as last reported.
    occupied: Vec<bool>,
    touched_sections: Vec<SectionId>,
    changed_points: Vec<PointsId>,
    /// The next report is to list everything.
    pub(crate) report_all: bool,
}

impl Field {
    pub(crate) fn new(railway: &Railway) -> Self {
        let layout = &railway.layout;
        let mut lies = vec![Lie::Normal; layout.points.len()];
        for &(points, lie) in railway.consists.iter().flat_map(|consist| &consist.points) {
            lies[points.index()] = lie;
        }
        Self {
            ordered: lies.clone(),
            lies,
            throws: Vec::new(),
            trains: vec![Vec::new(); layout.tracks.len()],
            undetected: vec![false; layout.points.len()],
            misreported: vec![false; layout.points.len()],
            counters: vec![AxleCounter::default(); layout.sections.len()],
            occupied: vec![false; layout.sections.len()],
            touched_sections: Vec::new(),
            changed_points: Vec::new(),
            report_all: true,
        }
    }

    pub(crate) fn lie(&self, points: PointsId) -> Lie {
        self.lies[points.index()]
    }

    pub(crate) fn trains_on(&self, track: TrackId) -> &[TrainId] {
        &self.trains[track.index()]
    }

    pub(crate) fn enter(&mut self, layout: &Layout, track: TrackId, train: TrainId) {
        self.trains[track.index()].push(train);
        self.touched_sections.push(layout.tracks[track].section);
    }

    pub(crate) fn leave(&mut self, layout: &Layout, track: TrackId, train: TrainId) {
        let trains = &mut self.trains[track.index()];
        if let Some(place) = trains.iter().position(|&other| other == train) {
            trains.swap_remove(place);
        }
        self.touched_sections.push(layout.tracks[track].section);
    }

    pub(crate) fn disturb(&mut self, section: SectionId, disturbed: bool) {
        self.counters[section.index()].disturb(disturbed);
        self.touched_sections.push(section);
    }

    pub(crate) fn blind(&mut self, section: SectionId, blind: bool) {
        self.counters[section.index()].blind = blind;
        self.touched_sections.push(section);
    }

    pub(crate) fn reset(&mut self, layout: &Layout, section: SectionId) {
        self.counters[section.index()].reset(trains_in(&self.trains, layout, section));
        self.touched_sections.push(section);
    }

    pub(crate) fn set_undetected(&mut self, points: PointsId, undetected: bool) {
        self.undetected[points.index()] = undetected;
        self.changed_points.push(points);
    }

    pub(crate) fn set_misreported(&mut self, points: PointsId, misreported: bool) {
        self.misreported[points.index()] = misreported;
        self.changed_points.push(points);
    }

    /// Whether or not the points obey it.
    pub(crate) fn note_order(&mut self, points: PointsId, to: Lie) {
        self.ordered[points.index()] = to;
        if self.misreported[points.index()] {
            self.changed_points.push(points);
        }
    }

    /// Sends points to a lie, and says whether that has made them leave the other.
    pub(crate) fn throw(&mut self, points: PointsId, to: Lie, now: Tick, takes: Seconds) -> bool {
        if self.lie(points) == to || self.throws.iter().any(|throw| throw.points == points && throw.to == to)
        {
            return false;
        }
        self.throws.retain(|throw| throw.points != points);
        self.throws.push(Throw { points, to, ends: now + takes });
        let unlocked = std::mem::replace(&mut self.lies[points.index()], Lie::Unknown) != Lie::Unknown;
        if unlocked {
            self.changed_points.push(points);
        }
        unlocked
    }

    pub(crate) fn finish_throws(&mut self, now: Tick) {
        for throw in self.throws.extract_if(.., |throw| throw.ends <= now) {
            self.lies[throw.points.index()] = throw.to;
            self.changed_points.push(throw.points);
        }
    }

    /// Those whose lie has changed since the last report.
    pub(crate) fn changed_points(&self) -> &[PointsId] {
        &self.changed_points
    }

    pub(crate) fn next_change(&self) -> Tick {
        self.throws.iter().map(|throw| throw.ends).min().unwrap_or(Tick::NEVER)
    }

    /// Tells the interlocking what the equipment shows, and `truth` how the points lie.
    pub(crate) fn report(&mut self, layout: &Layout, truth: &mut Truth, outbox: &mut Outbox) {
        let all = std::mem::take(&mut self.report_all);
        if all {
            self.touched_sections = layout.sections.iter().map(|(section, _)| section).collect();
            self.changed_points = layout.points.iter().map(|(points, _)| points).collect();
        }
        if !all && self.touched_sections.is_empty() && self.changed_points.is_empty() {
            return;
        }
        let mut state = FieldState::default();
        for section in self.touched_sections.drain(..) {
            let occupied =
                self.counters[section.index()].shows_occupied(trains_in(&self.trains, layout, section));
            if std::mem::replace(&mut self.occupied[section.index()], occupied) != occupied || all {
                state.sections.push(field_state::Section { section: section.0, occupied });
            }
        }
        for points in self.changed_points.drain(..) {
            let lie = self.lies[points.index()];
            let sensed = if self.misreported[points.index()] { self.ordered[points.index()] } else { lie };
            let shown = if self.undetected[points.index()] { Lie::Unknown } else { sensed };
            truth.points.push(field_state::Points { points: points.0, lie: lie.into() });
            state.points.push(field_state::Points { points: points.0, lie: shown.into() });
        }
        if !state.sections.is_empty() || !state.points.is_empty() {
            outbox.send(Address::INTERLOCKING, state);
        }
    }
}

fn trains_in<'a>(
    by_track: &'a [Vec<TrainId>],
    layout: &'a Layout,
    section: SectionId,
) -> impl Iterator<Item = TrainId> + Clone + 'a {
    layout.sections[section].tracks.iter().flat_map(|track| by_track[track.index()].iter().copied())
}
