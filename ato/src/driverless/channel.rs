//! The way from the operating controller to the drive controller, on which a fault can delay or lose orders.

use etcs_proto::VehicleDefects;
use etcs_proto::vehicle_defect::Kind;
use etcs_units::{Seconds, Tick};

use super::drive::DriveOrder;

#[derive(Default)]
pub(super) struct Channel {
    sent: u32,
    /// Each with when it arrives, and its number.
    under_way: Vec<(Tick, u32, DriveOrder)>,
}

impl Channel {
    pub(super) fn send(&mut self, now: Tick, order: DriveOrder, defects: &VehicleDefects, unit: u32) {
        self.sent += 1;
        let lateness = match order {
            DriveOrder::Mode(_) if defects.has(unit, Kind::ModeOrdersLost) => return,
            DriveOrder::Mode(_) => Kind::ModeOrdersLate,
            DriveOrder::Speed(_) => Kind::SpeedOrdersLate,
        };
        let delay = Seconds::from_secs(defects.amount(unit, lateness).unwrap_or(0.0));
        self.under_way.push((now + delay, self.sent, order));
    }

    pub(super) fn arrivals(&mut self, now: Tick) -> impl Iterator<Item = (u32, DriveOrder)> {
        self.under_way.extract_if(.., move |(due, ..)| *due <= now).map(|(_, number, order)| (number, order))
    }
}
