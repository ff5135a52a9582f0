use etcs_bus::Address;
use etcs_proto::interlocking_command::{Command, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_proto::*;

use crate::bench::{Bench, JUNCTION, STATION};

fn reports(bench: &Bench, to: Address) -> Vec<&InterlockingState> {
    let mail = bench.sent.iter().filter(|mail| mail.to == to);
    mail.filter_map(
        |mail| if let Payload::InterlockingState(state) = &mail.payload { Some(state) } else { None },
    )
    .collect()
}

#[test]
fn until_the_field_has_reported_it_assumes_the_worst_and_keeps_asking() {
    let mut bench = Bench::cold(STATION);
    assert!(bench.sections.values().all(|section| section.occupied));
    assert!(bench.points.values().all(|points| points.lie() == Lie::Unknown));
    let command = bench.set_on_sight("103-A");
    assert_eq!(bench.result(command), Some("train detection has not reported yet"));
    bench.wait(2.0);
    assert_eq!(bench.sent.iter().filter(|mail| mail.to == Address::WORLD).count(), 3);
}

#[test]
fn all_hear_a_numbered_sign_of_life_each_second_and_the_whole_on_request() {
    let mut bench = Bench::new(JUNCTION, &[]);
    bench.wait(3.0);
    bench.deliver(Address::rbc(1), StateRequest {});
    for to in [Address::rbc(0), Address::rbc(1), Address::DISPATCHER] {
        let heard: Vec<_> = reports(&bench, to)
            .iter()
            .map(|state| (state.sequence, state.whole, state.sections.len()))
            .collect();
        assert_eq!(
            heard,
            [(1, true, 8), (2, false, 8), (3, false, 0), (4, false, 0), (5, false, 0), (6, true, 8)]
        );
    }
}

#[test]
fn a_route_that_is_set_again_in_the_tick_of_its_release_is_seen_free_in_between() {
    let mut bench = Bench::new(STATION, &[]);
    bench.set("A-1E");
    bench.post_command(Command::CancelRoute(bench.route("A-1E")));
    bench.sent.clear();
    bench.set("A-1E");
    let phases: Vec<_> =
        reports(&bench, Address::rbc(0)).iter().map(|state| state.routes[0].phase()).collect();
    assert_eq!(phases, [Phase::Free, Phase::Locked]);
}

#[test]
fn senseless_commands_are_refused_and_senseless_reports_dropped() {
    let mut bench = Bench::new(STATION, &[]);
    let points = field_state::Points { points: 99, lie: 1 };
    let sections = vec![field_state::Section { section: 99, occupied: true }];
    bench.deliver(Address::WORLD, FieldState { sections, points: vec![points] });
    bench.deliver(Address::rbc(0), bench.field("+1"));
    bench.deliver(Address::rbc(7), RbcAnswer::default());
    assert!(bench.sections.values().all(|section| !section.occupied));
    for (command, refusal) in [
        (Command::CancelRoute(999), "there is no route 999"),
        (Command::CancelRoute(bench.route("A-1E")), "route A-1E is not set"),
        (Command::SetRoute(SetRoute { route: 0, kind: 9 }), "there is no such kind of route"),
        (Command::ClearRoute(999), "there is no route 999"),
        (Command::ResetSection(99), "there is no section 99"),
        (Command::MovePoints(points), "there are no points 99"),
        (
            Command::MovePoints(bench.lying("P1", Lie::Unknown)),
            "points can be moved only to normal or to reverse",
        ),
    ] {
        let command = bench.command(command);
        assert_eq!(bench.result(command), Some(refusal));
    }
}
