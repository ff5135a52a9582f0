//! The command line.

mod stack;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use etcs_lab_core::Template;
use etcs_railway::CrossingControl;
use etcs_subset026::Version;

pub(crate) use self::stack::{Class, Joining, Lab, Live, Role, Router, Up};

/// An emulated ETCS Level 2 railway for training, testing and safety analysis. It never controls real trains.
///
/// With no command it does `up`.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) class: Class,
    /// Of the log, on standard error. RUST_LOG says what goes in it
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        env = "ETCS_LAB_LOG_FORMAT",
        default_value = "text",
        ignore_case = true,
        help_heading = "Log"
    )]
    pub(crate) log_format: LogFormat,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Start a process for each role, and print the link to the trainer's desk
    Up(Up),
    /// Run scenarios without pages, and check their expectations
    Run(Run),
    /// Run random traffic and random faults on a layout, and check safety and progress
    Soak(Soak),
    /// Sample faults and human errors over many runs, and write a hazard log
    Campaign(Campaign),
    /// Compare the four controls of a level crossing, on the same traffic and the same accidents
    Crossings(Crossings),
    /// Time a line with many trains, and everything on
    Bench(Bench),
    /// Open a recording: print its timeline, write its report, or run it again
    Replay(Replay),
    /// List what can go wrong in a scenario, with the parameters of each cause
    Faults {
        /// Print one JSON object a cause
        #[arg(long)]
        json: bool,
    },
    /// Start a file of your own as a copy of a built-in one
    New {
        #[arg(value_parser = template(), ignore_case = true)]
        kind: Template,
        /// It must not exist yet [default: my-KIND.toml]
        file: Option<PathBuf>,
        /// The one to copy [default: a simple one]
        #[arg(long, value_name = "BUILT-IN")]
        from: Option<String>,
    },
    /// Print the JSON Schema of a kind of file, for editors and validators
    Schema {
        /// Without it, one schema for all kinds, which goes by a file's `kind`
        #[arg(value_parser = template(), ignore_case = true)]
        kind: Option<Template>,
        /// Write KIND.schema.json in this folder. Without a kind, write each
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
    },
    /// Print a built-in file
    Show {
        /// A scenario, layout, train or timetable, or assumptions such as `general` and `combining`
        name: String,
    },
    /// List the built-in scenarios
    List {
        /// Print one JSON object a line
        #[arg(long)]
        json: bool,
    },
    /// Validate layouts, trains, timetables, scenarios and assumptions
    Check {
        /// Paths, or the names of built-in ones
        #[arg(required = true, value_name = "FILE")]
        files: Vec<String>,
        /// Print what each route of these layouts needs
        #[arg(long)]
        control_table: bool,
    },
    /// Convert another program's file to a layout or a train
    #[command(subcommand)]
    Import(Import),
    /// Print the EVC's supervision limits for one train and target
    Curves(Curves),
    /// Turn the bits of a telegram or radio message into its variables
    Decode {
        #[command(flatten)]
        codec: Codec,
        /// Without it, each line of standard input is one item
        hex: Vec<String>,
    },
    /// Turn what `decode` prints, on standard input, back into bits
    Encode(Codec),
    /// One role: the clock, the seats and the pages. It waits for those below that its scenario has
    Lab(Lab),
    /// One role: trains, track equipment and the radio network
    World(Role),
    /// One role: routes and their locks
    Interlocking(Role),
    /// One role: the radio block centres
    Rbc(Role),
    /// One role: traffic control and its console
    Dispatcher(Role),
    /// One role: the on-board computers
    Onboard(Role),
    /// One role: the cabs and their displays
    Dmi(Role),
    /// One role, for units that have it: semi-automatic driving
    Ato(Role),
    /// One role, for units that have it: driverless driving and docking
    Driverless(Role),
    /// A Zenoh router, for a bus over several machines
    Router(Router),
    /// Succeed if the process with this pulse file is at work, for a container's health check
    Health {
        #[arg(env = "ETCS_LAB_PULSE")]
        pulse: PathBuf,
    },
    /// Print a shell's completion script
    Completions {
        #[arg(ignore_case = true)]
        shell: Shell,
    },
}

fn template() -> impl TypedValueParser<Value = Template> {
    PossibleValuesParser::new(Template::ALL.map(Template::name)).try_map(|name| {
        Template::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(&name)).ok_or("no such kind")
    })
}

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
    pub(crate) scenario: String,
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

#[derive(Subcommand)]
pub(crate) enum Import {
    /// An OSRD network, which is equipped for Level 2, or OSRD rolling stock
    #[command(visible_alias = "rolling-stock")]
    Railjson {
        /// RailJSON, version 3
        file: PathBuf,
        /// The layout or train file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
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

#[derive(Args)]
pub(crate) struct Curves {
    /// The train and the target, as JSON
    pub(crate) file: PathBuf,
    /// In km/h, such as 30,40
    #[arg(long, value_delimiter = ',', required_unless_present = "svg")]
    pub(crate) speeds: Vec<f64>,
    /// Print one JSON object a speed
    #[arg(long)]
    pub(crate) json: bool,
    /// Also draw the curves in this file
    #[arg(long, value_name = "FILE")]
    pub(crate) svg: Option<PathBuf>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("medium").required(true)))]
pub(crate) struct Codec {
    /// Balise telegrams, which name their own version
    #[arg(long, group = "medium")]
    pub(crate) balise: bool,
    /// Radio messages, in either direction
    #[arg(long, group = "medium")]
    radio: bool,
    /// Of radio messages
    #[arg(long, value_name = "X.Y", default_value_t)]
    pub(crate) system_version: Version,
    /// Print one JSON object an item
    #[arg(long)]
    pub(crate) json: bool,
}
