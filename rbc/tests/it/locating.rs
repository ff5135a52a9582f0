//! From an LRBG, two directions and a distance to a place on the tracks.

use etcs_proto::Lie;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::{Mode, PositionStatus};

use crate::bench::{Bench, JUNCTION, STATION};

#[test]
fn beyond_facing_points_train_detection_says_which_leg_it_is_whatever_their_lie() {
    for (occupied, front) in [
        (&["main"][..], Some(("main", 30.0))),
        (&["curve"], Some(("curve", 270.0))),
        (&["main", "curve"], None),
    ] {
        let mut bench = Bench::new(JUNCTION);
        bench.throw("P", Lie::Normal);
        occupied.iter().for_each(|section| bench.occupy(section, true));
        bench.open_session(1, Some((1, 200.0, Nominal)), PositionStatus::Valid);
        assert_eq!(bench.front(1), front);
    }
}

#[test]
fn on_the_points_themselves_their_lie_says_it() {
    let mut bench = Bench::new(JUNCTION);
    bench.throw("P", Lie::Reverse);
    bench.occupy("P", true);
    bench.open_session(1, Some((1, 130.0, Nominal)), PositionStatus::Valid);
    assert_eq!(bench.front(1), Some(("diverging", 40.0)));
}

#[test]
fn a_train_keeps_its_track_through_a_change_of_cab_after_the_points_have_moved() {
    let mut bench = Bench::new(JUNCTION);
    bench.occupy("stem", true);
    bench.start(1, (1, 20.0, Nominal), 50.0);
    bench.route("S-Quay", Phase::Locked);
    bench.report(1, Mode::FullSupervision, (1, 290.0, Nominal), 0.0);
    bench.route("S-Quay", Phase::InUse);
    bench.occupy("curve", true);
    bench.occupy("main", true);
    bench.end_mission(1);
    bench.route("S-Quay", Phase::Free);
    bench.throw("P", Lie::Normal);

    bench.start(1, (1, 240.0, Reverse), 50.0);
    assert_eq!(bench.front(1), Some(("curve", 230.0)));
    assert_eq!((bench.numbers(1).last(), bench.authority(1).end), (Some(&33), -210.0));
    bench.route("C-Yard", Phase::Locked);
    let authority = bench.authority(1);
    assert_eq!((authority.end, authority.links), (390.0, vec![(1, 0.0, Reverse)]));
    assert_eq!(
        authority.speeds,
        [(-295.0, 40.0), (-170.0, 30.0), (-120.0, 60.0)],
        "from the min safe rear end"
    );
}

#[test]
fn a_shifted_authority_describes_the_track_under_the_whole_train() {
    let mut bench = Bench::new(STATION);
    bench.throw("P1", Lie::Reverse);
    bench.occupy("2", true);
    bench.start(1, (22, -60.0, Nominal), 150.0);
    let authority = bench.authority(1);
    assert_eq!(authority.speeds, [(-215.0, 100.0), (-190.0, 80.0), (-170.0, 60.0)]);
    assert_eq!(authority.on_sight, [(-210.0, 280.0)]);
}

#[test]
fn a_place_that_train_detection_shows_clear_gets_no_authority() {
    let mut bench = Bench::new(STATION);
    bench.start(1, (8, 30.0, Nominal), 100.0);
    assert_eq!((bench.authorities(1), bench.remarks_with("is shown clear")), (vec![], 1));
}

#[test]
fn an_unknown_group_or_a_distance_off_the_layout_is_no_position() {
    for place in [(999, 10.0, Nominal), (1, -5000.0, Reverse)] {
        let mut bench = Bench::new(STATION);
        bench.occupy("W3", true);
        bench.start(1, place, 100.0);
        assert_eq!((bench.front(1), bench.numbers(1).last()), (None, Some(&2)));
    }
}
