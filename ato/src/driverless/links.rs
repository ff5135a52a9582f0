//! What a vehicle tells the management system and its partner, over links that a fault can cut.

use etcs_bus::{Address, Outbox};
use etcs_proto::vehicle_defect::Kind;
use etcs_proto::{PeerMessage, VehicleStatus};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::Driverless;
use super::drive::DriveMode;
use super::navigation::Fix;

const REPORT_INTERVAL: Seconds = Seconds::from_secs(0.5);

#[derive(Default)]
pub(super) struct Links {
    reported: VehicleStatus,
    pub(super) next_report: Tick,
    /// The position last sent to a partner, and its time.
    sent: (f64, u64),
}

/// Without what changes all the time.
fn gist(status: &VehicleStatus) -> VehicleStatus {
    VehicleStatus { at_m: 0.0, speed_kmh: 0.0, set_kmh: 0.0, danger: 0.0, ..status.clone() }
}

impl Driverless {
    pub(super) fn report(&mut self, now: Tick, fix: &Fix, speed: Speed, outbox: &mut Outbox) {
        let operating = &self.operating;
        let docking = operating.docking.as_ref();
        let status = VehicleStatus {
            mode: operating.mode.into(),
            drive_in_emergency: self.drive.mode == DriveMode::Emergency,
            at_m: fix.at.metres(),
            speed_kmh: speed.kmh(),
            set_kmh: self.drive.set.kmh(),
            down: self.drive.cab != fix.up_end,
            destination_m: operating.destination.map(Distance::metres),
            arrived: operating.arrived,
            remote: operating.remote.is_some(),
            docking: docking.map(|it| it.phase).unwrap_or_default().into(),
            partner: docking.map(|it| it.partner),
            aborted_because: operating.aborted.map(|(_, why)| why.to_owned()).unwrap_or_default(),
            danger: operating.danger,
            guards: self.guards.acting(),
        };
        if now < self.links.next_report && gist(&status) == self.links.reported {
            return;
        }
        (self.links.reported, self.links.next_report) = (gist(&status), now + REPORT_INTERVAL);
        if !self.suffers(Kind::ManagementLinkLost) {
            outbox.send(Address::DISPATCHER, status.clone());
        }
        outbox.send(Address::LAB, status);
    }

    pub(super) fn tell_partner(&mut self, now: Tick, fix: &Fix, outbox: &mut Outbox) {
        let (partner, message) = match (&self.operating.docking, self.operating.aborted) {
            (Some(docking), _) => {
                let message = docking.message(now, fix, self.railway.units[self.unit].kind.length);
                let error = self.defects.amount(self.unit.0, Kind::SentPositionWrong).unwrap_or(0.0);
                if !self.suffers(Kind::SentPositionFrozen) {
                    self.links.sent = (message.at_m - error * docking.side(fix), message.at_tick);
                }
                let (at_m, at_tick) = self.links.sent;
                (docking.partner, PeerMessage { at_m, at_tick, ..message })
            }
            // Again and again, for a link that has yet to come back.
            (None, Some((partner, _))) => (partner, PeerMessage { abort: true, ..PeerMessage::default() }),
            (None, None) => return,
        };
        if !self.suffers(Kind::PeerLinkLost) {
            outbox.send(Address::driverless(partner), message);
        }
    }
}
