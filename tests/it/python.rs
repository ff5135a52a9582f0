//! The examples, and other clients in Python. They need the packages of `examples/requirements.txt`, and
//! `grpcio-reflection`.

use std::process::Command;

use crate::lab::Lab;
use crate::program::{Running, free_port, output_of};

fn python(arguments: &[&str]) -> Command {
    let mut command = Command::new("python3");
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments);
    command
}

#[test]
#[ignore = "needs Python's grpcio"]
fn user_process_48_passes_over_grpcio_and_reflection_lists_the_calls() {
    let address = format!("127.0.0.1:{}", free_port());
    let mut stack =
        Running::start(&["up", "--port", &address[10..], "--token", "secret", "--deadline", "120"]);
    stack.url();
    let out = output_of(&mut python(&["examples/combining.py", &address, "secret"]));
    assert!(out.contains("4074 couples with 4206") && out.ends_with("passed\n"), "{out}");
    output_of(&mut python(&["tests/reflect.py", &address, "secret"]));
}

#[tokio::test]
#[ignore = "needs Python's eclipse-zenoh"]
async fn a_driver_in_python_stands_in_on_the_bus_and_rubbish_there_is_counted() {
    let endpoint = format!("tcp/127.0.0.1:{}", free_port());
    let _driver = Running(python(&["examples/driver.py", &endpoint]).spawn().unwrap());
    let (_stack, mut lab) = Lab::start(&["--listen", &endpoint, "--place", "driver_seat/0=python"]);
    lab.load("procedures/departure").await;
    lab.until("2401 passes board A").await;

    output_of(&mut python(&["tests/publish_rubbish.py", &endpoint]));
    let dropped = |state: &etcs_lab_core::stack::api::State, name: &str| {
        state.processes.iter().find(|process| process.name == name).unwrap().dropped
    };
    lab.wait_for("the count", |state| [dropped(state, "lab"), dropped(state, "rbc")] == [1, 2]).await;

    lab.until("2401 stops").await;
    let (unit, timeline) = (lab.state().await.units.remove(0), lab.timeline().await);
    assert!(unit.track == "1" && !timeline.contains("brake"), "{unit:?}\n{timeline}");
}
