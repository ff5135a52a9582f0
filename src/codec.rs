//! `decode` and `encode`.

use std::fmt::Display;
use std::io::{self, Write};

use etcs_railway::files::Source;
use etcs_subset026::{Field, Listing, Medium, parse_hex, to_hex};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::arguments::Codec;
use crate::failure::Failure;
use crate::output::json_line;

const STANDARD_INPUT: &str = "standard input";

#[derive(Deserialize, Serialize)]
struct Fields {
    fields: Vec<Field>,
}

pub(crate) fn decode(codec: &Codec, hex: &[String]) -> Result<(), Failure> {
    let read = |place: &str, hex: &str| {
        let bytes = parse_hex(hex).map_err(|error| bad(place, error))?;
        let listing = Listing::decode(&bytes, codec.medium()).map_err(|error| bad(place, error))?;
        for flaw in listing.flaws() {
            writeln!(io::stderr(), "warning: {place}: {flaw}")?;
        }
        if codec.json {
            Ok(json_line(&mut io::stdout().lock(), &Fields { fields: listing.fields() })?)
        } else {
            Ok(writeln!(io::stdout(), "{listing}")?)
        }
    };
    if hex.is_empty() { each_line(&input()?.text, read) } else { read("HEX", &hex.join(" ")) }
}

/// Takes lines of JSON, or what `decode` prints for people.
pub(crate) fn encode(codec: &Codec) -> Result<(), Failure> {
    let print = |listing: &Listing| {
        let (hex, mut out) = (to_hex(listing.bytes()), io::stdout().lock());
        Ok(if codec.json { json_line(&mut out, &json!({"hex": hex})) } else { writeln!(out, "{hex}") }?)
    };
    let source = input()?;
    if !source.text.trim_start().starts_with('{') {
        return Listing::parse(&source.text, codec.medium())
            .map_err(|error| bad(STANDARD_INPUT, error))?
            .iter()
            .try_for_each(print);
    }
    source.json_lines().try_for_each(|(number, line)| {
        let Fields { fields } = line?;
        let listing = Listing::from_fields(&fields, codec.medium());
        print(&listing.map_err(|error| bad(&format!("{STANDARD_INPUT}, line {number}"), error))?)
    })
}

impl Codec {
    fn medium(&self) -> Medium {
        if self.balise { Medium::Balise } else { Medium::Radio(self.system_version) }
    }
}

fn input() -> Result<Source, Failure> {
    Ok(Source::from_reader(STANDARD_INPUT, io::stdin())?)
}

/// Stops at the first bad line, so that line n of the output always answers item n of the input.
fn each_line(text: &str, read: impl Fn(&str, &str) -> Result<(), Failure>) -> Result<(), Failure> {
    let mut items = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    items.try_for_each(|(number, line)| read(&format!("{STANDARD_INPUT}, line {number}"), line))
}

fn bad(place: &str, cause: impl Display) -> Failure {
    Failure::BadInput(format!("{place}: {cause}"))
}
