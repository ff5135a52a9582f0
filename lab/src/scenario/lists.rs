//! Checks a scenario's lists as wholes: their sizes, what is there twice, and circles.

use std::collections::{BTreeMap, BTreeSet};

use etcs_railway::files::Reader;

use super::PlannedFault;
use super::file::ScenarioFile;

const MOST_UNITS: usize = 10_000;
const MOST_DRIVERS: usize = 10_000;
const MOST_FAULTS: usize = 10_000;

/// Gives `None` for a file that is too large to read on.
pub(super) fn check(file: &ScenarioFile, reader: &mut Reader<'_>) -> Option<()> {
    reader.at_most(MOST_UNITS, "units", file.units.keys())?;
    reader.at_most(MOST_DRIVERS, "drivers", file.drivers.keys())?;
    reader.at_most(MOST_FAULTS, "faults", file.faults.keys())?;
    for name in file.drivers.keys().chain(file.faults.keys()) {
        if name.get_ref().trim().is_empty() || name.get_ref().contains(char::is_control) {
            reader.error(name, "a name must be one line of text");
        }
    }
    reader.once_each("remedy", &file.remedies);
    reader.once_each("remedy", &file.fitted);
    reader.once_each("finding", &file.expect.findings);
    let mut pairs = BTreeSet::new();
    for row in file.combining.iter().filter(|row| !pairs.insert((&row.first, &row.second, &row.track))) {
        reader.error(&row.first, "this combining is listed twice");
    }
    Some(())
}

/// Faults that wait for each other never start, and their scenario would seem to pass with them.
pub(super) fn check_waiting(file: &ScenarioFile, faults: &[PlannedFault], reader: &mut Reader<'_>) {
    let mut awaited = BTreeMap::new();
    for fault in faults {
        let event = fault.when.as_deref().and_then(|event| event.strip_prefix("fault "));
        let other = event.and_then(|rest| rest.strip_suffix(" starts").or(rest.strip_suffix(" ends")));
        awaited.extend(other.map(|other| (fault.name.as_str(), other)));
    }
    for (name, row) in &file.faults {
        let (mut last, mut chain) = (name.get_ref().as_str(), BTreeSet::new());
        while let Some(next) = awaited.remove(last) {
            chain.insert(std::mem::replace(&mut last, next));
        }
        if let Some(when) = row.when.as_ref().filter(|_| chain.contains(last)) {
            reader.error(when, format!("faults wait for each other in a circle, so `{last}` never starts"));
        }
    }
}
