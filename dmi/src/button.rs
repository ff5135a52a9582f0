//! Shorthand for buttons.

use etcs_proto::Button;

/// A button with a place of its own.
pub(crate) fn button(id: &str, label: &str, enabled: bool) -> Button {
    slotted(0, id, label, enabled)
}

/// A button of a menu (table 20) or a keyboard (table 25).
pub(crate) fn slotted(slot: u32, id: &str, label: &str, enabled: bool) -> Button {
    Button { id: id.to_owned(), label: label.to_owned(), enabled, slot, delayed: false }
}
