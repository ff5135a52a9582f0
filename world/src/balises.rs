//! The balises in the track, and their reading by a passing antenna.

use etcs_bus::{Address, Outbox};
use etcs_proto::{BaliseRead, Cab};
use etcs_railway::{BaliseGroup, Direction, Layout, Position, Railway, TrackId, Way};
use etcs_subset026::{Telegram, TelegramHeader};
use etcs_units::Distance;

use crate::faults::Faults;
use crate::train::{Train, Vehicle};
use crate::unit::UnitState;

#[derive(Clone, Debug)]
struct Balise {
    along: Distance,
    /// Empty, and so unreadable, if it could not be encoded.
    telegram: Vec<u8>,
}

/// By way, in the order of passing.
#[derive(Debug)]
pub(crate) struct Balises(Vec<Vec<Balise>>);

impl Balises {
    pub(crate) fn new(layout: &Layout) -> Self {
        let mut balises = Self(vec![Vec::new(); 2 * layout.tracks.len()]);
        layout.tracks.iter().for_each(|(track, _)| balises.lay(layout, track, &Faults::default()));
        balises
    }

    /// Lays a track's balises anew. One that a fault has moved off the track is gone.
    pub(crate) fn lay(&mut self, layout: &Layout, track: TrackId, faults: &Faults) {
        let mut laid = Vec::new();
        for &id in &layout.tracks[track].balise_groups {
            let (group, Some(shift)) = (&layout.balise_groups[id], faults.shift_of(id)) else { continue };
            for index in 0..group.balises {
                let header = TelegramHeader {
                    index,
                    group_size: group.balises,
                    group: group.identity,
                    ..TelegramHeader::default()
                };
                let packets = if index == 0 { layout.packets_of(id) } else { Vec::new() };
                let telegram = Telegram { header, packets }.encode().unwrap_or_default();
                let along = group.surveyed.along + shift + BaliseGroup::SPACING * f64::from(index);
                if (Distance::ZERO..=layout.tracks[track].length).contains(&along) {
                    laid.push((Position { along, ..group.surveyed }, telegram));
                }
            }
        }
        for way in [Direction::Up, Direction::Down].map(|direction| Way { track, direction }) {
            let balise = |(place, telegram): &(Position, Vec<u8>)| Balise {
                along: layout.along(way, *place),
                telegram: telegram.clone(),
            };
            self.0[way.index()] = laid.iter().map(balise).collect();
            self.0[way.index()].sort_by(|one, other| one.along.total_cmp(&other.along));
        }
    }

    pub(crate) fn prefetch(&self, way: Way) {
        etcs_units::prefetch(&*self.0[way.index()]);
    }

    /// Reads what a vehicle's antenna has passed in the `run` that its odometer has yet to count.
    pub(crate) fn read(
        &self,
        railway: &Railway,
        train: &Train,
        (vehicle, front): (Vehicle, Distance),
        unit: &UnitState,
        run: Distance,
        outbox: &mut Outbox,
    ) {
        let inset = railway.units[vehicle.unit].kind.antenna;
        let to = front - if unit.antenna == vehicle.leading { inset } else { vehicle.length - inset };
        let from = to - run;
        for piece in train.pieces.iter().filter(|piece| from < piece.end && piece.start <= to) {
            let ahead =
                self.0[piece.way.index()].iter().skip_while(|balise| piece.start + balise.along <= from);
            for balise in ahead.take_while(|balise| piece.start + balise.along <= to) {
                let reading =
                    unit.odometer.after((piece.start + balise.along - from) * vehicle.sense(Cab::A));
                let (telegram, antenna) = (balise.telegram.clone(), unit.antenna.into());
                let read = BaliseRead { telegram, distance_m: reading.metres(), antenna };
                if unit.ato.is_some() {
                    outbox.send(Address::ato(vehicle.unit.0), read.clone());
                }
                outbox.send(Address::onboard(vehicle.unit.0), read);
            }
        }
    }
}
