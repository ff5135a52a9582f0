//! Edits to a parsed TOML document that keep every value's place.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Moves every span on by `offset`.
pub(super) fn shifted(table: DeTable<'_>, offset: usize) -> DeTable<'_> {
    if offset == 0 {
        return table;
    }
    table
        .into_iter()
        .map(|(key, value)| (shift(key, offset, |key| key), shifted_value(value, offset)))
        .collect()
}

fn shifted_value(value: Spanned<DeValue<'_>>, offset: usize) -> Spanned<DeValue<'_>> {
    shift(value, offset, |value| match value {
        DeValue::Table(table) => DeValue::Table(shifted(table, offset)),
        DeValue::Array(items) => {
            DeValue::Array(items.into_iter().map(|item| shifted_value(item, offset)).collect())
        }
        other => other,
    })
}

fn shift<T>(spanned: Spanned<T>, offset: usize, within: impl FnOnce(T) -> T) -> Spanned<T> {
    Spanned::new(spanned.span().start + offset..spanned.span().end + offset, within(spanned.into_inner()))
}

/// Tables are merged. Any other value in `top` replaces the one in `base`.
pub(super) fn overlay<'a>(mut base: DeTable<'a>, top: DeTable<'a>) -> DeTable<'a> {
    for (key, value) in top {
        let span = value.span();
        let merged = match (base.remove(&key).map(Spanned::into_inner), value.into_inner()) {
            (Some(DeValue::Table(below)), DeValue::Table(above)) => DeValue::Table(overlay(below, above)),
            (_, above) => above,
        };
        base.insert(key, Spanned::new(span, merged));
    }
    base
}

/// Gives the key at `span` its intended name, or removes it. Says whether there was such a key.
pub(super) fn rename_key(table: &mut DeTable<'_>, span: &Range<usize>, meant: Option<&str>) -> bool {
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
