//! Information of other system versions (3.17, 6.6.3).

use etcs_proto::Level;
use etcs_subset026::{
    NationalValues, Packet, PacketBody, Suitability, TrackBody, TrackMessage, Traction, Version,
};

use super::Message;
use crate::Evc;
use crate::national::{Scope, ValueSet};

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
    /// 3.17.2.8: in level 2 the RBC's version comes before that of the balises. Of each X the last Y is operated.
    pub(crate) fn operated_version(&self) -> Version {
        let of_rbc = self.radio.version().filter(|_| self.levels.current() == Level::Two);
        if of_rbc.map_or(self.major_version, |it| it.major) == 1 { Version::V1_1 } else { Version::V2_1 }
    }

    /// The RBC's version outlasts its session, and undoes what balises have said meanwhile.
    pub(crate) fn watch_version(&mut self) {
        self.major_version = self.operated_version().major;
    }

    /// What a version 1 packet 3 lacks is kept, with its own countries (6.6.3.2.3 [1], [2], [16]).
    pub(super) fn complete_national_values(&self, values: &NationalValues, message: &Message) -> ValueSet {
        let (mut values, mut scope) = (values.clone(), Scope::of(values));
        if message.version.major > 1 {
            return ValueSet { values, scope };
        }
        let braking = message.packets.iter().find_map(|packet| match packet {
            PacketBody::BrakingValuesV1(braking) => Some(braking),
            _ => None,
        });
        values.braking = braking.unwrap_or(&self.national.braking).clone();
        if braking.is_none() {
            scope.braking.clone_from(&self.national_scope.braking);
        }
        if self.operated_version().major > 1 {
            values.location_accuracy = self.national.location_accuracy;
            values.limited_supervision_speed = self.national.limited_supervision_speed;
            scope.version_2.clone_from(&self.national_scope.version_2);
        }
        ValueSet { values, scope }
    }
}
