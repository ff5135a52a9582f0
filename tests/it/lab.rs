//! Drives a lab through its gRPC service.

use std::time::{Duration, Instant};

use etcs_lab_core::stack::api::run_until_request::Condition;
use etcs_lab_core::stack::api::*;
use etcs_proto::RunSpec;
use tonic::Status;

use crate::program::{PATIENCE, Running};

pub(crate) struct Lab(pub(crate) Client);

pub(crate) fn loading(scenario: &str) -> LoadRequest {
    LoadRequest {
        spec: Some(RunSpec { scenario: scenario.into(), seed: 1, ..RunSpec::default() }),
        held_seats: vec![],
    }
}

impl Lab {
    pub(crate) fn at(address: &str, token: &str) -> Self {
        Self(Client::to(address, token).unwrap())
    }

    /// Of a stack of its own, in which a slow process is not taken to be down.
    pub(crate) fn start(flags: &[&str]) -> (Running, Self) {
        let mut stack =
            Running::start(&[&["up", "--port", "0", "--paused", "--deadline", "120"], flags].concat());
        let lab = Self::at(&stack.url(), "");
        (stack, lab)
    }

    pub(crate) async fn load(&mut self, scenario: &str) -> State {
        self.0.load(loading(scenario)).await.unwrap().into_inner()
    }

    pub(crate) async fn try_until(&mut self, event: &str, within_s: Option<f64>) -> Result<Progress, Status> {
        let request =
            RunUntilRequest { condition: Some(Condition::Event(event.into())), within_s, since: None };
        Ok(self.0.run_until(request).await?.into_inner())
    }

    pub(crate) async fn until(&mut self, event: &str) -> Progress {
        match self.try_until(event, None).await {
            Ok(progress) => progress,
            Err(status) => panic!("{status}\n{}", self.timeline().await),
        }
    }

    pub(crate) async fn step(&mut self, ticks: u32) -> Progress {
        self.0.step(StepRequest { ticks }).await.unwrap().into_inner()
    }

    pub(crate) async fn state(&mut self) -> State {
        self.0.get_state(GetStateRequest {}).await.unwrap().into_inner()
    }

    pub(crate) async fn verdict(&mut self) -> Verdict {
        self.0.get_verdict(GetVerdictRequest {}).await.unwrap().into_inner()
    }

    pub(crate) async fn timeline(&mut self) -> String {
        self.verdict().await.timeline.iter().map(|event| format!("{} {}\n", event.tick, event.what)).collect()
    }

    /// Waits by the wall clock, also for the lab to answer at all.
    pub(crate) async fn wait_for(&mut self, what: &str, holds: impl Fn(&State) -> bool) {
        let start = Instant::now();
        while !self.0.get_state(GetStateRequest {}).await.is_ok_and(|state| holds(state.get_ref())) {
            assert!(start.elapsed() < PATIENCE, "never happened: {what}");
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }

    pub(crate) async fn wait_for_process(&mut self, name: &str, is_up: bool) {
        self.wait_for(name, |state| {
            state.processes.iter().any(|it| it.name == name && it.pid.is_some() == is_up)
        })
        .await;
    }
}
