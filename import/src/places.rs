//! Finds where in a JSON file a value is written, once something is known to be wrong with it.

use std::collections::BTreeMap;

use etcs_railway::files::{Diagnostic, Source};
use serde_json::value::RawValue;

/// The text of the value that these keys lead to, as far as they do.
pub(crate) fn value<'a, 'k>(mut text: &'a str, keys: impl IntoIterator<Item = &'k str>) -> &'a str {
    for key in keys {
        let object: BTreeMap<String, &RawValue> = serde_json::from_str(text).unwrap_or_default();
        let Some((_, inner)) = object.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(key)) else {
            break;
        };
        text = inner.get();
    }
    text
}

/// The text of each item of a list.
pub(crate) fn items(list: &str) -> Vec<&str> {
    serde_json::from_str::<Vec<&RawValue>>(list).unwrap_or_default().into_iter().map(RawValue::get).collect()
}

/// `part` is a slice of the source's text.
pub(crate) fn fault(source: &Source, part: &str, message: &str) -> Diagnostic {
    let start = part.as_ptr().addr() - source.text.as_ptr().addr();
    Diagnostic::at(source, start..start + part.len(), crate::text::one_line(message))
}
