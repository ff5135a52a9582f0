//! Events of movement, from the truth.

use etcs_proto::incident::Kind;
use etcs_proto::{Incident, TrackPosition, Truth, UnitTruth};
use etcs_railway::{Position, Railway, TrackId, Way};
use etcs_units::{Distance, Speed};

use super::Timeline;
use crate::event::Happening;
use crate::scenario::Mark;

/// No train passes more tracks than this in one tick.
const TRACKS_IN_A_TICK: usize = 8;

pub(super) struct Movements<'a> {
    railway: &'a Railway,
    pub(super) marks: Vec<Mark>,
    /// By unit.
    last: Vec<UnitTruth>,
}

impl<'a> Movements<'a> {
    pub(super) fn new(railway: &'a Railway, marks: Vec<Mark>) -> Self {
        Self { railway, marks, last: vec![UnitTruth::default(); railway.units.len()] }
    }

    pub(super) fn note(&mut self, truth: &Truth, timeline: &mut Timeline) {
        for unit in &truth.units {
            self.note_unit(unit, timeline);
        }
        for incident in &truth.incidents {
            self.note_incident(incident, timeline);
        }
    }

    fn name(&self, unit: u32) -> Option<&'a str> {
        Some(&self.railway.units[self.railway.units.checked(unit)?].name)
    }

    fn note_unit(&mut self, now: &UnitTruth, timeline: &mut Timeline) -> Option<()> {
        let name = self.name(now.unit)?;
        let before = std::mem::replace(&mut self.last[now.unit as usize], *now);
        let speed = if now.speed_mps == 0.0 { before.speed_mps } else { now.speed_mps };
        let head = |truth: &UnitTruth| if speed > 0.0 { truth.end_a } else { truth.end_b };
        if before.speed_mps == 0.0 && now.speed_mps != 0.0 {
            timeline.add(Happening::Starts, &[name]);
        }
        let layout = &self.railway.layout;
        let (from, to) = (layout.from_message(&head(&before)?)?, layout.from_message(&head(now)?)?);
        self.note_passage(name, from, to, Speed::from_mps(speed.abs()), timeline);
        let [was, is] = [&before, now].map(|truth| Speed::from_mps(truth.speed_mps.abs()));
        self.note_speed(name, (from.way.track, was), (to.way.track, is), timeline);
        if before.speed_mps != 0.0 && now.speed_mps == 0.0 {
            let TrackPosition { at_m, .. } = head(now)?;
            *timeline.add(Happening::Stops, &[name]) =
                format!("at {at_m:.1} m on track {}", layout.tracks[to.way.track].name);
        }
        Some(())
    }

    fn note_passage(&self, name: &str, from: Position, to: Position, speed: Speed, timeline: &mut Timeline) {
        let mut note =
            |happening, words: &[&str]| *timeline.add(happening, words) = format!("{:.0} km/h", speed.kmh());
        if from.way == to.way {
            return self.note_stretch(name, from, to.along, &mut note);
        }
        self.note_stretch(name, from, Distance::INFINITY, &mut note);
        for way in self.ways_between(from.way, to.way, TRACKS_IN_A_TICK).unwrap_or_default().into_iter().rev()
        {
            note(Happening::EntersTrack, &[name, &self.railway.layout.tracks[way.track].name]);
            let end = if way == to.way { to.along } else { Distance::INFINITY };
            self.note_stretch(name, Position { way, along: -Distance::INFINITY }, end, &mut note);
        }
    }

    /// The ways after `from` up to `to`, last first.
    fn ways_between(&self, from: Way, to: Way, most: usize) -> Option<Vec<Way>> {
        let mut next = self.railway.layout.exits(from).iter().map(|exit| exit.way);
        if next.clone().any(|way| way == to) {
            return Some(vec![to]);
        }
        let most = most.checked_sub(1)?;
        next.find_map(|way| Some([self.ways_between(way, to, most)?, vec![way]].concat()))
    }

    fn note_stretch(
        &self,
        name: &str,
        from: Position,
        to: Distance,
        note: &mut impl FnMut(Happening, &[&str]),
    ) {
        let layout = &self.railway.layout;
        let is_passed = |place: Position| {
            place.way.track == from.way.track && (from.along..to).contains(&layout.along(from.way, place))
        };
        for board in layout
            .boards_on(from.way)
            .map(|board| &layout.boards[board])
            .filter(|board| is_passed(board.position))
        {
            note(Happening::PassesBoard, &[name, &board.name]);
        }
        for mark in &self.marks {
            if let Mark::Place(place, written) = mark
                && is_passed(*place)
            {
                note(Happening::PassesPlace, &[name, written, &layout.tracks[from.way.track].name]);
            }
        }
    }

    /// Each of the two is the track under the unit's head, and its speed.
    fn note_speed(
        &self,
        name: &str,
        before: (TrackId, Speed),
        now: (TrackId, Speed),
        timeline: &mut Timeline,
    ) {
        for mark in &self.marks {
            let holds = |(track, speed): (TrackId, Speed)| match mark {
                Mark::Above(limit, on, _) => speed > *limit && on.is_none_or(|on| on == track),
                Mark::Below(limit, _) => speed < *limit,
                Mark::Place(..) => false,
            };
            match mark {
                _ if holds(before) || !holds(now) => continue,
                Mark::Above(_, None, written) => timeline.add(Happening::Exceeds, &[name, written]),
                Mark::Above(_, Some(track), written) => timeline.add(
                    Happening::ExceedsOnTrack,
                    &[name, written, &self.railway.layout.tracks[*track].name],
                ),
                Mark::Below(_, written) => timeline.add(Happening::Slows, &[name, written]),
                Mark::Place(..) => continue,
            };
        }
    }

    fn has_manual_coupler(&self, name: &str) -> bool {
        self.railway.units.find(name).is_some_and(|unit| self.railway.units[unit].kind.manual_coupler)
    }

    fn note_incident(&self, incident: &Incident, timeline: &mut Timeline) -> Option<()> {
        let units = [self.name(incident.unit)?, self.name(incident.other_unit?)?];
        match incident.kind() {
            Kind::Coupled => {
                *timeline.add(Happening::Couples, &units) =
                    format!("{:.1} km/h", Speed::from_mps(incident.speed_mps).kmh())
            }
            Kind::Connected if units.iter().any(|name| self.has_manual_coupler(name)) => {
                timeline.add(Happening::Connected, &units).clear()
            }
            Kind::Uncoupled => timeline.add(Happening::Uncouples, &units).clear(),
            _ => {}
        }
        Some(())
    }
}
