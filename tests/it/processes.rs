//! The roles as processes. These tests read `/proc`.

use std::fs;
use std::process::Command;

use crate::program::{Running, call, eventually, free_port, variant};

/// A live process's parent. One that has ended and waits to be collected has none.
fn parent_of(pid: u32) -> Option<u32> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|state| *state != "Z").and(fields.next()?.parse().ok())
}

/// Waits until all six roles have been started.
fn roles_of(parent: &Running) -> Vec<u32> {
    let mut children = Vec::new();
    eventually("six roles start", || {
        let pids =
            fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        children = pids.filter(|&pid| parent_of(pid) == Some(parent.0.id())).collect();
        children.len() == 6
    });
    children
}

fn signal(name: &str, pid: u32) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().unwrap().success());
}

#[test]
fn two_stacks_at_once_each_give_the_digest_of_one_process() {
    let folder = tempfile::tempdir().unwrap();
    let own_file = variant(
        &folder,
        "time_limit_s = 90\nfaults.a = { cause = 'the radio is lost everywhere', after_s = 30 }",
    );
    std::thread::scope(|scope| {
        for scenario in ["combine-same-direction", &own_file] {
            scope.spawn(move || {
                let local = call(&["run", scenario, "--seed", "3", "--json"]).rows().remove(0);
                let mut bus = call(&["run", scenario, "--seed", "3", "--json", "--bus"]).rows().remove(0);
                let processes = std::mem::take(bus["processes"].as_array_mut().unwrap());
                assert_eq!(bus, local);
                assert_eq!(processes.len(), 7);
                assert!(
                    processes
                        .iter()
                        .all(|process| parent_of(process["pid"].as_u64().unwrap() as u32).is_none())
                );
            });
        }
    });
}

#[test]
fn a_process_that_is_held_up_makes_a_headless_run_slow_and_not_different() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = variant(&folder, "time_limit_s = 120");
    let mut run = Running::start(&["run", &scenario, "--json", "--bus"]);
    for pid in roles_of(&run).into_iter().take(2) {
        signal("STOP", pid);
        std::thread::sleep(std::time::Duration::from_secs(4));
        signal("CONT", pid);
        std::thread::sleep(std::time::Duration::from_millis(300));
    }
    let bus: serde_json::Value = serde_json::from_reader(run.0.stdout.take().unwrap()).unwrap();
    assert_eq!(bus["digest"], call(&["run", &scenario, "--json"]).rows()[0]["digest"]);
}

#[test]
fn a_headless_run_fails_when_a_role_dies() {
    let folder = tempfile::tempdir().unwrap();
    let mut run =
        Running::start(&["run", &variant(&folder, "time_limit_s = 600000\ndispatcher.plan = []"), "--bus"]);
    let roles = roles_of(&run);
    signal("KILL", roles[0]);
    assert_eq!(run.0.wait().unwrap().code(), Some(3));
    assert!(roles.iter().all(|&pid| parent_of(pid).is_none()));
}

#[test]
fn no_process_is_left_behind() {
    for (name, status) in [("INT", Some(0)), ("TERM", None), ("KILL", None)] {
        let mut stack = Running::start(&["--port", "0"]);
        stack.url();
        let roles = roles_of(&stack);
        signal(name, stack.0.id());
        assert_eq!(stack.0.wait().unwrap().code(), status, "{name}");
        eventually("the roles end", || roles.iter().all(|&pid| parent_of(pid).is_none()));
    }
}

#[test]
fn roles_started_by_hand_wait_for_their_lab() {
    let endpoint = format!("tcp/127.0.0.1:{}", free_port());
    let _roles = ["world", "interlocking", "rbc", "dispatcher", "onboard", "dmi"]
        .map(|role| Running::start(&[role, "--connect", &endpoint]));
    let mut lab = Running::start(&["lab", "--listen", &endpoint, "--port", "0"]);
    assert!(lab.url().starts_with("http://127.0.0.1:"));
}

#[test]
fn a_handover_between_processes_gives_the_digest_of_one() {
    let [local, bus] = [&[][..], &["--bus"]]
        .map(|flag| call(&[&["run", "procedures/handover", "--json"], flag].concat()).rows().remove(0));
    assert_eq!((&bus["digest"], &bus["passed"]), (&local["digest"], &true.into()));
}
