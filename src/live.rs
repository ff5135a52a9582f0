//! `up`, and the single roles.

use std::io::{self, Write};

use etcs_lab_core::stack::{self, Bus, LiveOptions};

use crate::arguments::{Lab, Role, Up};
use crate::failure::Failure;

const FIRST_SCENARIO: &str = "lessons/combine-opposite";

pub(crate) fn up(up: &Up) -> Result<(), Failure> {
    start(up, Bus::Private)
}

pub(crate) fn lab(lab: Lab) -> Result<(), Failure> {
    let endpoint = lab.connect.as_ref().unwrap_or(&lab.listen);
    writeln!(
        io::stderr(),
        "Waiting for world, interlocking, rbc, dispatcher, onboard and dmi at {endpoint}"
    )?;
    start(&lab.up, lab.connect.map_or(Bus::Listen(lab.listen), Bus::Connect))
}

pub(crate) fn host(name: &str, role: &Role) -> Result<(), Failure> {
    match stack::host(name, &role.connect, role.child)? {}
}

fn start(up: &Up, bus: Bus) -> Result<(), Failure> {
    let scenario =
        crate::run::load(up.scenario.as_deref().unwrap_or(FIRST_SCENARIO), up.class.seed, &up.variant)?;
    let mut options = LiveOptions::default();
    (options.bus, options.port, options.speed) = (bus, up.class.port, up.class.speed);
    (options.address, options.paused) = (up.class.address, up.class.paused);
    options.name.clone_from(&up.class.host_name);
    options.lessons.clone_from(&up.class.lessons);
    options.recording.clone_from(&up.record);
    let title = scenario.title().to_owned();
    // The railway runs whether or not anybody reads this.
    let announce =
        move |url: &str| drop(writeln!(io::stdout(), "{title}\nOpen {url} in a browser. Ctrl-C stops it."));
    Ok(stack::up(scenario, &options, announce)?)
}
