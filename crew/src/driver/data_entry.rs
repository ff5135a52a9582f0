//! Start of mission on the touch screen, one touch at a time and from whatever state it is in.

use etcs_proto::{Field, Level, Screen, Window};
use etcs_units::{Distance, Tick};

use super::perception::Perception;

/// The second page of the train data, which the driver leaves as it is.
const AS_PROPOSED: [&str; 3] = ["axle-load", "airtight", "loading-gauge"];

/// What the driver means to enter.
pub(super) struct MissionData<'a> {
    pub(super) driver_id: &'a str,
    pub(super) running_number: &'a str,
    pub(super) length: Distance,
    /// The level and the RBC of this part of the line, if the driver knows where it is.
    pub(super) locality: Option<(Level, u32)>,
    /// There is no permission to start without one.
    pub(super) needs_rbc: bool,
}

/// How far this start of mission has come.
#[derive(Default)]
pub(super) struct Entered {
    train_data: bool,
    calls: u32,
    pub(super) began: Option<Tick>,
}

impl Entered {
    /// The driver has done all there is to do, at least once.
    pub(super) fn has_tried(&self) -> bool {
        self.train_data || self.calls > 1
    }
}

/// The button to touch next, if any.
pub(super) fn next_touch(
    cab: Perception<'_>,
    data: &MissionData<'_>,
    entered: &mut Entered,
) -> Option<String> {
    let screen = cab.screen().filter(|screen| screen.prompt.is_none())?;
    let first_of =
        |buttons: &[&str]| buttons.iter().find(|button| cab.offers(button)).map(|button| button.to_string());
    let Some(window) = &screen.window else { return first_of(&["main"]) };
    entered.train_data |= window.id == "train-data-validation";
    match window.id.as_str() {
        _ if window.waiting => None,
        "main" if data.needs_rbc && cab.lacks_rbc() => first_of(&["rbc-contact"]),
        "main" if entered.train_data => first_of(&["start", "running-number"]),
        "main" => first_of(&["start", "train-data"]),
        "rbc-contact" => {
            // The last RBC may be the wrong one, so after one call the driver enters that of this place.
            let is_doubted = entered.calls > 0 && data.locality.is_some();
            let choices = ["contact-last-rbc", "rbc-data"];
            first_of(&choices[usize::from(is_doubted)..]).inspect(|_| entered.calls += 1)
        }
        // Where a person has left a field empty that this driver would not touch, the entry is begun again.
        "train-data" => fill_in(window, data).or_else(|| first_of(&["entry-complete", "close"])),
        "level" => level_key(screen, data).or_else(|| fill_in(window, data)),
        "driver-id" | "running-number" | "rbc-data" | "train-data-validation" => {
            fill_in(window, data).or_else(|| first_of(&["entry-complete"]))
        }
        _ => first_of(&["close"]),
    }
}

/// The level of this place counts for more than the one that is proposed, unless the display does not offer it.
fn level_key(screen: &Screen, data: &MissionData<'_>) -> Option<String> {
    let proposed = &screen.window.as_ref()?.fields.first()?.value;
    let known = data.locality.map(|(level, _)| level);
    let wanted = known.or(proposed.is_empty().then_some(Level::Two))?;
    let id = format!("key-level-{}", wanted.abbreviation().to_lowercase());
    screen.buttons.iter().any(|key| key.id == id && key.enabled && key.label != *proposed).then_some(id)
}

fn fill_in(window: &Window, data: &MissionData<'_>) -> Option<String> {
    let field = window.fields.iter().find(|field| !field.accepted && !AS_PROPOSED.contains(&&*field.id))?;
    if field.row == 0 {
        return Some("previous".into());
    }
    Some(key_for(field, data).filter(|_| field.selected).unwrap_or_else(|| format!("field-{}", field.id)))
}

/// Gives `None` once the field holds what it should.
fn key_for(field: &Field, data: &MissionData<'_>) -> Option<String> {
    let wanted = match field.id.as_str() {
        "driver-id" => data.driver_id.to_owned(),
        "running-number" => data.running_number.to_owned(),
        "length" => data.length.metres().ceil().to_string(),
        // The network finds an RBC by its identity, so that serves as its number too.
        "rbc-id" | "phone-number" => data.locality?.1.to_string(),
        "validation" => return (field.value != "Yes").then(|| "key-yes".into()),
        _ => return None,
    };
    // The display groups long numbers.
    match wanted.strip_prefix(&field.value.replace(' ', "")) {
        Some(rest) => rest.chars().next().map(|digit| format!("key-{digit}")),
        None => Some("key-delete".into()),
    }
}
