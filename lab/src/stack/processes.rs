//! Child processes that never outlive their parent.

use std::io;
use std::process::{Child, Command, Stdio};

use etcs_bus::BusError;
use etcs_proto::Placement;

use super::placing::command_for;

/// Each with the name of its host. Dropping it ends them.
#[derive(Default)]
pub(super) struct Processes(Vec<(String, Child)>);

impl Processes {
    /// Starts each chosen host that has anything placed on it and does not run.
    pub(super) fn provide(
        &mut self,
        endpoint: &str,
        placements: &[Placement],
        is_chosen: impl Fn(&str) -> bool,
    ) -> Result<(), BusError> {
        self.0.retain_mut(|(_, child)| !child.try_wait().is_ok_and(|status| status.is_some()));
        for placement @ Placement { host, .. } in placements.iter().filter(|it| is_chosen(&it.host)) {
            if self.0.iter().all(|(running, _)| running != host) {
                self.0.push((host.clone(), spawn(placement, endpoint)?));
            }
        }
        Ok(())
    }

    pub(super) fn end(&mut self, is_chosen: impl Fn(&str) -> bool) {
        for (_, mut child) in self.0.extract_if(.., |(host, _)| is_chosen(host)) {
            // One that has ended already needs neither.
            let _ = child.kill();
            let _ = child.wait();
        }
    }

    /// Fails if one has ended.
    pub(super) fn check(&mut self) -> Result<(), BusError> {
        let mut ended = self.0.iter_mut().filter_map(|(host, child)| Some((&*host, child.try_wait().ok()??)));
        ended
            .next()
            .map_or(Ok(()), |(host, status)| Err(failure(host, format!("ended during the run ({status})"))))
    }
}

impl Drop for Processes {
    fn drop(&mut self) {
        self.end(|_| true);
    }
}

fn spawn(placement: &Placement, endpoint: &str) -> Result<Child, BusError> {
    let host = placement.host.as_str();
    let unstarted = |error| failure(host, format!("could not be started: {error}"));
    let mut command = Command::new(std::env::current_exe().map_err(unstarted)?);
    command.args([command_for(placement), "--name", host, "--connect", endpoint, "--child"]);
    command.stdin(Stdio::piped()).stdout(Stdio::null());
    // Ctrl-C then reaches the parent alone, which would otherwise see its children fail.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.spawn().map_err(unstarted)
}

fn failure(host: &str, problem: String) -> BusError {
    BusError::Host { host: host.into(), problem }
}

/// The parent holds this process's standard input, so the system closes it however the parent ends.
pub(super) fn end_with_parent() {
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(0);
    });
}
