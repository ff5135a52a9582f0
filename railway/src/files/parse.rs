//! TOML to typed values, going on after a misspelt key so that one pass reports them all.

use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::diagnostic::nearest;
use super::{Diagnostic, Reader, hint};

/// Each misspelt key costs one more pass over the file.
const REPAIRS: usize = 20;

impl Reader<'_> {
    /// What the file says that it is, by its `kind` key.
    pub fn kind(&mut self) -> Option<Spanned<String>> {
        let mut document = self.document()?;
        self.take_kind(document.get_mut())
    }

    /// Reads a file of this kind, whose format is at version `newest`.
    pub fn parse<T: DeserializeOwned>(&mut self, kind: &str, newest: u32) -> Option<T> {
        let mut document = self.document()?;
        self.take_header(document.get_mut(), kind, newest)?;
        for _ in 0..REPAIRS {
            match T::deserialize(Deserializer::from(document.clone())) {
                Ok(value) => return Some(value),
                Err(error) => self.report_and_repair(&error, document.get_mut())?,
            }
        }
        None
    }

    fn take_kind(&mut self, table: &mut DeTable<'_>) -> Option<Spanned<String>> {
        let kind = table
            .remove("kind")
            .and_then(|kind| Some(Spanned::new(kind.span(), kind.get_ref().as_str()?.into())));
        if kind.is_none() {
            let help = "begin the file with, for example, `kind = \"scenario\"` and `version = 1`";
            self.report(
                Diagnostic::at(self.source(), 0..0, "the file does not say its `kind`")
                    .with_help(Some(help.into())),
            );
        }
        kind
    }

    fn take_header(&mut self, table: &mut DeTable<'_>, kind: &str, newest: u32) -> Option<()> {
        let said = self.take_kind(table)?;
        if said.get_ref() != kind {
            return self.fail(
                &said,
                format!("this is a `{}` file, and a `{kind}` file is needed here", said.get_ref()),
            );
        }
        let Some(version) = table.remove("version") else {
            return self.fail(&said, format!("the file does not say its format: add `version = {newest}`"));
        };
        match version.get_ref().as_integer().and_then(|number| number.as_str().parse::<u32>().ok()) {
            Some(number) if (1..=newest).contains(&number) => Some(()),
            _ => self
                .fail(&version, format!("unknown {kind} format: this program reads up to version {newest}")),
        }
    }

    /// Gives `None` where the file cannot be read any further.
    fn report_and_repair(&mut self, error: &toml::de::Error, table: &mut DeTable<'_>) -> Option<()> {
        let span = error.span().unwrap_or(0..0);
        let message = error.message();
        let what = [("unknown field", "key"), ("unknown variant", "value")];
        let Some((_, what)) = what.iter().find(|(start, _)| message.starts_with(start)) else {
            let plain = message.replace("missing field", "missing key").replace("f64", "a number");
            self.report(Diagnostic::at(self.source(), span, plain));
            return None;
        };
        let mut quoted = message.split('`').skip(1).step_by(2);
        let wrong = quoted.next().unwrap_or_default();
        let diagnostic = Diagnostic::at(self.source(), span.clone(), format!("unknown {what} `{wrong}`"));
        self.report(diagnostic.with_help(hint(wrong, quoted.clone())));
        rename_key(table, &span, nearest(wrong, quoted)).then_some(())
    }
}

impl<'a> Reader<'a> {
    fn document(&mut self) -> Option<Spanned<DeTable<'a>>> {
        let source = self.source();
        let syntax =
            |error: toml::de::Error| Diagnostic::at(source, error.span().unwrap_or(0..0), error.message());
        DeTable::parse(&source.text).map_err(|error| self.report(syntax(error))).ok()
    }
}

/// Gives the key at `span` its intended name, or removes it. Says whether there was such a key.
fn rename_key(table: &mut DeTable<'_>, span: &Range<usize>, meant: Option<&str>) -> bool {
    let Some(key) = table.keys().find(|key| key.span() == *span).cloned() else {
        return table.iter_mut().any(|(_, value)| rename_key_within(value.get_mut(), span, meant));
    };
    if let (Some(value), Some(meant)) = (table.remove(&key), meant) {
        table.entry(Spanned::new(span.clone(), meant.to_owned().into())).or_insert(value);
    }
    true
}

fn rename_key_within(value: &mut DeValue<'_>, span: &Range<usize>, meant: Option<&str>) -> bool {
    match value {
        DeValue::Table(table) => rename_key(table, span, meant),
        DeValue::Array(items) => items.iter_mut().any(|item| rename_key_within(item.get_mut(), span, meant)),
        _ => false,
    }
}
