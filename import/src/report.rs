//! How an imported file differs from its source.

use std::collections::BTreeMap;
use std::fmt;

/// The most names that a line lists.
const LISTED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Heading {
    Added,
    Changed,
    Assumed,
    Ignored,
}

/// Prints as lists of what was added, changed, assumed and ignored.
#[derive(Clone, Debug, Default)]
pub struct Report(BTreeMap<Heading, BTreeMap<String, Tally>>);

#[derive(Clone, Debug, Default)]
struct Tally {
    count: usize,
    names: Vec<String>,
}

impl Report {
    pub(crate) fn state(&mut self, heading: Heading, what: &str) {
        self.tally(heading, what);
    }

    pub(crate) fn count(&mut self, heading: Heading, what: &str, count: usize) {
        if count > 0 {
            self.tally(heading, what).count += count;
        }
    }

    pub(crate) fn name(&mut self, heading: Heading, what: &str, name: &str) {
        let tally = self.tally(heading, what);
        tally.count += 1;
        tally.names.push(crate::text::one_line(name));
    }

    fn tally(&mut self, heading: Heading, what: &str) -> &mut Tally {
        self.0.entry(heading).or_default().entry(crate::text::one_line(what)).or_default()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (heading, lines) in &self.0 {
            writeln!(f, "{heading:?}:")?;
            for (what, Tally { count, names }) in lines {
                let more = if names.len() > LISTED { ", ..." } else { "" };
                match (count, &names[..names.len().min(LISTED)]) {
                    (0, _) => writeln!(f, "  {what}")?,
                    (_, []) => writeln!(f, "  {what}: {count}")?,
                    (_, names) => writeln!(f, "  {what}: {count} ({}{more})", names.join(", "))?,
                }
            }
        }
        Ok(())
    }
}
