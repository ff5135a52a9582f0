//! A process that hosts nodes for a lab.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use etcs_proto::bus_message::Body;
use etcs_proto::{Advance, Batch, Done, Hello, Placement, Role, RunSpec, Setup};
use etcs_units::Tick;

use super::link::{Key, Link, unique_number};
use super::post;
use crate::host::Host;
use crate::{Address, BusError, Nodes, Outbox};

/// A host that has not been advanced for this long reminds the lab that it is there. Its peers' mail does not count:
/// they write to a host that is down too.
const REMINDER: Duration = Duration::from_millis(250);

/// Hosts nodes under this name for one run after another. `build` makes a run's nodes of the given roles.
pub fn serve(
    link: &Link,
    name: &str,
    build: impl Fn(&RunSpec, &[Role]) -> Result<Nodes, String>,
) -> Result<Infallible, BusError> {
    let inlet = link.subscribe([Key::Control(name), Key::Mail(name)])?;
    let instance = unique_number();
    let hello = |run: u64, failure: String| {
        link.publish(
            Key::Report,
            run,
            Body::Hello(Hello { host: name.into(), instance, pid: std::process::id(), failure }),
        )
    };
    let mut current: Option<HostedRun> = None;
    hello(0, String::new())?;
    let mut in_touch = Instant::now();
    loop {
        let current_run = current.as_ref().map_or(0, |hosted| hosted.run);
        if in_touch.elapsed() >= REMINDER {
            hello(current_run, String::new())?;
            in_touch = Instant::now();
        }
        match (inlet.next(REMINDER.saturating_sub(in_touch.elapsed())), &mut current) {
            (Some((run, Body::Setup(setup))), _) if setup.instance == instance && run != current_run => {
                match HostedRun::new(run, setup, name, &build) {
                    Ok(hosted) => {
                        current = Some(hosted);
                        hello(run, String::new())?;
                    }
                    Err(failure) => hello(run, failure)?,
                }
            }
            (Some((run, body)), Some(hosted)) if run == hosted.run => {
                match body {
                    Body::Advance(advance) if advance.instance == instance => {
                        (hosted.due, in_touch) = (Some(advance), Instant::now());
                    }
                    Body::Batch(batch) => hosted.batches.push(batch),
                    _ => continue,
                }
                hosted.step_if_whole(link, name)?;
            }
            _ => {}
        }
    }
}

struct HostedRun {
    run: u64,
    placements: Vec<Placement>,
    host: Host,
    batches: Vec<Batch>,
    /// The tick to run once its batches are here. A later one replaces it.
    due: Option<Advance>,
}

impl HostedRun {
    fn new(
        run: u64,
        Setup { placements, spec, .. }: Setup,
        name: &str,
        build: impl Fn(&RunSpec, &[Role]) -> Result<Nodes, String>,
    ) -> Result<Self, String> {
        let roles: Vec<Role> =
            placements.iter().filter(|place| place.host == name).map(Placement::role).collect();
        let host = Host::new(build(&spec.unwrap_or_default(), &roles)?);
        Ok(Self { run, placements, host, batches: Vec::new(), due: None })
    }

    fn step_if_whole(&mut self, link: &Link, name: &str) -> Result<(), BusError> {
        let is_for = |batch: &Batch, advance: &Advance| batch.tick.checked_add(1) == Some(advance.tick);
        let is_whole = |advance: &mut Advance| {
            let has_come = |sender: &String| {
                self.batches.iter().any(|batch| is_for(batch, advance) && batch.sender == *sender)
            };
            advance.senders.iter().all(has_come)
        };
        let Some(advance) = self.due.take_if(is_whole) else { return Ok(()) };

        // A batch that the lab did not list is from a host that it gave up on.
        let earlier = self.batches.extract_if(.., |batch| batch.tick < advance.tick);
        let listed =
            earlier.filter(|batch| is_for(batch, &advance) && advance.senders.contains(&batch.sender));
        for envelope in post::unpack(listed) {
            self.host.deliver(envelope);
        }
        let mut outbox = Outbox::new(Address::LAB);
        let wake = self.host.step(Tick(advance.tick), &mut outbox);

        let mut done = Done { tick: advance.tick, host: name.into(), sent: Vec::new(), wake: wake.0 };
        for batch in post::pack(outbox.take(), Tick(advance.tick), name, &self.placements) {
            if batch.receiver == name {
                self.batches.push(batch.clone());
            }
            done.sent.push(post::send(link, self.run, batch)?);
        }
        link.publish(Key::Report, self.run, Body::Done(done))
    }
}
