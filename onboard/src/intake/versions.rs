//! Information of other system versions (3.17, 6.6.3).

use etcs_proto::Level;
use etcs_subset026::{
    NationalValues, Packet, PacketBody, Suitability, TrackBody, TrackMessage, Traction, Version,
};

use super::Message;
use crate::Evc;

/// Version 1 has a packet 76 whose texts were never defined. It is dropped, not faulted (6.6.3.2.3).
const FIXED_TEXT: u8 = 76;

/// 7.3.3.4 and 3.17.3.11: only a later version may bring packets that this EVC has never heard of.
pub(crate) fn is_understood(packets: &[Packet], version: Version) -> bool {
    let is_spare =
        |packet: &Packet| matches!(&packet.body, PacketBody::Unknown(it) if it.number != FIXED_TEXT);
    version > Version::V2_1 || !packets.iter().any(is_spare)
}

/// 3.17.3.11 c): and only in a message that can carry optional packets.
pub(crate) fn is_message_understood(message: &TrackMessage, version: Version) -> bool {
    use TrackBody::*;
    let takes_packets = matches!(
        message.body,
        SrAuthorisation { .. }
            | MovementAuthority
            | ShortenAuthority
            | General
            | ShuntingAuthorised { .. }
            | ShiftedAuthority { .. }
            | InfillAuthority
    );
    message.packets.is_empty() || (takes_packets && is_understood(&message.packets, version))
}

/// Packets 206, 207 and 239 take the places of 68, 70 and 39 (6.6.3.2.3 [9], [11] to [13], [17] to [19]).
pub(super) fn from_version_1(packets: Vec<PacketBody>) -> Vec<PacketBody> {
    use PacketBody::*;
    let has = |number| packets.iter().any(|packet| packet.number() == number);
    let (has_206, has_207, has_239) = (has(206), has(207), has(239));
    let is_translated = |traction: &Traction| matches!(traction, Traction::System { .. });
    let translate = |packet| match packet {
        TrackConditions(_) if has_206 => None,
        RouteSuitability(_) if has_207 => None,
        TractionChange(change) if has_239 || !is_translated(&change.traction) => None,
        RouteSuitability(mut profile) => {
            profile
                .elements
                .retain(|it| matches!(&it.suitability, Suitability::Traction(it) if is_translated(it)));
            Some(RouteSuitability(profile))
        }
        TrackConditionsV1(profile) => Some(TrackConditions(profile)),
        RouteSuitabilityV1(profile) => Some(RouteSuitability(profile)),
        TractionChangeV1(change) => Some(TractionChange(change)),
        other => Some(other),
    };
    packets.into_iter().filter_map(translate).collect()
}

impl Evc {
    /// 3.17.2.8: in level 2 the RBC's version comes before that of the balises.
    pub(crate) fn operated_version(&self) -> Version {
        let of_rbc = self.radio.version().filter(|_| self.levels.current() == Level::Two);
        of_rbc.unwrap_or(self.balise_version)
    }

    /// 3.17.2.3
    pub(crate) fn note_balise_version(&mut self, version: Version) {
        self.balise_version = self.balise_version.max(version);
    }

    /// Makes a whole set of a version 1 packet 3 (6.6.3.2.3 [1], [2], [16]).
    pub(super) fn complete_national_values(
        &self,
        values: &NationalValues,
        message: &Message,
    ) -> NationalValues {
        let (mut values, stored) = (values.clone(), &self.national);
        if values.countries.iter().any(|country| stored.countries.contains(country)) {
            values.braking = stored.braking.clone();
            if self.operated_version().major > 1 {
                values.location_accuracy = stored.location_accuracy;
                values.limited_supervision_speed = stored.limited_supervision_speed;
            }
        }
        for packet in &message.packets {
            if let PacketBody::BrakingValuesV1(braking) = packet {
                values.braking = braking.clone();
            }
        }
        values
    }
}
