//! `combining/UCA-4`.

use etcs_bus::{Address, Envelope};
use etcs_proto::console_input::{Command, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_proto::{ConsoleInput, InterlockingState, RouteKind, RouteState};
use etcs_railway::UnitId;
use etcs_units::Tick;

use crate::rig::Rig;

/// Into track 1 from the east.
const ROUTE: &str = "B-1W";

fn run(rig: &mut Rig, track: &str, speed_mps: f64) {
    rig.truth(&[rig.unit(0, (track, 100.0), (track, 170.0), speed_mps)], &[]);
}

fn ask(rig: &mut Rig, kind: RouteKind) {
    let command = Some(Command::SetRoute(SetRoute { route: ROUTE.into(), kind: kind.into() }));
    rig.tick(&[Envelope::new(Address::DISPATCHER_SEAT, Address::DISPATCHER, ConsoleInput { command })]);
}

fn report(rig: &mut Rig, phase: Phase) {
    let route = rig.railway.layout.routes.find(ROUTE).unwrap().0;
    let routes = vec![RouteState {
        route,
        kind: RouteKind::OnSight.into(),
        phase: phase.into(),
        ..Default::default()
    }];
    let state = InterlockingState { routes, whole: true, ..InterlockingState::default() };
    rig.tick(
        &[Address::rbc(0), Address::DISPATCHER]
            .map(|to| Envelope::new(Address::INTERLOCKING, to, state.clone())),
    );
}

#[test]
fn asking_while_the_train_moves_is_one_finding_however_often() {
    let mut rig = Rig::new();
    run(&mut rig, "1", -2.0);
    ask(&mut rig, RouteKind::OnSight);
    ask(&mut rig, RouteKind::OnSight);
    report(&mut rig, Phase::Locked);
    let [finding] = rig.monitor.findings() else { panic!("{:?}", rig.monitor.findings()) };
    assert_eq!((finding.id, finding.tick, finding.unit), ("combining/UCA-4", Tick(1), UnitId(0)));
    assert_eq!(
        finding.sentence,
        "the dispatcher asked for on-sight route B-1W while 4074 was moving at 7.2 km/h in section 1"
    );
}

#[test]
fn locking_after_the_train_has_moved_off_again_is_a_finding() {
    let mut rig = Rig::new();
    run(&mut rig, "1", 0.0);
    ask(&mut rig, RouteKind::OnSight);
    run(&mut rig, "1", 0.5);
    report(&mut rig, Phase::Setting);
    assert_eq!(rig.monitor.findings(), []);
    report(&mut rig, Phase::Locked);
    assert_eq!(rig.monitor.findings().len(), 1);
    assert!(rig.monitor.findings()[0].sentence.starts_with("the interlocking locked"));
}

#[test]
fn creeping_up_under_a_route_that_is_locked_already_is_none() {
    let mut rig = Rig::new();
    run(&mut rig, "1", 0.0);
    report(&mut rig, Phase::Locked);
    run(&mut rig, "1", 0.5);
    report(&mut rig, Phase::Locked);
    assert_eq!(rig.monitor.findings(), []);
}

#[test]
fn a_normal_route_or_a_train_elsewhere_is_none() {
    for (track, kind) in [("1", RouteKind::Normal), ("2", RouteKind::OnSight)] {
        let mut rig = Rig::new();
        run(&mut rig, track, 5.0);
        ask(&mut rig, kind);
        assert_eq!(rig.monitor.findings(), []);
    }
}
