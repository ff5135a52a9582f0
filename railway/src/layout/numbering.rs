//! Gives balise groups their identities. One NID_C has too few for a national network, so they go on in the next.

use etcs_subset026::BaliseGroupId as Identity;

use super::Layout;
use crate::BaliseGroupId;

/// The highest NID_BG is kept for an unknown group (SUBSET-026 7.5.1.85).
const GROUPS_A_COUNTRY: u32 = Identity::UNKNOWN_GROUP as u32;
/// NID_C has 10 bits.
const COUNTRIES: u32 = 1024;
/// Packet 3 names each NID_C, and must still fit in a telegram.
const MOST_COUNTRIES: u32 = 16;
pub(super) const LAST_BALISE_GROUP: u32 = MOST_COUNTRIES * GROUPS_A_COUNTRY - 1;

impl Layout {
    /// The group that a message names.
    pub fn balise_group(&self, identity: Identity) -> Option<BaliseGroupId> {
        let further = (u32::from(identity.country) + COUNTRIES - u32::from(self.country)) % COUNTRIES;
        let number = further * GROUPS_A_COUNTRY + u32::from(identity.group);
        (*self.numbered_groups.get(number as usize)?)
            .filter(|&id| self.balise_groups[id].identity == identity)
    }

    pub(super) fn identity_of(&self, number: u32) -> Identity {
        let country = (u32::from(self.country) + number / GROUPS_A_COUNTRY) % COUNTRIES;
        Identity::new(country as u16, (number % GROUPS_A_COUNTRY) as u16)
    }

    /// Each NID_C up to that of the last group.
    pub(super) fn countries(&self) -> impl Iterator<Item = u16> {
        let firsts = (0..self.numbered_groups.len().max(1) as u32).step_by(GROUPS_A_COUNTRY as usize);
        firsts.map(|number| self.identity_of(number).country)
    }

    /// Has a new group found by its track and by its identity.
    pub(super) fn register_balise_group(&mut self, id: BaliseGroupId) {
        let group = &self.balise_groups[id];
        let number = group.number as usize;
        self.numbered_groups.resize(self.numbered_groups.len().max(number + 1), None);
        self.numbered_groups[number] = Some(id);
        self.tracks[group.position.way.track].balise_groups.push(id);
    }
}
