//! Follows each train through its timetable by where it truly stops.

use etcs_bus::Envelope;
use etcs_proto::{ConsoleView, Payload, UnitTruth};
use etcs_railway::Railway;
use etcs_railway::timetable::Leg;
use etcs_units::{Seconds, Tick};

use crate::Scenario;

/// Once the faults and the timetable have ended, nothing moving for this long is a stall.
const PATIENCE: Seconds = Seconds::from_secs(20.0 * 60.0);
/// So is not finishing for this long, for trains that move and get nowhere.
const LONGEST_DELAY: Seconds = Seconds::from_secs(12.0 * 3600.0);

pub(super) struct Progress<'a> {
    railway: &'a Railway,
    /// By unit: the legs that it has yet to run.
    legs: Vec<&'a [Leg]>,
    pub(super) journeys: usize,
    /// The last fault's end, or the last departure.
    undisturbed_from: Tick,
    last_movement: Tick,
    /// Only to explain a stall.
    console: ConsoleView,
}

impl<'a> Progress<'a> {
    pub(super) fn new(scenario: &'a Scenario, faults_end: Tick) -> Self {
        let mut legs: Vec<&[Leg]> = vec![&[]; scenario.railway.units.len()];
        for working in scenario.timetable.iter().flat_map(|timetable| &timetable.workings) {
            legs[working.unit.index()] = &working.legs;
        }
        let undisturbed_from =
            legs.iter().copied().flatten().map(|leg| leg.departure).fold(faults_end, Tick::max);
        Self {
            railway: &scenario.railway,
            legs,
            journeys: 0,
            undisturbed_from,
            last_movement: Tick::ZERO,
            console: ConsoleView::default(),
        }
    }

    pub(super) fn watch(&mut self, now: Tick, mail: &[Envelope]) {
        for envelope in mail {
            if let Payload::ConsoleView(update) = &envelope.payload {
                self.console.apply(update);
            }
            let Payload::Truth(truth) = &envelope.payload else { continue };
            for unit in &truth.units {
                self.last_movement = now;
                if unit.speed_mps == 0.0 {
                    self.note_stop(unit);
                }
            }
        }
    }

    /// A leg is run when the whole unit stands in the section of its last board.
    fn note_stop(&mut self, unit: &UnitTruth) {
        let (layout, legs) = (&self.railway.layout, &mut self.legs[unit.unit as usize]);
        let Some((leg, later)) = legs.split_first() else { return };
        let section = layout.tracks[layout.boards[leg.board].position.way.track].section;
        if [unit.end_a, unit.end_b]
            .iter()
            .flatten()
            .all(|end| layout.tracks[end.track.into()].section == section)
        {
            self.journeys += usize::from(later.first().is_none_or(|next| next.train != leg.train));
            *legs = later;
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.legs.iter().all(|legs| legs.is_empty())
    }

    pub(super) fn stall(&self, now: Tick) -> Option<String> {
        let deadline = (self.last_movement.max(self.undisturbed_from) + PATIENCE)
            .min(self.undisturbed_from + LONGEST_DELAY);
        (now >= deadline).then(|| {
            let units = self.railway.units.values().zip(&self.legs);
            let short = units.filter_map(|(unit, legs)| Some(self.shortfall(&unit.name, legs.first()?)));
            let reasons: Vec<_> = short.chain(self.console.alarms.iter().map(|it| it.text.clone())).collect();
            let reasons = if reasons.is_empty() {
                "a driver has not finished the duty".into()
            } else {
                reasons.join("; ")
            };
            format!("stall since {}: {reasons}", self.last_movement)
        })
    }

    fn shortfall(&self, unit: &str, leg: &Leg) -> String {
        let board = &self.railway.layout.boards[leg.board].name;
        let journey = self.console.journeys.iter().find(|it| it.name == unit && !it.waiting_for.is_empty());
        let why = journey.map(|it| format!(" (route {}: {})", it.next_route, it.waiting_for));
        format!("{unit} has not reached board {board}{}", why.unwrap_or_default())
    }
}
