//! Which process hosts which nodes.

use etcs_bus::Address;
use etcs_proto::{Placement, Role};

use crate::{Scenario, assemble};

/// Each usual process by its command, with the role that it hosts. The seats stay in the lab's process.
pub(super) const HOSTS: [(&str, Role); 8] = [
    ("world", Role::World),
    ("interlocking", Role::Interlocking),
    ("rbc", Role::Rbc),
    ("dispatcher", Role::Dispatcher),
    ("onboard", Role::Onboard),
    ("dmi", Role::Dmi),
    ("ato", Role::Ato),
    ("driverless", Role::Driverless),
];

/// Few scenarios have these, and no other waits for their processes.
const OPTIONAL: [Role; 2] = [Role::Ato, Role::Driverless];

/// A process's name is a part of Zenoh keys.
pub fn check_host_name(name: &str) -> Result<String, String> {
    let is_plain =
        !name.is_empty() && name.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it));
    is_plain.then(|| name.into()).ok_or_else(|| "a process's name has only letters, digits, - and _".into())
}

/// Reads `ROLE=HOST` or `ROLE/INDEX=HOST`.
pub fn read_placement(text: &str) -> Result<Placement, String> {
    let (node, host) = text.split_once('=').ok_or("write it as rbc/1=east, or as dmi=mine")?;
    let (role, index) = node.split_once('/').map_or((node, None), |(role, index)| (role, Some(index)));
    let roles = (1..).map_while(|number| Role::try_from(number).ok());
    let name = |role| Address { role, index: 0 }.to_string().replace("/0", "");
    let role = roles.clone().find(|&known| name(known) == role).ok_or_else(|| {
        format!("`{role}` is no role. They are {}", roles.map(name).collect::<Vec<_>>().join(", "))
    })?;
    let index = index
        .map(|it| it.parse().map_err(|_| format!("`{it}` is no index: they count from 0")))
        .transpose()?;
    Ok(Placement { role: role.into(), host: check_host_name(host)?, index })
}

/// The usual placements, but for the roles that these place otherwise. Level crossings go with the interlocking.
pub(super) fn placements(own: &[Placement], scenario: &Scenario) -> Vec<Placement> {
    let nodes = assemble::addresses(scenario);
    let is_needed =
        |it: &Placement| !OPTIONAL.contains(&it.role()) || nodes.iter().any(|node| node.role == it.role());
    let usual = HOSTS.into_iter().chain([("interlocking", Role::Crossing)]);
    let usual = usual.map(|(host, role)| Placement { role: role.into(), host: host.into(), index: None });
    let is_kept = |usual: &Placement| !own.iter().any(|it| it.role == usual.role && it.index.is_none());
    usual.filter(is_kept).chain(own.iter().cloned()).filter(is_needed).collect()
}
