//! `soak`.

use std::io::{self, Write};

use etcs_lab_core::{SoakOptions, SoakReport};

use crate::arguments::Soak;
use crate::failure::Failure;
use crate::output::{json_line, progress_bar};

pub(crate) fn soak(arguments: &Soak) -> Result<(), Failure> {
    let mut options = SoakOptions::default();
    (options.trains, options.runs, options.seed) = (arguments.trains, arguments.runs, arguments.seed);
    (options.defeated_lock, options.timelines) = (arguments.defeat.clone(), arguments.timeline);
    let bar = progress_bar(options.runs);
    let report = etcs_lab_core::soak(&arguments.layout, &options, || bar.inc(1))?;
    drop(bar);
    if arguments.json {
        print_failures(&mut io::stderr(), arguments, &report)?;
        json_line(&mut io::stdout(), &report)?;
    } else {
        print_failures(&mut io::stdout(), arguments, &report)?;
        let SoakReport { runs, train_hours, journeys, faults, stray_commands, accidents, stalls, .. } =
            report;
        let mut out = io::stdout();
        writeln!(
            out,
            "{runs} runs, {train_hours} train hours, {journeys} journeys, {faults} faults, {stray_commands} stray commands"
        )?;
        if report.crossing_passages > 0 {
            let SoakReport { crossing_passages, instructed_passages, unprotected_crossings, .. } = report;
            writeln!(
                out,
                "{crossing_passages} passages over level crossings: {instructed_passages} by instruction, {unprotected_crossings} unprotected"
            )?;
        }
        writeln!(
            out,
            "{accidents} accidents, {} unprotected authorities, {} interlocking findings, {stalls} stalls",
            report.unprotected_authorities, report.interlocking_findings
        )?;
    }
    if report.failures.is_empty() { Ok(()) } else { Err(Failure::Expectation) }
}

fn print_failures(out: &mut impl Write, arguments: &Soak, report: &SoakReport) -> io::Result<()> {
    let word = |text: &str| if text.contains(' ') { format!("\"{text}\"") } else { text.to_owned() };
    let defeat: String = arguments.defeat.iter().map(|lock| format!(" --defeat {}", word(lock))).collect();
    for failure in &report.failures {
        failure.timeline.iter().try_for_each(|event| writeln!(out, "{event}"))?;
        writeln!(out, "seed {}, after {:.0} s: {}", failure.seed, failure.time_s, failure.description)?;
        let (layout, trains, seed) = (word(&arguments.layout), arguments.trains, failure.seed);
        writeln!(
            out,
            "  to repeat: etcs-lab soak {layout} --trains {trains}{defeat} --runs 1 --seed {seed} --timeline"
        )?;
    }
    Ok(())
}
