//! `replay`.

use std::io::{self, Write};

use etcs_lab_core::{Outcome, Recording, Verification, check_output};
use serde::Serialize;

use crate::arguments::Replay;
use crate::failure::Failure;
use crate::output::json_line;

#[derive(Serialize)]
struct Replayed {
    #[serde(flatten)]
    outcome: Outcome,
    cut_short: bool,
    verification: Option<Verification>,
}

pub(crate) fn replay(arguments: &Replay) -> Result<(), Failure> {
    let recording = Recording::open(&arguments.file)?;
    arguments.report.iter().try_for_each(|report| check_output(report, &arguments.file))?;
    let replayed = Replayed {
        outcome: recording.play(arguments.report.as_deref())?,
        cut_short: recording.is_cut_short(),
        verification: arguments.verify.then(|| recording.verify()).transpose()?,
    };
    if arguments.json {
        json_line(&mut io::stdout(), &replayed)?;
    } else {
        print(&mut io::stdout().lock(), recording.scenario().title(), &replayed)?;
    }
    if replayed.verification.is_some_and(|it| it.difference.is_some()) {
        Err(Failure::Expectation)
    } else {
        Ok(())
    }
}

fn print(out: &mut impl Write, title: &str, replayed: &Replayed) -> io::Result<()> {
    crate::run::print(out, title, &replayed.outcome)?;
    if replayed.cut_short {
        writeln!(out, "The recording was cut short. This is all of it up to its last whole record.")?;
    }
    match &replayed.verification {
        Some(Verification { difference: Some(place), .. }) => {
            writeln!(out, "NOT VERIFIED: run again, it differs {place}")
        }
        Some(same) => writeln!(out, "verified: run again, it gives digest {} too", same.repeated_digest),
        None => Ok(()),
    }
}
