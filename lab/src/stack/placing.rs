//! Which process hosts which nodes.

use std::ops::RangeInclusive;

use etcs_bus::Address;
use etcs_proto::{Placement, Role};

use crate::{Scenario, assemble};

/// Each usual process by its command, with the role that it hosts. The seats stay in the lab's process.
const HOSTS: [(&str, Role); 8] = [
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

/// Far more than a scenario has, and few enough to send to every process.
const MOST_IN_A_RANGE: u32 = 10_000;

/// Any other process is for the user to start.
pub(super) fn is_usual(host: &str) -> bool {
    HOSTS.iter().any(|(usual, _)| *usual == host)
}

/// Every role's command can host any node, so this decides only what a list of processes shows.
pub(super) fn command_for(placement: &Placement) -> &'static str {
    let by_name = HOSTS.iter().find(|(host, _)| *host == placement.host);
    by_name.or_else(|| HOSTS.iter().find(|(_, role)| *role == placement.role())).unwrap_or(&HOSTS[0]).0
}

/// A process's name is a part of Zenoh keys.
pub fn check_host_name(name: &str) -> Result<String, String> {
    let is_plain =
        !name.is_empty() && name.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it));
    is_plain.then(|| name.into()).ok_or_else(|| "a process's name has only letters, digits, - and _".into())
}

/// Reads `ROLE=HOST`, `ROLE/INDEX=HOST` or `ROLE/FIRST-LAST=HOST`.
pub fn read_placements(text: &str) -> Result<Vec<Placement>, String> {
    let (node, host) = text.split_once('=').ok_or("write it as rbc/1=east, onboard/0-499=a or dmi=mine")?;
    let (role, index) = node.split_once('/').map_or((node, None), |(role, index)| (role, Some(index)));
    let roles = (1..).map_while(|number| Role::try_from(number).ok());
    let name = |role| Address { role, index: 0 }.to_string().replace("/0", "");
    let role = roles.clone().find(|&known| name(known).eq_ignore_ascii_case(role)).ok_or_else(|| {
        format!("`{role}` is no role. They are {}", roles.map(name).collect::<Vec<_>>().join(", "))
    })?;
    let indices = match index {
        Some(range) => read_range(range)?.map(Some).collect(),
        None => vec![None],
    };
    let host = check_host_name(host)?;
    Ok(indices.into_iter().map(|index| Placement { role: role.into(), host: host.clone(), index }).collect())
}

fn read_range(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let read =
        |it: &str| it.parse::<u32>().map_err(|_| format!("`{text}` is no index or range: they count from 0"));
    let (first, last) = (read(first)?, read(last)?);
    match last.checked_sub(first) {
        None => Err(format!("the range `{text}` ends before it begins")),
        Some(MOST_IN_A_RANGE..) => Err(format!("the range `{text}` has more than {MOST_IN_A_RANGE} nodes")),
        Some(_) => Ok(first..=last),
    }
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
