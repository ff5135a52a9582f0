//! Turns names into the interlocking's numbers, and sees that each command gets one reply.

use std::collections::BTreeMap;

use etcs_bus::{Address, Outbox};
use etcs_proto::console_view::Reply;
use etcs_proto::interlocking_command::{Command, SetRoute};
use etcs_proto::{CommandResult, ConsoleInput, ConsoleView, InterlockingCommand, console_input, field_state};
use etcs_railway::Layout;
use etcs_units::{Seconds, Tick};

/// How long the interlocking may take besides moving points. It exceeds the interlocking's own time-outs.
const PATIENCE: Seconds = Seconds::from_secs(20.0);

pub(crate) struct Commands {
    timeout: Seconds,
    given: u32,
    replies: u32,
    /// By id, which is also the order of their deadlines.
    unanswered: BTreeMap<u32, (Tick, ConsoleInput)>,
}

impl Commands {
    pub(crate) fn new(layout: &Layout) -> Self {
        let slowest =
            layout.points.values().map(|points| points.throw_time).fold(Seconds::ZERO, Seconds::max);
        Self { timeout: slowest + PATIENCE, given: 0, replies: 0, unanswered: BTreeMap::new() }
    }

    pub(crate) fn give(
        &mut self,
        layout: &Layout,
        now: Tick,
        input: &ConsoleInput,
        update: &mut ConsoleView,
        outbox: &mut Outbox,
    ) {
        match translate(layout, input) {
            Ok(command) => {
                self.given += 1;
                self.unanswered.insert(self.given, (now + self.timeout, input.clone()));
                outbox.send(
                    Address::INTERLOCKING,
                    InterlockingCommand { id: self.given, command: Some(command) },
                );
            }
            Err(refusal) => self.reply(now, input.clone(), refusal, update),
        }
    }

    pub(crate) fn conclude(&mut self, now: Tick, result: &CommandResult, update: &mut ConsoleView) {
        if let Some((_, input)) = self.unanswered.remove(&result.id) {
            self.reply(now, input, result.refusal.clone(), update);
        }
    }

    /// Refuses what has waited too long, and gives the next deadline.
    pub(crate) fn expire(&mut self, now: Tick, update: &mut ConsoleView) -> Tick {
        while let Some(oldest) = self.unanswered.first_entry() {
            let (deadline, _) = *oldest.get();
            if deadline > now {
                return deadline;
            }
            let (_, input) = oldest.remove();
            self.reply(now, input, "the interlocking did not answer".into(), update);
        }
        Tick::NEVER
    }

    fn reply(&mut self, now: Tick, input: ConsoleInput, refusal: String, update: &mut ConsoleView) {
        self.replies += 1;
        update.replies.push(Reply { number: self.replies, tick: now.0, command: Some(input), refusal });
    }
}

fn translate(layout: &Layout, input: &ConsoleInput) -> Result<Command, String> {
    let route = |name| layout.routes.find(name).ok_or_else(|| format!("there is no route {name}"));
    Ok(match input.command.as_ref().ok_or("the command is empty")? {
        console_input::Command::SetRoute(set) => {
            Command::SetRoute(SetRoute { route: route(&set.route)?.0, kind: set.kind })
        }
        console_input::Command::CancelRoute(name) => Command::CancelRoute(route(name)?.0),
        console_input::Command::MovePoints(order) => {
            let points = layout.points.find(&order.points);
            let points = points.ok_or_else(|| format!("there are no points {}", order.points))?;
            Command::MovePoints(field_state::Points { points: points.0, lie: order.lie })
        }
    })
}
