//! The dialogue with a train, in the bits of SUBSET-026.

mod authority_message;
mod position;
mod receive;
mod send;
mod session;
mod shunting;
mod sizes;
mod track_description;

use etcs_bus::{Address, Outbox};
use etcs_proto::RadioFrame;
use etcs_proto::radio_frame::Kind;
use etcs_subset026::Version;

pub(crate) use self::authority_message::{authority_packets, movement_authority, needs_shift};
pub(crate) use self::receive::{keep_session, order_termination, receive, settle_shortening, time_out};
pub(crate) use self::send::{next_due, send};
pub(crate) use self::session::{Duty, Session};
use crate::authority::Scene;

pub(crate) const VERSION: Version = Version::V2_1;

fn transmit(scene: Scene<'_>, engine: u32, kind: Kind, data: Vec<u8>, outbox: &mut Outbox) {
    let rbc = scene.layout.rbcs[scene.rbc].identity;
    outbox.send(Address::WORLD, RadioFrame { kind: kind.into(), engine, rbc, data });
}
