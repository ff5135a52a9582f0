//! The arguments of the commands that turn one input into one output.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Subcommand};
use etcs_subset026::Version;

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
