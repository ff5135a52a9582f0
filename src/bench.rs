//! `bench`.

use std::io::{self, Write};

use etcs_lab_core::{BenchOptions, BenchReport, Benchmark};

use crate::arguments::Bench;
use crate::failure::Failure;
use crate::output::json_line;

pub(crate) fn bench(arguments: &Bench) -> Result<(), Failure> {
    let mut options = BenchOptions::default();
    (options.trains, options.seconds) = (arguments.trains, arguments.seconds);
    let mut out = io::stdout();
    if let Some(folder) = &arguments.save {
        return Ok(writeln!(out, "{}", Benchmark::save(&options, folder)?.display())?);
    }
    let report = Benchmark::load(&options)?.run()?;
    if arguments.json { json_line(&mut out, &report) } else { print(&mut out, &report) }?;
    if report.accidents + report.findings == 0 { Ok(()) } else { Err(Failure::Expectation) }
}

fn print(out: &mut impl Write, report: &BenchReport) -> io::Result<()> {
    let BenchReport { trains, train_steps, movement_authorities, messages, findings, accidents, .. } = report;
    writeln!(
        out,
        "{trains} trains at {:.1} m/s on average, {movement_authorities} movement authorities, {messages} messages",
        report.mean_speed_ms
    )?;
    writeln!(out, "{accidents} accidents, {findings} findings")?;
    writeln!(
        out,
        "{train_steps} train-steps in {} s, of which {} s were loading: {:.0} a second",
        report.wall_s,
        report.loading_s,
        *train_steps as f64 / report.wall_s.max(0.001)
    )
}
