//! Follows a train through a route by train detection alone, and says which sections it has provably left.

use etcs_railway::{Layout, RouteId, SectionId};

use crate::topology::approach_section;

/// Places are counted from the approach section, 0, through the route's own to the section beyond it.
pub(crate) struct Passage {
    places: Vec<Place>,
    /// The route's last section.
    last: usize,
    /// The furthest place that the train has reached in sequence.
    head: usize,
    /// The first place that the route still holds.
    tail: usize,
    left_approach: bool,
}

struct Place {
    section: SectionId,
    occupied: bool,
    /// It became occupied while the place before it was.
    from_behind: bool,
}

/// What train detection shows that one train running through the route does not explain.
pub(crate) enum Surprise {
    Occupied { section: SectionId, from_behind: bool },
    Cleared(SectionId),
}

impl Passage {
    pub(crate) fn new(layout: &Layout, route: RouteId, occupied: impl Fn(SectionId) -> bool) -> Self {
        let own = &layout.routes[route].sections;
        let places = std::iter::once(approach_section(layout, route))
            .chain(own.iter().copied())
            .chain(section_beyond(layout, route))
            .map(|section| Place { section, occupied: occupied(section), from_behind: false })
            .collect();
        Self { places, last: own.len(), head: 0, tail: 1, left_approach: false }
    }

    pub(crate) fn watched(&self) -> impl Iterator<Item = SectionId> {
        self.places.iter().map(|place| place.section)
    }

    pub(crate) fn held(&self) -> impl Iterator<Item = SectionId> {
        self.places[self.tail..=self.last].iter().map(|place| place.section)
    }

    pub(crate) fn entered(&self) -> bool {
        self.head > 0
    }

    pub(crate) fn reached_end(&self) -> bool {
        self.head >= self.last
    }

    /// The route's section in which the train's head is.
    pub(crate) fn front(&self) -> Option<SectionId> {
        (1..=self.last).contains(&self.head).then(|| self.places[self.head].section)
    }

    /// Whether the train has yet to reach one of the route's sections.
    pub(crate) fn is_ahead(&self, section: SectionId) -> bool {
        self.places[..=self.last].iter().skip(self.head + 1).any(|place| place.section == section)
    }

    /// The section that keeps the route from being released, although the train has run out of its end.
    pub(crate) fn left_behind(&self) -> Option<SectionId> {
        (self.head > self.last && !self.places[self.last].occupied).then(|| self.places[self.tail].section)
    }

    /// Reads train detection without expecting a train, and gives an own section that has become occupied.
    pub(crate) fn stand_by(&mut self, occupied: &dyn Fn(SectionId) -> bool) -> Option<SectionId> {
        let mut own = self.places[1..=self.last].iter();
        let intruded = own.find(|place| !place.occupied && occupied(place.section));
        let intruded = intruded.map(|place| place.section);
        for place in &mut self.places {
            place.occupied = occupied(place.section);
        }
        intruded
    }

    /// Reads train detection, and moves the train's head on.
    pub(crate) fn follow(&mut self, occupied: &dyn Fn(SectionId) -> bool) -> Option<Surprise> {
        let mut surprise = None;
        for index in 0..self.places.len() {
            let place = &mut self.places[index];
            let now_occupied = occupied(place.section);
            if std::mem::replace(&mut place.occupied, now_occupied) != now_occupied {
                let found = if now_occupied { self.on_occupied(index) } else { self.on_cleared(index) };
                surprise = surprise.or(found);
            }
        }
        surprise
    }

    fn on_occupied(&mut self, index: usize) -> Option<Surprise> {
        let from_behind = index > 0 && self.places[index - 1].occupied;
        self.places[index].from_behind = from_behind;
        if index == self.head + 1 && from_behind {
            self.head = index;
        }
        let section = self.places[index].section;
        (self.head < index && index <= self.last).then_some(Surprise::Occupied { section, from_behind })
    }

    fn on_cleared(&mut self, index: usize) -> Option<Surprise> {
        let next_occupied = self.places.get(index + 1).is_some_and(|next| next.occupied);
        if index == 0 {
            self.left_approach |= self.entered() || next_occupied;
        }
        if index != self.head || index > self.last {
            return None;
        }
        if next_occupied {
            // A section that was occupied all along cannot show the train coming in. That it has left all
            // the sections behind, in their order, shows it instead.
            if self.left_approach && self.places[..index].iter().skip(self.tail).all(|place| !place.occupied)
            {
                self.head += 1;
                // A long train has by then come out at the other end.
                let beyond = self.places[self.head + 1..].iter();
                self.head += beyond.take_while(|place| place.occupied && place.from_behind).count();
            }
            return None;
        }
        if index == 0 {
            return None;
        }
        let train_is_behind = self.places[index - 1].occupied;
        if train_is_behind && (index > self.tail || (index == 1 && !self.left_approach)) {
            self.head -= 1;
        }
        Some(Surprise::Cleared(self.places[index].section))
    }

    /// Gives up the rearmost section if the train has run on out of it. The last goes with the whole route.
    pub(crate) fn release_next(&mut self) -> Option<SectionId> {
        let place = &self.places[self.tail];
        let left = self.tail < self.last && self.tail < self.head && !place.occupied;
        self.tail += usize::from(left);
        left.then_some(place.section)
    }

    /// Whether the whole train is in the last section, whose occupation protects it from then on, or beyond it.
    pub(crate) fn arrived(&self) -> bool {
        if self.tail < self.last || self.head < self.last {
            return false;
        }
        if self.places[self.last].occupied {
            self.last > 1 || self.left_approach
        } else {
            self.head > self.last
        }
    }
}

/// The section after a route's last, unless a buffer stop comes first.
fn section_beyond(layout: &Layout, route: RouteId) -> Option<SectionId> {
    let end = layout.boards[layout.routes[route].to].position.way;
    let last = layout.tracks[end.track].section;
    std::iter::successors(Some(end), |&way| layout.exits(way).first().map(|exit| exit.way))
        .take(layout.sections[last].tracks.len() + 1)
        .map(|way| layout.tracks[way.track].section)
        .find(|&section| section != last)
}
