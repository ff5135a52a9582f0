//! The node: reads the mail, then attends to each train that it concerns or whose time has come.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::handover_message::Body;
use etcs_proto::rbc_question::Kind;
use etcs_proto::{
    CommandResult, HandoverMessage, InterlockingState, Payload, RadioFrame, RbcAnswer, RbcCommand,
    RbcQuestion, Recovery, StateRequest, TrainReports,
};
use etcs_railway::{Layout, Railway, RbcId};
use etcs_units::{Seconds, Tick};

use crate::authority::{self, Applicant, Scene};
use crate::crossings::Dialogue;
use crate::defects::Defects;
use crate::handover::{self, Link};
use crate::orders::{Orders, Stops};
use crate::path::Stretch;
use crate::questions::Questions;
use crate::register::Register;
use crate::restart::Restart;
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
    orders: Orders,
    crossings: Dialogue,
    link: Link,
    defects: Defects,
    /// The tick of its first step, which is later than zero after a restart.
    born: Option<Tick>,
    restart: Option<Restart>,
}

/// Where the messages of one step go.
struct Mail<'a> {
    outbox: &'a mut Outbox,
    link: Link,
    news: TrainReports,
}

impl Rbc {
    pub fn new(railway: Arc<Railway>, id: RbcId) -> Self {
        let signalling = Signalling::new(&railway.layout);
        let (trains, questions, orders, crossings, link, defects) = Default::default();
        Self {
            railway,
            id,
            signalling,
            trains,
            questions,
            orders,
            crossings,
            link,
            defects,
            born: None,
            restart: None,
        }
    }

    fn scene(&self, now: Tick) -> Scene<'_> {
        let Self { railway, signalling, orders, crossings, trains, .. } = self;
        let applicant = Applicant::default();
        Scene {
            now,
            rbc: self.id,
            layout: &railway.layout,
            signalling,
            orders,
            others: trains,
            applicant,
            keeps_authorities: self.defects.keeps_authorities(),
            crossings,
        }
    }

    fn hear_interlocking(&mut self, now: Tick, state: &InterlockingState, outbox: &mut Outbox) {
        let trains = &mut self.trains;
        self.signalling.update(&self.railway.layout, now, state, |section| trains.wake_near(section, now));
        if state.recovery() != Recovery::InService {
            // Its own questions may come later, and by then a held route would simply have been taken.
            for route in self.signalling.hold_all() {
                self.questions
                    .note(now, &RbcQuestion { kind: Kind::AuthorityWithdrawn.into(), route: route.0 });
            }
        }
        if !self.signalling.is_whole() {
            outbox.send(Address::INTERLOCKING, StateRequest {});
        }
    }

    fn hear_question(&mut self, now: Tick, question: &RbcQuestion, outbox: &mut Outbox) {
        if self.defects.keeps_authorities() && question.kind == i32::from(Kind::AuthorityWithdrawn) {
            outbox
                .send(Address::INTERLOCKING, RbcAnswer { question: Some(*question), ..RbcAnswer::default() });
        } else {
            self.questions.note(now, question);
        }
    }

    /// Takes a train out of the register, or makes one for an engine that is not known.
    fn take(&mut self, engine: u32) -> Box<Train> {
        self.trains.take(engine).unwrap_or_else(|| Box::new(Train { engine, ..Train::default() }))
    }

    fn hear_train(&mut self, now: Tick, frame: &RadioFrame, mail: &mut Mail<'_>) {
        if frame.rbc != self.railway.layout.rbcs[self.id].identity {
            return;
        }
        let mut train = self.take(frame.engine);
        if self.born > Some(Tick::ZERO) && train.heard == Tick::ZERO && train.inbound.is_none() {
            train.stops = Stops::forgotten();
        }
        radio::receive(self.scene(now), &mut train, frame, mail.outbox);
        handover::take_over(self.scene(now), &mut train, &mut mail.link, mail.outbox);
        mail.news.ended.extend(dispatcher::has_ended(&mut train).then_some(train.engine));
        self.trains.put(&self.railway.layout, train, now);
    }

    fn hear_neighbour(&mut self, now: Tick, from: Address, message: &HandoverMessage, mail: &mut Mail<'_>) {
        let peer = self.railway.layout.rbcs.checked(from.index);
        let Some(peer) = peer.filter(|&peer| from == Address::rbc(peer.0) && peer != self.id) else { return };
        if !mail.link.receive(peer, message) {
            return;
        }
        if let Some(Body::Order(command)) = &message.body {
            // It is refused if the dispatcher has already told this RBC too.
            self.obey(now, command, mail).ok();
            return;
        }
        let mut train = self.take(message.engine);
        handover::receive(self.scene(now), &mut train, (peer, message), &mut mail.link, mail.outbox);
        self.trains.put(&self.railway.layout, train, now);
    }

    fn hear_dispatcher(&mut self, now: Tick, command: &RbcCommand, mail: &mut Mail<'_>) {
        let engine = self.orders.engine_in(command);
        let result = self.obey(now, command, mail);
        if let (Some(engine), Ok(Some(_))) = (engine, &result) {
            for (peer, _) in self.railway.layout.rbcs.iter().filter(|&(peer, _)| peer != self.id) {
                mail.link.send(peer, engine, handover::NO_HANDOVER, Body::Order(command.clone()));
            }
        }
        let (words, refusal) = result.map_or_else(|why| (None, why), |words| (words, String::new()));
        words.into_iter().for_each(|words| mail.outbox.remark(words));
        mail.outbox.send(Address::DISPATCHER, CommandResult { id: command.id, refusal });
    }

    fn obey(
        &mut self,
        now: Tick,
        command: &RbcCommand,
        mail: &mut Mail<'_>,
    ) -> Result<Option<String>, String> {
        let words = self.orders.obey(&self.railway.layout, command)?;
        mail.news.orders = Some(Box::new(self.orders.in_force()));
        self.trains.wake_all(now);
        Ok(words)
    }

    fn attend(&mut self, now: Tick, engine: u32, mail: &mut Mail<'_>) {
        let Some(mut train) = self.trains.take(engine) else { return };
        let scene = self.scene(now);
        radio::time_out(scene, &mut train, mail.outbox);
        mail.news.ended.extend(dispatcher::has_ended(&mut train).then_some(engine));
        authority::review(scene, &mut train, mail.outbox);
        handover::attend(scene, &mut train, &mut mail.link, mail.outbox);
        if has_left(scene, &train) {
            // Its train data are kept for a train that may yet go on in its old session, or is about to call.
            if !train.has_timed_out && !train.is_referred {
                return self.trains.remove(engine);
            }
            train.location = None;
        }
        radio::send(scene, &mut train, mail.outbox);
        mail.news.trains.extend(dispatcher::report(scene, &mut train));
        if let Some(other) = taken_in(scene, &train) {
            self.trains.remove(other);
        }
        let due = next_due(&self.railway.layout, now, &train);
        self.trains.put(&self.railway.layout, train, due);
    }
}

impl Node for Rbc {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        let (layout, mut news) = (&self.railway.layout, TrainReports::default());
        if self.defects.note(inbox) {
            self.trains.wake_all(now);
        }
        if self.born.is_none() {
            self.born = Some(now);
            self.restart = (now > Tick::ZERO).then(|| Restart::new(layout, now, outbox));
        }
        if let Some(restart) = &mut self.restart {
            if let Some(wake) = restart.step(layout, now, &mut self.orders, inbox, outbox) {
                return wake;
            }
            (self.restart, news.orders) = (None, Some(Box::new(self.orders.in_force())));
        }
        let mut mail = Mail { outbox, link: std::mem::take(&mut self.link), news };
        mail.link.set_clock(now);
        for envelope in inbox {
            match (envelope.from, &envelope.payload) {
                (Address::WORLD, Payload::RadioFrame(frame)) => self.hear_train(now, frame, &mut mail),
                (Address::INTERLOCKING, Payload::InterlockingState(state)) => {
                    self.hear_interlocking(now, state, mail.outbox);
                }
                (Address::INTERLOCKING, Payload::RbcQuestion(question)) => {
                    self.hear_question(now, question, mail.outbox)
                }
                (Address::DISPATCHER, Payload::RbcCommand(command)) => {
                    self.hear_dispatcher(now, command, &mut mail)
                }
                (Address::DISPATCHER, Payload::StateRequest(_)) => {
                    mail.news.orders = Some(Box::new(self.orders.in_force()));
                    self.trains.report_all(now);
                }
                (_, Payload::CrossingReport(report)) => {
                    self.crossings.hear(&self.railway.layout, self.id, now, report, &mut self.trains)
                }
                (from, Payload::HandoverMessage(message)) => {
                    self.hear_neighbour(now, from, message, &mut mail)
                }
                _ => {}
            }
        }
        self.crossings.forget_old_reports(&self.railway.layout, now, &mut self.trains);
        // Before the trains, so that a cancelled route is asked back before it is simply taken.
        self.questions.open(&self.railway.layout, now, &mut self.trains, mail.outbox);
        while let Some((_, engine)) = self.trains.first_due().filter(|&(due, _)| due <= now) {
            self.attend(now, engine, &mut mail);
        }
        let Mail { outbox, link, news } = mail;
        self.questions.answer(&self.railway.layout, &self.signalling, now, &self.trains, outbox);
        if news != TrainReports::default() {
            outbox.send(Address::DISPATCHER, news);
        }
        self.link = link;
        let demands = self.crossings.send_demands(&self.railway.layout, self.id, now, &self.trains, outbox);
        let repetition = self.link.transmit(now, outbox);
        self.trains
            .first_due()
            .map_or(Tick::NEVER, |(due, _)| due)
            .min(self.questions.next_due())
            .min(repetition)
            .min(demands)
    }
}

fn next_due(layout: &Layout, now: Tick, train: &Train) -> Tick {
    let watching = train.held.is_some_and(|reason| reason.needs_watching());
    let watch = if watching { now + WATCH_INTERVAL } else { Tick::NEVER };
    radio::next_due(layout, train)
        .min(watch)
        .min(handover::next_due(train))
        .min(dispatcher::next_due(now, train))
        .max(now.next())
}

/// Whether a train without a session is no longer where it was left, if that was known at all, and in this area.
fn has_left(scene: Scene<'_>, train: &Train) -> bool {
    train.is_parked()
        && !train.location.as_ref().is_some_and(|location| {
            let mut pieces = location.path.within(train.body(location));
            pieces.any(|piece| {
                let section = scene.layout.tracks[piece.way.track].section;
                scene.signalling.is_occupied(section) && scene.owns(piece.way)
            })
        })
}

/// A parked vehicle whose middle lies within a train on a mission: it is part of that train, or it has gone.
fn taken_in(scene: Scene<'_>, train: &Train) -> Option<u32> {
    let location = train.location.as_ref().filter(|_| train.is_ready() && train.wants_authority())?;
    let body = train.body(location);
    scene.others.along(scene.layout, &location.path, body).find_map(|(other, there)| {
        let Stretch { from, to } = other.body(there);
        let middle = Stretch { from: (from + to) / 2.0, to: (from + to) / 2.0 };
        (other.is_parked() && location.path.overlaps(body, &there.path, middle)).then_some(other.engine)
    })
}
