//! The gRPC service, and `run --connect`.

use etcs_lab_core::stack::api::*;
use etcs_proto::seat_input::Input;
use etcs_proto::{CabInput, ConsoleInput, Mode, SeatInput, cab_input, run_spec};
use tonic::Code;
use tonic::transport::Endpoint;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::lab::{Lab, loading};
use crate::program::{Running, call, free_port, variant};

fn acting(seat: &str, input: Input) -> ActRequest {
    ActRequest { seat: seat.into(), input: Some(SeatInput { input: Some(input) }) }
}

fn switch_on() -> Input {
    Input::Cab(CabInput { action: Some(cab_input::Action::ControlCurrent(true)) })
}

#[tokio::test]
async fn a_test_steps_waits_injects_reads_and_is_judged() {
    let (_stack, mut lab) = Lab::start(&[]);
    assert_eq!(lab.load("procedures/departure").await.tick, 5);
    let mut stream = lab.0.stream_events(StreamEventsRequest { since: 0 }).await.unwrap().into_inner();
    assert_eq!(lab.step(7).await.tick, 12);
    let progress = lab.until("2401 exceeds 23 km/h").await;
    assert!(progress.events.iter().any(|event| event.what == "2401 starts moving"));
    let state = lab.state().await;
    let unit = &state.units[0];
    assert!((23.0..24.0).contains(&unit.speed_kmh) && unit.mode() == Mode::Fs && !state.running, "{unit:?}");

    let cause = "the radio of 2401 is lost".into();
    let fault = lab.0.inject_fault(InjectFaultRequest { cause, for_s: None }).await.unwrap().into_inner();
    lab.until("2401 loses its radio connection").await;
    assert!(lab.state().await.faults[0].active);
    lab.0.clear_fault(ClearFaultRequest { id: fault.id }).await.unwrap();
    lab.until(&format!("fault {} ends", fault.name)).await;

    let verdict = lab.verdict().await;
    assert!(
        !verdict.passed && verdict.failures[0].contains("route A-1E is released"),
        "{:?}",
        verdict.failures
    );
    for event in verdict.timeline {
        assert_eq!(stream.message().await.unwrap(), Some(event));
    }
    let held = LoadRequest { held_seats: vec!["driver 1".into()], ..loading("procedures/departure") };
    lab.0.load(held).await.unwrap();
    assert_eq!(stream.message().await.unwrap(), None);
    assert!(lab.try_until("2401 has its control current switched on", Some(20.0)).await.is_err());
    lab.0.act(acting("driver 1", switch_on())).await.unwrap();
    lab.try_until("2401 has its control current switched on", Some(1.0)).await.unwrap();
    lab.0.set_clock(SetClockRequest { running: true, speed: Some(50.0) }).await.unwrap();
    lab.wait_for("the clock runs", |state| state.tick > 300).await;
}

#[tokio::test]
async fn each_wrong_call_has_its_status_code() {
    let (_stack, mut lab) = Lab::start(&["combine-opposite"]);
    let mut broken = loading("mine.toml");
    let text = "kind = 'scenario'\nversion = 1\nlayout = 'Cargo.toml'\nextends = 'combine-opposite'".into();
    broken.spec.as_mut().unwrap().files.push(run_spec::File { name: "mine.toml".into(), text });
    let (lost, route) = ("the radio of 4047 is lost".into(), Input::Console(ConsoleInput::default()));
    let cases = [
        (
            lab.0.load(loading("combine-oposite")).await.err(),
            Code::NotFound,
            "did you mean `combine-opposite`",
        ),
        (lab.0.load(loading("Cargo.toml")).await.err(), Code::NotFound, "neither a file nor"),
        (lab.0.load(broken).await.err(), Code::InvalidArgument, "mine.toml:3:10: `Cargo.toml` is neither"),
        (lab.0.load(LoadRequest::default()).await.err(), Code::InvalidArgument, "names no scenario"),
        (lab.try_until("4074 flies", None).await.err(), Code::InvalidArgument, "is not an event"),
        (lab.try_until("4074 stops", Some(f64::NAN)).await.err(), Code::InvalidArgument, "`within_s`"),
        (
            lab.try_until("4074 stops", Some(2.0)).await.err(),
            Code::DeadlineExceeded,
            "within 2 s of simulated",
        ),
        (
            lab.0.act(acting("guard", switch_on())).await.err(),
            Code::NotFound,
            "only driver 1, driver 2, dispatcher",
        ),
        (lab.0.act(acting("driver 1", switch_on())).await.err(), Code::FailedPrecondition, "over first"),
        (lab.0.act(acting("driver 1", route)).await.err(), Code::InvalidArgument, "no such control"),
        (
            lab.0.inject_fault(InjectFaultRequest { cause: lost, for_s: None }).await.err(),
            Code::InvalidArgument,
            "`4047`",
        ),
        (lab.0.clear_fault(ClearFaultRequest { id: 9 }).await.err(), Code::NotFound, "id 9"),
        (
            lab.0.set_clock(SetClockRequest { running: true, speed: Some(0.0) }).await.err(),
            Code::InvalidArgument,
            "speed",
        ),
    ];
    for (status, code, words) in cases {
        let status = status.expect(words);
        assert!(status.code() == code && status.message().contains(words), "{status}");
    }

    let (mut other, before) = (lab.0.clone(), lab.state().await.tick);
    let endless = tokio::spawn(async move { other.step(StepRequest { ticks: u32::MAX }).await });
    lab.wait_for("the first call runs", |state| state.tick > before).await;
    assert_eq!(lab.0.step(StepRequest { ticks: 1 }).await.unwrap_err().code(), Code::FailedPrecondition);
    lab.load("combine-opposite").await;
    assert_eq!(endless.await.unwrap().unwrap_err().code(), Code::Aborted);
}

#[tokio::test]
async fn a_lab_is_not_healthy_until_its_roles_are_up() {
    let (endpoint, port) = (format!("tcp/127.0.0.1:{}", free_port()), free_port().to_string());
    let _lab = Running::start(&["lab", "--listen", &endpoint, "--port", &port, "--token", "secret"]);
    let health =
        HealthClient::new(Endpoint::from_shared(format!("http://127.0.0.1:{port}")).unwrap().connect_lazy());
    let becomes = async |wanted| {
        let request = tonic_health::pb::HealthCheckRequest::default;
        while !health.clone().check(request()).await.is_ok_and(|it| it.get_ref().status() == wanted) {
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
    };
    tokio::time::timeout(crate::program::PATIENCE, becomes(ServingStatus::NotServing)).await.unwrap();
    let _roles = crate::program::ROLES.map(|role| Running::start(&[role, "--connect", &endpoint]));
    tokio::time::timeout(crate::program::PATIENCE, becomes(ServingStatus::Serving)).await.unwrap();
}

#[test]
fn a_run_on_a_stack_that_is_up_needs_its_token_and_gives_the_digest_of_one_process() {
    let mut stack = Running::start(&["up", "--port", "0", "--address", "0.0.0.0", "--deadline", "120"]);
    let words = stack.announcement();
    let after =
        |mark: &str| words.split_once(mark).unwrap().1.split([' ', '\n', ',']).next().unwrap().to_owned();
    let (address, token) =
        (format!("127.0.0.1:{}", after(" at ").rsplit_once(':').unwrap().1), after("the token "));
    let folder = tempfile::tempdir().unwrap();
    let scenario = variant(
        &folder,
        "time_limit_s = 60\nfaults.a = { cause = 'the radio is lost everywhere', after_s = 30 }",
    );
    let run = |flags: &[&str]| call(&[&["run", &scenario, "--seed", "4", "--json"], flags].concat());

    for wrong in ["", "0", &after("key=")] {
        let refused = run(&["--connect", &address, "--token", wrong]);
        assert!(refused.status == 2 && refused.err.contains("needs the token"), "{}", refused.err);
    }
    let (local, remote) = (run(&[]), run(&["--connect", &address, "--token", &token]));
    let mut row = remote.rows().remove(0);
    assert_eq!(std::mem::take(row["processes"].as_array_mut().unwrap()).len(), 7);
    assert_eq!((remote.status, row), (1, local.rows().remove(0)));

    drop(stack);
    let junit = folder.path().join("junit.xml").display().to_string();
    assert_eq!(
        [run(&["--connect", &address, "--junit", &junit]).status, run(&["--connect", "nowhere"]).status],
        [3, 2]
    );
    assert!(std::fs::read_to_string(junit).unwrap().contains("<error message=\"the lab at 127.0.0.1:"));
}
