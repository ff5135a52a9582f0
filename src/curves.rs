//! `curves`.

use std::io::{self, Write};

use etcs_lab_core::{check_output, save};
use etcs_railway::files::Source;
use etcs_supervision::{LimitsRow, Study, StudyError};

use crate::arguments::Curves;
use crate::failure::Failure;
use crate::output::json_line;

pub(crate) fn curves(arguments: &Curves) -> Result<(), Failure> {
    let source = Source::read(&arguments.file)?;
    let study =
        Study::new(source.json()?, &source.text).map_err(|StudyError { line, column, cause, .. }| {
            Failure::BadInput(format!("{}:{line}:{column}: {cause}", source.name))
        })?;
    let row = |&kmh: &f64| {
        study.row(kmh).ok_or_else(|| Failure::BadInput(format!("--speeds: {kmh} is not from 0 to 600 km/h")))
    };
    let rows: Vec<LimitsRow> = arguments.speeds.iter().map(row).collect::<Result<_, _>>()?;
    if let Some(path) = &arguments.svg {
        check_output(path, &arguments.file)?;
        save(path, &study.svg())?;
    }
    let mut out = io::stdout().lock();
    if arguments.json {
        rows.iter().try_for_each(|row| json_line(&mut out, row))?;
    } else if !rows.is_empty() {
        write!(out, "{}", study.table(&rows))?;
    }
    Ok(())
}
