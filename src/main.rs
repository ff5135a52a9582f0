//! The `etcs-lab` program: argument parsing and printing only.

mod arguments;
mod authoring;
mod bench;
mod campaign;
mod codec;
mod crossings;
mod curves;
mod failure;
mod files;
mod import;
mod live;
mod output;
mod replay;
mod run;
mod soak;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tracing_subscriber::EnvFilter;

use crate::arguments::{Arguments, Command, Live, LogFormat, Up, Variant};
use crate::failure::Failure;

/// A tick makes and drops many small messages, which this does faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let Arguments { command, class, log_format } = Arguments::parse();
    let live = Live { scenario: None, record: None, variant: Variant::default(), class };
    let command = command.unwrap_or(Command::Up(Up { live, listen: None }));
    let usual = if is_service(&command) { "info,zenoh=off" } else { "warn,zenoh=off" };
    let log = tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::try_from_default_env().unwrap_or_else(|_| usual.into()))
        .with_writer(io::stderr);
    match log_format {
        LogFormat::Text => log.with_ansi(io::stderr().is_terminal()).init(),
        LogFormat::Json => log.json().init(),
    }
    execute(command).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// Its log is all that it has to show.
fn is_service(command: &Command) -> bool {
    use Command::*;
    match command {
        World(role) | Interlocking(role) | Rbc(role) | Dispatcher(role) | Onboard(role) | Dmi(role)
        | Ato(role) | Driverless(role) => !role.child,
        _ => matches!(command, Lab(_) | Router(_)),
    }
}

fn execute(command: Command) -> Result<(), Failure> {
    match command {
        Command::Up(up) => live::up(up),
        Command::Run(run) => run::run(&run),
        Command::Soak(soak) => soak::soak(&soak),
        Command::Campaign(campaign) => campaign::campaign(&campaign),
        Command::Crossings(crossings) => crossings::crossings(&crossings),
        Command::Bench(bench) => bench::bench(&bench),
        Command::Replay(replay) => replay::replay(&replay),
        Command::Faults { json } => files::faults(json),
        Command::New { kind, file, from } => authoring::new(kind, from.as_deref(), file.as_deref()),
        Command::Schema { kind, output } => authoring::schema(kind, output.as_deref()),
        Command::Show { name } => files::show(&name),
        Command::List { json } => files::list(json),
        Command::Check { files, control_table } => files::check(&files, control_table),
        Command::Import(format) => import::import(&format),
        Command::Curves(curves) => curves::curves(&curves),
        Command::Decode { codec, hex } => codec::decode(&codec, &hex),
        Command::Encode(codec) => codec::encode(&codec),
        Command::Lab(lab) => live::lab(lab),
        Command::World(role) => live::host("world", role),
        Command::Interlocking(role) => live::host("interlocking", role),
        Command::Rbc(role) => live::host("rbc", role),
        Command::Dispatcher(role) => live::host("dispatcher", role),
        Command::Onboard(role) => live::host("onboard", role),
        Command::Dmi(role) => live::host("dmi", role),
        Command::Ato(role) => live::host("ato", role),
        Command::Driverless(role) => live::host("driverless", role),
        Command::Router(router) => live::router(router),
        Command::Health { pulse } => live::health(&pulse),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "etcs-lab", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    }
}
