use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_dispatcher::Dispatcher;
use etcs_proto::console_input::{Command, MovePoints, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_proto::*;
use etcs_railway::files::Source;
use etcs_railway::{Railway, Table, Unit, UnitType};
use etcs_units::Tick;

use crate::{STATION, load};

/// A console, with the test in the place of its seat, the interlocking and the RBCs.
struct Bench {
    railway: Arc<Railway>,
    node: Dispatcher,
    now: Tick,
    wake: Tick,
    view: ConsoleView,
    updates: usize,
    to_interlocking: Vec<Payload>,
    to_others: Vec<(Address, Payload)>,
}

impl Bench {
    fn new() -> Self {
        let kind = Source::new("sprinter", include_str!("../../../library/trains/sprinter.toml"));
        let mut units = Table::default();
        units.add(
            "4074",
            Unit { name: "4074".into(), engine: 7, kind: Arc::new(UnitType::load(&kind).unwrap()) },
        );
        let railway = Arc::new(Railway { layout: load(STATION), units, consists: Vec::new() });
        let (now, wake, view, to_others) = Default::default();
        let node = Dispatcher::new(railway.clone());
        let mut bench =
            Self { railway, node, now, wake, view, updates: 0, to_interlocking: Vec::new(), to_others };
        bench.tick(&[]);
        bench
    }

    fn tick(&mut self, inbox: &[Envelope]) {
        let mut outbox = Outbox::new(Address::DISPATCHER);
        if self.now >= self.wake || !inbox.is_empty() {
            self.wake = self.node.step(self.now, inbox, &mut outbox);
        }
        self.now = self.now.next();
        for mail in outbox.take() {
            match (mail.to, mail.payload) {
                (Address::DISPATCHER_SEAT, Payload::ConsoleView(update)) => {
                    self.view.apply(&update);
                    self.updates += 1;
                }
                (Address::INTERLOCKING, payload) => self.to_interlocking.push(payload),
                other => self.to_others.push(other),
            }
        }
    }

    fn wait(&mut self, seconds: u32) {
        (0..10 * seconds).for_each(|_| self.tick(&[]));
    }

    fn deliver(&mut self, from: Address, payload: impl Into<Payload>) {
        self.tick(&[Envelope::new(from, Address::DISPATCHER, payload)]);
    }

    fn command(&mut self, command: Command) {
        self.deliver(Address::DISPATCHER_SEAT, ConsoleInput { command: Some(command) });
    }

    fn hear(&mut self, sequence: u64, whole: bool) {
        self.deliver(Address::INTERLOCKING, InterlockingState { sequence, whole, ..Default::default() });
    }

    fn report(&mut self, rbc: u32, train: TrainReport) {
        self.deliver(
            Address::rbc(rbc),
            TrainReports { trains: vec![train], ended: Vec::new(), ..Default::default() },
        );
    }

    fn replies(&self) -> Vec<(u32, &str)> {
        self.view.replies.iter().map(|reply| (reply.number, reply.refusal.as_str())).collect()
    }
}

fn set_on_sight(route: &str) -> Command {
    Command::SetRoute(SetRoute { route: route.into(), kind: RouteKind::OnSight.into() })
}

#[test]
fn the_first_view_is_whole_and_shows_the_worst() {
    let Bench { view, railway, .. } = Bench::new();
    assert!(view.whole && view.sections.iter().all(|section| section.occupied));
    let layout = &railway.layout;
    assert_eq!(
        [view.sections.len(), view.points.len(), view.routes.len()],
        [layout.sections.len(), layout.points.len(), layout.routes.len()]
    );
}

#[test]
fn commands_go_by_number_and_their_results_come_back_in_any_order() {
    let mut bench = Bench::new();
    bench.command(set_on_sight("A-1E"));
    bench.command(Command::MovePoints(MovePoints { points: "P2".into(), lie: Lie::Reverse.into() }));
    let route = bench.railway.layout.routes.find("A-1E").unwrap().0;
    let set = interlocking_command::SetRoute { route, kind: RouteKind::OnSight.into() };
    let points = field_state::Points { points: 1, lie: Lie::Reverse.into() };
    let expected = [
        InterlockingCommand { id: 1, command: Some(interlocking_command::Command::SetRoute(set)) },
        InterlockingCommand { id: 2, command: Some(interlocking_command::Command::MovePoints(points)) },
    ];
    assert_eq!(bench.to_interlocking, expected.map(Payload::from));

    bench.deliver(Address::INTERLOCKING, CommandResult { id: 2, refusal: String::new() });
    bench.deliver(Address::INTERLOCKING, CommandResult { id: 1, refusal: "4074 is moving".into() });
    bench.wait(60);
    assert_eq!(bench.replies(), [(1, ""), (2, "4074 is moving")]);
    assert_eq!(bench.view.replies[1].command, Some(ConsoleInput { command: Some(set_on_sight("A-1E")) }));
}

#[test]
fn an_unknown_name_is_refused() {
    let mut bench = Bench::new();
    bench.command(set_on_sight("A-9"));
    bench.command(Command::CancelRoute("Z".into()));
    bench.command(Command::MovePoints(MovePoints { points: "P9".into(), lie: 1 }));
    let refusals = [(1, "there is no route A-9"), (2, "there is no route Z"), (3, "there are no points P9")];
    assert_eq!((bench.replies(), bench.to_interlocking.len()), (refusals.to_vec(), 0));
}

#[test]
fn no_answer_is_a_refusal_and_the_only_reply() {
    let mut bench = Bench::new();
    bench.command(set_on_sight("A-1E"));
    bench.wait(20);
    assert_eq!(bench.replies(), []);
    bench.wait(10);
    bench.deliver(Address::INTERLOCKING, CommandResult { id: 1, refusal: String::new() });
    assert_eq!(bench.replies(), [(1, "the interlocking did not answer")]);
}

#[test]
fn the_interlockings_state_is_shown_by_name() {
    let mut bench = Bench::new();
    let layout = &bench.railway.layout;
    let (route, section) = (layout.routes.find("A-2E").unwrap().0, layout.sections.find("2").unwrap().0);
    let held = |section| interlocking_state::Section {
        section,
        occupied: false,
        route: Some(route),
        ..Default::default()
    };
    let state = InterlockingState {
        recovery: etcs_proto::Recovery::InService.into(),
        sequence: 1,
        whole: true,
        sections: vec![held(section), held(999)],
        points: vec![interlocking_state::Points {
            points: 0,
            lie: Lie::Reverse.into(),
            locked: true,
            ..Default::default()
        }],
        routes: vec![RouteState {
            route,
            kind: RouteKind::OnSight.into(),
            phase: Phase::Locked.into(),
            ..Default::default()
        }],
    };
    bench.deliver(Address::INTERLOCKING, state);
    let ConsoleView { sections, points, routes, .. } = &bench.view;
    let clear: Vec<_> =
        sections.iter().filter(|row| !row.occupied).map(|row| (&*row.name, &*row.route)).collect();
    assert_eq!(clear, [("2", "A-2E")]);
    assert_eq!((&*points[0].name, points[0].lie(), points[0].locked), ("P1", Lie::Reverse, true));
    let set: Vec<_> = routes
        .iter()
        .filter(|row| row.phase() == Phase::Locked)
        .map(|row| (&*row.name, row.kind()))
        .collect();
    assert_eq!(set, [("A-2E", RouteKind::OnSight)]);
}

#[test]
fn signs_of_life_change_nothing_and_silence_is_shown_until_the_state_is_whole_again() {
    let mut bench = Bench::new();
    for sequence in 1..9 {
        bench.hear(sequence, sequence == 1);
        bench.wait(1);
    }
    assert_eq!((bench.updates, bench.to_interlocking.len()), (1, 0));
    bench.wait(2);
    assert!(bench.view.interlocking_silent());
    bench.hear(12, false);
    assert_eq!(
        (bench.view.interlocking_silent(), &bench.to_interlocking),
        (true, &vec![StateRequest {}.into()])
    );
    bench.hear(13, true);
    assert!(!bench.view.interlocking_silent());
}

#[test]
fn a_train_is_shown_by_its_units_name_until_the_rbc_that_has_it_ends_its_session() {
    let mut bench = Bench::new();
    let front = Some(TrackPosition { track: 2, at_m: 50.0, down: false });
    let train = TrainReport { engine: 7, mode: Mode::Os.into(), front, ..Default::default() };
    bench.report(0, train.clone());
    bench.report(1, train);
    let ended = TrainReports { trains: Vec::new(), ended: vec![7], ..Default::default() };
    bench.deliver(Address::rbc(0), ended.clone());
    let row = &bench.view.trains[0];
    assert_eq!((&*row.name, &*row.track, row.mode(), row.front), ("4074", "W1", Mode::Os, front));
    bench.deliver(Address::rbc(1), ended);
    assert_eq!(bench.view.trains, []);
}

#[test]
fn a_strange_engine_off_the_layout_is_listed_without_a_place() {
    let mut bench = Bench::new();
    let front = Some(TrackPosition { track: 999, at_m: 0.0, down: false });
    bench.report(0, TrainReport { engine: 8, front, authority_tracks: vec![999], ..Default::default() });
    assert_eq!(bench.view.trains, [console_view::Train { name: "engine 8".into(), ..Default::default() }]);
}

#[test]
fn an_order_that_two_rbcs_hold_is_shown_once_and_lifted_with_one_reply() {
    let mut bench = Bench::new();
    let restrictions = vec![Restriction { name: "works".into(), ..Default::default() }];
    let orders = Some(Box::new(OrdersInForce { restrictions, ..Default::default() }));
    (0..2).for_each(|rbc| {
        bench.deliver(Address::rbc(rbc), TrainReports { orders: orders.clone(), ..Default::default() })
    });
    assert_eq!(bench.view.orders.as_ref(), orders.as_deref());
    bench.command(Command::LiftRestriction("works".into()));
    assert_eq!(bench.to_others.iter().map(|(to, _)| *to).collect::<Vec<_>>(), [0, 1].map(Address::rbc));
    bench.deliver(Address::rbc(1), CommandResult { id: 1, refusal: "not now".into() });
    assert_eq!(bench.replies(), []);
    bench.deliver(Address::rbc(0), CommandResult { id: 1, refusal: String::new() });
    assert_eq!(bench.replies(), [(1, "not now")]);
}

#[test]
fn an_instruction_is_in_force_from_the_confirmation_of_a_right_read_back_until_it_is_revoked() {
    use console_view::issued::State;
    let mut bench = Bench::new();
    let call = |content| Call { unit_name: "4074".into(), content: Some(content), ..Default::default() };
    let words = |kind: instruction::Kind, number, speed_kmh, revokes| {
        call(call::Content::Instruction(Instruction {
            kind: kind.into(),
            number,
            speed_kmh,
            revokes,
            ..Default::default()
        }))
    };
    let slow = |number, speed| words(instruction::Kind::RunUnderRestrictions, number, speed, 0);
    let confirm = |number| Command::Call(call(call::Content::Confirmed(number)));
    let states =
        |bench: &Bench| bench.view.instructions.iter().map(|issued| issued.state()).collect::<Vec<_>>();

    bench.command(Command::Call(slow(0, None)));
    bench.command(Command::Call(slow(0, Some(40))));
    bench.deliver(Address::WORLD, slow(1, Some(60)));
    bench.command(confirm(1));
    assert_eq!(states(&bench), [State::ReadBackWrong]);
    let refusals = [
        (1, "the instruction needs a speed"),
        (2, ""),
        (3, "instruction number 1 has no right read-back to confirm"),
    ];
    assert_eq!(bench.replies(), refusals);

    bench.deliver(Address::WORLD, slow(1, Some(40)));
    bench.command(confirm(1));
    bench.command(Command::Call(words(instruction::Kind::Revocation, 0, None, 1)));
    bench.deliver(Address::WORLD, words(instruction::Kind::Revocation, 2, None, 1));
    assert_eq!(states(&bench), [State::InForce, State::ReadBackRight]);
    bench.command(confirm(2));
    assert_eq!(states(&bench), [State::Revoked, State::CarriedOut]);
}

#[test]
fn an_occupation_is_an_alarm_once_it_has_lasted_and_until_a_train_explains_it() {
    let mut bench = Bench::new();
    let section = bench.railway.layout.sections.find("W1").unwrap().0;
    let sections = vec![interlocking_state::Section { section, occupied: true, ..Default::default() }];
    let watch = |bench: &mut Bench, seconds| {
        for _ in 0..seconds {
            let state = InterlockingState { whole: true, sections: sections.clone(), ..Default::default() };
            bench.deliver(Address::INTERLOCKING, state);
            bench.wait(1);
        }
        bench.view.alarms.iter().map(|alarm| (alarm.kind(), alarm.subject.clone())).collect::<Vec<_>>()
    };
    assert_eq!(watch(&mut bench, 10), []);
    assert_eq!(watch(&mut bench, 15), [(alarm::Kind::UnexplainedOccupation, "W1".into())]);
    let front = Some(TrackPosition { track: 2, at_m: 500.0, down: false });
    bench.report(0, TrainReport { engine: 7, front, connected: true, ..Default::default() });
    assert_eq!(watch(&mut bench, 3), []);
}
