//! Picks out the messages that a message sequence chart shows.

use etcs_bus::{Address, Envelope};
use etcs_proto::call::Content;
use etcs_proto::interlocking_command::Command;
use etcs_proto::radio_frame::Kind;
use etcs_proto::route_state::Phase;
use etcs_proto::{Call, InterlockingCommand, Payload, RadioFrame, Role, RouteKind};
use etcs_railway::Railway;
use etcs_subset026::{TrackMessage, TrainMessage, Version};
use etcs_units::Tick;

use crate::event::REPORTS;

/// General message, position report and acknowledgement.
pub(crate) const ROUTINE_MESSAGES: [u8; 3] = [24, 136, 146];
/// How many arrows back a message that arrives is looked for.
const IN_FLIGHT: usize = 200;

pub(super) struct Arrow {
    pub(super) tick: Tick,
    pub(super) from: Address,
    pub(super) to: Address,
    pub(super) words: String,
    /// What the world has yet to hand over.
    pub(super) under_way: Option<Payload>,
}

pub(super) struct Exchanges<'a> {
    pub(super) railway: &'a Railway,
    pub(super) arrows: Vec<Arrow>,
    /// By route.
    phases: Vec<Phase>,
}

impl<'a> Exchanges<'a> {
    pub(super) fn new(railway: &'a Railway) -> Self {
        Self { railway, arrows: Vec::new(), phases: vec![Phase::Free; railway.layout.routes.len()] }
    }

    pub(super) fn note(&mut self, tick: Tick, Envelope { from, to, payload }: &Envelope) -> Option<()> {
        let (layout, from) = (&self.railway.layout, *from);
        let mut add = |from, to, words, is_by_radio: bool| {
            self.arrows.push(Arrow {
                tick,
                from,
                to,
                words,
                under_way: is_by_radio.then(|| payload.clone()),
            });
        };
        match payload {
            Payload::RadioFrame(_) | Payload::Call(_) if from == Address::WORLD => {
                let mut recent = self.arrows.iter_mut().rev().take(IN_FLIGHT);
                recent.find(|arrow| arrow.under_way.as_ref() == Some(payload))?.under_way = None;
            }
            Payload::RadioFrame(frame) => {
                let unit = self.railway.units.iter().find(|(_, unit)| unit.engine == frame.engine)?.0;
                let rbc = layout.rbcs.iter().find(|(_, rbc)| rbc.identity == frame.rbc)?.0;
                let to = if from.role == Role::Rbc { Address::onboard(unit.0) } else { Address::rbc(rbc.0) };
                add(from, to, frame_words(frame, from.role)?, true);
            }
            Payload::Call(call) if call.from_driver => {
                add(Address::onboard(call.unit), Address::DISPATCHER, call_words(call)?, true)
            }
            Payload::Call(call) => add(from, Address::onboard(call.unit), call_words(call)?, true),
            Payload::InterlockingCommand(command) => {
                add(from, *to, command_words(self.railway, command)?, false)
            }
            Payload::CommandResult(result) if !result.refusal.is_empty() => {
                add(from, *to, "Refused".into(), false)
            }
            Payload::RbcCommand(_) => add(from, *to, "Order".into(), false),
            Payload::RbcQuestion(question) => {
                let kind = question
                    .kind()
                    .as_str_name()
                    .trim_start_matches("KIND_")
                    .replace('_', " ")
                    .to_lowercase();
                add(from, *to, format!("Question: {kind}?"), false);
            }
            Payload::RbcAnswer(answer) => {
                add(from, *to, if answer.objection.is_empty() { "Yes" } else { "No" }.into(), false)
            }
            Payload::InterlockingState(state) if *to == Address::rbc(0) => {
                for row in &state.routes {
                    let route = layout.routes.checked(row.route)?;
                    let is_new =
                        std::mem::replace(&mut self.phases[route.index()], row.phase()) != row.phase();
                    if is_new && matches!(row.phase(), Phase::Locked | Phase::Held) {
                        let phase = if row.phase() == Phase::Locked { "locked" } else { "held" };
                        add(from, *to, format!("{} {phase}", layout.routes[route].name), false);
                    }
                }
            }
            _ => {}
        }
        Some(())
    }
}

fn frame_words(frame: &RadioFrame, sender: Role) -> Option<String> {
    let (number, name) = match frame.kind() {
        Kind::Data if sender == Role::Rbc => TrackMessage::decode(&frame.data, Version::V2_1)
            .map(|it| (it.body.number(), it.body.name()))
            .ok()?,
        Kind::Data => TrainMessage::decode(&frame.data, Version::V2_1)
            .map(|it| (it.body.number(), it.body.name()))
            .ok()?,
        Kind::Connect => return Some("Call".into()),
        Kind::Disconnect => return Some("Hang up".into()),
        Kind::Connected | Kind::Lost => return None,
    };
    (!ROUTINE_MESSAGES.contains(&number)).then(|| format!("{number} {name}"))
}

fn call_words(call: &Call) -> Option<String> {
    Some(match call.content.as_ref()? {
        Content::Report(report) => {
            format!("Reports {}", REPORTS.iter().find(|(known, _)| i32::from(*known) == *report)?.1)
        }
        Content::Text(text) => format!("\u{201c}{text}\u{201d}"),
        Content::Instruction(instruction) => format!("Instruction {}", instruction.kind),
        Content::Confirmed(_) => "Read-back confirmed".into(),
    })
}

fn command_words(railway: &Railway, command: &InterlockingCommand) -> Option<String> {
    let routes = &railway.layout.routes;
    let name = |number: u32| routes.checked(number).map_or("an unknown route", |route| &routes[route].name);
    Some(match command.command? {
        Command::SetRoute(set) if set.kind() == RouteKind::OnSight => {
            format!("Set {} on sight", name(set.route))
        }
        Command::SetRoute(set) => format!("Set {}", name(set.route)),
        Command::CancelRoute(route) => format!("Cancel {}", name(route)),
        Command::ClearRoute(route) => format!("Clear {}", name(route)),
        Command::MovePoints(_) => "Move points".into(),
        Command::BlockSection(block) | Command::BlockPoints(block) => {
            if block.blocked { "Block" } else { "Unblock" }.into()
        }
        Command::ResetSection(_) => "Reset an axle counter".into(),
    })
}
