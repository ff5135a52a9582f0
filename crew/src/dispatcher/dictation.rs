//! Giving an instruction: dictate it, hear it read back, and confirm it or dictate it again.

use etcs_proto::call::Content;
use etcs_proto::console_input::Command;
use etcs_proto::console_view::Issued;
use etcs_proto::console_view::issued::State;
use etcs_proto::instruction::Kind;
use etcs_proto::{Call, ConsoleView, Instruction};

/// How long a read-back is waited for, in seconds.
pub(super) const READ_BACK: (f64, f64) = (25.0, 30.0);

fn is_open(issued: &Issued) -> bool {
    matches!(issued.state(), State::Dictated | State::ReadBackWrong | State::ReadBackRight)
}

/// What to say next, to bring this instruction into force.
pub(super) fn next_words(view: &ConsoleView, unit: &str, wanted: &Instruction) -> Command {
    let is_wanted = |issued: &&Issued| {
        issued.unit == unit
            && is_open(issued)
            && issued.instruction == Some(Instruction { number: issued.number(), ..wanted.clone() })
    };
    let content = match view.instructions.iter().rev().find(is_wanted) {
        Some(issued) if issued.state() == State::ReadBackRight => Content::Confirmed(issued.number()),
        open => {
            Content::Instruction(Instruction { number: open.map_or(0, Issued::number), ..wanted.clone() })
        }
    };
    Command::Call(Call { unit_name: unit.into(), content: Some(content), ..Call::default() })
}

pub(super) fn is_dictation(command: &Command) -> bool {
    matches!(command, Command::Call(Call { content: Some(Content::Instruction(_)), .. }))
}

/// The unit's latest instruction of a kind that is in force.
pub(super) fn in_force<'a>(view: &'a ConsoleView, unit: &str, kind: Kind) -> Option<&'a Instruction> {
    let held =
        view.instructions.iter().filter(|issued| issued.unit == unit && issued.state() == State::InForce);
    held.filter_map(|issued| issued.instruction.as_ref()).rfind(|instruction| instruction.kind() == kind)
}

pub(super) fn revocation(of: &Instruction) -> Instruction {
    Instruction { kind: Kind::Revocation.into(), revokes: of.number, ..Instruction::default() }
}
