//! JSON Schemas of the TOML formats, made from the structs that read them.

use etcs_railway::files::Format;
use etcs_railway::timetable::Timetable;
use etcs_railway::{Layout, UnitType};
use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use serde_json::{Map, Value, json};

use crate::Scenario;
use crate::scenario::Assumptions;

/// The one that most editors know.
const DRAFT: &str = "http://json-schema.org/draft-07/schema#";
const FORMATS: [Format; 5] =
    [Layout::FORMAT, UnitType::FORMAT, Scenario::FORMAT, Timetable::FORMAT, Assumptions::FORMAT];

/// Each with the `kind` that its files say.
pub fn schemas() -> impl Iterator<Item = (&'static str, Value)> {
    FORMATS.into_iter().map(|format| {
        let mut schema = schema_of(format);
        schema["$schema"] = DRAFT.into();
        (format.kind, schema)
    })
}

/// One for all files, which goes by their `kind`.
pub fn schema_of_any_file() -> Value {
    let cases = FORMATS.map(|Format { kind, .. }| {
        json!({
            "if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]},
            "then": {"$ref": format!("#/definitions/{kind}")},
        })
    });
    json!({
        "$schema": DRAFT,
        "title": "etcs-lab file",
        "type": "object",
        "properties": {"kind": {"description": "What the file is.", "enum": FORMATS.map(|it| it.kind)}},
        "required": ["kind"],
        "allOf": cases,
        "definitions": Map::from_iter(FORMATS.map(|it| (it.kind.to_owned(), schema_of(it)))),
    })
}

fn schema_of(Format { kind, version, keys, .. }: Format) -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema = keys(&mut settings.into_generator());
    RecursiveTransform(fit_to_toml).transform(&mut schema);
    let mut schema = schema.to_value();
    if kind == Assumptions::FORMAT.kind {
        // They are always laid over the general ones.
        take_required(&mut schema);
    } else if kind == Scenario::FORMAT.kind {
        schema["else"] = take_required(&mut schema).unwrap_or_else(|| json!({}));
        schema["if"] = json!({"required": ["extends"]});
    }
    schema["title"] = format!("etcs-lab {kind}").into();
    schema["properties"]["kind"] =
        json!({"description": "What the file is.", "type": "string", "enum": [kind]});
    schema["properties"]["version"] =
        json!({"description": "Of the file's format.", "type": "integer", "minimum": 1, "maximum": version});
    let own = schema["required"].as_array().into_iter().flatten().cloned();
    schema["required"] = ["kind".into(), "version".into()].into_iter().chain(own).collect();
    schema
}

/// TOML has no null, and validators do not know Rust's formats of numbers.
fn fit_to_toml(schema: &mut Schema) {
    let Some(keywords) = schema.as_object_mut() else { return };
    keywords.remove("format");
    for (keyword, null) in
        [("type", json!("null")), ("enum", Value::Null), ("anyOf", json!({"type": "null"}))]
    {
        if let Some(Value::Array(choices)) = keywords.get_mut(keyword) {
            choices.retain(|choice| *choice != null);
        }
    }
    if let Some([only]) = keywords.get("type").and_then(Value::as_array).map(Vec::as_slice) {
        keywords.insert("type".into(), only.clone());
    }
}

/// Lets a file leave out what another may give it, and returns a schema that demands just that.
///
/// Tables are merged key by key. A list replaces the inherited one, so the tables in it must stay whole.
fn take_required(table: &mut Value) -> Option<Value> {
    let keywords = table.as_object_mut()?;
    let mut demands = Map::from_iter(keywords.remove_entry("required"));
    if let Some(each) = keywords.get_mut("additionalProperties").and_then(take_required) {
        demands.insert("additionalProperties".into(), each);
    }
    let keys = keywords.get_mut("properties").and_then(Value::as_object_mut).into_iter().flatten();
    let within: Map<_, _> =
        keys.filter_map(|(key, value)| Some((key.clone(), take_required(value)?))).collect();
    if !within.is_empty() {
        demands.insert("properties".into(), within.into());
    }
    (!demands.is_empty()).then(|| demands.into())
}
