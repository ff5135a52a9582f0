//! The console as a node.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::{ConsoleView, Payload, Role};
use etcs_railway::{Railway, RbcId};
use etcs_units::Tick;

use crate::commands::Commands;
use crate::indications::{Indications, show_the_worst};
use crate::orders::translate;
use crate::trains::Trains;
use crate::voice::Voice;
use etcs_proto::console_input::Command;

/// Passes the dispatcher's commands to the interlocking, and tells the dispatcher's seat what has changed.
pub struct Dispatcher {
    railway: Arc<Railway>,
    commands: Commands,
    indications: Indications,
    trains: Trains,
    voice: Voice,
    /// What the seat has not been told yet.
    update: ConsoleView,
}

impl Dispatcher {
    pub fn new(railway: Arc<Railway>) -> Self {
        Self {
            commands: Commands::new(&railway.layout),
            indications: Indications::default(),
            trains: Trains::new(&railway.units),
            voice: Voice::default(),
            update: show_the_worst(&railway.layout),
            railway,
        }
    }
}

impl Node for Dispatcher {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        let Self { railway, commands, indications, trains, voice, update } = self;
        let layout = &railway.layout;
        for Envelope { from, payload, .. } in inbox {
            match (from.role, payload) {
                (Role::Interlocking, Payload::InterlockingState(state)) => {
                    indications.read(layout, now, state, update, outbox);
                }
                (Role::Interlocking | Role::Rbc, Payload::CommandResult(result)) => {
                    commands.conclude(now, *from, result, update)
                }
                (Role::Rbc, Payload::TrainReports(reports)) => {
                    trains.read(layout, RbcId(from.index), reports, update);
                }
                (Role::DispatcherSeat, Payload::ConsoleInput(input)) => {
                    let outcome = match &input.command {
                        Some(Command::Call(call)) => voice.say(railway, now, call, update, outbox),
                        _ => match translate(railway, trains, input) {
                            Ok(order) => {
                                commands.give(now, order, input, outbox);
                                continue;
                            }
                            Err(refusal) => Err(refusal),
                        },
                    };
                    commands.reply(now, input.clone(), outcome.err().unwrap_or_default(), update);
                }
                (Role::World, Payload::Call(call)) => voice.hear(railway, now, call, update, outbox),
                _ => {}
            }
        }
        let wake = commands.expire(now, update).min(indications.watch_for_silence(now, update));
        if *update != ConsoleView::default() {
            outbox.send(Address::DISPATCHER_SEAT, std::mem::take(update));
        }
        wake
    }
}
