//! The arguments of the commands that stay up.

use std::net::IpAddr;
use std::path::PathBuf;

use clap::Args;
use etcs_lab_core::stack::{check_host_name, read_placements};
use etcs_proto::Placement;

use super::Variant;

/// What one `--place` stands for. Written out, clap would take it for a list of values.
type Placements = Vec<Placement>;

#[derive(Args)]
pub(crate) struct Class {
    /// Where the pages listen. With 0.0.0.0 other machines can open them, by links that carry a key
    #[arg(long, value_name = "IP", default_value = "127.0.0.1")]
    pub(crate) address: IpAddr,
    /// This machine's name, for the links [default: its address]
    #[arg(long, value_name = "NAME")]
    pub(crate) host_name: Option<String>,
    /// The port of the pages and of the gRPC service [default: 8026, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    pub(crate) port: Option<u16>,
    /// Offer the lessons in this folder too
    #[arg(long, value_name = "DIR")]
    pub(crate) lessons: Option<PathBuf>,
    /// The token that the gRPC service asks for [default: none on loopback, and otherwise a generated one]
    #[arg(long, env = "ETCS_LAB_TOKEN", hide_env_values = true)]
    pub(crate) token: Option<String>,
    /// Have another process host a role or some of its nodes, such as rbc/1=east or onboard/0-499=a
    #[arg(long, value_name = "ROLE[/INDEX[-LAST]]=NAME", value_parser = read_placements)]
    pub(crate) place: Vec<Placements>,
    /// The seconds after which a silent process is down
    #[arg(long, value_name = "S", default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    pub(crate) deadline: u64,
    /// Start with the clock stopped
    #[arg(long)]
    pub(crate) paused: bool,
    /// The multiple of real time
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    pub(crate) speed: f64,
    /// Decides reaction times, radio delays and odometer errors
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
}

#[derive(Args)]
pub(crate) struct Live {
    /// A built-in name or a path [default: lessons/combine-opposite]
    pub(crate) scenario: Option<String>,
    /// Keep the run, with what people do in it, as an MCAP file
    #[arg(long, value_name = "FILE")]
    pub(crate) record: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) variant: Variant,
    #[command(flatten)]
    pub(crate) class: Class,
}

#[derive(Args)]
pub(crate) struct Up {
    #[command(flatten)]
    pub(crate) live: Live,
    /// Where the bus listens, for programs of your own [default: a free port on loopback]
    #[arg(long, value_name = "ENDPOINT")]
    pub(crate) listen: Option<String>,
}

#[derive(Args)]
pub(crate) struct Joining {
    /// A Zenoh router to join, as tcp/HOST:PORT, quic/HOST:PORT or tls/HOST:PORT. It may start later
    #[arg(long, value_name = "ENDPOINT")]
    pub(crate) connect: Vec<String>,
    /// Your own Zenoh settings, as JSON5. They take precedence
    #[arg(long, value_name = "FILE", env = "ETCS_LAB_ZENOH_CONFIG")]
    pub(crate) zenoh_config: Option<PathBuf>,
    /// Write this file every second while at work, for `health`
    #[arg(long, value_name = "FILE", env = "ETCS_LAB_PULSE")]
    pub(crate) pulse: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Router {
    /// Where its Zenoh router listens [default: tcp/127.0.0.1:7447, but for a lab that joins another]
    #[arg(long, value_name = "ENDPOINT")]
    pub(crate) listen: Vec<String>,
    #[command(flatten)]
    pub(crate) joining: Joining,
}

#[derive(Args)]
pub(crate) struct Lab {
    #[command(flatten)]
    pub(crate) live: Live,
    #[command(flatten)]
    pub(crate) router: Router,
}

#[derive(Args)]
#[command(after_help = "Without --connect it joins tcp/127.0.0.1:7447.")]
pub(crate) struct Role {
    #[command(flatten)]
    pub(crate) joining: Joining,
    /// The name on which the lab places nodes with --place [default: the role's]
    #[arg(long, value_parser = check_host_name)]
    pub(crate) name: Option<String>,
    /// End when standard input closes
    #[arg(long, hide = true)]
    pub(crate) child: bool,
}
