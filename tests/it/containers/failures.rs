//! Containers are killed, cut off and frozen while two trains are on their way to be combined.

use std::collections::BTreeMap;

use testcontainers::core::IntoContainerPort;
use testcontainers::runners::AsyncRunner;
use testcontainers::{ContainerAsync, GenericImage, ImageExt};

use super::{TOKEN, build_image, docker};
use crate::browser::page::Page;
use crate::lab::Lab;
use crate::program::{ROLES, call, eventually, free_port, link_in};

struct Stack {
    network: String,
    containers: BTreeMap<&'static str, ContainerAsync<GenericImage>>,
    lab: Lab,
    port: u16,
}

#[derive(Clone, Copy, Debug)]
enum Failure {
    Kill,
    Cut,
    Freeze,
}

impl Stack {
    /// The lab starts last, so the roles must wait for it.
    async fn start() -> Self {
        build_image();
        let network = format!("etcs-lab-test-{}", free_port());
        let mut containers = BTreeMap::new();
        for role in ROLES.into_iter().chain(["lab"]) {
            let (image, command) = match (role, GenericImage::new("etcs-lab", "latest")) {
                ("lab", image) => (
                    image.with_exposed_port(8026.tcp()),
                    format!(
                        "lab --listen tcp/0.0.0.0:7447 --address 0.0.0.0 --paused --token {TOKEN} --record /recordings/run.mcap"
                    ),
                ),
                (_, image) => (image, format!("{role} --connect tcp/{network}-lab:7447")),
            };
            let request = image.with_cmd(command.split(' ')).with_network(&network);
            containers.insert(
                role,
                request.with_container_name(format!("{network}-{role}")).start().await.unwrap(),
            );
        }
        let port = containers["lab"].get_host_port_ipv4(8026).await.unwrap();
        let mut lab = Lab::at(&format!("127.0.0.1:{port}"), TOKEN);
        lab.wait_for("the lab answers", |_| true).await;
        Self { network, containers, lab, port }
    }

    async fn run_in(&mut self) {
        self.lab.load("combine-opposite").await;
        self.lab.until("4074 passes 200 m on track W2").await;
    }

    async fn fail(&self, role: &str, failure: Failure) {
        let container = &self.containers[role];
        match failure {
            Failure::Kill => drop(docker(&["kill", container.id()])),
            Failure::Cut => drop(docker(&["network", "disconnect", &self.network, container.id()])),
            Failure::Freeze => container.pause().await.unwrap(),
        }
    }

    async fn mend(&self, role: &str, failure: Failure) {
        let container = &self.containers[role];
        match failure {
            Failure::Kill => container.start().await.unwrap(),
            Failure::Cut => drop(docker(&["network", "connect", &self.network, container.id()])),
            Failure::Freeze => container.unpause().await.unwrap(),
        }
    }

    /// Gives what happened from the failure until the trains were combined and had left.
    async fn survives(&mut self, role: &str, failure: Failure) -> Vec<String> {
        self.run_in().await;
        let before = self.lab.state().await;
        self.fail(role, failure).await;
        assert_eq!(self.lab.step(300).await.tick, before.tick + 300, "the clock goes on");
        self.lab.wait_for_process(role, false).await;
        self.mend(role, failure).await;
        self.lab.wait_for_process(role, true).await;
        self.lab.until("4074 couples with 4206").await;
        self.lab.until("driver 1 finishes the duty").await;

        let verdict = self.lab.verdict().await;
        let after: Vec<_> =
            verdict.timeline.into_iter().skip(before.events as usize).map(|it| it.what).collect();
        let story = format!("{failure:?} {role}:\n{}", after.join("\n"));
        assert!(verdict.accidents.is_empty() && verdict.outages == [role], "{story}");
        assert!(!after.iter().any(|what| what.ends_with("changes to mode TR")), "{story}");
        assert!(!verdict.findings.iter().any(|id| id == etcs_hazards::UNPROTECTED_AUTHORITY), "{story}");
        after
    }
}

/// A container's link gets its IPv6 address a second or two late, and Chromium then logs the requests that it drops.
fn addresses_are_settled() -> bool {
    const TENTATIVE: u32 = 0x40;
    let addresses = std::fs::read_to_string("/proc/net/if_inet6").unwrap_or_default();
    let mut flags = addresses.lines().map(|line| line.split_whitespace().nth(4).unwrap());
    flags.all(|flags| u32::from_str_radix(flags, 16).unwrap() & TENTATIVE == 0)
}

fn has(events: &[String], what: &str) -> bool {
    events.iter().any(|event| event == what)
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Docker"]
async fn the_trains_are_combined_after_any_one_process_is_killed_cut_off_or_frozen() {
    let mut stack = Stack::start().await;
    let after = stack.survives("rbc", Failure::Kill).await;
    assert!(has(&after, "4074 commands the service brake") && has(&after, "4074 opens its radio connection"));
    stack.survives("interlocking", Failure::Kill).await;
    let after = stack.survives("onboard", Failure::Kill).await;
    let place = |what: &str| after.iter().position(|event| event == what).expect(what);
    assert!(place("4074 changes to mode SB") < place("4074 has train data entered"));
    assert!(place("4074 has train data entered") < place("4074 starts moving"));
    stack.survives("dmi", Failure::Kill).await;
    stack.survives("rbc", Failure::Cut).await;
    stack.survives("interlocking", Failure::Freeze).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Docker, chromium and chromedriver"]
async fn when_the_world_or_the_lab_dies_every_page_says_so_and_the_recording_opens() {
    let mut stack = Stack::start().await;
    stack.run_in().await;
    let link = link_in(&docker(&["logs", stack.containers["lab"].id()]));
    eventually("the host's addresses settle", addresses_are_settled);
    let mut pages = Vec::new();
    for path in ["", "driver/0", "dispatcher"] {
        let url = format!("http://127.0.0.1:{}/{path}?{}", stack.port, link.split_once('?').unwrap().1);
        pages.push_mut(Page::open(&url).await).wait_for_text("header", "0:").await;
    }
    let all_say = async |words: &str| {
        for page in &pages {
            page.wait_for_text("header", words).await;
        }
    };

    stack.fail("world", Failure::Kill).await;
    all_say("The world process has failed").await;
    pages[1].photograph("world-down").await;
    assert_eq!(stack.lab.try_until("4074 stops", None).await.unwrap_err().code(), tonic::Code::Unavailable);
    pages[0].click("#pause").await;
    all_say("Waiting for these processes: world").await;
    stack.mend("world", Failure::Kill).await;
    pages[0].wait_for_text("#timeline", "4074 passes board 103").await;
    for page in &pages {
        assert_eq!(page.complaints().await, serde_json::json!([]));
    }

    stack.fail("lab", Failure::Kill).await;
    all_say("No connection to the lab").await;
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("run.mcap").display().to_string();
    docker(&["cp", &format!("{}:/recordings/run-3.mcap", stack.containers["lab"].id()), &copy]);
    let replay = call(&["replay", &copy]);
    assert!(
        replay.out.contains("4074 passes board 103") && replay.out.contains("cut short"),
        "{}",
        replay.err
    );
}
