//! Errors that name the file, the place and the cause.

use std::fmt;
use std::ops::Range;

use super::Source;

/// The most names that a hint lists.
const LISTED: usize = 12;
/// How much of a long line is quoted before and after the place, in characters.
const CONTEXT: usize = 100;

/// One thing that is wrong with a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    file: String,
    place: Option<Box<Place>>,
    message: String,
    help: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
struct Place {
    line: usize,
    column: usize,
    quoted: String,
    underline: Range<usize>,
}

impl Diagnostic {
    /// About a file as a whole.
    pub fn of_file(file: &str, message: impl Into<String>) -> Self {
        Self { file: file.to_owned(), place: None, message: message.into(), help: None }
    }

    /// About these bytes of a file's text.
    pub fn at(source: &Source, span: Range<usize>, message: impl Into<String>) -> Self {
        let (before, after) = source.text.split_at(source.text.floor_char_boundary(span.start));
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let rest = after.lines().next().unwrap_or_default();
        let column = lead.chars().count();
        let shown = lead.chars().skip(column.saturating_sub(CONTEXT)).chain(rest.chars().take(CONTEXT));
        let width = rest[..rest.floor_char_boundary(span.len())].chars().count().clamp(1, CONTEXT);
        let start = column.min(CONTEXT);
        let place = Place {
            line: before.matches('\n').count() + 1,
            column: column + 1,
            quoted: shown.map(|c| if c.is_control() { ' ' } else { c }).collect(),
            underline: start..start + width,
        };
        Self { place: Some(Box::new(place)), ..Self::of_file(&source.name, message) }
    }

    pub fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place.as_deref() {
            None => write!(f, "{}: {}", self.file, self.message)?,
            Some(Place { line, column, quoted, underline }) => {
                writeln!(f, "{}:{line}:{column}: {}", self.file, self.message)?;
                writeln!(f, "{line:>6} | {quoted}")?;
                write!(f, "       | {}{}", " ".repeat(underline.start), "^".repeat(underline.len()))?;
            }
        }
        self.help.as_ref().map_or(Ok(()), |help| write!(f, "\n       = {help}"))
    }
}

/// Everything that is wrong with some files.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Gives the value, or keeps the errors.
    pub fn keep<T>(&mut self, result: Result<T, impl Into<Self>>) -> Option<T> {
        result.map_err(|errors| self.0.extend(errors.into().0)).ok()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value, unless anything is wrong. Whoever has no value must have said why.
    pub fn finish<T>(mut self, value: Option<T>) -> Result<T, Self> {
        self.0.sort_by_cached_key(|error| {
            (error.file.clone(), error.place.as_ref().map(|at| (at.line, at.column)))
        });
        self.0.dedup();
        value.filter(|_| self.is_empty()).ok_or(self)
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each: Vec<String> = self.0.iter().map(ToString::to_string).collect();
        f.write_str(&each.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}

/// The known name that a wrong one was probably meant to be.
pub(crate) fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let allowed = wrong.chars().count().div_ceil(3);
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let unit_left_off = name.strip_prefix(&wrong).is_some_and(|rest| rest.starts_with('_'));
        if unit_left_off { 1 } else { strsim::osa_distance(&wrong, &name) }
    };
    let scored = known.into_iter().map(|name| (distance(name), name));
    scored.filter(|(edits, _)| *edits <= allowed).min_by_key(|(edits, _)| *edits).map(|(_, name)| name)
}

/// Suggests a known name in place of a wrong one, or else lists some.
pub fn hint<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let known: Vec<&str> = known.into_iter().collect();
    if let Some(name) = nearest(wrong, known.iter().copied()) {
        return Some(format!("did you mean `{name}`?"));
    }
    let more = if known.len() > LISTED { ", ..." } else { "" };
    (!known.is_empty()).then(|| format!("known: {}{more}", known[..known.len().min(LISTED)].join(", ")))
}
