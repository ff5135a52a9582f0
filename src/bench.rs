//! `bench`.

use std::io::{self, Write};

use etcs_lab_core::stack::{BusBenchOptions, BusBenchReport, bench_on_bus};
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
    let benchmark = Benchmark::load(&options)?;
    let work = if arguments.bus {
        let mut options = BusBenchOptions::default();
        options.onboard_processes = arguments.onboard_processes.unwrap_or(options.onboard_processes);
        options.speed = arguments.speed.unwrap_or(options.speed);
        let report = bench_on_bus(&benchmark, &options)?;
        if arguments.json { json_line(&mut out, &report) } else { print_ticks(&mut out, &report) }?;
        report.work
    } else {
        let report = benchmark.run()?;
        if arguments.json { json_line(&mut out, &report) } else { print_speed(&mut out, &report) }?;
        report
    };
    if work.accidents + work.findings == 0 { Ok(()) } else { Err(Failure::Expectation) }
}

fn print_work(out: &mut impl Write, report: &BenchReport) -> io::Result<()> {
    let BenchReport { trains, movement_authorities, messages, findings, accidents, .. } = report;
    writeln!(
        out,
        "{trains} trains at {:.1} m/s on average, {movement_authorities} movement authorities, {messages} messages",
        report.mean_speed_ms
    )?;
    writeln!(out, "{accidents} accidents, {findings} findings")
}

fn print_speed(out: &mut impl Write, report: &BenchReport) -> io::Result<()> {
    let BenchReport { train_steps, wall_s, loading_s, .. } = report;
    print_work(out, report)?;
    writeln!(
        out,
        "{train_steps} train-steps in {wall_s} s, of which {loading_s} s were loading: {:.0} a second",
        *train_steps as f64 / wall_s.max(0.001)
    )
}

fn print_ticks(out: &mut impl Write, report: &BusBenchReport) -> io::Result<()> {
    let BusBenchReport { work, processes, ticks, ticks_on_time, .. } = report;
    print_work(out, work)?;
    writeln!(
        out,
        "{processes} processes were ready in {} s, and finished in {} s",
        work.loading_s, work.wall_s
    )?;
    writeln!(
        out,
        "{ticks_on_time} of {ticks} ticks on time ({:.2}%): median {:.1} ms, 99th percentile {:.1} ms, most {:.1} ms",
        100.0 * *ticks_on_time as f64 / *ticks as f64,
        report.median_tick_ms,
        report.p99_tick_ms,
        report.longest_tick_ms
    )
}
