//! The command line.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand};
use etcs_subset026::Version;

const USUAL_ENDPOINT: &str = "tcp/127.0.0.1:7447";

/// An emulated ETCS Level 2 railway for training, testing and safety analysis. It never controls real trains.
///
/// With no command it does `up`.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) pace: Pace,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Start a process for each role, and print the address of the start page
    Up(Up),
    /// Run scenarios without pages, and check their expectations
    Run(Run),
    /// Run random traffic and random faults on a layout, and check safety and progress
    Soak(Soak),
    /// List the built-in scenarios
    List {
        /// Print one JSON object a line
        #[arg(long)]
        json: bool,
    },
    /// Validate layouts, trains and scenarios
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
    /// One role: the clock, the seats and the pages. It waits for the six below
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
}

#[derive(Args)]
pub(crate) struct Pace {
    /// The pages' port on loopback [default: 8026, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    pub(crate) port: Option<u16>,
    /// The multiple of real time
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    pub(crate) speed: f64,
    /// Decides reaction times, radio delays and odometer errors
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
}

#[derive(Args)]
pub(crate) struct Up {
    /// A built-in name or a path [default: combine-opposite]
    pub(crate) scenario: Option<String>,
    #[command(flatten)]
    pub(crate) pace: Pace,
}

#[derive(Args)]
pub(crate) struct Run {
    /// Built-in names or paths
    #[arg(required = true, value_name = "SCENARIO")]
    pub(crate) scenarios: Vec<String>,
    /// Run as separate processes over Zenoh
    #[arg(long)]
    pub(crate) bus: bool,
    /// Decides reaction times, radio delays and odometer errors
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Leave out the injected faults and human errors
    #[arg(long)]
    pub(crate) no_faults: bool,
    /// Print one JSON object a scenario, and no timeline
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

#[derive(Args)]
pub(crate) struct Lab {
    #[command(flatten)]
    pub(crate) up: Up,
    /// Join this Zenoh router, and start none
    #[arg(long, value_name = "ENDPOINT", conflicts_with = "listen")]
    pub(crate) connect: Option<String>,
    /// Where its own Zenoh router listens
    #[arg(long, value_name = "ENDPOINT", default_value = USUAL_ENDPOINT)]
    pub(crate) listen: String,
}

#[derive(Args)]
pub(crate) struct Role {
    /// The Zenoh router to join. It may start later
    #[arg(long, value_name = "ENDPOINT", default_value = USUAL_ENDPOINT)]
    pub(crate) connect: String,
    /// End when standard input closes
    #[arg(long, hide = true)]
    pub(crate) child: bool,
}
