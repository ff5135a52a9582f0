//! Follows a train that does not report, by train detection along its routes.
//!
//! An occupation ahead may be a disturbed axle counter, so a train has moved on only once a section behind it clears.

use etcs_railway::SectionId;
use etcs_units::{Seconds, Tick};

use super::progress::Scene;
use crate::picture::is_level_two;

/// By then a driver who is held at a signal has called, even after a long loss of radio.
const UNDISPUTED: Seconds = Seconds::from_secs(420.0);

/// How many moves a head has begun, and its section in the last of them.
pub(super) type Place = (usize, usize);

#[derive(Default)]
pub(super) struct Trail {
    /// How far the occupations in a row have come, and when they last grew.
    reach: (Place, Tick),
    /// Occupied before the train could be there, or while its driver said that it had not gone on.
    denied: Vec<SectionId>,
}

/// The places after one, over the `secured` moves.
fn onwards(scene: Scene<'_>, from: Place, secured: usize) -> impl Iterator<Item = Place> {
    let moves = from.0.saturating_sub(1)..secured;
    let places =
        moves.flat_map(move |index| (0..scene.route(index).sections.len()).map(move |at| (index + 1, at)));
    places.filter(move |&place| place > from)
}

impl Trail {
    /// Gives where the head has surely been. `is_heard` says that the train's own reports are to be had.
    pub(super) fn follow(&mut self, scene: Scene<'_>, head: Place, secured: usize, is_heard: bool) -> Place {
        let is_occupied = |place: Place| scene.picture.section(scene.section_at(place)).occupied;
        let next = onwards(scene, head, secured).next();
        if is_heard && next.is_none_or(|next| is_level_two(scene.layout, scene.section_at(next))) {
            self.deny(scene, head, secured);
            return head;
        }
        self.denied.retain(|&section| scene.picture.section(section).occupied);
        let is_free = |place: &Place| !is_occupied(*place);
        let beyond_a_gap = onwards(scene, self.reach.0.max(head), secured).skip_while(|it| !is_free(it));
        self.denied.extend(beyond_a_gap.filter(|it| !is_free(it)).map(|it| scene.section_at(it)));
        self.denied.sort_unstable();
        self.denied.dedup();
        let denied = &self.denied;
        let is_train = |place: &Place| is_occupied(*place) && !denied.contains(&scene.section_at(*place));
        let from = self.reach.0.max(head);
        match onwards(scene, from, secured).take_while(is_train).last() {
            Some(reach) => self.reach = (reach, scene.now),
            None => self.reach.0 = from,
        }
        let (reach, since) = self.reach;
        let trail =
            || std::iter::once(head).chain(onwards(scene, head, secured)).filter(move |&it| it <= reach);
        let sure = match trail().filter(|&place| !is_occupied(place)).last() {
            Some(cleared) if cleared == head || cleared < reach => {
                onwards(scene, cleared, secured).find(|&place| is_occupied(place))
            }
            Some(_) => {
                self.reach = (head, scene.now);
                None
            }
            None => {
                let departure =
                    scene.working.moves.get(head.0).map(|next| scene.working.legs[next.leg()].departure);
                (!is_heard && scene.now >= since.max(departure.unwrap_or_default()) + UNDISPUTED)
                    .then_some(reach)
            }
        };
        sure.unwrap_or(head)
    }

    /// The train stands with its head here, whatever shows occupied ahead.
    pub(super) fn deny(&mut self, scene: Scene<'_>, head: Place, secured: usize) {
        let ahead = onwards(scene, head, secured).map(|place| scene.section_at(place));
        self.denied.clear();
        self.denied.extend(ahead.filter(|&section| scene.picture.section(section).occupied));
        self.reach = (head, scene.now);
    }

    /// Those ahead of the head into which the train may have run.
    pub(super) fn sections(
        &self,
        scene: Scene<'_>,
        head: Place,
        secured: usize,
    ) -> impl Iterator<Item = SectionId> {
        let reach = self.reach.0;
        onwards(scene, head, secured)
            .take_while(move |&place| place <= reach)
            .map(move |it| scene.section_at(it))
    }
}
