//! `import`.

use std::io::{self, Write};

use etcs_lab_core::{check_output, save};
use etcs_railway::files::Source;

use crate::arguments::Import;
use crate::failure::Failure;

pub(crate) fn import(Import::Railjson { file, output }: &Import) -> Result<(), Failure> {
    let source = Source::read(file).map_err(|error| Failure::BadInput(error.to_string()))?;
    check_output(output, file)?;
    let imported = etcs_import::railjson(&source)?;
    save(output, &imported.text)?;
    Ok(write!(io::stdout(), "{}: {}\n{}", output.display(), imported.summary, imported.report)?)
}
