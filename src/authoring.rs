//! `new` and `schema`.

use std::io::{self, Write};
use std::path::Path;

use etcs_lab_core::{Started, Template, save, schema_of_any_file, schemas};

use crate::failure::Failure;

pub(crate) fn new(kind: Template, from: Option<&str>, file: Option<&Path>) -> Result<(), Failure> {
    let (Started { path, original, next, .. }, mut out) = (kind.start(from, file)?, io::stdout().lock());
    writeln!(out, "Wrote {}, a copy of the built-in `{original}`. Edit it, and then:\n", path.display())?;
    let width = next.iter().map(|(step, _)| step.chars().count()).max().unwrap_or_default();
    Ok(next.iter().try_for_each(|(step, effect)| writeln!(out, "  {step:width$}  # {effect}"))?)
}

pub(crate) fn schema(kind: Option<Template>, folder: Option<&Path>) -> Result<(), Failure> {
    let any = kind.is_none().then(|| ("etcs-lab", schema_of_any_file()));
    let each = schemas().filter(|(name, _)| kind.map_or(folder.is_some(), |kind| kind.kind() == *name));
    for (name, schema) in any.into_iter().chain(each) {
        let Some(folder) = folder else { return Ok(writeln!(io::stdout(), "{schema:#}")?) };
        std::fs::create_dir_all(folder).map_err(|error| {
            Failure::BadInput(format!("{}: cannot be written: {error}", folder.display()))
        })?;
        let path = folder.join(format!("{name}.schema.json"));
        save(&path, &format!("{schema:#}\n"))?;
        writeln!(io::stdout(), "{}", path.display())?;
    }
    Ok(())
}
