//! Checks the values of a file and collects what is wrong with them.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use toml::Spanned;

use super::{Diagnostic, Diagnostics, Source, hint, in_any_case};
use crate::Table;

/// Further errors are only counted: nobody reads them, and each costs a search through the file.
const LISTED: usize = 50;

/// A method that gives `None` has recorded why.
pub struct Reader<'a> {
    /// A file and those that it extends, the oldest first. Spans count through all of them.
    layers: &'a [Source],
    /// The tables whose keys are users' own ids.
    pub(super) id_tables: &'static [&'static str],
    errors: Diagnostics,
    /// The place and the words of each of its own errors, listed or not.
    found: BTreeSet<(usize, String)>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self::layered(std::slice::from_ref(source))
    }

    /// Reads files as one: a key in a later file replaces the same key in an earlier one, table by table.
    pub fn layered(layers: &'a [Source]) -> Self {
        Self { layers, id_tables: &[], errors: Diagnostics::default(), found: BTreeSet::new() }
    }

    /// In these tables a key replaces only one in the same letter case, since it is a user's own id.
    pub fn with_ids_in(self, id_tables: &'static [&'static str]) -> Self {
        Self { id_tables, ..self }
    }

    /// Each file, with the offset at which its spans begin.
    pub(super) fn layers(&self) -> impl Iterator<Item = (usize, &'a Source)> + use<'a> {
        self.layers
            .iter()
            .scan(0, |next, source| Some((std::mem::replace(next, *next + source.text.len() + 1), source)))
    }

    /// The file in which a value is written.
    pub fn source_of<T>(&self, value: &Spanned<T>) -> Option<&'a Source> {
        self.layer_at(value.span().start).map(|(_, source)| source)
    }

    fn layer_at(&self, place: usize) -> Option<(usize, &'a Source)> {
        self.layers().take_while(|(offset, _)| *offset <= place).last()
    }

    pub fn report(&mut self, span: Range<usize>, message: impl Into<String>, help: Option<String>) {
        let message = message.into();
        if self.found.insert((span.start, message.clone()))
            && self.found.len() <= LISTED
            && let Some((offset, source)) = self.layer_at(span.start)
        {
            let own = span.start - offset..span.end.saturating_sub(offset);
            self.errors.push(Diagnostic::at(source, own, message).with_help(help));
        }
    }

    /// Gives the value of another file that this one names, or keeps that file's errors.
    pub fn keep<T>(&mut self, result: Result<T, Diagnostics>) -> Option<T> {
        self.errors.keep(result)
    }

    pub fn error<T>(&mut self, at: &Spanned<T>, message: impl Into<String>) {
        self.report(at.span(), message, None);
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
        let help = if self.found.len() < LISTED { hint(name.get_ref(), known) } else { None };
        self.report(name.span(), format!("unknown {what} `{}`", name.get_ref()), help);
        None
    }

    /// The known word that this is, in any letter case.
    pub fn one_of<'k>(
        &mut self,
        what: &str,
        word: &Spanned<String>,
        known: impl IntoIterator<Item = &'k str> + Clone,
    ) -> Option<&'k str> {
        in_any_case(word.get_ref(), known.clone()).or_else(|| self.unknown(what, word, known))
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

    pub fn number_or<N>(
        &mut self,
        value: &Option<super::Spanned<N>>,
        range: RangeInclusive<N>,
        default: N,
    ) -> N
    where
        N: Copy + PartialOrd + std::fmt::Display,
    {
        value.as_ref().map_or(default, |value| self.number(value, range))
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(crate) fn error_count(&self) -> usize {
        self.found.len()
    }

    /// The value, unless anything was wrong.
    pub fn finish<T>(mut self, value: Option<T>) -> Result<T, Diagnostics> {
        if let Some(source) = self.layers.last().filter(|_| self.found.len() > LISTED) {
            let count =
                format!("has {} more errors than the {LISTED} that follow", self.found.len() - LISTED);
            self.errors.push(Diagnostic::of_file(&source.name, count));
        }
        self.errors.finish(value)
    }
}
