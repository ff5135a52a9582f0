//! The two Compose files, started as a user starts them.

use std::process::Command;

use super::{TOKEN, docker, script};
use crate::program::{call, eventually, free_port, link_in, output_of};

struct Stack {
    file: &'static str,
    port: u16,
}

impl Stack {
    fn script(&self, name: &str) -> Command {
        let mut command = script(name);
        command
            .env("COMPOSE_FILE", self.file)
            .env("COMPOSE_PROJECT_NAME", format!("etcs-lab-test-{}", self.port));
        command.env("ETCS_LAB_PORT", self.port.to_string()).env("ETCS_LAB_TOKEN", TOKEN);
        command
    }

    fn compose(&self, arguments: &[&str]) -> String {
        output_of(self.script("compose").args(arguments))
    }

    fn up(file: &'static str, containers: usize) -> Self {
        let stack = Self { file, port: free_port() };
        let link = link_in(&output_of(&mut stack.script("up")));
        assert!(link.starts_with(&format!("http://localhost:{}/?key=", stack.port)), "{link}");
        let ids = stack.compose(&["ps", "-q"]);
        let inspect =
            [&["inspect", "--format", "{{.State.Health.Status}}"][..], &ids.lines().collect::<Vec<_>>()]
                .concat();
        eventually("all are healthy", || docker(&inspect).lines().eq(vec!["healthy"; containers]));
        stack
    }

    /// Gives the names of the processes that took part.
    fn runs_as_one_process_does(&self, scenario: &str) -> Vec<String> {
        let remote = call(&[
            "run",
            scenario,
            "--json",
            "--connect",
            &format!("127.0.0.1:{}", self.port),
            "--token",
            TOKEN,
        ]);
        assert_eq!(remote.status, 0, "{}{}", remote.out, remote.err);
        let remote = remote.rows().remove(0);
        assert_eq!(remote["digest"], call(&["run", scenario, "--json"]).rows()[0]["digest"]);
        remote["processes"].as_array().unwrap().iter().map(|it| it["role"].as_str().unwrap().into()).collect()
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        drop(self.script("compose").args(["down", "--volumes"]).output());
    }
}

#[test]
#[ignore = "needs Docker and Compose"]
fn user_process_48_across_containers_has_the_digest_of_one_process_and_is_recorded() {
    let stack = Stack::up("deploy/compose.yaml", 9);
    assert_eq!(
        stack.compose(&["port", "lab", &stack.port.to_string()]).trim(),
        format!("127.0.0.1:{}", stack.port)
    );
    assert_eq!(stack.runs_as_one_process_does("combine-opposite").len(), 7);
    assert!(stack.runs_as_one_process_does("ato/rs-38.2").contains(&"ato".into()));

    stack.compose(&["restart", "lab"]);
    let replay = ["exec", "-T", "lab", "/etcs-lab", "replay", "/recordings/run-2.mcap", "--verify"];
    let replay = stack.compose(&replay);
    assert!(replay.contains("4074 couples with 4206") && !replay.contains("cut short"), "{replay}");
}

#[test]
#[ignore = "needs Docker and Compose"]
fn a_train_is_handed_over_between_two_sites() {
    let processes = Stack::up("deploy/two-sites.yaml", 10).runs_as_one_process_does("procedures/handover");
    assert!(
        processes.contains(&"rbc-east".into()) && processes.contains(&"rbc-west".into()),
        "{processes:?}"
    );
}
