//! Why the program does not end with status 0.

use std::io::{self, Write};
use std::process::ExitCode;

use etcs_bus::BusError;
use etcs_lab_core::RunError;
use etcs_lab_core::stack::LiveError;
use etcs_lab_core::stack::api::RemoteError;
use etcs_railway::files::{Diagnostic, Diagnostics};

pub(crate) enum Failure {
    /// What was expected and what happened has been printed.
    Expectation,
    BadInput(String),
    /// A process, the bus or the output failed.
    Breakdown(String),
    /// Whoever read the output has seen enough.
    OutputClosed,
}

impl Failure {
    pub(crate) fn words(&self) -> &str {
        match self {
            Self::BadInput(message) | Self::Breakdown(message) => message,
            Self::Expectation => "an expectation failed",
            Self::OutputClosed => "the output was closed",
        }
    }

    pub(crate) fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Expectation => return ExitCode::from(1),
            // What a shell reports for a program that a closed pipe has ended.
            Self::OutputClosed => return ExitCode::from(141),
            Self::BadInput(message) => (2, message),
            Self::Breakdown(message) => (3, message),
        };
        // There is nowhere left to report a failure of this.
        let _ = writeln!(io::stderr(), "error: {message}");
        ExitCode::from(status)
    }
}

impl From<Diagnostics> for Failure {
    fn from(errors: Diagnostics) -> Self {
        Self::BadInput(errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\nerror: "))
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Diagnostics::from(error).into()
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Bus(error) => error.into(),
            _ => Self::BadInput(error.to_string()),
        }
    }
}

impl From<BusError> for Failure {
    fn from(error: BusError) -> Self {
        match error {
            BusError::Endpoint(_) | BusError::Config { .. } => Self::BadInput(error.to_string()),
            _ => Self::Breakdown(error.to_string()),
        }
    }
}

impl From<LiveError> for Failure {
    fn from(error: LiveError) -> Self {
        match error {
            LiveError::Bus(error) => error.into(),
            LiveError::Run(error) => error.into(),
            LiveError::Speed(_) | LiveError::Port(..) | LiveError::Lessons(..) => {
                Self::BadInput(error.to_string())
            }
            _ => Self::Breakdown(error.to_string()),
        }
    }
}

impl From<RemoteError> for Failure {
    fn from(error: RemoteError) -> Self {
        match error {
            RemoteError::Refused(why) => Self::BadInput(why),
            _ => Self::Breakdown(error.to_string()),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::OutputClosed,
            _ => Self::Breakdown(format!("the output cannot be written: {error}")),
        }
    }
}
