//! The driver's pad of European Instruction forms, kept from what is said over the radio.

use etcs_proto::call::Content;
use etcs_proto::instruction::Kind;
use etcs_proto::pad::Form;
use etcs_proto::pad::form::State;
use etcs_proto::{Call, Pad};

/// With more than these, the oldest is put away.
const FORMS_KEPT: usize = 20;

#[derive(Default)]
pub(crate) struct FormPad {
    forms: Vec<Form>,
    changed: bool,
}

impl FormPad {
    pub(crate) fn note(&mut self, call: &Call) {
        match &call.content {
            Some(Content::Instruction(said)) if call.from_driver => {
                if let Some(form) = self.unconfirmed(said.number) {
                    form.written = Some(said.clone());
                    form.set_state(State::ReadBack);
                }
            }
            Some(Content::Instruction(said)) => {
                if self.forms.iter().all(|form| number(form) != said.number) {
                    self.forms.push(Form { dictation: Some(said.clone()), ..Form::default() });
                    self.forms.drain(..self.forms.len().saturating_sub(FORMS_KEPT));
                } else if let Some(form) = self.unconfirmed(said.number).filter(|form| form.written.is_some())
                {
                    form.set_state(State::DictatedAgain);
                }
            }
            Some(Content::Confirmed(confirmed)) => {
                let Some(form) = self.unconfirmed(*confirmed) else { return };
                form.set_state(State::InForce);
                let revocation = form.dictation.as_ref().filter(|it| it.kind() == Kind::Revocation);
                if let Some(revoked) = revocation.map(|it| it.revokes) {
                    self.put_away(revoked);
                    self.put_away(*confirmed);
                }
            }
            _ => return,
        }
        self.changed = true;
    }

    pub(crate) fn put_away(&mut self, unwanted: u32) {
        self.forms.retain(|form| number(form) != unwanted);
        self.changed = true;
    }

    pub(crate) fn news(&self, afresh: bool) -> Option<Pad> {
        (self.changed || afresh).then(|| Pad { forms: self.forms.clone() })
    }

    pub(crate) fn mark_shown(&mut self) {
        self.changed = false;
    }

    fn unconfirmed(&mut self, wanted: u32) -> Option<&mut Form> {
        self.forms.iter_mut().find(|form| number(form) == wanted && form.state() != State::InForce)
    }
}

fn number(form: &Form) -> u32 {
    form.dictation.as_ref().map_or(0, |instruction| instruction.number)
}
