//! Start of mission on the touch screen, one touch at a time and from whatever state it is in.

use etcs_proto::{Field, Window};
use etcs_units::Distance;

use super::perception::Perception;

/// What the driver means to enter.
pub(super) struct MissionData<'a> {
    pub(super) driver_id: &'a str,
    pub(super) running_number: &'a str,
    pub(super) length: Distance,
}

/// The button to touch next, if any.
pub(super) fn next_touch(
    cab: Perception<'_>,
    data: &MissionData<'_>,
    train_data_entered: &mut bool,
) -> Option<String> {
    let screen = cab.screen().filter(|screen| screen.prompt.is_none())?;
    let first_of =
        |buttons: &[&str]| buttons.iter().find(|button| cab.offers(button)).map(|button| button.to_string());
    let Some(window) = &screen.window else { return first_of(&["main"]) };
    *train_data_entered |= window.id == "train-data-validation";
    match window.id.as_str() {
        _ if window.waiting => None,
        "main" if *train_data_entered => first_of(&["start", "running-number"]),
        "main" => first_of(&["start", "train-data"]),
        "rbc-contact" => first_of(&["contact-last-rbc"]),
        _ if window.fields.is_empty() => first_of(&["close"]),
        _ => fill_in(window, data).or_else(|| first_of(&["entry-complete"])),
    }
}

fn fill_in(window: &Window, data: &MissionData<'_>) -> Option<String> {
    let field = window.fields.iter().find(|field| !field.accepted)?;
    Some(key_for(field, data).filter(|_| field.selected).unwrap_or_else(|| format!("field-{}", field.id)))
}

/// Gives `None` once the field holds what it should.
fn key_for(field: &Field, data: &MissionData<'_>) -> Option<String> {
    let wanted = match field.id.as_str() {
        "driver-id" => data.driver_id.to_owned(),
        "running-number" => data.running_number.to_owned(),
        "length" => data.length.metres().ceil().to_string(),
        "level" => return field.value.is_empty().then(|| "key-level-2".into()),
        "validation" => return (field.value != "Yes").then(|| "key-yes".into()),
        _ => return None,
    };
    // The display groups long numbers.
    match wanted.strip_prefix(&field.value.replace(' ', "")) {
        Some(rest) => rest.chars().next().map(|digit| format!("key-{digit}")),
        None => Some("key-delete".into()),
    }
}
