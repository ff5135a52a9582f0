//! Each host is a thread with a Zenoh session of its own.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use etcs_bus::remote::{Coordinator, Link, Patience, Wiring, serve};
use etcs_bus::{Address, BusError, Envelope, LocalRunner, Node, Nodes, Outbox, Runner};
use etcs_proto::{Payload, Placement, Role, RunSpec};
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

fn bus_with(build: impl Fn(&RunSpec, Wanted<'_>) -> Result<Nodes, String> + Clone + Send + 'static) -> Link {
    let link = Link::private().unwrap();
    for (name, _) in HOSTS {
        let (endpoint, build) = (link.endpoint().to_owned(), build.clone());
        thread::spawn(move || serve(&join(&endpoint)?, name, build));
    }
    link
}

type Wanted<'a> = &'a dyn Fn(Address) -> bool;

fn join(endpoint: &str) -> Result<Link, BusError> {
    let mut wiring = Wiring::default();
    (wiring.connect, wiring.patient) = (vec![endpoint.into()], true);
    Link::open(&wiring)
}

fn chatters(spec: &RunSpec, wanted: Wanted<'_>) -> Result<Nodes, String> {
    Ok(chatter::nodes(spec.seed, wanted))
}

fn start(link: &Link, seed: u64, deadline: Option<Duration>) -> Result<Coordinator, BusError> {
    let mut placements =
        HOSTS.map(|(host, role)| Placement { role: role.into(), host: host.into(), index: None }).to_vec();
    placements.push(Placement { role: Role::Onboard.into(), host: "world".into(), index: Some(1) });
    let own = chatter::nodes(seed, |node| node.role == Role::DriverSeat);
    let patience = Patience { deadline, at_start: None, check: Box::new(|_| Ok(())) };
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
    let link = bus_with(move |spec, wanted| {
        let mut nodes = chatters(spec, wanted)?;
        if wanted(Address::rbc(1)) {
            nodes.push((Address::rbc(1), Box::new(Stalling(stalling.clone()))));
        }
        Ok(nodes)
    });
    let mut lab = start(&link, 1, Some(Duration::from_secs(1))).unwrap();
    let is_heard =
        |lab: &mut Coordinator, role| lab.step(Vec::new()).unwrap().iter().any(|mail| mail.from.role == role);

    let held = gate.lock().unwrap();
    assert!(!(0..50).any(|_| is_heard(&mut lab, Role::Rbc)));
    assert!(lab.hosts().any(|host| (host.name, host.pid) == ("rbc", None)));
    assert!((0..100_000).any(|_| is_heard(&mut lab, Role::World)));

    drop(held);
    assert!((0..100_000).any(|_| is_heard(&mut lab, Role::Rbc)));
}

/// Tells the lab how many ticks it has lived.
struct Ageing(u32);

impl Node for Ageing {
    fn step(&mut self, now: Tick, _: &[Envelope], outbox: &mut Outbox) -> Tick {
        self.0 += 1;
        outbox.remark(self.0.to_string());
        now.next()
    }
}

#[test]
fn after_an_outage_an_on_board_starts_anew_and_an_rbc_remembers() {
    let gate = Arc::new(Mutex::new(()));
    let stalling = gate.clone();
    let link = bus_with(move |_, wanted| {
        let mut nodes = Nodes::new();
        for at in [Address::rbc, Address::onboard] {
            nodes.push((at(0), Box::new(Ageing(0))));
            nodes.push((at(2), Box::new(Stalling(stalling.clone()))));
        }
        nodes.retain(|(address, _)| wanted(*address));
        Ok(nodes)
    });
    let mut lab = start(&link, 1, Some(Duration::from_secs(2))).unwrap();
    let mut ages = BTreeMap::new();
    let mut step = |ages: &mut BTreeMap<Role, u32>| {
        for mail in lab.step(Vec::new()).unwrap() {
            if let Payload::Remark(age) = &mail.payload {
                ages.entry(mail.from.role).or_insert(age.text.parse().unwrap());
            }
        }
    };
    (0..20).for_each(|_| step(&mut ages));
    let held = gate.lock().unwrap();
    (0..5).for_each(|_| step(&mut ages));
    drop(held);
    ages.clear();
    while ages.len() < 2 {
        step(&mut ages);
    }
    assert_eq!((ages[&Role::Onboard], ages[&Role::Rbc]), (1, 22));
}

#[test]
fn a_host_that_cannot_be_set_up_says_why() {
    let error = start(&bus_with(|_, _| Err("no such layout".into())), 1, None).err().unwrap();
    assert!(error.to_string().ends_with("process could not be set up: no such layout"), "{error}");
}

#[test]
fn a_later_run_starts_without_a_host_that_cannot_be_set_up_but_waits_for_the_world() {
    let link =
        bus_with(|_, wanted| if wanted(Address::rbc(0)) { Err("no".into()) } else { Ok(Nodes::new()) });
    let placements =
        HOSTS.map(|(host, role)| Placement { role: role.into(), host: host.into(), index: None }).into();
    let patience = Patience { deadline: None, at_start: Some(Duration::ZERO), check: Box::new(|_| Ok(())) };
    let mut lab = Coordinator::start(&link, RunSpec::default(), placements, Nodes::new(), patience).unwrap();
    let changes = lab.take_changes();
    assert!(changes.contains(&("rbc".into(), false)) && changes.iter().all(|(host, _)| host != "world"));
    lab.step(Vec::new()).unwrap();
}

#[test]
fn a_wrong_endpoint_is_refused_at_once() {
    for endpoint in ["", "localhost:7447", "tcp/127.0.0.1", "udp/127.0.0.1:7447"] {
        assert!(matches!(join(endpoint), Err(BusError::Endpoint(_))), "{endpoint}");
    }
}
