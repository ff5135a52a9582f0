//! Into and out of Level 2.

use etcs_proto::RouteKind;
use etcs_proto::rbc_question::Kind::AuthorityWithdrawn;
use etcs_proto::route_state::Phase;
use etcs_railway::Layout;
use etcs_railway::files::Source;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::{Level, Mode, TrainBody, Validity};

use crate::bench::{Bench, TWO_AREAS, waiting_at_b};
use crate::handover::session_orders;

/// With these tracks in another level, and one RBC for all.
fn with_level(tracks: &str, level: &str) -> String {
    let change = |layout: String, track| {
        layout.replace(
            &format!("id = \"{track}\", from"),
            &format!("level = \"{level}\", id = \"{track}\", from"),
        )
    };
    tracks.chars().fold(TWO_AREAS.replace("rbc = \"E\"", "rbc = \"W\""), change)
}

#[test]
fn the_way_out_is_announced_with_the_unfitted_speed_and_ends_the_session() {
    let mut bench = waiting_at_b(&with_level("def", "0"), &["B-C", "C-D"]);
    let authority = bench.authority(1);
    assert_eq!(
        (authority.level, authority.speeds),
        (Some((Some(1500.0), Level::Zero)), vec![(0.0, 140.0), (1500.0, 100.0)])
    );
    bench.train(1).level = Some(Level::Zero);
    bench.report(1, Mode::Unfitted, (8, 50.0, Nominal), 90.0);
    assert_eq!(session_orders(&bench), []);
    bench.report(1, Mode::Unfitted, (8, 150.0, Nominal), 90.0);
    assert_eq!(session_orders(&bench), [(false, 1)]);
}

#[test]
fn an_announcement_is_taken_back_with_its_route() {
    let mut bench = waiting_at_b(&with_level("def", "ntc"), &["B-C", "C-D"]);
    bench.route("C-D", Phase::Held);
    assert_eq!((bench.authority(1).end, bench.authority(1).level), (1450.0, Some((None, Level::Two))));
}

#[test]
fn also_when_the_train_gives_the_route_up() {
    let mut bench = waiting_at_b(&with_level("def", "ntc"), &["B-C", "C-D"]);
    bench.set("C-D", RouteKind::Normal, Phase::Held);
    bench.ask(AuthorityWithdrawn, "C-D");
    bench.say(1, TrainBody::ShorteningGranted { request: bench.last(1, 9).timestamp });
    assert_eq!((bench.authority(1).end, bench.authority(1).level), (1450.0, Some((None, Level::Two))));
}

#[test]
fn a_train_outside_gets_an_authority_once_its_routes_lead_in() {
    let mut bench = Bench::new(&with_level("abc", "ntc"));
    bench.occupy("b", true);
    let train = bench.train(1);
    (train.mode, train.level, train.place) =
        (Mode::NationalSystem, Some(Level::Ntc(1)), Some((2, 10.0, Nominal)));
    bench.call(1, 0);
    bench.route("B-C", Phase::Locked);
    bench.wait(3.0);
    assert_eq!((bench.authorities(1), session_orders(&bench)), (vec![], vec![]));
    bench.route("C-D", Phase::Locked);
    bench.wait(3.0);
    let authority = bench.authority(1);
    assert_eq!(
        (authority.end, authority.level, authority.on_sight),
        (2450.0, Some((Some(1500.0), Level::Two)), vec![])
    );
}

#[test]
fn balise_groups_carry_the_orders_of_the_borders_around_them() {
    let packets = |layout: &str, group: &str, direction| {
        let layout = Layout::load(&Source::new("layout", layout)).unwrap();
        let packets = layout.packets_of(layout.balise_groups.find(group).unwrap());
        packets.iter().filter(|it| it.direction == direction).map(|it| it.body.number()).collect::<Vec<_>>()
    };
    let (up, down, entry) = (Validity::Nominal, Validity::Reverse, with_level("abc", "0"));
    let table: [(&str, &str, Validity, &[u8]); 10] = [
        (TWO_AREAS, "7", up, &[]),
        (TWO_AREAS, "8", up, &[131]),
        (TWO_AREAS, "7", down, &[131]),
        (&entry, "1", up, &[42]),
        (&entry, "3", up, &[41, 42]),
        (&entry, "8", up, &[41, 3, 42]),
        (&entry, "4", up, &[46]),
        (&entry, "4", down, &[41]),
        (&entry, "7", down, &[41, 3]),
        (&entry, "5", up, &[]),
    ];
    for (layout, group, direction, expected) in table {
        assert_eq!(packets(layout, group, direction), expected, "group {group}, {direction:?}");
    }
}

#[test]
fn a_driver_who_leaves_level_2_within_the_area_loses_the_session_and_the_routes() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.train(1).received.clear();
    bench.train(1).level = Some(Level::Zero);
    bench.report(1, Mode::Unfitted, (2, 420.0, Nominal), 0.0);
    assert_eq!((session_orders(&bench), bench.authorities(1)), (vec![(false, 1)], vec![]));
}
