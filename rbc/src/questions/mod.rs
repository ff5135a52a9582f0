//! The interlocking's questions. Each gets one answer.

mod standstill;
mod vacated;
mod withdrawal;

use etcs_bus::{Address, Outbox};
use etcs_proto::rbc_question::Kind;
use etcs_proto::{RbcAnswer, RbcQuestion};
use etcs_railway::Layout;
use etcs_units::{Seconds, Tick};

use crate::register::Register;
use crate::signalling::Signalling;

/// How long a train has to give up a route: time for one repetition of the request.
const PATIENCE: Seconds = Seconds::from_secs(10.0);

/// Yes, or why not.
type Verdict = Result<(), String>;

/// The open questions, each with when it came.
#[derive(Default)]
pub(crate) struct Questions(Vec<(RbcQuestion, Tick)>);

impl Questions {
    pub(crate) fn note(&mut self, now: Tick, question: &RbcQuestion) {
        self.0.push((*question, now));
    }

    /// Does to the trains what the questions call for.
    pub(crate) fn open(&self, layout: &Layout, now: Tick, trains: &mut Register, outbox: &mut Outbox) {
        for (question, asked) in &self.0 {
            let withdrawal = question.kind == i32::from(Kind::AuthorityWithdrawn);
            let Some(route) = layout.routes.checked(question.route).filter(|_| withdrawal) else { continue };
            let is_overdue = now >= *asked + PATIENCE;
            if *asked != now && !is_overdue {
                continue;
            }
            let holder = trains.holder(layout, route).map(|train| train.engine);
            let Some(mut train) = holder.and_then(|engine| trains.take(engine)) else { continue };
            if is_overdue {
                withdrawal::stop_asking(&mut train, route);
            } else {
                withdrawal::ask(layout, &mut train, route, outbox);
            }
            trains.put(layout, train, now);
        }
    }

    pub(crate) fn answer(
        &mut self,
        layout: &Layout,
        signalling: &Signalling,
        now: Tick,
        trains: &Register,
        outbox: &mut Outbox,
    ) {
        self.0.retain(|&(question, asked)| {
            let verdict = match (Kind::try_from(question.kind), layout.routes.checked(question.route)) {
                (Ok(Kind::Standstill), Some(route)) => {
                    Some(standstill::verdict(layout, signalling, now, trains, route))
                }
                (Ok(Kind::AuthorityWithdrawn), Some(route)) => {
                    withdrawal::verdict(layout, trains, route, now >= asked + PATIENCE)
                }
                (Ok(Kind::Vacated), Some(route)) => {
                    Some(vacated::verdict(layout, signalling, now, trains, route))
                }
                _ => Some(Err("the RBC does not know that question or that route".into())),
            };
            let Some(verdict) = verdict else { return true };
            let objection = verdict.err().unwrap_or_default();
            outbox.send(Address::INTERLOCKING, RbcAnswer { question: Some(question), objection });
            false
        });
    }

    pub(crate) fn next_due(&self) -> Tick {
        self.0.first().map_or(Tick::NEVER, |(_, asked)| *asked + PATIENCE)
    }
}
