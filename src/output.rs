//! What `--json` prints.

use std::io::{self, Write};

use serde::Serialize;

pub(crate) fn json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    writeln!(out, "{}", serde_json::to_string(value)?)
}
