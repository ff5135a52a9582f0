//! `run`.

use std::io::{self, Write};
use std::time::Instant;

use etcs_lab_core::stack::api::Remote;
use etcs_lab_core::{Keep, Outcome, Scenario, TestCase, junit, run_and_keep, save, stack};
use etcs_railway::files::Diagnostics;

use crate::arguments::{Run, Variant};
use crate::failure::Failure;
use crate::output::json_line;

pub(crate) fn load(name: &str, seed: u64, variant: &Variant) -> Result<Scenario, Diagnostics> {
    let scenario = Scenario::load(name)?.with_seed(seed);
    let scenario =
        variant.assumptions.iter().try_fold(scenario, |scenario, file| scenario.with_assumptions(file))?;
    let scenario =
        variant.control.iter().try_fold(scenario, |scenario, name| scenario.with_crossing_control(name))?;
    variant.remedies.iter().try_fold(scenario, |scenario, remedy| scenario.with_remedy(remedy))
}

fn prepare(name: &str, arguments: &Run) -> Result<Scenario, Diagnostics> {
    let scenario = load(name, arguments.seed, &arguments.variant)?;
    let scenario = if arguments.mitigated { scenario.mitigated() } else { scenario };
    let scenario = if arguments.no_faults { scenario.without_faults() } else { scenario };
    if arguments.causes.is_empty() { Ok(scenario) } else { scenario.with_causes(&arguments.causes) }
}

pub(crate) fn run(arguments: &Run) -> Result<(), Failure> {
    let mut keep = Keep::default();
    (keep.recording, keep.report) = (arguments.record.clone(), arguments.report.clone());
    if arguments.scenarios.len() > 1 && (keep.recording.is_some() || keep.report.is_some()) {
        return Err(Failure::BadInput(
            "`--record` and `--report` take one scenario, and there are several".into(),
        ));
    }
    let written: Vec<_> = [&keep.recording, &keep.report, &arguments.junit].into_iter().flatten().collect();
    if (1..written.len()).any(|index| written[..index].contains(&written[index])) {
        return Err(Failure::BadInput(
            "two of `--record`, `--report` and `--junit` name the same file".into(),
        ));
    }
    let mut errors = Diagnostics::default();
    let loaded: Vec<Scenario> =
        arguments.scenarios.iter().filter_map(|name| errors.keep(prepare(name, arguments))).collect();
    let token = arguments.token.as_deref().unwrap_or_default();
    let remote = arguments.connect.as_ref().map(|address| Remote::new(address, token)).transpose()?;
    let loaded = errors.finish(Some(loaded))?;
    if let Some(path) = &arguments.junit {
        loaded.iter().try_for_each(|scenario| scenario.check_output(path))?;
    }
    let run_one = |scenario: &Scenario| -> Result<Outcome, Failure> {
        let outcome = match &remote {
            Some(remote) => remote.run(scenario)?,
            None if arguments.bus => stack::run_on_bus(scenario, &keep)?,
            None => run_and_keep(scenario, &keep)?,
        };
        let mut out = io::stdout().lock();
        if arguments.json {
            json_line(&mut out, &outcome)
        } else {
            print(&mut out, scenario.title(), &outcome)
        }?;
        Ok(outcome)
    };
    let (mut cases, mut result) = (Vec::new(), Ok(()));
    for scenario in &loaded {
        let (start, outcome) = (Instant::now(), run_one(scenario));
        let told = outcome.as_ref().cloned().map_err(|failure| failure.words().into());
        cases.push(TestCase { scenario: scenario.name().into(), took: start.elapsed(), outcome: told });
        match outcome {
            Ok(outcome) if outcome.passed => {}
            Ok(_) => result = Err(Failure::Expectation),
            Err(failure) => {
                result = Err(failure);
                break;
            }
        }
    }
    arguments.junit.iter().try_for_each(|path| save(path, &junit(&cases)))?;
    result
}

pub(crate) fn print(out: &mut impl Write, title: &str, outcome: &Outcome) -> io::Result<()> {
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
