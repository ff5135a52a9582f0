//! Numbers for things, one type for each kind of thing.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

macro_rules! ids {
    ($($name:ident),*) => {$(
        /// A place in the order of the file, which is also the number in messages.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<u32> for $name {
            fn from(number: u32) -> Self {
                Self(number)
            }
        }

        impl From<$name> for u32 {
            fn from(id: $name) -> Self {
                id.0
            }
        }
    )*};
}

ids!(
    BaliseGroupId,
    BoardId,
    CrossingId,
    JointId,
    LevelCrossingId,
    PointsId,
    RbcId,
    RouteId,
    SectionId,
    TrackId,
    UnitId
);

/// Things of one kind, found by id or by name.
#[derive(Clone, Debug)]
pub struct Table<Id, T> {
    rows: Vec<T>,
    names: BTreeMap<String, u32>,
    id: PhantomData<Id>,
}

impl<Id, T> Default for Table<Id, T> {
    fn default() -> Self {
        Self { rows: Vec::new(), names: BTreeMap::new(), id: PhantomData }
    }
}

impl<Id: From<u32> + Into<u32>, T> Table<Id, T> {
    /// Adds a row, unless its name is taken.
    pub fn add(&mut self, name: &str, row: T) -> Option<Id> {
        if self.names.contains_key(name) {
            return None;
        }
        let number = self.rows.len() as u32;
        self.names.insert(name.to_owned(), number);
        self.rows.push(row);
        Some(number.into())
    }

    pub(crate) fn find_or_add(&mut self, name: &str, row: impl FnOnce(String) -> T) -> Id {
        let next = self.rows.len() as u32;
        let number = *self.names.entry(name.to_owned()).or_insert(next);
        if number == next {
            self.rows.push(row(name.to_owned()));
        }
        number.into()
    }

    pub fn find(&self, name: &str) -> Option<Id> {
        self.names.get(name).map(|&number| number.into())
    }

    /// The id of a number from a message, if there is such a row.
    pub fn checked(&self, number: u32) -> Option<Id> {
        ((number as usize) < self.rows.len()).then(|| number.into())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &T)> + ExactSizeIterator {
        self.rows.iter().enumerate().map(|(number, row)| (Id::from(number as u32), row))
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.rows.iter()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(String::as_str)
    }
}

impl<Id: Into<u32>, T> Index<Id> for Table<Id, T> {
    type Output = T;
    fn index(&self, id: Id) -> &T {
        &self.rows[id.into() as usize]
    }
}

impl<Id: Into<u32>, T> IndexMut<Id> for Table<Id, T> {
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.rows[id.into() as usize]
    }
}
