//! The processes other than the lab: the host of a role, and a router.

use std::convert::Infallible;
use std::io;
use std::path::Path;
use std::time::Duration;

use etcs_bus::BusError;
use etcs_bus::remote::{Link, Wiring, serve};

use super::processes::end_with_parent;
use crate::{Scenario, assemble};

/// A process whose pulse is older than this is not healthy.
const LONGEST_REST: Duration = Duration::from_secs(8);

/// Listens from the call on for Ctrl-C, and for the signal with which Docker stops a container.
pub(super) fn told_to_stop() -> io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let (mut interrupt, mut terminate) =
            (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
        Ok(async move {
            tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
        })
    }
    #[cfg(not(unix))]
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

/// The first process of a container ignores any signal that it does not handle.
fn end_when_told() {
    std::thread::spawn(|| -> io::Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let told = runtime.block_on(async { told_to_stop() })?;
        runtime.block_on(told);
        std::process::exit(0)
    });
}

/// Hosts the nodes that are placed on this name, for whatever lab is on the bus. A child ends when its parent does.
pub fn host(name: &str, wiring: &Wiring, is_child: bool) -> Result<Infallible, BusError> {
    let mut wiring = wiring.clone();
    if is_child {
        (wiring.patient, wiring.pulse) = (true, None);
        end_with_parent();
    } else {
        end_when_told();
    }
    serve(&Link::open(&wiring)?, name, |spec, wanted| {
        let scenario = Scenario::from_spec(spec).map_err(|errors| errors.to_string())?;
        Ok(assemble::nodes(&scenario, wanted))
    })
}

/// Runs a Zenoh router.
pub fn route(wiring: &Wiring) -> Result<Infallible, BusError> {
    end_when_told();
    let link = Link::open(wiring)?;
    loop {
        link.beat();
        std::thread::sleep(Duration::from_millis(250));
    }
}

/// Whether the process that writes this file is at work. See [`Wiring::pulse`].
pub fn is_healthy(pulse: &Path) -> bool {
    let written = pulse.metadata().and_then(|file| file.modified());
    written.is_ok_and(|time| time.elapsed().unwrap_or_default() < LONGEST_REST)
}
