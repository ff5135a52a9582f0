//! Each host is a thread with a Zenoh session of its own.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use etcs_bus::remote::{Coordinator, Link, Patience, serve};
use etcs_bus::{Address, BusError, Envelope, LocalRunner, Node, Nodes, Outbox, Runner};
use etcs_proto::{Placement, Role, RunSpec};
use etcs_units::Tick;

use crate::chatter;

const HOSTS: [(&str, Role); 3] = [("world", Role::World), ("rbc", Role::Rbc), ("onboard", Role::Onboard)];

/// Holds its whole host up for as long as the test holds the lock.
struct Stalling(Arc<Mutex<()>>);

impl Node for Stalling {
    fn step(&mut self, now: Tick, _: &[Envelope], _: &mut Outbox) -> Tick {
        drop(self.0.lock());
        now.next()
    }
}

fn bus_with(build: impl Fn(&RunSpec, &[Role]) -> Result<Nodes, String> + Clone + Send + 'static) -> Link {
    let link = Link::private().unwrap();
    for (name, _) in HOSTS {
        let (endpoint, build) = (link.endpoint().to_owned(), build.clone());
        thread::spawn(move || serve(&Link::connect(&endpoint)?, name, build));
    }
    link
}

fn chatters(spec: &RunSpec, roles: &[Role]) -> Result<Nodes, String> {
    Ok(chatter::nodes(spec.seed, |role| roles.contains(&role)))
}

fn start(link: &Link, seed: u64, deadline: Option<Duration>) -> Result<Coordinator, BusError> {
    let placements = HOSTS.map(|(host, role)| Placement { role: role.into(), host: host.into() }).into();
    let own = chatter::nodes(seed, |role| role == Role::DriverSeat);
    let patience = Patience { deadline, check: Box::new(|| Ok(())) };
    Coordinator::start(link, RunSpec { seed, ..RunSpec::default() }, placements, own, patience)
}

#[test]
fn both_runners_agree_run_after_run() {
    let link = bus_with(chatters);
    for seed in [1, 2] {
        let local = chatter::digest_of(&mut LocalRunner::new(chatter::nodes(seed, |_| true)), 300);
        assert_eq!(chatter::digest_of(&mut start(&link, seed, None).unwrap(), 300), local);
    }
}

#[test]
fn the_clock_goes_on_without_a_silent_host_which_may_come_back() {
    let gate = Arc::new(Mutex::new(()));
    let stalling = gate.clone();
    let link = bus_with(move |spec, roles| {
        let mut nodes = chatters(spec, roles)?;
        if roles == [Role::Rbc] {
            nodes.push((Address::rbc(1), Box::new(Stalling(stalling.clone()))));
        }
        Ok(nodes)
    });
    let mut lab = start(&link, 1, Some(Duration::from_secs(1))).unwrap();
    let is_heard =
        |lab: &mut Coordinator, role| lab.step(Vec::new()).unwrap().iter().any(|mail| mail.from.role == role);

    let held = gate.lock().unwrap();
    assert!(!(0..50).any(|_| is_heard(&mut lab, Role::Rbc)));
    assert!(lab.hosts().any(|host| host == ("rbc", None)));
    assert!((0..100_000).any(|_| is_heard(&mut lab, Role::World)));

    drop(held);
    assert!((0..100_000).any(|_| is_heard(&mut lab, Role::Rbc)));
}

#[test]
fn a_host_that_cannot_be_set_up_says_why() {
    let error = start(&bus_with(|_, _| Err("no such layout".into())), 1, None).err().unwrap();
    assert!(error.to_string().ends_with("process could not be set up: no such layout"), "{error}");
}

#[test]
fn a_wrong_endpoint_is_refused_at_once() {
    for endpoint in ["", "localhost:7447", "tcp/127.0.0.1", "udp/127.0.0.1:7447"] {
        assert!(matches!(Link::connect(endpoint), Err(BusError::Endpoint(_))), "{endpoint}");
    }
}
