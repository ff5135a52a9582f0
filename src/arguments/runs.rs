//! The arguments of the commands that make runs and end.

use std::path::PathBuf;

use clap::Args;
use etcs_railway::CrossingControl;

#[derive(Args)]
pub(crate) struct Run {
    /// Built-in names or paths
    #[arg(required = true, value_name = "SCENARIO")]
    pub(crate) scenarios: Vec<String>,
    /// Run as separate processes over Zenoh
    #[arg(long)]
    pub(crate) bus: bool,
    /// Run on the stack whose lab is at HOST:PORT, in place of what it is running
    #[arg(long, value_name = "ADDRESS", conflicts_with_all = ["bus", "record", "report"])]
    pub(crate) connect: Option<String>,
    /// That lab's token
    #[arg(long, env = "ETCS_LAB_TOKEN", hide_env_values = true)]
    pub(crate) token: Option<String>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub(crate) junit: Option<PathBuf>,
    /// Decides reaction times, radio delays and odometer errors
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Leave out the injected faults and human errors
    #[arg(long)]
    pub(crate) no_faults: bool,
    /// Switch on the remedies that the scenario names
    #[arg(long)]
    pub(crate) mitigated: bool,
    /// Inject this cause of the assumptions in place of the scenario's faults, as a campaign does
    #[arg(long = "cause", value_name = "NAME", conflicts_with = "no_faults")]
    pub(crate) causes: Vec<String>,
    #[command(flatten)]
    pub(crate) variant: Variant,
    /// Keep every message as an MCAP file
    #[arg(long, value_name = "FILE")]
    pub(crate) record: Option<PathBuf>,
    /// Write a page with the run's findings, plots and messages
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
    /// Print one JSON object a scenario, and no timeline
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args, Default)]
pub(crate) struct Variant {
    /// Switch this remedy on, such as `ready-signal`
    #[arg(long = "remedy", value_name = "NAME")]
    pub(crate) remedies: Vec<String>,
    /// People's times, and the causes that a campaign draws [default: those that the scenario names, or `combining`]
    #[arg(long, value_name = "FILE")]
    pub(crate) assumptions: Option<String>,
    /// Put every level crossing under this control
    #[arg(long, value_name = "CONTROL", ignore_case = true, value_parser = CrossingControl::ALL.map(CrossingControl::name))]
    pub(crate) control: Option<String>,
}

#[derive(Args)]
pub(crate) struct Campaign {
    /// A built-in name, such as `combining/base`, or a path
    #[arg(required_unless_present = "open")]
    pub(crate) scenario: Option<String>,
    /// Make no run: give the hazard log of the runs in this folder, and write its report and CSV files again
    #[arg(long, value_name = "DIR", conflicts_with_all = ["scenario", "runs", "seed", "shard", "output", "threads", "Variant"])]
    pub(crate) open: Option<PathBuf>,
    /// Over all shards
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..=100_000_000))]
    pub(crate) runs: u64,
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Make only one of N equal parts of the runs
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    pub(crate) shard: (u64, u64),
    /// For the runs, the report and the CSV files. Runs that it holds are not made again [default: named after the campaign]
    #[arg(short, long, value_name = "DIR")]
    pub(crate) output: Option<PathBuf>,
    /// The result does not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(crate) threads: Option<u16>,
    #[command(flatten)]
    pub(crate) variant: Variant,
    /// Print the hazard log as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    numbers
        .filter(|&(part, parts)| parts > 0 && part <= parts)
        .ok_or("write it as 2/3, for the second part of three")
}

#[derive(Args)]
pub(crate) struct Crossings {
    /// The traffic: a built-in name or a path
    #[arg(default_value = "crossing/careless-road-users")]
    pub(crate) scenario: String,
    /// Of the traffic under each control, both with its faults and without
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    pub(crate) runs: u64,
    /// Of the first run. Each further run takes the next
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Print one JSON object a control
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Bench {
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=1500))]
    pub(crate) trains: u32,
    /// Simulated
    #[arg(long, value_name = "S", default_value_t = 900, value_parser = clap::value_parser!(u32).range(1..=86_400))]
    pub(crate) seconds: u32,
    /// Run it as separate processes, paced by the wall clock, and count the ticks that are on time
    #[arg(long)]
    pub(crate) bus: bool,
    /// How many processes share the on-boards [default: 4]
    #[arg(long, value_name = "N", requires = "bus", value_parser = clap::value_parser!(u32).range(1..=64))]
    pub(crate) onboard_processes: Option<u32>,
    /// The multiple of real time [default: 1]
    #[arg(long, value_name = "X", requires = "bus")]
    pub(crate) speed: Option<f64>,
    /// Write its scenario, layout and timetable in this folder, and run nothing
    #[arg(long, value_name = "DIR", conflicts_with_all = ["json", "bus"])]
    pub(crate) save: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Replay {
    /// An MCAP file from `--record`
    pub(crate) file: PathBuf,
    /// Run it again, and compare every message and the digest
    #[arg(long)]
    pub(crate) verify: bool,
    /// Write a page with the run's findings, plots and messages
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
    /// Print one JSON object, and no timeline
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Soak {
    /// A built-in name or a path
    pub(crate) layout: String,
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u32).range(1..=5000))]
    pub(crate) trains: u32,
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    pub(crate) runs: u64,
    /// Of the first run. Each further run takes the next
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Take one lock out of the interlocking, such as `route`, to see whether the soak notices
    #[arg(long, value_name = "LOCK")]
    pub(crate) defeat: Option<String>,
    /// Print the timeline of each run that fails
    #[arg(long)]
    pub(crate) timeline: bool,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}
