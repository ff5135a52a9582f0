//! Messages that wait for a level transition or an RBC handover (4.8.5).

use etcs_subset026::PacketBody;

use super::Message;
use crate::Evc;

/// 4.8.5.1
const MESSAGES_BUFFERED: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct Buffer(Vec<Message>);

impl Buffer {
    pub(super) fn store(&mut self, message: Message) {
        if !message.is_empty() {
            self.0.push(message);
            self.0.drain(..self.0.len().saturating_sub(MESSAGES_BUFFERED));
        }
    }

    pub(crate) fn forget_from(&mut self, rbc: u32) {
        self.0.retain(|message| message.rbc() != Some(rbc));
    }

    /// 3.18.3.7 b)
    pub(crate) fn forget_track(&mut self) {
        self.0.iter_mut().for_each(|message| message.packets.retain(|packet| !is_for_the_route(packet)));
        self.0.retain(|message| !message.is_empty());
    }
}

/// An authority, linking or track description (3.7.1.1).
fn is_for_the_route(packet: &PacketBody) -> bool {
    use PacketBody::*;
    matches!(packet, MovementAuthority(_) | ModeProfile(_) | ShuntingBalises(_) | Linking(_))
        || matches!(packet, SpeedProfile(_) | GradientProfile(_) | AxleLoadProfile(_) | BrakingDistances(_))
        || matches!(packet, TrackConditions(_) | TractionChange(_) | RouteSuitability(_))
        || matches!(packet, ReversingArea(_) | Adhesion(_))
}

impl Evc {
    /// 4.8.5.5
    pub(crate) fn release(&mut self, buffer: Buffer) {
        buffer.0.into_iter().for_each(|message| self.take_message(message));
    }
}
