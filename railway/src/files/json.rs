//! JSON to typed values.

use std::ops::Range;

use serde::de::DeserializeOwned;

use super::any_case::AnyCase;
use super::parse::{in_plain_words, lookalike};
use super::{Diagnostic, Source};

impl Source {
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, Diagnostic> {
        self.json_within(0..self.text.len())
    }

    /// A value from each line that is not empty, with the line's number.
    pub fn json_lines<T: DeserializeOwned>(&self) -> impl Iterator<Item = (usize, Result<T, Diagnostic>)> {
        let mut end = 0;
        (1..).zip(self.text.split_inclusive('\n')).filter_map(move |(number, line)| {
            let start = end;
            end += line.len();
            let length = line.trim_end().len();
            (length > 0).then(|| (number, self.json_within(start..start + length)))
        })
    }

    fn json_within<T: DeserializeOwned>(&self, part: Range<usize>) -> Result<T, Diagnostic> {
        let text = &self.text[part.clone()];
        let mut json = serde_json::Deserializer::from_str(text);
        T::deserialize(AnyCase::new(&mut json)).and_then(|value| json.end().map(|()| value)).map_err(
            |error| {
                let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
                let at = part.start + lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
                let message = error.to_string();
                let cause = match message
                    .rsplit_once(" at line ")
                    .map_or(message.as_str(), |(cause, _)| cause)
                {
                    "recursion limit exceeded" => "lists and objects are nested 128 deep, which is too deep",
                    "expected value" => "expected a value: JSON has no comments, NaN or words without quotes",
                    "EOF while parsing a value" => "the text ends where a value should be",
                    cause => cause,
                };
                let help = error.is_syntax().then(|| lookalike(self.text.get(at..)?)).flatten();
                Diagnostic::at(self, at..at + 1, in_plain_words(cause)).with_help(help)
            },
        )
    }
}
