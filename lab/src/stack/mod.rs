//! The railway as separate processes on a bus, and the pages and the API that it is used through.

mod access;
pub mod api;
mod attempt;
mod bench;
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
use etcs_bus::remote::{Coordinator, Directory, LAB_HOST, Link, Patience};
use etcs_proto::Placement;

pub use self::bench::{BusBenchOptions, BusBenchReport, bench_on_bus};
pub use self::placing::{check_host_name, read_placements};
use self::processes::Processes;
pub use self::roles::{host, is_healthy, route};
pub use self::up::{Addresses, Bus, LiveError, LiveOptions, up};
use crate::run::Run;
use crate::{Keep, Outcome, Process, RunError, Scenario, assemble};

/// Runs a scenario headless on a private bus. Each role is a child process: this program, with the role as its
/// command, which must then call [`host`].
pub fn run_on_bus(scenario: &Scenario, keep: &Keep) -> Result<Outcome, RunError> {
    let run = Run::new(scenario).keeping(keep)?;
    let mut coordinator = start_headless(scenario, &[])?;
    let outcome = run.finish(&mut coordinator)?;
    Ok(Outcome { processes: processes_of(&coordinator), ..outcome })
}

/// Starts a private bus and all its processes, which end with the coordinator.
fn start_headless(scenario: &Scenario, own: &[Placement]) -> Result<Coordinator, BusError> {
    let (link, placements) = (Link::private()?, placing::placements(own, scenario));
    let mut processes = Processes::default();
    processes.provide(link.endpoint(), &placements, |_| true)?;
    let patience = Patience { deadline: None, at_start: None, check: Box::new(move |_| processes.check()) };
    coordinate(&link, scenario, placements, patience)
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
    let directory = Directory::new(&placements);
    let own = assemble::nodes(scenario, |node| directory.host_of(node) == LAB_HOST);
    Coordinator::start(link, scenario.spec.clone(), placements, own, patience)
}
