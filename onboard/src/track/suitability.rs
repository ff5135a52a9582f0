//! Route suitability (3.12.2).

use etcs_subset026::{LoadingGauge, Profile, Suitability, SuitabilityChange, Traction, TrainData};
use etcs_units::Distance;

/// The driver's message for each kind: loading gauge, axle load, traction (DMI table 68).
const MESSAGES: [&str; 3] = [
    "Route unsuitable - loading gauge",
    "Route unsuitable - axle load category",
    "Route unsuitable - traction system",
];
/// In the order of M_LINEGAUGE.
const GAUGES: [LoadingGauge; 4] = [LoadingGauge::G1, LoadingGauge::Ga, LoadingGauge::Gb, LoadingGauge::Gc];

/// For each kind, the nearest place from which the route does not suit the train.
#[derive(Debug, Default)]
pub(crate) struct Unsuitable([Option<Distance>; 3]);

impl Unsuitable {
    /// A kind that the packet names replaces all that is stored of that kind (3.7.3.1 h to j).
    pub(crate) fn update(
        &mut self,
        profile: &Profile<SuitabilityChange>,
        origin: Distance,
        train: &TrainData,
    ) {
        if let Some(from) = profile.initial_state_from {
            self.0.iter_mut().for_each(|place| *place = place.filter(|&place| place < origin + from));
        }
        let judged =
            || profile.elements.iter().map(|it| (judge(&it.suitability, train), origin + it.location));
        judged().for_each(|((kind, _), _)| self.0[kind] = None);
        for ((kind, _), place) in judged().filter(|((_, suits), _)| !suits) {
            self.0[kind].get_or_insert(place);
        }
    }

    pub(super) fn cut(&mut self, at: Distance) {
        self.0.iter_mut().for_each(|place| *place = place.filter(|&place| place <= at));
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = Distance> {
        self.0.into_iter().flatten()
    }

    /// Each message, and whether it applies.
    pub(crate) fn messages(&self) -> [(&'static str, bool); 3] {
        std::array::from_fn(|kind| (MESSAGES[kind], self.0[kind].is_some()))
    }
}

/// The kind, and whether the train meets it (3.12.2.3).
fn judge(suitability: &Suitability, train: &TrainData) -> (usize, bool) {
    match suitability {
        Suitability::LoadingGauges(admitted) => (
            0,
            GAUGES.iter().zip(admitted).any(|(&gauge, &admitted)| admitted && gauge == train.loading_gauge),
        ),
        Suitability::MaxAxleLoad(most) => (1, train.axle_load <= *most),
        Suitability::Traction(line) => (2, train.traction.iter().any(|engine| feeds(line, engine))),
    }
}

/// An engine whose NID_CTRACTION is 0 names no country's variant, and takes any line of its voltage.
fn feeds(line: &Traction, engine: &Traction) -> bool {
    match (line, engine) {
        (Traction::System { voltage, .. }, Traction::System { voltage: own, country: 0 }) => voltage == own,
        _ => line == engine,
    }
}
