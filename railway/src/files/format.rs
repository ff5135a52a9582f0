//! What a kind of TOML file may hold, for editors.

use schemars::{JsonSchema, Schema, SchemaGenerator};

#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Format {
    pub kind: &'static str,
    /// The newest that can be read.
    pub version: u32,
    /// The schema of all keys but `kind` and `version`.
    pub keys: fn(&mut SchemaGenerator) -> Schema,
}

impl Format {
    /// Of the files that are read into a `T`.
    pub const fn of<T: JsonSchema>(kind: &'static str, version: u32) -> Self {
        Self { kind, version, keys: T::json_schema }
    }
}
