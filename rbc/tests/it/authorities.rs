//! Authorities follow the locked routes, and describe the track.

use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::{Mode, RequestReasons, TrainBody};

use crate::bench::{Authority, Bench, JUNCTION, NO_REASON, STATION, waiting_at_a};

#[test]
fn near_its_board_a_train_waits_in_full_supervision() {
    let bench = waiting_at_a();
    let authority = bench.authority(1);
    assert_eq!((authority.end, authority.on_sight), (70.0, vec![]));
    assert_eq!(bench.remarks, ["Train 1 gets an authority to board A (Full Supervision)"]);
}

#[test]
fn far_from_its_board_a_train_runs_on_sight_as_far_as_that_board() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.route("A-1E", Phase::Locked);
    bench.start(1, (8, 9.0, Nominal), 100.0);
    let authority = bench.authority(1);
    assert_eq!((authority.end, authority.on_sight), (640.0, vec![(0.0, 70.0)]));
}

#[test]
fn a_locked_route_is_described_from_the_lrbg_to_the_danger_point() {
    let mut bench = waiting_at_a();
    bench.route("A-2E", Phase::Locked);
    let expected = Authority {
        lrbg: 8,
        end: 640.0,
        danger_point: 30.0,
        release_kmh: 15.0,
        on_sight: vec![],
        speeds: vec![(0.0, 100.0), (170.0, 80.0), (190.0, 60.0)],
        gradients: vec![(0.0, -2.0), (170.0, 0.0)],
        profiles_end: 680.0,
        links: vec![(21, 265.0, Nominal), (22, 360.0, Nominal), (23, 557.0, Nominal), (24, 652.0, Nominal)],
        ..Authority::default()
    };
    assert_eq!(bench.authority(1), expected);
}

#[test]
fn tracks_drawn_the_other_way_are_described_as_the_train_meets_them() {
    let mut bench = Bench::new(JUNCTION);
    bench.occupy("stem", true);
    bench.start(1, (1, 20.0, Nominal), 50.0);
    bench.route("S-Quay", Phase::Locked);
    let authority = bench.authority(1);
    assert_eq!(authority.gradients, [(0.0, 0.0), (170.0, -12.0), (470.0, 0.0)]);
    assert_eq!(authority.links, [(3, 370.0, Reverse), (4, 520.0, Nominal)]);
    // The national 40 km/h would carry a train through the buffer stop.
    assert_eq!((authority.end, authority.danger_point, authority.release_kmh), (660.0, 10.0, 10.0));
}

#[test]
fn no_authority_leads_over_a_route_that_is_not_locked() {
    for phase in [Phase::Free, Phase::Setting, Phase::Held, Phase::InUse] {
        let mut bench = waiting_at_a();
        bench.route("1E-201", Phase::Locked);
        bench.route("A-1E", phase);
        for _ in 0..3 {
            bench.say(
                1,
                TrainBody::AuthorityRequest(RequestReasons { perturbation_ahead: true, ..NO_REASON }),
            );
            bench.wait(10.0);
        }
        assert_eq!(
            bench.authorities(1).iter().map(|given| given.end).collect::<Vec<_>>(),
            [70.0],
            "{phase:?}"
        );
        assert_eq!(bench.remarks_with("no route is locked from board A"), 1);
    }
}

#[test]
fn an_authority_grows_as_routes_lock_and_refers_to_the_latest_lrbg() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.pass_board_a("A-1E");
    bench.report(1, Mode::FullSupervision, (12, 10.0, Nominal), 60.0);
    bench.route("1E-201", Phase::Locked);
    let authority = bench.authority(1);
    assert_eq!((authority.lrbg, authority.end), (12, 310.0 + 80.0 + 1050.0));
}

#[test]
fn a_route_that_is_held_or_freed_is_taken_away_with_all_beyond_it() {
    for phase in [Phase::Held, Phase::Free] {
        let mut bench = waiting_at_a();
        bench.route("A-1E", Phase::Locked);
        bench.route("1E-201", Phase::Locked);
        bench.route("A-1E", phase);
        assert_eq!(bench.authority(1).end, 70.0);
        bench.route("A-2E", Phase::Locked);
        assert_eq!(bench.authority(1).links[0].0, 21);
    }
}

#[test]
fn a_route_released_behind_a_train_leaves_its_authority_alone_though_its_report_lags() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.pass_board_a("A-1E");
    bench.occupy("1", true);
    bench.route("A-1E", Phase::Free);
    assert_eq!(bench.authority(1).end, 640.0);
}

#[test]
fn a_route_that_fails_under_a_train_ends_its_authority_with_its_section() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.pass_board_a("A-1E");
    bench.report(1, Mode::FullSupervision, (8, 180.0, Nominal), 20.0);
    bench.route("A-1E", Phase::Held);
    assert_eq!(bench.authority(1).end, 250.0);
}

#[test]
fn a_route_entered_by_something_else_is_taken_from_a_distant_train() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.route("1E-201", Phase::Locked);
    bench.route("1E-201", Phase::InUse);
    assert_eq!(bench.authority(1).end, 640.0);
}

#[test]
fn only_the_first_train_before_a_board_gets_its_route() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.start(2, (7, 100.0, Nominal), 100.0);
    bench.route("A-1E", Phase::Locked);
    assert_eq!(bench.authority(2).end, 1020.0, "it is the only train that the RBC knows");

    bench.start(1, (8, 30.0, Nominal), 100.0);
    bench.wait(4.0);
    assert_eq!((bench.authority(1).end, bench.authority(2).end), (640.0, 450.0));
}

#[test]
fn a_short_gap_with_a_known_vehicle_in_it_is_not_taken_as_free() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.start(2, (8, 65.0, Nominal), 30.0);
    bench.end_mission(2);
    bench.start(1, (8, 20.0, Nominal), 100.0);
    assert_eq!(bench.authority(1).on_sight, [(0.0, 70.0)]);
}

#[test]
fn no_authority_leads_towards_a_train_in_full_supervision() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.occupy("1", true);
    bench.start(2, (13, -10.0, Reverse), 70.0);
    assert_eq!(bench.authorities(2), []);
    assert_eq!(bench.remarks_with("train 1 has an authority towards it"), 1);
}

#[test]
fn an_authority_is_repeated_until_it_is_acknowledged() {
    let mut bench = waiting_at_a();
    bench.train(1).silent = true;
    bench.route("A-1E", Phase::Locked);
    bench.wait(6.0);
    assert_eq!(bench.authorities(1).len(), 3);
    let message = bench.trains[&1].received.last().unwrap().timestamp;
    bench.say(1, TrainBody::Acknowledgement { message });
    bench.wait(20.0);
    assert_eq!(bench.authorities(1).len(), 3);
}

#[test]
fn nothing_new_is_given_while_the_interlocking_is_silent_or_a_message_is_missing() {
    let mut bench = waiting_at_a();
    bench.state.sequence += 1;
    bench.route("A-1E", Phase::Locked);
    assert_eq!((bench.authority(1).end, bench.state_requests > 0), (70.0, true));
    bench.state.whole = true;
    bench.wait(1.0);
    assert_eq!(bench.authority(1).end, 640.0);

    bench.occupy("E1", true);
    bench.tick();
    bench.interlocking_silent = true;
    bench.wait(4.0);
    bench.start(2, (31, -30.0, Reverse), 100.0);
    assert_eq!(bench.authorities(2), []);
}

#[test]
fn a_route_with_too_many_changes_is_described_safely_in_one_message() {
    let speed = |track: usize| [100, 60, 80][track % 3];
    let tracks = (0..90).map(|n| {
        let (to, kmh, slope) = (n + 1, speed(n), n % 7);
        format!(
            r#"{{id="t{n}",from="j{n}",to="j{to}",length_m=500,speed_kmh={kmh},gradient_permille={slope}}},"#
        )
    });
    let groups = (0..90).map(|n| format!(r#"{{id={n},track="t{n}",at_m=400}},"#));
    let mut bench = Bench::new(&format!(
        "kind='layout'\nversion=1\ntracks=[{}]\nbalise_groups=[{}]\nboards=[{{id='S',track='t0',at_m=450,direction='up'}}]",
        tracks.collect::<String>(),
        groups.collect::<String>(),
    ));
    bench.occupy("t0", true);
    bench.start(1, (0, 20.0, Nominal), 100.0);
    bench.route("S-j90", Phase::Locked);
    let authority = bench.authority(1);
    assert_eq!((authority.end, authority.links.len()), (44_590.0, 30));
    for track in 1..90 {
        let middle = track as f64 * 500.0 - 150.0;
        let at = |steps: &[(f64, f64)]| steps.iter().rfind(|step| step.0 <= middle).unwrap().1;
        assert!(
            at(&authority.speeds) <= f64::from(speed(track))
                && at(&authority.gradients) <= (track % 7) as f64
        );
    }
}

#[test]
fn a_vehicle_known_in_a_short_gap_makes_even_the_first_authority_on_sight() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.start(1, (8, 60.0, Nominal), 20.0);
    bench.end_mission(1);
    bench.start(2, (8, 20.0, Nominal), 100.0);
    assert_eq!(bench.authorities(2)[0].on_sight, [(0.0, 70.0)]);
}
