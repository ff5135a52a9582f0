//! Edits to a parsed TOML document that keep every value's place.

use std::collections::BTreeMap;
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

/// A time without quotes is read as it is written.
pub(super) fn quote_times<'a>(value: &mut Spanned<DeValue<'a>>, text: &'a str) {
    let span = value.span();
    match value.get_mut() {
        DeValue::Table(table) => table.iter_mut().for_each(|(_, value)| quote_times(value, text)),
        DeValue::Array(items) => items.iter_mut().for_each(|item| quote_times(item, text)),
        time @ DeValue::Datetime(_) => *time = DeValue::String(text.get(span).unwrap_or_default().into()),
        _ => {}
    }
}

/// Tables are merged. Any other value in `top` replaces the one in `base`, whose key may be in another letter case
/// unless the keys `are_ids`.
pub(super) fn overlay<'a>(
    mut base: DeTable<'a>,
    top: DeTable<'a>,
    are_ids: bool,
    id_tables: &[&str],
) -> DeTable<'a> {
    if base.is_empty() {
        return top;
    }
    let folded = |key: &str| if are_ids { key.to_owned() } else { key.to_ascii_lowercase() };
    let spellings: BTreeMap<_, _> = base.keys().map(|key| (folded(key.get_ref()), key.clone())).collect();
    let pairs: Vec<_> = (top.into_iter())
        .map(|(key, above)| {
            (spellings.get(&folded(key.get_ref())).and_then(|it| base.remove(it)), key, above)
        })
        .collect();
    for (below, key, above) in pairs {
        let span = above.span();
        let merged = match (below.map(Spanned::into_inner), above.into_inner()) {
            (Some(DeValue::Table(below)), DeValue::Table(above)) => {
                let holds_ids = !are_ids && id_tables.iter().any(|it| it.eq_ignore_ascii_case(key.get_ref()));
                DeValue::Table(overlay(below, above, holds_ids, id_tables))
            }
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
