//! Every cause that a fault can have: its phrase, what it does, and the message that it becomes.

mod ato;
mod computers;
mod crossings;
mod driverless;
mod equipment;
mod people;
mod platforms;
mod radio;
mod restrictions;

use etcs_bus::Address;
use etcs_proto::fault::Cause;
use etcs_railway::files::Reader;
use serde::Serialize;

pub(super) use self::equipment::locks;
pub(super) use self::people::driver_actions;
pub(super) use self::radio::traffic;
use super::file::Text;
use super::phrase::{Vocabulary, Words};

/// The nodes that are to get it and the cause, or why it cannot be in this scenario.
type Placed = Result<(Vec<Address>, Cause), String>;
type Meaning = fn(&Words, &Vocabulary<'_>) -> Placed;
/// A phrase, its effect, and its meaning.
type Row = (&'static str, &'static str, Meaning);

const GROUPS: &[(&str, &[Row])] = &[
    ("GSM-R", radio::CAUSES),
    ("Odometry", equipment::ODOMETRY),
    ("Trains", equipment::TRAINS),
    ("ATO", ato::CAUSES),
    ("Trackside", equipment::TRACKSIDE),
    ("Level crossings", crossings::CAUSES),
    ("Restrictions", restrictions::CAUSES),
    ("Platforms", platforms::CAUSES),
    ("Driverless vehicles", driverless::CAUSES),
    ("Computers", computers::CAUSES),
    ("Drivers", people::DRIVERS),
    ("The dispatcher", people::DISPATCHER),
];

/// Its JSON is what `faults --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CauseHelp {
    pub group: &'static str,
    /// With each parameter in braces.
    pub cause: &'static str,
    pub parameters: Vec<Parameter>,
    pub effect: &'static str,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    pub name: &'static str,
    pub takes: String,
}

/// All that a fault's `cause` can be.
pub fn causes() -> Vec<CauseHelp> {
    let help = |group, &(cause, effect, _): &Row| {
        let names = cause.split(['{', '}']).skip(1).step_by(2);
        CauseHelp {
            group,
            cause,
            parameters: names.map(|name| Parameter { name, takes: takes(name) }).collect(),
            effect,
        }
    };
    GROUPS.iter().flat_map(|&(group, rows)| rows.iter().map(move |row| help(group, row))).collect()
}

fn takes(gap: &str) -> String {
    match gap {
        "radio" => "a unit's name, or: every unit".into(),
        "messages" => {
            "all messages; messages to the RBC; messages to the train; message N, by its NID_MESSAGE".into()
        }
        "number" => "a number that is not negative".into(),
        "percent" => "a number from 0 to 100".into(),
        "direction" => "up; down".into(),
        "balise group" => "its NID_BG".into(),
        "action" => driver_actions().map(|(words, _)| words).join("; "),
        "lock" => locks().map(|(name, _)| name).collect::<Vec<_>>().join("; "),
        "name" | "word" => "as in a step of the duty that begins: if NAME is WORD".into(),
        _ => "its name".into(),
    }
}

pub(super) fn read(
    text: &Text,
    vocabulary: &Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Option<(Vec<Address>, Cause, String)> {
    let rows = GROUPS.iter().flat_map(|(_, rows)| *rows);
    let phrases: Vec<_> = rows.map(|&(phrase, _, meaning)| (phrase, meaning)).collect();
    let (meaning, words) = vocabulary.read("a known cause", text, &phrases, reader)?;
    let (targets, cause) = meaning(&words, vocabulary).map_err(|why| reader.error(text, why)).ok()?;
    Some((targets, cause, words.sentence))
}

/// A name that passed its check and is still not found belongs to something that could not be loaded.
fn found<Id: Into<u32>>(id: Option<Id>) -> Result<u32, String> {
    id.map(Into::into).ok_or_else(|| "it names something that has an error of its own".into())
}

fn unit(words: &Words, names: &Vocabulary<'_>) -> Result<u32, String> {
    found(names.railway.units.find(&words.text(0)))
}

fn track(words: &Words, gap: usize, names: &Vocabulary<'_>) -> Result<u32, String> {
    found(names.railway.layout.tracks.find(&words.text(gap)))
}

fn in_world(cause: Cause) -> Placed {
    Ok((vec![Address::WORLD], cause))
}
