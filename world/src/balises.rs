//! The balises in the track, and their reading by a passing antenna.

use etcs_bus::{Address, Outbox};
use etcs_proto::{BaliseRead, Cab};
use etcs_railway::{BaliseGroup, Layout, Position, Railway};
use etcs_subset026::{BaliseGroupId, Telegram, TelegramHeader};
use etcs_units::Distance;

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
        let mut by_way = vec![Vec::new(); 2 * layout.tracks.len()];
        for group in layout.balise_groups.values() {
            for index in 0..group.balises {
                let header = TelegramHeader {
                    index,
                    group_size: group.balises,
                    group: BaliseGroupId { country: layout.country, group: group.number },
                    ..TelegramHeader::default()
                };
                let telegram = Telegram { header, packets: Vec::new() }.encode().unwrap_or_default();
                let along = group.surveyed.along + BaliseGroup::SPACING * f64::from(index);
                let nominal = Position { along, ..group.surveyed };
                for Position { way, along } in [nominal, layout.turned(nominal)] {
                    by_way[way.index()].push(Balise { along, telegram: telegram.clone() });
                }
            }
        }
        for balises in &mut by_way {
            balises.sort_by(|one, other| one.along.total_cmp(&other.along));
        }
        Self(by_way)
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
        for piece in train.pieces(&railway.layout).filter(|piece| from < piece.end && piece.start <= to) {
            let balises = &self.0[piece.way.index()];
            let passed = balises.partition_point(|balise| piece.start + balise.along <= from);
            for balise in balises[passed..].iter().take_while(|balise| piece.start + balise.along <= to) {
                let reading =
                    unit.odometer.after((piece.start + balise.along - from) * vehicle.sense(Cab::A));
                let (telegram, antenna) = (balise.telegram.clone(), unit.antenna.into());
                let read = BaliseRead { telegram, distance_m: reading.metres(), antenna };
                outbox.send(Address::onboard(vehicle.unit.0), read);
            }
        }
    }
}
