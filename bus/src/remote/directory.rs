//! Which host has which node.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::Placement;

use super::LAB_HOST;
use crate::Address;

/// A run's placements, indexed, since every message is looked up in them.
pub struct Directory {
    /// Each name once, in order, with the lab's among them.
    hosts: Vec<String>,
    lab: usize,
    /// The number of a host, by role and index.
    placed: BTreeMap<(i32, Option<u32>), usize>,
}

impl Directory {
    pub fn new(placements: &[Placement]) -> Self {
        let names: BTreeSet<&str> = placements.iter().map(|it| it.host.as_str()).chain([LAB_HOST]).collect();
        let hosts: Vec<String> = names.into_iter().map(Into::into).collect();
        let number = |name: &str| hosts.partition_point(|host| host.as_str() < name);
        let mut placed = BTreeMap::new();
        for placement in placements {
            placed.insert((placement.role, placement.index), number(&placement.host));
        }
        Self { lab: number(LAB_HOST), placed, hosts }
    }

    /// The last placement of the node itself counts, or else the last of its role. The lab hosts what has none.
    pub fn host_of(&self, node: Address) -> &str {
        &self.hosts[self.number_of(node)]
    }

    /// Its host's place among [`Self::hosts`].
    pub(super) fn number_of(&self, node: Address) -> usize {
        let placed = |index| self.placed.get(&(node.role as i32, index)).copied();
        placed(Some(node.index)).or_else(|| placed(None)).unwrap_or(self.lab)
    }

    pub(super) fn hosts(&self) -> &[String] {
        &self.hosts
    }
}

#[cfg(test)]
mod tests {
    use etcs_proto::Role;

    use super::*;

    #[test]
    fn a_nodes_own_placement_comes_before_its_roles_and_a_later_before_an_earlier() {
        let placements = [(Some(1), "west"), (Some(1), "east"), (None, "north"), (None, "south")]
            .map(|(index, host)| Placement { role: Role::Rbc.into(), host: host.into(), index });
        let directory = Directory::new(&placements);
        let hosts = [Address::rbc(0), Address::rbc(1), Address::onboard(1)].map(|it| directory.host_of(it));
        assert_eq!(hosts, ["south", "east", LAB_HOST]);
    }
}
