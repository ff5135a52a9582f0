//! Checks the values of one file and collects what is wrong with them.

use std::ops::RangeInclusive;

use toml::Spanned;

use super::{Diagnostic, Diagnostics, Source, hint};
use crate::Table;

/// A method that gives `None` has recorded why.
pub struct Reader<'a> {
    source: &'a Source,
    errors: Diagnostics,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, errors: Diagnostics::default() }
    }

    pub fn source(&self) -> &'a Source {
        self.source
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.errors.push(diagnostic);
    }

    pub fn error<T>(&mut self, at: &Spanned<T>, message: impl Into<String>) {
        self.report(Diagnostic::at(self.source, at.span(), message));
    }

    pub fn fail<T, U>(&mut self, at: &Spanned<T>, message: impl Into<String>) -> Option<U> {
        self.error(at, message);
        None
    }

    /// Reports a name that is none of the known ones, with a suggestion.
    pub fn unknown<'k, U>(
        &mut self,
        what: &str,
        name: &Spanned<String>,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Option<U> {
        let diagnostic =
            Diagnostic::at(self.source, name.span(), format!("unknown {what} `{}`", name.get_ref()));
        self.report(diagnostic.with_help(hint(name.get_ref(), known)));
        None
    }

    pub fn find<Id, T>(&mut self, what: &str, name: &Spanned<String>, table: &Table<Id, T>) -> Option<Id>
    where
        Id: From<u32> + Into<u32>,
    {
        table.find(name.get_ref()).or_else(|| self.unknown(what, name, table.names()))
    }

    /// Adds a row under a name that must be new.
    pub fn add<Id, T>(
        &mut self,
        what: &str,
        name: &Spanned<String>,
        table: &mut Table<Id, T>,
        row: T,
    ) -> Option<Id>
    where
        Id: From<u32> + Into<u32>,
    {
        if name.get_ref().trim().is_empty() || name.get_ref().contains(char::is_control) {
            return self.fail(name, format!("the name of a {what} must be one line of text"));
        }
        let taken = || format!("{what} `{}` is defined twice", name.get_ref());
        table.add(name.get_ref(), row).or_else(|| self.fail(name, taken()))
    }

    /// A number that must lie in a range. One that does not is reported, and replaced so that checking goes on.
    pub fn number<N>(&mut self, value: &Spanned<N>, range: RangeInclusive<N>) -> N
    where
        N: Copy + PartialOrd + std::fmt::Display,
    {
        let number = *value.get_ref();
        if range.contains(&number) {
            return number;
        }
        self.error(
            value,
            format!("{number} is out of range: it must be from {} to {}", range.start(), range.end()),
        );
        *range.end()
    }

    pub fn number_or<N>(&mut self, value: &Option<Spanned<N>>, range: RangeInclusive<N>, default: N) -> N
    where
        N: Copy + PartialOrd + std::fmt::Display,
    {
        value.as_ref().map_or(default, |value| self.number(value, range))
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// The value, unless anything was wrong.
    pub fn finish<T>(self, value: Option<T>) -> Result<T, Diagnostics> {
        self.errors.finish(value)
    }
}
