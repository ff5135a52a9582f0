//! The railway as separate processes on a bus, and the pages that people use it through.

mod access;
mod attempt;
mod command;
mod debrief;
mod journal;
mod lessons;
mod live;
mod pace;
mod processes;
mod session;
mod show;
mod up;
mod web;

use std::convert::Infallible;
use std::time::Duration;

use etcs_bus::BusError;
use etcs_bus::remote::{Coordinator, LAB_HOST, Link, Patience, serve};
use etcs_proto::{Placement, Role};

use self::processes::Processes;
pub use self::up::{Bus, LiveError, LiveOptions, up};
use crate::run::Run;
use crate::{Keep, Outcome, Process, RunError, Scenario, assemble};

/// Each process by its command, with the role that it hosts. The seats stay in the lab's process.
const HOSTS: [(&str, Role); 6] = [
    ("world", Role::World),
    ("interlocking", Role::Interlocking),
    ("rbc", Role::Rbc),
    ("dispatcher", Role::Dispatcher),
    ("onboard", Role::Onboard),
    ("dmi", Role::Dmi),
];

/// Runs a scenario headless on a private bus. Each role is a child process: this program, with the role as its
/// command, which must then call [`host`].
pub fn run_on_bus(scenario: &Scenario, keep: &Keep) -> Result<Outcome, RunError> {
    let run = Run::new(scenario).keeping(keep)?;
    let link = Link::private()?;
    let mut processes = Processes::spawn(link.endpoint())?;
    let mut coordinator = coordinate(&link, scenario, None, move || processes.check())?;
    let mut outcome = run.finish(&mut coordinator)?;
    let hosts = coordinator.hosts().chain([(LAB_HOST, Some(std::process::id()))]);
    outcome.processes =
        hosts.filter_map(|(role, pid)| Some(Process { role: role.into(), pid: pid? })).collect();
    Ok(outcome)
}

/// Serves one role for whatever lab is on the bus at `endpoint`. A child ends when its parent does.
pub fn host(role: &str, endpoint: &str, is_child: bool) -> Result<Infallible, BusError> {
    if is_child {
        processes::end_with_parent();
    }
    serve(&Link::connect(endpoint)?, role, |spec, roles| {
        let scenario = Scenario::from_spec(spec).map_err(|errors| errors.to_string())?;
        Ok(assemble::nodes(&scenario, |role| roles.contains(&role)))
    })
}

fn coordinate(
    link: &Link,
    scenario: &Scenario,
    deadline: Option<Duration>,
    check: impl FnMut() -> Result<(), BusError> + Send + 'static,
) -> Result<Coordinator, BusError> {
    let placements = HOSTS.map(|(host, role)| Placement { role: role.into(), host: host.into() });
    let seats = assemble::nodes(scenario, |role| HOSTS.iter().all(|(_, hosted)| *hosted != role));
    Coordinator::start(
        link,
        scenario.spec.clone(),
        placements.into(),
        seats,
        Patience { deadline, check: Box::new(check) },
    )
}
