//! Where on its journey the ATO takes the train to be, from the odometer and the balises.

use etcs_proto::{AtoWires, BaliseRead, Cab};
use etcs_railway::announced_stop;
use etcs_subset026::{Telegram, Validity};
use etcs_units::Distance;

use super::journey::Journey;

pub(super) struct Locator {
    /// 1 where end A leads, and otherwise -1.
    sense: f64,
    antenna_m: f64,
    /// The place of the front when the odometer read zero. Unknown after a restart, and off the journey.
    origin_m: Option<f64>,
    /// Forwards.
    pub(super) odometer_m: f64,
    pub(super) speed: f64,
}

impl Locator {
    pub(super) fn new(cab: Cab, antenna: Distance) -> Self {
        let sense = if cab == Cab::A { 1.0 } else { -1.0 };
        Self { sense, antenna_m: antenna.metres(), origin_m: Some(0.0), odometer_m: 0.0, speed: 0.0 }
    }

    pub(super) fn forget(&mut self) {
        self.origin_m = None;
    }

    pub(super) fn measure(&mut self, wires: &AtoWires) {
        (self.odometer_m, self.speed) = (wires.distance_m * self.sense, wires.speed_mps * self.sense);
    }

    pub(super) fn front_m(&self) -> Option<f64> {
        Some(self.origin_m? + self.odometer_m)
    }

    /// From a station balise, gives what the odometer will read with the front at the stop mark.
    pub(super) fn pass(&mut self, read: &BaliseRead, journey: &Journey) -> Option<f64> {
        let is_own = read.antenna() == journey.cab && read.distance_m.is_finite();
        let telegram = Telegram::decode(&read.telegram).ok().filter(|it| is_own && it.header.index == 0)?;
        let group = journey.groups.get(&telegram.header.group);
        // What the odometer read with the front over the balise.
        let reading_m = read.distance_m * self.sense - self.antenna_m;
        self.origin_m = group.map(|group| group.at_m - reading_m);
        let direction = if group?.is_passed_nominally { Validity::Nominal } else { Validity::Reverse };
        let mut packets = telegram.packets.iter().filter(|packet| packet.direction == direction);
        Some(reading_m + packets.find_map(|packet| announced_stop(&packet.body))?.metres())
    }
}
