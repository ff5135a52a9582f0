//! `run`.

use std::io::{self, Write};

use etcs_lab_core::{Outcome, Scenario, stack};
use etcs_railway::files::Diagnostics;

use crate::arguments::Run;
use crate::failure::Failure;
use crate::output::json_line;

pub(crate) fn run(arguments: &Run) -> Result<(), Failure> {
    let mut errors = Diagnostics::default();
    let loaded: Vec<Scenario> =
        arguments.scenarios.iter().filter_map(|name| errors.keep(Scenario::load(name))).collect();
    let mut all_passed = true;
    for scenario in errors.finish(Some(loaded))? {
        let scenario = scenario.with_seed(arguments.seed);
        let scenario = if arguments.no_faults { scenario.without_faults() } else { scenario };
        let outcome =
            if arguments.bus { stack::run_on_bus(&scenario) } else { etcs_lab_core::run(&scenario) }?;
        let mut out = io::stdout().lock();
        if arguments.json {
            json_line(&mut out, &outcome)?;
        } else {
            print(&mut out, scenario.title(), &outcome)?;
        }
        all_passed &= outcome.passed;
    }
    if all_passed { Ok(()) } else { Err(Failure::Expectation) }
}

fn print(out: &mut impl Write, title: &str, outcome: &Outcome) -> io::Result<()> {
    writeln!(out, "{title}\n")?;
    for event in &outcome.timeline {
        writeln!(out, "{event}")?;
    }
    writeln!(out)?;
    for (unit, modes) in &outcome.modes {
        writeln!(out, "modes of {unit}: {}", modes.join(" "))?;
    }
    if outcome.delay_min > 0.0 {
        writeln!(out, "delay against the run without faults: {} min", outcome.delay_min)?;
    }
    for failure in &outcome.failures {
        writeln!(out, "FAILED: {failure}")?;
    }
    let Outcome { scenario, seed, simulated_s, digest, .. } = outcome;
    let verdict = if outcome.passed { "passed" } else { "FAILED" };
    writeln!(out, "{scenario} {verdict}: seed {seed}, {simulated_s} s simulated, digest {digest}\n")
}
