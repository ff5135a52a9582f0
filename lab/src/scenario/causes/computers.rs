//! Computers that are switched off, and start anew when the fault ends.

use etcs_bus::Address;
use etcs_proto::fault::{Cause, SwitchedOff};

use super::{Placed, Row, found, unit};

pub(super) const CAUSES: &[Row] = &[
    (
        "the interlocking is switched off",
        "Signals go to stop. Afterwards it knows no route, and locks everything until all trains have stopped",
        |_, _| switch_off([Address::INTERLOCKING]),
    ),
    (
        "the RBC is switched off",
        "Every RBC. Afterwards it knows no train, and answers none until all have stopped",
        |_, names| switch_off(names.railway.layout.rbcs.iter().map(|(rbc, _)| Address::rbc(rbc.0))),
    ),
    ("RBC {RBC} is switched off", "The same for one of several", |words, names| {
        switch_off([Address::rbc(found(names.railway.layout.rbcs.find(&words.text(0)))?)])
    }),
    (
        "the console is switched off",
        "No commands, calls or automatic routes. Afterwards it goes on",
        |_, _| switch_off([Address::DISPATCHER]),
    ),
    (
        "the on-board computer of {unit} is switched off",
        "The emergency brake applies. Afterwards it knows no position, mission or session",
        |words, names| switch_off([Address::onboard(unit(words, names)?)]),
    ),
    (
        "the DMI of {unit} is switched off",
        "With its desks and cab radio. The emergency brake applies, and the mission goes on afterwards",
        |words, names| switch_off([Address::dmi(unit(words, names)?)]),
    ),
];

fn switch_off(nodes: impl IntoIterator<Item = Address>) -> Placed {
    Ok((nodes.into_iter().collect(), Cause::SwitchedOff(SwitchedOff {})))
}
