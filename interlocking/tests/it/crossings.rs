//! A level crossing's controller.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_interlocking::CrossingController;
use etcs_proto::{CrossingInputs, Payload};
use etcs_railway::files::Source;
use etcs_railway::{Layout, LevelCrossingId, Railway};
use etcs_units::Tick;

#[test]
fn a_restarted_controller_never_raises_barriers_that_are_down() {
    let layout =
        Layout::load(&Source::new("layout", include_str!("../../../library/layouts/one-crossing.toml")));
    let railway = Railway { layout: layout.unwrap(), units: Default::default(), consists: Vec::new() };
    let (mut node, own) =
        (CrossingController::new(Arc::new(railway), LevelCrossingId(0), 1), Address::crossing(0));
    let mut outbox = Outbox::new(own);
    node.step(Tick(500), &[], &mut outbox);
    let closed = CrossingInputs { proved: true, ..CrossingInputs::default() };
    node.step(Tick(502), &[Envelope::new(Address::WORLD, own, closed)], &mut outbox);
    let barriers = outbox.take().into_iter().filter_map(|mail| match mail.payload {
        Payload::CrossingCommand(command) => Some(command.barriers),
        _ => None,
    });
    assert_eq!(barriers.collect::<Vec<_>>(), [true]);
}
