//! Lets a file write the names of options in any letter case, whatever its format and whatever is read from it.
//!
//! Serde tells a deserializer the fields of each struct and the variants of each enum. This wraps one, and all that
//! it hands on, and respells those names. The keys of maps and all other texts are users' own, and keep their case.
//! A key that comes twice is refused, where serde would keep the later value.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess, Visitor};

use super::encoding::composed;

/// The known name that this is, in its own letter case if there is such a one.
pub fn in_any_case<'a>(name: &str, known: impl IntoIterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let exact = known.clone().into_iter().find(|known| *known == name);
    exact.or_else(|| known.into_iter().find(|known| known.eq_ignore_ascii_case(name)))
}

/// What the next text is.
#[derive(Clone, Copy)]
enum Role<'a> {
    Value,
    /// With a bit for each of the names that the table has had.
    Name(&'static [&'static str], &'a Cell<u64>),
    /// A struct that keeps its unknown keys does not tell its fields. Ours are in lower case.
    UntoldField,
    /// Of a map, with those that it has had.
    Key(&'a RefCell<BTreeSet<String>>),
}

impl Role<'_> {
    /// For a text that is not asked for as the name of a field or variant.
    fn as_text(self) -> Self {
        if matches!(self, Self::Key(_)) { self } else { Self::Value }
    }

    fn respell<'t, E: Error>(self, text: &'t str) -> Result<Cow<'t, str>, E> {
        match self {
            Self::Value => Ok(composed(text)),
            Self::UntoldField => Ok(composed(text).to_ascii_lowercase().into()),
            Self::Key(seen) => {
                let key = composed(text);
                let is_new = seen.borrow_mut().insert(key.to_string());
                if is_new { Ok(key) } else { Err(E::custom(format!("`{key}` is given twice"))) }
            }
            Self::Name(known, seen) => {
                let exact = known.iter().position(|name| *name == text);
                let Some(place) = exact.or_else(|| known.iter().position(|it| it.eq_ignore_ascii_case(text)))
                else {
                    return Ok(text.into());
                };
                // Beyond 64 fields serde finds the repeat, though not its line.
                let bit = 1_u64.checked_shl(place as u32).unwrap_or(0);
                if seen.replace(seen.get() | bit) & bit != 0 {
                    return Err(E::custom(given_twice(known[place])));
                }
                Ok(known[place].into())
            }
        }
    }
}

/// The message for a key that a table has in two spellings.
pub fn given_twice(key: &str) -> String {
    format!("`{key}` is given twice: letter case does not tell keys apart")
}

/// A deserializer, seed, visitor or access.
pub(super) struct AnyCase<'a, T> {
    inner: T,
    role: Role<'a>,
}

impl<T> AnyCase<'_, T> {
    pub(super) fn new(inner: T) -> Self {
        Self { inner, role: Role::Value }
    }
}

macro_rules! deserialize {
    ($($method:ident($($argument:ident: $kind:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $kind,)* inner: V) -> Result<V::Value, D::Error> {
            self.inner.$method($($argument,)* AnyCase { inner, role: self.role.as_text() })
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for AnyCase<'_, D> {
    type Error = D::Error;

    deserialize! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_f32() deserialize_f64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_tuple(length: usize)
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, inner: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_ignored_any(inner)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        inner: V,
    ) -> Result<V::Value, D::Error> {
        self.inner.deserialize_struct(
            name,
            fields,
            AnyCase { inner, role: Role::Name(fields, &Cell::new(0)) },
        )
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        inner: V,
    ) -> Result<V::Value, D::Error> {
        self.inner.deserialize_enum(
            name,
            variants,
            AnyCase { inner, role: Role::Name(variants, &Cell::new(0)) },
        )
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, inner: V) -> Result<V::Value, D::Error> {
        let role = if matches!(self.role, Role::Name(..)) { self.role } else { Role::UntoldField };
        self.inner.deserialize_identifier(AnyCase { inner, role })
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for AnyCase<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, inner: D) -> Result<S::Value, D::Error> {
        self.inner.deserialize(AnyCase { inner, role: self.role })
    }
}

macro_rules! visit {
    ($($method:ident($kind:ty))*) => {$(
        fn $method<E: Error>(self, value: $kind) -> Result<V::Value, E> {
            self.inner.$method(value)
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for AnyCase<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(f)
    }

    visit! { visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128) visit_f64(f64) }

    fn visit_str<E: Error>(self, text: &str) -> Result<V::Value, E> {
        self.inner.visit_str(&self.role.respell(text)?)
    }

    fn visit_borrowed_str<E: Error>(self, text: &'de str) -> Result<V::Value, E> {
        match self.role.respell(text)? {
            Cow::Borrowed(text) => self.inner.visit_borrowed_str(text),
            Cow::Owned(text) => self.inner.visit_string(text),
        }
    }

    fn visit_unit<E: Error>(self) -> Result<V::Value, E> {
        self.inner.visit_unit()
    }

    fn visit_none<E: Error>(self) -> Result<V::Value, E> {
        self.inner.visit_none()
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.inner.visit_some(AnyCase::new(inner))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.inner.visit_newtype_struct(AnyCase::new(inner))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, inner: A) -> Result<V::Value, A::Error> {
        self.inner.visit_seq(AnyCase::new(inner))
    }

    fn visit_map<A: MapAccess<'de>>(self, inner: A) -> Result<V::Value, A::Error> {
        let keys = RefCell::default();
        let role = if matches!(self.role, Role::Value) { Role::Key(&keys) } else { self.role };
        self.inner.visit_map(AnyCase { inner, role })
    }

    fn visit_enum<A: EnumAccess<'de>>(self, inner: A) -> Result<V::Value, A::Error> {
        self.inner.visit_enum(AnyCase { inner, role: self.role })
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for AnyCase<'_, A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, A::Error> {
        self.inner.next_element_seed(AnyCase::new(seed))
    }

    fn size_hint(&self) -> Option<usize> {
        self.inner.size_hint()
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for AnyCase<'_, A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, inner: S) -> Result<Option<S::Value>, A::Error> {
        self.inner.next_key_seed(AnyCase { inner, role: self.role })
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.inner.next_value_seed(AnyCase::new(seed))
    }
}

/// The enums in files are plain words, so what follows a variant's name is left as it is.
impl<'de, A: EnumAccess<'de>> EnumAccess<'de> for AnyCase<'_, A> {
    type Error = A::Error;
    type Variant = A::Variant;

    fn variant_seed<S: DeserializeSeed<'de>>(self, inner: S) -> Result<(S::Value, A::Variant), A::Error> {
        self.inner.variant_seed(AnyCase { inner, role: self.role })
    }
}
