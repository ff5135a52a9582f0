//! `up`, the single roles and the router.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use etcs_bus::remote::Wiring;
use etcs_lab_core::stack::{self, Addresses, Bus, LiveOptions};

use crate::arguments::{Joining, Lab, Live, Role, Router, Up};
use crate::failure::Failure;

const FIRST_SCENARIO: &str = "lessons/combine-opposite";
const USUAL_ENDPOINT: &str = "tcp/127.0.0.1:7447";

fn wiring(joining: Joining, listen: Vec<String>) -> Wiring {
    let mut wiring = Wiring::default();
    (wiring.listen, wiring.connect) = (listen, joining.connect);
    (wiring.config, wiring.pulse) = (joining.zenoh_config, joining.pulse);
    wiring
}

fn or_usual(endpoints: &mut Vec<String>) {
    endpoints.extend(endpoints.is_empty().then(|| USUAL_ENDPOINT.into()));
}

pub(crate) fn up(up: Up) -> Result<(), Failure> {
    start(up.live, Bus::Own(up.listen))
}

pub(crate) fn lab(Lab { live, mut router }: Lab) -> Result<(), Failure> {
    if router.joining.connect.is_empty() {
        or_usual(&mut router.listen);
    }
    start(live, Bus::Shared(wiring(router.joining, router.listen)))
}

pub(crate) fn router(mut router: Router) -> Result<(), Failure> {
    or_usual(&mut router.listen);
    match stack::route(&wiring(router.joining, router.listen))? {}
}

pub(crate) fn host(usual_name: &str, mut role: Role) -> Result<(), Failure> {
    or_usual(&mut role.joining.connect);
    match stack::host(
        role.name.as_deref().unwrap_or(usual_name),
        &wiring(role.joining, Vec::new()),
        role.child,
    )? {}
}

pub(crate) fn health(pulse: &Path) -> Result<(), Failure> {
    let is_healthy = stack::is_healthy(pulse);
    writeln!(io::stdout(), "{}", if is_healthy { "at work" } else { "not at work" })?;
    is_healthy.then_some(()).ok_or(Failure::Expectation)
}

fn start(Live { scenario, record, variant, class }: Live, bus: Bus) -> Result<(), Failure> {
    let scenario = crate::run::load(scenario.as_deref().unwrap_or(FIRST_SCENARIO), class.seed, &variant)?;
    let mut options = LiveOptions::default();
    (options.bus, options.placements, options.deadline) =
        (bus, class.place.concat(), Duration::from_secs(class.deadline));
    (options.address, options.name, options.port) = (class.address, class.host_name, class.port);
    (options.speed, options.paused, options.lessons) = (class.speed, class.paused, class.lessons);
    // Compose passes a variable that is not set as an empty one.
    (options.recording, options.token) = (record, class.token.filter(|token| !token.is_empty()));
    let title = scenario.title().to_owned();
    let announce = move |Addresses { desk, api, token, .. }: &Addresses| {
        let token = token.as_ref().map(|token| format!(", with the token {token}")).unwrap_or_default();
        let words = format!(
            "{title}\nThe gRPC service is at {api}{token}\nOpen {desk} in a browser. Ctrl-C stops it."
        );
        // The railway runs whether or not anybody reads this.
        drop(writeln!(io::stdout(), "{words}"));
    };
    Ok(stack::up(scenario, &options, announce)?)
}
