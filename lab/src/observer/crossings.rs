//! Events of level crossings, from the truth.

use etcs_hazards::Passage;
use etcs_proto::CrossingTruth;
use etcs_railway::Railway;

use super::Timeline;
use crate::event::Happening;

/// Each state, with the events at which it begins and ends.
type State = (fn(&CrossingTruth) -> bool, Happening, Option<Happening>);

const STATES: [State; 4] = [
    (|it| it.lights, Happening::WarningStarts, Some(Happening::WarningEnds)),
    (|it| it.lights && it.barriers == 1.0, Happening::CrossingCloses, None),
    (
        |it| it.vehicles > 0 && it.barriers == 1.0,
        Happening::CrossingObstructed,
        Some(Happening::CrossingCleared),
    ),
    (|it| it.obstacle_signal, Happening::ObstacleSignalLights, None),
];

pub(super) struct Crossings<'a> {
    railway: &'a Railway,
    /// By crossing.
    last: Vec<CrossingTruth>,
}

impl<'a> Crossings<'a> {
    pub(super) fn new(railway: &'a Railway) -> Self {
        Self { railway, last: vec![CrossingTruth::default(); railway.layout.level_crossings.len()] }
    }

    pub(super) fn note(&mut self, truth: &CrossingTruth, timeline: &mut Timeline) {
        let crossings = &self.railway.layout.level_crossings;
        let Some(id) = crossings.checked(truth.crossing) else { return };
        let before = std::mem::replace(&mut self.last[id.index()], *truth);
        for (holds, begins, ends) in STATES.into_iter().filter(|(holds, ..)| holds(&before) != holds(truth)) {
            if let Some(happening) = if holds(truth) { Some(begins) } else { ends } {
                timeline.add(happening, &[&crossings[id].name]);
            }
        }
    }

    pub(super) fn note_passage(&self, passage: &Passage, timeline: &mut Timeline) {
        let Railway { layout, units, .. } = self.railway;
        let warning =
            passage.warning.map_or("no warning".into(), |time| format!("warned for {:.0} s", time.secs()));
        let braked = if passage.was_braked { ", after braking for it" } else { "" };
        let names = [&*units[passage.unit].name, &layout.level_crossings[passage.crossing].name];
        *timeline.add(Happening::EntersCrossing, &names) =
            format!("{:.0} km/h, {warning}{braked}", passage.speed.kmh());
    }
}
