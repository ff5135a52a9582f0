//! A process that hosts nodes for a lab.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::time::{Duration, Instant};

use etcs_proto::bus_message::Body;
use etcs_proto::done::Sent;
use etcs_proto::{Advance, Batch, Done, Hello, Role, RunSpec, Setup};
use etcs_units::Tick;

use super::link::{Key, Link, unique_number};
use super::{Directory, post};
use crate::host::Host;
use crate::{Address, BusError, Nodes, Outbox};

/// A host that has not been advanced for this long reminds the lab that it is there.
const REMINDER: Duration = Duration::from_millis(250);
/// These cope with a link that was down. Any other node that has missed mail cannot trust its memory, and starts anew.
const OUTLAST_AN_OUTAGE: [Role; 2] = [Role::Rbc, Role::Dispatcher];

type Build<'a> = &'a dyn Fn(&RunSpec, &dyn Fn(Address) -> bool) -> Result<Nodes, String>;

/// Hosts nodes under this name for one run after another. `build` makes those nodes of a run that are wanted.
pub fn serve(
    link: &Link,
    name: &str,
    build: impl Fn(&RunSpec, &dyn Fn(Address) -> bool) -> Result<Nodes, String>,
) -> Result<Infallible, BusError> {
    let inlet = link.subscribe([Key::Control(name), Key::Mail(name)])?;
    let instance = unique_number();
    let hello = |run: u64, failure: String| {
        let hello =
            Hello { host: name.into(), instance, pid: std::process::id(), failure, dropped: link.dropped() };
        link.publish(Key::Report, run, Body::Hello(hello))
    };
    let mut current: Option<HostedRun> = None;
    hello(0, String::new())?;
    let mut in_touch = Instant::now();
    loop {
        link.beat();
        let current_run = current.as_ref().map_or(0, |hosted| hosted.run);
        if in_touch.elapsed() >= REMINDER {
            hello(current_run, String::new())?;
            in_touch = Instant::now();
        }
        match (inlet.next(REMINDER.saturating_sub(in_touch.elapsed())), &mut current) {
            (Some((run, Body::Setup(setup))), _) if setup.instance == instance && run != current_run => {
                match HostedRun::new(run, setup, name, &build) {
                    Ok(hosted) => {
                        tracing::info!(scenario = hosted.spec.scenario, "set up");
                        current = Some(hosted);
                        hello(run, String::new())?;
                    }
                    Err(failure) => hello(run, failure)?,
                }
            }
            (Some((run, body)), Some(hosted)) if run == hosted.run => {
                match body {
                    Body::Advance(advance) if advance.instance == instance => {
                        if advance.after_outage {
                            hosted.start_anew(name, &build)?;
                        }
                        (hosted.due, in_touch) = (Some(advance), Instant::now());
                    }
                    Body::Batch(batch) => hosted.keep(batch),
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
    spec: RunSpec,
    directory: Directory,
    host: Host,
    /// By sender, and by whether the tick is odd: a sender is at most one tick ahead.
    batches: BTreeMap<(String, bool), Batch>,
    /// The tick to run once its batches are here. A later one replaces it.
    due: Option<Advance>,
}

fn slot(sender: &str, tick: u64) -> (String, bool) {
    (sender.into(), tick % 2 == 1)
}

impl HostedRun {
    fn new(
        run: u64,
        Setup { placements, spec, .. }: Setup,
        name: &str,
        build: Build<'_>,
    ) -> Result<Self, String> {
        let (spec, directory) = (spec.unwrap_or_default(), Directory::new(&placements));
        let host = Host::new(build(&spec, &|node| directory.host_of(node) == name)?);
        Ok(Self { run, spec, directory, host, batches: BTreeMap::new(), due: None })
    }

    fn start_anew(&mut self, name: &str, build: Build<'_>) -> Result<(), BusError> {
        let wanted =
            |node: Address| self.directory.host_of(node) == name && !OUTLAST_AN_OUTAGE.contains(&node.role);
        let nodes =
            build(&self.spec, &wanted).map_err(|problem| BusError::Host { host: name.into(), problem })?;
        self.host.replace(nodes);
        Ok(())
    }

    fn keep(&mut self, batch: Batch) {
        if self.directory.hosts().contains(&batch.sender) {
            self.batches.insert(slot(&batch.sender, batch.tick), batch);
        }
    }

    fn step_if_whole(&mut self, link: &Link, name: &str) -> Result<(), BusError> {
        let is_whole = |advance: &mut Advance| {
            let before = advance.tick.wrapping_sub(1);
            let has_come =
                |sender: &String| self.batches.get(&slot(sender, before)).is_some_and(|it| it.tick == before);
            advance.senders.iter().all(has_come)
        };
        let Some(Advance { tick, senders, absent, .. }) = self.due.take_if(is_whole) else { return Ok(()) };

        // A batch that the lab did not list is from a host that it gave up on.
        let listed =
            senders.iter().filter_map(|sender| self.batches.remove(&slot(sender, tick.wrapping_sub(1))));
        self.host.deliver_all(&mut post::unpack(listed.collect()).collect());
        let mut outbox = Outbox::new(Address::LAB);
        let wake = self.host.step(Tick(tick), &mut outbox);

        let mut done =
            Done { tick, host: name.into(), sent: Vec::new(), wake: wake.0, dropped: link.dropped() };
        for mut batch in post::pack(outbox.take(), Tick(tick), name, &self.directory) {
            post::send(link, self.run, &mut batch, &absent)?;
            done.sent.push(Sent { receiver: batch.receiver.clone(), messages: batch.mail.len() as u32 });
            if batch.receiver == name {
                self.keep(batch);
            }
        }
        link.publish(Key::Report, self.run, Body::Done(done))
    }
}
