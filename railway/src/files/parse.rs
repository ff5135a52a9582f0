//! TOML to typed values, going on after a misspelt key so that one pass reports them all.

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::any_case::{AnyCase, given_twice};
use super::{Diagnostic, Reader, Source, hint, nearest, tree};

/// Each misspelt key costs one more pass over the file.
const REPAIRS: usize = 20;
/// The tree of a TOML file takes many times the memory of its text.
const MOST_TOML_BYTES: usize = 64 << 20;

impl<'a> Reader<'a> {
    /// A text at the top of the last file, for what must be known before it is read. Errors are reported.
    pub fn peek(&mut self, key: &str) -> Option<super::Spanned<String>> {
        let (offset, source) = self.layers().last()?;
        // Without escapes a key can only be written as it is.
        if !source.text.to_ascii_lowercase().contains(key) && !source.text.contains('\\') {
            return None;
        }
        let mut table = self.document(offset, source)?;
        self.take_text(&mut table, key)
    }

    /// What the last file says that it is, in lower case.
    pub fn kind(&mut self) -> Option<super::Spanned<String>> {
        let (offset, source) = self.layers().last()?;
        let mut table = self.document(offset, source)?;
        self.take_kind(&mut table, offset)
    }

    /// Reads a file of this kind, whose format is at version `newest`.
    pub fn parse<T: DeserializeOwned>(&mut self, kind: &str, newest: u32) -> Option<T> {
        // The tree of a large file is large, so only one with errors is copied.
        if let Ok(value) = T::deserialize(AnyCase::new(Deserializer::from(self.merged(kind, newest)?))) {
            return Some(value);
        }
        let mut merged = self.merged(kind, newest)?;
        for _ in 0..REPAIRS {
            match T::deserialize(AnyCase::new(Deserializer::from(merged.clone()))) {
                Ok(value) => return Some(value),
                Err(error) => self.report_and_repair(&error, &mut merged)?,
            }
        }
        None
    }

    fn merged(&mut self, kind: &str, newest: u32) -> Option<Spanned<DeTable<'a>>> {
        let mut merged = Spanned::new(0..0, DeTable::new());
        for (offset, source) in self.layers() {
            let mut table = self.document(offset, source)?;
            self.take_header(&mut table, offset, kind, newest)?;
            merged = Spanned::new(
                offset..offset,
                tree::overlay(merged.into_inner(), table, false, self.id_tables),
            );
        }
        Some(merged)
    }

    fn document(&mut self, offset: usize, source: &'a Source) -> Option<DeTable<'a>> {
        if source.text.len() > MOST_TOML_BYTES {
            let why = format!("is larger than {} MiB, which is the limit for TOML", MOST_TOML_BYTES >> 20);
            return self.keep(Err(Diagnostic::of_file(&source.name, why).into()));
        }
        match DeTable::parse(&source.text).map(Spanned::into_inner) {
            Ok(mut table) => {
                table.iter_mut().for_each(|(_, value)| tree::quote_times(value, &source.text));
                Some(tree::shifted(table, offset))
            }
            Err(error) => {
                let span = error.span().unwrap_or(0..0);
                let is_deep = error.message().contains("recursion");
                let message =
                    if is_deep { "lists and tables are nested over 80 deep" } else { error.message() };
                let help = if source.text.trim_start().starts_with('{') {
                    Some("this looks like JSON: `etcs-lab import` turns OSRD's files into TOML".into())
                } else {
                    lookalike(source.text.get(span.start..).unwrap_or_default())
                };
                self.report(span.start + offset..span.end + offset, message, help);
                None
            }
        }
    }

    /// In any letter case.
    fn take<'t>(&mut self, table: &mut DeTable<'t>, key: &str) -> Option<Spanned<DeValue<'t>>> {
        let mut spellings = table.keys().filter(|it| it.get_ref().eq_ignore_ascii_case(key));
        let first = spellings.next()?.clone();
        if let Some(second) = spellings.next() {
            self.error(second, given_twice(key));
        }
        table.remove(&first)
    }

    fn take_text(&mut self, table: &mut DeTable<'_>, key: &str) -> Option<super::Spanned<String>> {
        let value = self.take(table, key)?;
        match value.get_ref() {
            DeValue::String(text) => Some(super::Spanned::new(value.span(), text.to_string())),
            _ => self.fail(&value, format!("`{key}` must be a text in quotes")),
        }
    }

    fn take_kind(&mut self, table: &mut DeTable<'_>, offset: usize) -> Option<super::Spanned<String>> {
        if !table.keys().any(|key| key.get_ref().eq_ignore_ascii_case("kind")) {
            let help = "begin the file with, for example, `kind = \"scenario\"` and `version = 1`";
            self.report(offset..offset, "the file does not say its `kind`", Some(help.into()));
        }
        let mut kind = self.take_text(table, "kind")?;
        kind.get_mut().make_ascii_lowercase();
        Some(kind)
    }

    fn take_header(&mut self, table: &mut DeTable<'_>, offset: usize, kind: &str, newest: u32) -> Option<()> {
        let said = self.take_kind(table, offset)?;
        if said.get_ref() != kind {
            return self.fail(
                &said,
                format!("this is a `{}` file, and a `{kind}` file is needed here", said.get_ref()),
            );
        }
        let Some(version) = self.take(table, "version") else {
            return self.fail(&said, format!("the file does not say its format: add `version = {newest}`"));
        };
        if version.get_ref().as_integer().is_none() {
            return self.fail(&version, "`version` must be a whole number, without quotes");
        }
        match version.get_ref().as_integer().and_then(|number| number.as_str().parse::<u32>().ok()) {
            Some(number) if (1..=newest).contains(&number) => Some(()),
            _ => self
                .fail(&version, format!("unknown {kind} format: this program reads up to version {newest}")),
        }
    }

    /// Gives `None` where the file cannot be read any further.
    fn report_and_repair(
        &mut self,
        error: &toml::de::Error,
        document: &mut Spanned<DeTable<'_>>,
    ) -> Option<()> {
        let span = error.span().unwrap_or(document.span());
        let message = error.message();
        let what = [("unknown field", "key"), ("unknown variant", "value")];
        let Some((_, what)) = what.iter().find(|(start, _)| message.starts_with(start)) else {
            self.report(span, in_plain_words(message), None);
            return None;
        };
        let mut quoted = message.split('`').skip(1).step_by(2);
        let wrong = quoted.next().unwrap_or_default();
        self.report(span.clone(), format!("unknown {what} `{wrong}`"), hint(wrong, quoted.clone()));
        tree::rename_key(document.get_mut(), &span, nearest(wrong, quoted)).then_some(())
    }
}

/// Names a character in the rest of the line that word processors and web pages put in place of TOML's own.
pub(super) fn lookalike(rest: &str) -> Option<String> {
    let help = rest.lines().next()?.chars().find_map(|letter| match letter {
        '\u{a0}' | '\u{202f}' => Some("this line has a no-break space: type a plain one"),
        '“' | '”' | '„' | '‘' | '’' => Some("this line has curly quotes: type straight ones"),
        '−' | '–' => Some("this line has a dash: type a plain minus"),
        _ => None,
    });
    help.map(str::to_owned)
}

/// Takes Rust's words out of one of serde's messages.
pub(super) fn in_plain_words(message: &str) -> String {
    let Some((found, expected)) = message.rsplit_once(", expected ") else {
        return message
            .replace("missing field", "missing key")
            .replace("wanted string or table", "expected a word in quotes");
    };
    let expected = match expected {
        "f64" => "a number",
        "u8" => "a whole number from 0 to 255",
        "u16" => "a whole number from 0 to 65535",
        "u32" | "u64" => "a whole number that is not negative",
        "a string" => "a text in quotes",
        "a sequence" => "a list in [ ]",
        table if table.starts_with("struct ") || table == "a map" => "a table",
        other => other,
    };
    format!("{found}, expected {expected}")
}
