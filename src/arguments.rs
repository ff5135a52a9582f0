//! The command line.

use clap::{Args, Parser, Subcommand};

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
    },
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
