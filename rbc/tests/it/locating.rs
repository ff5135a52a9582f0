//! From an LRBG, two directions and a distance to a place on the tracks.

use etcs_proto::Lie;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::{BaliseGroupId, Mode, PacketBody, PositionStatus};

use crate::bench::{Bench, JUNCTION, STATION, TWO_AREAS, waiting_at_b};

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

#[test]
fn groups_of_several_countries_are_linked_and_reported_by_their_whole_identity() {
    // NID_C 0 follows 1023, so two groups in a row have NID_BG 2.
    let layout = TWO_AREAS.replace("country = 7", "country = 1023").replace("id = 3,", "id = 16385,");
    let mut bench = waiting_at_b(&layout, &["B-C"]);
    let packets = || bench.trains[&1].received.iter().flat_map(|message| &message.packets);
    let countries = packets().find_map(|packet| match &packet.body {
        PacketBody::NationalValues(values) => Some(values.countries.clone()),
        _ => None,
    });
    let link = packets().rev().find_map(|packet| match &packet.body {
        PacketBody::Linking(linking) => Some((linking.links[0].group, linking.links[0].location.metres())),
        _ => None,
    });
    assert_eq!((countries, link), (Some(vec![1023, 0]), Some((BaliseGroupId::new(0, 2), 1000.0))));
    bench.report(1, Mode::FullSupervision, (16385, 20.0, Nominal), 40.0);
    assert_eq!(bench.front(1), Some(("c", 520.0)));
}
