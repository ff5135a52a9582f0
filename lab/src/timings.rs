//! Sets the times that the console noted beside those of the timetable.

use etcs_bus::Envelope;
use etcs_proto::Payload;
use etcs_railway::timetable::Train;
use etcs_units::Tick;

use crate::{CallReport, Journey, Scenario};

pub(crate) struct Timings<'a> {
    scenario: &'a Scenario,
    trains: &'a [Train],
    /// By train and call: the arrival and the departure.
    actual: Vec<Vec<[Option<Tick>; 2]>>,
    /// How many trains have reached their last call.
    pub(crate) completed: usize,
}

impl<'a> Timings<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let trains = scenario.timetable.as_ref().map_or(&[][..], |timetable| &timetable.trains);
        let actual = trains.iter().map(|train| vec![[None; 2]; train.calls.len()]).collect();
        Self { scenario, trains, actual, completed: 0 }
    }

    pub(crate) fn observe(&mut self, mail: &[Envelope]) {
        for envelope in mail {
            let Payload::ConsoleView(view) = &envelope.payload else { continue };
            for timing in &view.timings {
                let (train, call) = (timing.train as usize, timing.call as usize);
                let Some(times) = self.actual.get_mut(train).and_then(|calls| calls.get_mut(call)) else {
                    continue;
                };
                let is_new = times[usize::from(timing.departure)].replace(Tick(timing.tick)).is_none();
                let is_last = call + 1 == self.trains[train].calls.len();
                self.completed += usize::from(is_new && is_last);
            }
        }
    }

    pub(crate) fn are_complete(&self) -> bool {
        self.completed == self.trains.len()
    }

    pub(crate) fn journeys(&self) -> Vec<Journey> {
        self.trains.iter().enumerate().map(|(index, train)| self.journey(index, train)).collect()
    }

    fn journey(&self, index: usize, train: &Train) -> Journey {
        let railway = &self.scenario.railway;
        let seconds = |tick: Option<Tick>| tick.map(|tick| tick.elapsed().secs().round());
        let calls = train.calls.iter().enumerate().map(|(place, call)| CallReport {
            track: railway.layout.tracks[call.track].name.clone(),
            stops: call.stops,
            planned_arrival_s: seconds(call.arrival),
            arrival_s: seconds(self.actual[index][place][0]),
            planned_departure_s: seconds(call.departure),
            departure_s: seconds(self.actual[index][place][1]),
        });
        let calls: Vec<_> = calls.collect();
        let times = calls.iter().flat_map(|call| {
            [(call.arrival_s, call.planned_arrival_s), (call.departure_s, call.planned_departure_s)]
        });
        Journey {
            running_number: train.running_number.clone(),
            unit: railway.units[train.unit].name.clone(),
            completed: calls.last().is_some_and(|call| call.arrival_s.is_some()),
            delay_s: times.rev().find_map(|(actual, planned)| Some(actual? - planned?)),
            calls,
        }
    }
}
