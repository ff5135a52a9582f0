//! The kinds of value in a study's file. They are checked as they are read, so that an error has its line.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

/// A number from `LOW` to `HIGH`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Within<const LOW: i32, const HIGH: i32>(pub(super) f64);

impl<const LOW: i32, const HIGH: i32> Within<LOW, HIGH> {
    fn new<E: Error>(number: f64) -> Result<Self, E> {
        if (f64::from(LOW)..=f64::from(HIGH)).contains(&number) {
            return Ok(Self(number));
        }
        Err(E::custom(format!("{number} is out of range; it must be from {LOW} to {HIGH}")))
    }
}

/// A number, or a list of `[from, value]` with `from` rising from zero.
#[derive(Clone, Debug)]
pub(super) struct Stepped<const HIGH: i32>(pub(super) Vec<(f64, f64)>);

/// A number from zero to `HIGH`, or one of the words of `W`.
#[derive(Clone, Copy, Debug)]
pub(super) enum NumberOr<W, const HIGH: i32> {
    Number(f64),
    Word(W),
}

/// Reads a number as `T` does, and other values if `T` has a way to.
trait Value<'de>: Sized {
    const EXPECTED: &'static str;

    fn from_number<E: Error>(number: f64) -> Result<Self, E>;

    fn from_word<E: Error>(word: &str) -> Result<Self, E> {
        Err(E::custom(format!("expected {}, found the text {word:?}", Self::EXPECTED)))
    }

    fn from_list<A: SeqAccess<'de>>(_: A) -> Result<Self, A::Error> {
        Err(A::Error::custom(format!("expected {}, found a list", Self::EXPECTED)))
    }
}

impl<const LOW: i32, const HIGH: i32> Value<'_> for Within<LOW, HIGH> {
    const EXPECTED: &'static str = "a number";

    fn from_number<E: Error>(number: f64) -> Result<Self, E> {
        Self::new(number)
    }
}

impl<'de, const HIGH: i32> Value<'de> for Stepped<HIGH> {
    const EXPECTED: &'static str = "a number or a list of [from, value] steps";

    fn from_number<E: Error>(number: f64) -> Result<Self, E> {
        Ok(Self(vec![(0.0, Within::<0, HIGH>::new(number)?.0)]))
    }

    fn from_list<A: SeqAccess<'de>>(mut list: A) -> Result<Self, A::Error> {
        let mut steps: Vec<(f64, f64)> = Vec::new();
        while let Some((from, Within::<0, HIGH>(value))) = list.next_element()? {
            if !steps.last().map_or(from == 0.0, |last| from > last.0) {
                return Err(A::Error::custom(format!(
                    "a step from {from} is out of order; steps rise from 0"
                )));
            }
            steps.push((from, value));
        }
        if steps.is_empty() {
            return Err(A::Error::custom("the list needs at least one [from, value] step"));
        }
        Ok(Self(steps))
    }
}

impl<'de, W: Deserialize<'de>, const HIGH: i32> Value<'de> for NumberOr<W, HIGH> {
    const EXPECTED: &'static str = "a number or a word";

    fn from_number<E: Error>(number: f64) -> Result<Self, E> {
        Ok(Self::Number(Within::<0, HIGH>::new(number)?.0))
    }

    fn from_word<E: Error>(word: &str) -> Result<Self, E> {
        W::deserialize(serde::de::value::StrDeserializer::new(&word.to_ascii_lowercase())).map(Self::Word)
    }
}

struct ValueVisitor<T>(PhantomData<T>);

impl<'de, T: Value<'de>> Visitor<'de> for ValueVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<T, E> {
        T::from_number(number)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<T, E> {
        T::from_number(number as f64)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<T, E> {
        T::from_number(number as f64)
    }

    fn visit_str<E: Error>(self, word: &str) -> Result<T, E> {
        T::from_word(word)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<T, A::Error> {
        T::from_list(list)
    }
}

impl<'de, const LOW: i32, const HIGH: i32> Deserialize<'de> for Within<LOW, HIGH> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(ValueVisitor(PhantomData))
    }
}

impl<'de, const HIGH: i32> Deserialize<'de> for Stepped<HIGH> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(ValueVisitor(PhantomData))
    }
}

impl<'de, W: Deserialize<'de>, const HIGH: i32> Deserialize<'de> for NumberOr<W, HIGH> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(ValueVisitor(PhantomData))
    }
}

impl<const HIGH: i32> Stepped<HIGH> {
    pub(super) fn map<T>(&self, step: impl Fn(f64, f64) -> T) -> Vec<T> {
        self.0.iter().map(|&(from, value)| step(from, value)).collect()
    }

    /// The value of the step that holds just above `from`.
    pub(super) fn above(&self, from: f64) -> f64 {
        self.0.iter().rfind(|step| step.0 <= from).map_or(0.0, |step| step.1)
    }
}

/// Where any of the step lists has a step, in order.
pub(super) fn merged_starts(lists: &[&[(f64, f64)]]) -> Vec<f64> {
    let mut starts: Vec<_> = lists.iter().copied().flatten().map(|step| step.0).collect();
    starts.sort_by(f64::total_cmp);
    starts.dedup();
    starts
}
