//! Answers each call by putting it to the clock's thread.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::time::Duration;

use etcs_bus::Address;
use etcs_proto::Role;
use etcs_proto::seat_input::Input;
use etcs_units::Tick;
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

use super::lab_server::Lab;
use super::messages::{events_from, fault, state, verdict};
use super::running::WORLD_DOWN;
use super::*;
use crate::Scenario;
use crate::scenario::seats;
use crate::stack::attempt::Attempt;
use crate::stack::command::{Command, Commands};
use crate::stack::journal::Act;
use crate::stack::pace::SPEEDS;
use crate::stack::session::{FIRST_VIEWS, Session};

/// A stream looks for new events this often, and holds this many for a slow reader.
const STREAM_GLANCE: Duration = Duration::from_millis(50);
const STREAM_QUEUE: usize = 256;

type Answer<T> = Result<Response<T>, Status>;

#[derive(Clone)]
pub(super) struct Service(pub(super) Commands);

pub(super) fn invalid(why: impl Display) -> Status {
    Status::invalid_argument(why.to_string())
}

pub(super) fn internal(why: impl Display) -> Status {
    Status::internal(why.to_string())
}

fn busy() -> Status {
    Status::resource_exhausted("too much is waiting for the next tick")
}

fn find_seat(scenario: &Scenario, name: &str) -> Result<Address, Status> {
    seats(&scenario.drivers).find(|(_, known)| known == name).map(|(seat, _)| seat).ok_or_else(|| {
        let known: Vec<_> = seats(&scenario.drivers).map(|(_, name)| name).collect();
        Status::not_found(format!("there is no seat `{name}`, only {}", known.join(", ")))
    })
}

fn act(request: ActRequest, session: &mut Session, attempt: &mut Attempt<'_>) -> Result<ActReply, Status> {
    let (seat, input) = (find_seat(attempt.scenario, &request.seat)?, request.input.unwrap_or_default());
    match &input.input {
        None => return Err(invalid("the input is empty")),
        Some(Input::TakeOver(person)) => session.give(seat, *person, attempt),
        Some(kind) if matches!(kind, Input::Console(_)) != (seat.role == Role::DispatcherSeat) => {
            return Err(invalid(format!("the seat `{}` has no such control", request.seat)));
        }
        Some(_) if !session.held.contains(&seat) => {
            return Err(Status::failed_precondition(format!("take the seat `{}` over first", request.seat)));
        }
        Some(_) => attempt.act(Act::Seat(seat, input)).ok_or_else(busy)?,
    }
    Ok(ActReply {})
}

impl Service {
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session, &mut Attempt<'_>) -> T + Send + 'static,
    ) -> Result<T, Status> {
        self.0.ask(question).await.ok_or_else(busy)
    }

    /// For what is to take effect in the next tick.
    async fn change<T: Send + 'static>(
        &self,
        change: impl FnOnce(&mut Session, &mut Attempt<'_>) -> Result<T, Status> + Send + 'static,
    ) -> Answer<T> {
        self.ask(|session, attempt| match (attempt.is_halted, session.is_rewinding()) {
            (true, _) => Err(Status::unavailable(WORLD_DOWN)),
            (_, true) => Err(Status::failed_precondition("the trainer is rewinding the run")),
            _ => change(session, attempt).map(Response::new),
        })
        .await?
    }

    async fn state(&self) -> Answer<State> {
        self.ask(|session, attempt| state(session, attempt)).await.map(Response::new)
    }
}

#[tonic::async_trait]
impl Lab for Service {
    async fn load(&self, request: Request<LoadRequest>) -> Answer<State> {
        let LoadRequest { spec, held_seats } = request.into_inner();
        let spec = spec
            .filter(|spec| !spec.scenario.is_empty())
            .ok_or_else(|| invalid("`spec` names no scenario"))?;
        let is_there = spec.files.iter().any(|file| file.name == spec.scenario)
            || crate::built_in_scenarios().contains(&spec.scenario.as_str());
        let loading = spawn_blocking(move || Scenario::from_spec(&spec));
        let loaded = loading.await.map_err(internal)?;
        let scenario =
            loaded.map_err(|why| if is_there { invalid(why) } else { Status::not_found(why.to_string()) })?;
        let held =
            held_seats.iter().map(|name| find_seat(&scenario, name)).collect::<Result<BTreeSet<_>, _>>()?;
        self.0.send(Command::Load(scenario.into(), held)).ok_or_else(busy)?;
        self.run_to(|_| FIRST_VIEWS).await?;
        self.state().await
    }

    async fn step(&self, request: Request<StepRequest>) -> Answer<Progress> {
        let ticks = u64::from(request.get_ref().ticks);
        self.run_to(move |now| Tick(now.0 + ticks)).await.map(Response::new)
    }

    async fn run_until(&self, request: Request<RunUntilRequest>) -> Answer<Progress> {
        self.run_until_met(request.into_inner()).await.map(Response::new)
    }

    async fn set_clock(&self, request: Request<SetClockRequest>) -> Answer<State> {
        let SetClockRequest { running, speed } = request.into_inner();
        if speed.is_some_and(|speed| !SPEEDS.contains(&speed)) {
            return Err(invalid(format!("the speed must be from {} to {}", SPEEDS.start(), SPEEDS.end())));
        }
        let mut commands = speed.map(Command::Speed).into_iter().chain([Command::Pause(!running)]);
        commands.try_for_each(|command| self.0.send(command)).ok_or_else(busy)?;
        self.state().await
    }

    async fn act(&self, request: Request<ActRequest>) -> Answer<ActReply> {
        self.change(|session, attempt| act(request.into_inner(), session, attempt)).await
    }

    async fn inject_fault(&self, request: Request<InjectFaultRequest>) -> Answer<Fault> {
        let InjectFaultRequest { cause, for_s } = request.into_inner();
        self.change(move |_, attempt| {
            attempt.inject(&cause, for_s).map_err(invalid)?.ok_or_else(busy)?;
            attempt.open_faults().last().map(fault).ok_or_else(busy)
        })
        .await
    }

    async fn clear_fault(&self, request: Request<ClearFaultRequest>) -> Answer<ClearFaultReply> {
        let id = request.get_ref().id as usize;
        self.change(move |_, attempt| {
            if attempt.open_faults().all(|(open, ..)| open != id) {
                return Err(Status::not_found(format!("no fault with the id {id} is in force or to come")));
            }
            attempt.act(Act::End(id)).map(|()| ClearFaultReply {}).ok_or_else(busy)
        })
        .await
    }

    async fn get_state(&self, _: Request<GetStateRequest>) -> Answer<State> {
        self.state().await
    }

    type StreamEventsStream = ReceiverStream<Result<Event, Status>>;

    async fn stream_events(&self, request: Request<StreamEventsRequest>) -> Answer<Self::StreamEventsStream> {
        let (mut next, service) = (request.get_ref().since as usize, self.clone());
        let (number, (sender, events)) =
            (self.ask(|_, attempt| attempt.number).await?, mpsc::channel(STREAM_QUEUE));
        tokio::spawn(async move {
            while !sender.is_closed() {
                let new = service.ask(move |_, attempt| {
                    (attempt.number == number)
                        .then(|| events_from(attempt, next).take(STREAM_QUEUE).collect::<Vec<_>>())
                });
                let Some(new) = new.await.unwrap_or(Some(Vec::new())) else { break };
                next += new.len();
                for event in new {
                    sender.send(Ok(event)).await.ok()?;
                }
                tokio::time::sleep(STREAM_GLANCE).await;
            }
            Some(())
        });
        Ok(Response::new(ReceiverStream::new(events)))
    }

    async fn get_verdict(&self, _: Request<GetVerdictRequest>) -> Answer<Verdict> {
        let judge = self.ask(|_, attempt| verdict(attempt)).await?;
        spawn_blocking(judge).await.map_err(internal)?.map(Response::new)
    }
}
