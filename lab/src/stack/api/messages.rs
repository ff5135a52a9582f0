//! A run in the API's messages.

use etcs_bus::remote::HostState;
use tonic::Status;

use super::service::internal;
use super::state::{Process, Seat, Unit, seat};
use super::{Event, Fault, State, Verdict};
use crate::scenario::PlannedFault;
use crate::stack::attempt::Attempt;
use crate::stack::session::Session;
use crate::stack::show::View;

pub(super) fn events_from(attempt: &Attempt<'_>, first: usize) -> impl Iterator<Item = Event> {
    attempt.run.observer.events().iter().enumerate().skip(first).map(|(number, event)| Event {
        number: number as u64,
        tick: event.tick.0,
        what: event.what.clone(),
        detail: event.detail.clone(),
        remark: event.is_remark,
    })
}

pub(super) fn fault((id, fault, active): (usize, &PlannedFault, bool)) -> Fault {
    Fault { id: id as u32, name: fault.name.clone(), cause: fault.words.clone(), active }
}

pub(super) fn state(session: &Session, attempt: &Attempt<'_>) -> State {
    let (scenario, layout) = (attempt.scenario, &attempt.scenario.railway.layout);
    let units = scenario.railway.units.values().zip(attempt.watch.beliefs.units()).map(|(unit, facts)| {
        let front = facts.front().unwrap_or_default();
        Unit {
            name: unit.name.clone(),
            track: layout
                .tracks
                .checked(front.track)
                .map(|it| layout.tracks[it].name.clone())
                .unwrap_or_default(),
            at_m: front.at_m,
            speed_kmh: facts.true_kmh(),
            mode: facts.mode().into(),
        }
    });
    let seats = attempt.watch.seats.0.iter().map(|(&address, seat)| Seat {
        name: scenario.seat_name(address).unwrap_or_default(),
        status: Some(seat.status(session.held.contains(&address))),
        view: Some(match &seat.view {
            View::Cab(view) => seat::View::Cab(*view.clone()),
            View::Console(view) => seat::View::Console(*view.clone()),
        }),
    });
    let process =
        |HostState { name, pid, dropped, .. }: HostState<'_>| Process { name: name.into(), pid, dropped };
    State {
        scenario: scenario.name().into(),
        tick: attempt.run.now.0,
        running: !session.paused && !attempt.is_halted,
        units: units.collect(),
        seats: seats.collect(),
        faults: attempt.open_faults().map(fault).collect(),
        processes: attempt.coordinator.hosts().map(process).collect(),
        events: attempt.run.observer.events().len() as u64,
    }
}

/// Gives the slow part of the work, which is not for the clock's thread.
pub(super) fn verdict(attempt: &Attempt<'_>) -> impl FnOnce() -> Result<Verdict, Status> + Send + use<> {
    let (mut outcome, delay) = (attempt.run.outcome_but_for_delay(), attempt.run.delay());
    outcome.processes = crate::stack::processes_of(&attempt.coordinator);
    let (outages, timeline) = (attempt.outages.iter().cloned().collect(), events_from(attempt, 0).collect());
    move || {
        outcome.delay_min = delay().map_err(internal)?;
        Ok(Verdict {
            json: serde_json::to_string(&outcome).map_err(internal)?,
            passed: outcome.passed,
            failures: outcome.failures,
            findings: outcome.findings,
            accidents: outcome.accidents.into_iter().map(|accident| accident.kind).collect(),
            digest: outcome.digest,
            delay_min: outcome.delay_min,
            outages,
            timeline,
        })
    }
}
