//! The railway as separate processes on a bus, and the pages and the API that it is used through.

mod access;
pub mod api;
mod attempt;
mod command;
mod debrief;
mod journal;
mod lessons;
mod live;
mod pace;
mod placing;
mod processes;
mod roles;
mod session;
mod show;
mod up;
mod web;

use etcs_bus::BusError;
use etcs_bus::remote::{Coordinator, LAB_HOST, Link, Patience, host_of};
use etcs_proto::Placement;

pub use self::placing::{check_host_name, read_placement};
use self::processes::Processes;
pub use self::roles::{host, is_healthy, route};
pub use self::up::{Addresses, Bus, LiveError, LiveOptions, up};
use crate::run::Run;
use crate::{Keep, Outcome, Process, RunError, Scenario, assemble};

/// Runs a scenario headless on a private bus. Each role is a child process: this program, with the role as its
/// command, which must then call [`host`].
pub fn run_on_bus(scenario: &Scenario, keep: &Keep) -> Result<Outcome, RunError> {
    let run = Run::new(scenario).keeping(keep)?;
    let (link, placements) = (Link::private()?, placing::placements(&[], scenario));
    let mut processes = Processes::default();
    processes.provide(link.endpoint(), &placements)?;
    let patience = Patience { deadline: None, at_start: None, check: Box::new(move |_| processes.check()) };
    let mut coordinator = coordinate(&link, scenario, placements, patience)?;
    let outcome = run.finish(&mut coordinator)?;
    Ok(Outcome { processes: processes_of(&coordinator), ..outcome })
}

fn processes_of(coordinator: &Coordinator) -> Vec<Process> {
    coordinator.hosts().filter_map(|host| Some(Process { role: host.name.into(), pid: host.pid? })).collect()
}

fn coordinate(
    link: &Link,
    scenario: &Scenario,
    placements: Vec<Placement>,
    patience: Patience,
) -> Result<Coordinator, BusError> {
    let own = assemble::nodes(scenario, |node| host_of(&placements, node) == LAB_HOST);
    Coordinator::start(link, scenario.spec.clone(), placements, own, patience)
}
