//! The trains, found by engine, by section and by the time at which each needs attention.

use std::collections::{BTreeMap, BTreeSet};

use etcs_railway::{Layout, RouteId, SectionId};
use etcs_units::Tick;

use crate::location::Location;
use crate::path::{Path, Stretch};
use crate::signalling::Signalling;
use crate::train::Train;

struct Entry {
    /// Absent while it is taken out.
    train: Option<Box<Train>>,
    sections: Vec<SectionId>,
    due: Tick,
}

#[derive(Default)]
pub(crate) struct Register {
    entries: BTreeMap<u32, Entry>,
    /// Every section of each train's path.
    by_section: BTreeSet<(SectionId, u32)>,
    by_time: BTreeSet<(Tick, u32)>,
}

impl Register {
    /// Takes a train out, so that it can be changed while the others are consulted. It must be put back or removed.
    pub(crate) fn take(&mut self, engine: u32) -> Option<Box<Train>> {
        self.entries.get_mut(&engine)?.train.take()
    }

    pub(crate) fn put(&mut self, layout: &Layout, train: Box<Train>, due: Tick) {
        let engine = train.engine;
        let blank = || Entry { train: None, sections: Vec::new(), due: Tick::NEVER };
        let entry = self.entries.entry(engine).or_insert_with(blank);
        let sections = || {
            let pieces = train.location.iter().flat_map(|location| location.path.pieces());
            pieces.map(|piece| layout.tracks[piece.way.track].section)
        };
        if !sections().eq(entry.sections.iter().copied()) {
            for section in entry.sections.drain(..) {
                self.by_section.remove(&(section, engine));
            }
            entry.sections.extend(sections());
            self.by_section.extend(sections().map(|section| (section, engine)));
        }
        if entry.due != due || due == Tick::NEVER {
            self.by_time.remove(&(entry.due, engine));
            self.by_time.insert((due, engine));
        }
        (entry.train, entry.due) = (Some(train), due);
    }

    pub(crate) fn remove(&mut self, engine: u32) {
        let Some(entry) = self.entries.remove(&engine) else { return };
        self.by_time.remove(&(entry.due, engine));
        for section in entry.sections {
            self.by_section.remove(&(section, engine));
        }
    }

    /// Makes every train whose path has this section due.
    pub(crate) fn wake_near(&mut self, section: SectionId, now: Tick) {
        for &(_, engine) in self.by_section.range((section, 0)..=(section, u32::MAX)) {
            if let Some(entry) = self.entries.get_mut(&engine) {
                self.by_time.remove(&(std::mem::replace(&mut entry.due, now), engine));
                self.by_time.insert((now, engine));
            }
        }
    }

    pub(crate) fn wake_all(&mut self, now: Tick) {
        self.entries.values_mut().for_each(|entry| entry.due = now);
        self.by_time = self.entries.keys().map(|&engine| (now, engine)).collect();
    }

    /// Has the dispatcher told of every train again.
    pub(crate) fn report_all(&mut self, now: Tick) {
        self.entries
            .values_mut()
            .filter_map(|entry| entry.train.as_mut())
            .for_each(|train| train.has_news = true);
        self.wake_all(now);
    }

    /// The train that is due first, and when.
    pub(crate) fn first_due(&self) -> Option<(Tick, u32)> {
        self.by_time.first().copied()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Train> {
        self.entries.values().filter_map(|entry| entry.train.as_deref())
    }

    /// The trains whose path has a section.
    pub(crate) fn near(&self, section: SectionId) -> impl Iterator<Item = &Train> {
        let engines = self.by_section.range((section, 0)..=(section, u32::MAX));
        engines.filter_map(|(_, engine)| self.entries.get(engine)?.train.as_deref())
    }

    /// The trains whose path shares a section with a stretch, some of them more than once.
    pub(crate) fn along(
        &self,
        layout: &Layout,
        path: &Path,
        stretch: Stretch,
    ) -> impl Iterator<Item = (&Train, &Location)> {
        path.within(stretch)
            .flat_map(|piece| self.near(layout.tracks[piece.way.track].section))
            .filter_map(|train| Some((train, train.location.as_ref()?)))
    }

    pub(crate) fn holder(&self, layout: &Layout, route: RouteId) -> Option<&Train> {
        // The path of a train that is being handed over may end before the route does.
        let sections = &layout.routes[route].sections;
        self.near(*sections.last()?).chain(self.near(sections[0])).find(|train| train.holds(route))
    }

    /// The trains that may be what occupies a route's sections, some of them more than once.
    pub(crate) fn in_route(
        &self,
        layout: &Layout,
        signalling: &Signalling,
        route: RouteId,
    ) -> impl Iterator<Item = &Train> {
        let is_restrained = move |train: &Train| {
            train.authority.as_ref().is_some_and(|authority| authority.restrained_for == Some(route))
        };
        let occupied =
            layout.routes[route].sections.iter().filter(|&&section| signalling.is_occupied(section));
        occupied.flat_map(move |&section| {
            self.near(section).filter(move |train| train.reaches(layout, section) || is_restrained(train))
        })
    }
}
