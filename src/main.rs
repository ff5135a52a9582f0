//! The `etcs-lab` program: argument parsing and printing only.

mod arguments;
mod campaign;
mod codec;
mod curves;
mod failure;
mod files;
mod import;
mod live;
mod output;
mod replay;
mod run;
mod soak;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::Parser;
use tracing_subscriber::EnvFilter;

use crate::arguments::{Arguments, Command, Up, Variant};
use crate::failure::Failure;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| "warn,zenoh=off".into());
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .init();
    execute(arguments).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn execute(arguments: Arguments) -> Result<(), Failure> {
    match arguments.command.unwrap_or(Command::Up(Up {
        scenario: None,
        record: None,
        variant: Variant::default(),
        class: arguments.class,
    })) {
        Command::Up(up) => live::up(&up),
        Command::Run(run) => run::run(&run),
        Command::Soak(soak) => soak::soak(&soak),
        Command::Campaign(campaign) => campaign::campaign(&campaign),
        Command::Replay(replay) => replay::replay(&replay),
        Command::Faults { json } => files::faults(json),
        Command::Show { name } => files::show(&name),
        Command::List { json } => files::list(json),
        Command::Check { files, control_table } => files::check(&files, control_table),
        Command::Import(format) => import::import(&format),
        Command::Curves(curves) => curves::curves(&curves),
        Command::Decode { codec, hex } => codec::decode(&codec, &hex),
        Command::Encode(codec) => codec::encode(&codec),
        Command::Lab(lab) => live::lab(lab),
        Command::World(role) => live::host("world", &role),
        Command::Interlocking(role) => live::host("interlocking", &role),
        Command::Rbc(role) => live::host("rbc", &role),
        Command::Dispatcher(role) => live::host("dispatcher", &role),
        Command::Onboard(role) => live::host("onboard", &role),
        Command::Dmi(role) => live::host("dmi", &role),
    }
}
