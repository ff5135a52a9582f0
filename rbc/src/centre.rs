//! The node: reads the mail, then attends to each train that it concerns or whose time has come.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::{InterlockingState, Payload, RadioFrame, StateRequest, TrainReports};
use etcs_railway::{Layout, Railway, RbcId};
use etcs_units::{Seconds, Tick};

use crate::authority::{self, Scene};
use crate::path::Stretch;
use crate::questions::Questions;
use crate::register::Register;
use crate::signalling::Signalling;
use crate::train::Train;
use crate::{dispatcher, radio};

/// How often an authority that waits on another train is considered again.
const WATCH_INTERVAL: Seconds = Seconds::from_secs(0.5);

/// A radio block centre. Of the railway it reads only the layout: it learns of trains by radio.
pub struct Rbc {
    railway: Arc<Railway>,
    id: RbcId,
    signalling: Signalling,
    trains: Register,
    questions: Questions,
}

impl Rbc {
    pub fn new(railway: Arc<Railway>, id: RbcId) -> Self {
        let signalling = Signalling::new(&railway.layout);
        Self { railway, id, signalling, trains: Register::default(), questions: Questions::default() }
    }

    fn scene(&self, now: Tick) -> Scene<'_> {
        let layout = &self.railway.layout;
        Scene { now, rbc: self.id, layout, signalling: &self.signalling, others: &self.trains }
    }

    fn hear_interlocking(&mut self, now: Tick, state: &InterlockingState, outbox: &mut Outbox) {
        let trains = &mut self.trains;
        self.signalling.update(&self.railway.layout, now, state, |section| trains.wake_near(section, now));
        if !self.signalling.is_whole() {
            outbox.send(Address::INTERLOCKING, StateRequest {});
        }
    }

    fn hear_train(&mut self, now: Tick, frame: &RadioFrame, news: &mut TrainReports, outbox: &mut Outbox) {
        if frame.rbc != self.railway.layout.rbcs[self.id].identity {
            return;
        }
        let stranger = || Box::new(Train { engine: frame.engine, ..Train::default() });
        let mut train = self.trains.take(frame.engine).unwrap_or_else(stranger);
        let had_session = train.session.is_some();
        radio::receive(self.scene(now), &mut train, frame, outbox);
        news.ended.extend((had_session && train.session.is_none()).then_some(train.engine));
        self.trains.put(&self.railway.layout, train, now);
    }

    fn attend(&mut self, now: Tick, engine: u32, news: &mut TrainReports, outbox: &mut Outbox) {
        let Some(mut train) = self.trains.take(engine) else { return };
        let scene = self.scene(now);
        news.ended.extend(radio::time_out(scene, &mut train, outbox).then_some(engine));
        if has_left(scene, &train) {
            return self.trains.remove(engine);
        }
        authority::review(scene, &mut train, outbox);
        radio::send(scene, &mut train, outbox);
        news.trains.extend(dispatcher::report(scene.layout, now, &mut train));
        if let Some(other) = taken_in(scene, &train) {
            self.trains.remove(other);
        }
        let due = next_due(&self.railway.layout, now, &train);
        self.trains.put(&self.railway.layout, train, due);
    }
}

impl Node for Rbc {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        let mut news = TrainReports::default();
        for envelope in inbox {
            match (envelope.from, &envelope.payload) {
                (Address::WORLD, Payload::RadioFrame(frame)) => {
                    self.hear_train(now, frame, &mut news, outbox)
                }
                (Address::INTERLOCKING, Payload::InterlockingState(state)) => {
                    self.hear_interlocking(now, state, outbox);
                }
                (Address::INTERLOCKING, Payload::RbcQuestion(question)) => self.questions.note(now, question),
                _ => {}
            }
        }
        // Before the trains, so that a cancelled route is asked back before it is simply taken.
        self.questions.open(&self.railway.layout, now, &mut self.trains, outbox);
        while let Some((_, engine)) = self.trains.first_due().filter(|&(due, _)| due <= now) {
            self.attend(now, engine, &mut news, outbox);
        }
        self.questions.answer(&self.railway.layout, &self.signalling, now, &self.trains, outbox);
        if news != TrainReports::default() {
            outbox.send(Address::DISPATCHER, news);
        }
        self.trains.first_due().map_or(Tick::NEVER, |(due, _)| due).min(self.questions.next_due())
    }
}

fn next_due(layout: &Layout, now: Tick, train: &Train) -> Tick {
    let watching = train.withheld.is_some_and(|reason| reason.needs_watching());
    let watch = if watching { now + WATCH_INTERVAL } else { Tick::NEVER };
    radio::next_due(layout, train).min(watch).min(dispatcher::next_due(now, train)).max(now.next())
}

/// Whether a train without a session is no longer where it was left, if that was known at all.
fn has_left(scene: Scene<'_>, train: &Train) -> bool {
    train.is_parked()
        && !train.location.as_ref().is_some_and(|location| {
            let mut sections = location.sections(scene.layout, train.body(location));
            sections.any(|section| scene.signalling.is_occupied(section))
        })
}

/// A parked vehicle whose middle lies within a train on a mission: it is part of that train, or it has gone.
fn taken_in(scene: Scene<'_>, train: &Train) -> Option<u32> {
    let location = train.location.as_ref().filter(|_| train.wants_authority())?;
    let body = train.body(location);
    scene.others.along(scene.layout, &location.path, body).find_map(|(other, there)| {
        let Stretch { from, to } = other.body(there);
        let middle = Stretch { from: (from + to) / 2.0, to: (from + to) / 2.0 };
        (other.is_parked() && location.path.overlaps(body, &there.path, middle)).then_some(other.engine)
    })
}
