//! The roles as processes. These tests read `/proc`.

use std::fs;
use std::process::{Command, Stdio};

use crate::lab::Lab;
use crate::program::{ROLES, Running, benchmark_files, call, eventually, free_port, variant};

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
    for (name, status) in [("INT", Some(0)), ("TERM", Some(0)), ("KILL", None)] {
        let mut stack = Running::start(&["--port", "0"]);
        stack.url();
        let roles = roles_of(&stack);
        signal(name, stack.0.id());
        assert_eq!(stack.0.wait().unwrap().code(), status, "{name}");
        eventually("the roles end", || roles.iter().all(|&pid| parent_of(pid).is_none()));
    }
}

#[test]
fn roles_started_by_hand_wait_for_their_lab_and_show_their_pulse() {
    let (folder, endpoint) = (tempfile::tempdir().unwrap(), format!("tcp/127.0.0.1:{}", free_port()));
    let pulse = |role: &str| folder.path().join(role).display().to_string();
    let _roles = ROLES.map(|role| Running::start(&[role, "--connect", &endpoint, "--pulse", &pulse(role)]));
    assert_eq!(call(&["health", &pulse("rbc")]).status, 1);
    let mut lab = Running::start(&["lab", "--listen", &endpoint, "--port", "0", "--pulse", &pulse("lab")]);
    assert!(lab.url().starts_with("http://127.0.0.1:"));
    eventually("they are healthy", || {
        ["rbc", "lab"].iter().all(|it| call(&["health", &pulse(it)]).status == 0)
    });
}

#[test]
fn by_default_everything_listens_on_loopback_and_nothing_scouts() {
    let mut stack = Running::start(&["--port", "0"]);
    stack.url();
    let pids = roles_of(&stack).into_iter().chain([stack.0.id()]);
    let files = pids.flat_map(|pid| fs::read_dir(format!("/proc/{pid}/fd")).unwrap());
    let open: Vec<_> = files.filter_map(|file| fs::read_link(file.ok()?.path()).ok()).collect();
    let addresses = |table: &str| -> Vec<String> {
        let text = fs::read_to_string(format!("/proc/net/{table}")).unwrap_or_default();
        let rows = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        rows.filter(|row| open.contains(&format!("socket:[{}]", row[9]).into()))
            .map(|row| row[1].into())
            .collect()
    };
    assert!(addresses("tcp").len() >= 8 && addresses("tcp").iter().all(|it| it.starts_with("0100007F:")));
    assert_eq!(["tcp6", "udp", "udp6"].map(addresses).concat(), [""; 0]);
}

#[test]
fn a_handover_between_processes_gives_the_digest_of_one() {
    let [local, bus] = [&[][..], &["--bus"]]
        .map(|flag| call(&[&["run", "procedures/handover", "--json"], flag].concat()).rows().remove(0));
    assert_eq!((&bus["digest"], &bus["passed"]), (&local["digest"], &true.into()));
}

#[tokio::test]
async fn a_restart_replaces_a_role_that_is_frozen() {
    let mut stack = Running::start(&["up", "--port", "0", "--paused"]);
    let mut lab = Lab::at(&stack.url(), "");
    let rbc = lab.state().await.processes.into_iter().find(|process| process.name == "rbc").unwrap();
    signal("STOP", rbc.pid());
    lab.wait_for_process("rbc", false).await;
    lab.load("procedures/departure").await;
    lab.until("2401 gets a full authority").await;
    assert!(parent_of(rbc.pid()).is_none());
}

#[tokio::test]
async fn a_recording_that_cannot_be_written_does_not_end_a_class() {
    let folder = tempfile::tempdir().unwrap();
    let limited = "trap '' XFSZ; ulimit -f 300; exec \"$0\" up procedures/departure --port 0 --paused --deadline 120 --record run.mcap";
    let mut shell = Command::new("sh");
    shell.args(["-c", limited, env!("CARGO_BIN_EXE_etcs-lab")]).current_dir(&folder).stdout(Stdio::piped());
    let mut stack = Running(shell.spawn().unwrap());
    let mut lab = Lab::at(&stack.url(), "");
    lab.until("2401 passes board A").await;
    assert!(lab.timeline().await.contains("lab: the recording has stopped"));
}

#[test]
fn automatic_driving_has_its_own_processes_when_needed_and_the_digest_of_one() {
    let mut stack = Running::start(&["up", "--port", "0", "--paused", "--deadline", "120"]);
    let address = stack.url().trim_start_matches("http://").trim_end_matches('/').to_owned();
    for (scenario, own) in [("ato/rs-38.2", "ato"), ("docking/s-29", "driverless")] {
        let [local, remote] = [&[][..], &["--connect", &address]]
            .map(|flags| call(&[&["run", scenario, "--json"], flags].concat()).rows().remove(0));
        assert_eq!(remote["digest"], local["digest"]);
        let roles = remote["processes"].as_array().unwrap().iter().map(|it| it["role"].as_str().unwrap());
        assert_eq!(roles.filter(|role| !ROLES.contains(role)).collect::<Vec<_>>(), [own, "lab"]);
    }
}

#[test]
fn a_range_of_on_boards_runs_in_a_process_of_the_users() {
    let (folder, endpoint) = (tempfile::tempdir().unwrap(), format!("tcp/127.0.0.1:{}", free_port()));
    let scenario = benchmark_files(&folder, 4, 60);
    let mine = Running::start(&["onboard", "--name", "mine", "--connect", &endpoint]);
    let flags = ["--listen", &endpoint, "--place", "onboard/1-2=mine", "--deadline", "120"];
    let mut stack = Running::start(&[&["up", &scenario, "--port", "0", "--paused"], &flags[..]].concat());
    let address = stack.url().trim_start_matches("http://").trim_end_matches('/').to_owned();
    let [local, remote] = [&[][..], &["--connect", &address]]
        .map(|flags| call(&[&["run", &scenario, "--json"], flags].concat()).rows().remove(0));
    assert_eq!(remote["digest"], local["digest"]);
    assert!(remote["processes"].as_array().unwrap().iter().any(|it| it["pid"] == mine.0.id()));
}
