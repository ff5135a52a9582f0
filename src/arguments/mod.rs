//! The command line.

mod conversions;
mod runs;
mod stack;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use etcs_lab_core::Template;

pub(crate) use self::conversions::{Codec, Curves, Import};
pub(crate) use self::runs::{Bench, Campaign, Crossings, Replay, Run, Soak, Variant};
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
