//! Temporary speed restrictions.

use etcs_proto::rbc_command::Command;
use etcs_proto::route_state::Phase;
use etcs_proto::{Restriction, restriction};
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::Mode::FullSupervision;

use crate::bench::{Bench, TWO_AREAS, waiting_at_b};
use crate::handover::{ACROSS, cross, near_the_border};

/// Tracks a to f are numbers 0 to 5.
pub(crate) fn set(name: &str, speed_kmh: u32, stretches: &[(u32, f64, f64)]) -> Command {
    let stretches =
        stretches.iter().map(|&(track, from_m, to_m)| restriction::Stretch { track, from_m, to_m });
    Command::SetRestriction(Restriction { name: name.into(), stretches: stretches.collect(), speed_kmh })
}

pub(crate) fn lift(name: &str) -> Command {
    Command::LiftRestriction(name.into())
}

#[test]
fn overlapping_restrictions_are_sent_and_revoked_one_by_one() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    assert_eq!(bench.command(None, set("long", 80, &[(1, 980.0, 1000.0), (2, 0.0, 600.0)])), ["", ""]);
    bench.command(None, set("short", 40, &[(2, 200.0, 300.0)]));
    assert_eq!(bench.authority(1).restrictions, [(127, 480.0, 1100.0, 80.0), (128, 700.0, 800.0, 40.0)]);
    assert_eq!(bench.orders[&1].restrictions.len(), 2, "listed also where it concerns no track");
    bench.command(None, lift("long"));
    let authority = bench.authority(1);
    assert_eq!((authority.revoked, authority.restrictions), (vec![127], vec![(128, 700.0, 800.0, 40.0)]));
}

#[test]
fn a_new_authority_has_them_in_its_own_direction() {
    let mut bench = Bench::new(TWO_AREAS);
    bench.command(None, set("works", 60, &[(1, 100.0, 300.0)]));
    bench.occupy("c", true);
    bench.start(1, (3, -420.0, Reverse), 100.0);
    assert_eq!(bench.authority(1).restrictions, []);
    bench.route("Y-Z", Phase::Locked);
    assert_eq!(bench.authority(1).restrictions, [(127, 1200.0, 1400.0, 60.0)]);
}

#[test]
fn one_under_the_rear_of_the_train_is_given_from_a_shifted_reference() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.report(1, FullSupervision, (3, 20.0, Nominal), 40.0);
    bench.route("B-C", Phase::InUse);
    bench.command(None, set("tail", 20, &[(2, 440.0, 480.0)]));
    assert_eq!(bench.authority(1).restrictions, [(127, -60.0, -20.0, 20.0)]);
}

#[test]
fn the_neighbours_go_with_the_handover_and_keep_their_identity() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    bench.command(Some(1), set("first", 60, &[(3, 100.0, 200.0)]));
    bench.command(Some(1), set("second", 40, &[(4, 0.0, 100.0)]));
    assert_eq!(bench.authority(1).restrictions, [(191, 1600.0, 1700.0, 60.0), (192, 2500.0, 2600.0, 40.0)]);
    bench.command(Some(1), lift("first"));
    assert_eq!(bench.authority(1).revoked, [191]);
    near_the_border(&mut bench);
    cross(&mut bench);
    bench.command(Some(1), lift("second"));
    assert_eq!((bench.authority(1).revoked, bench.authority(1).restrictions), (vec![192], vec![]));
}

#[test]
fn beyond_ten_the_furthest_become_one_at_their_lowest_speed() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    for index in 0..12 {
        let from = f64::from(index) * 50.0;
        bench.command(None, set(&index.to_string(), 100 - 5 * index, &[(2, from, from + 10.0)]));
    }
    let restrictions = bench.authority(1).restrictions;
    assert_eq!((restrictions.len(), restrictions[9]), (10, (136, 950.0, 1060.0, 45.0)));
}

#[test]
fn a_bad_command_is_refused_with_its_reason() {
    let mut bench = Bench::new(TWO_AREAS);
    bench.command(None, set("taken", 40, &[(0, 0.0, 10.0)]));
    for (command, why) in [
        (set("", 40, &[(0, 0.0, 10.0)]), "no name"),
        (set("taken", 50, &[(0, 0.0, 10.0)]), "another restriction"),
        (set("x", 0, &[(0, 0.0, 10.0)]), "from 5 to 600"),
        (set("x", 40, &[]), "covers no track"),
        (set("x", 40, &[(99, 0.0, 10.0)]), "no such track"),
        (set("x", 40, &[(0, f64::NAN, 10.0)]), "no stretch of track a"),
        (set("x", 40, &[(0, 0.0, 1500.0)]), "1000 m long"),
        (lift("x"), "no restriction is named x"),
    ] {
        assert!(bench.command(Some(0), command)[0].contains(why), "{why}");
    }
    assert_eq!(bench.orders[&0].restrictions.len(), 1);
}

#[test]
fn the_neighbours_count_among_the_ten() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    for (track, index) in [2, 3].into_iter().flat_map(|track| (0..8).map(move |index| (track, index))) {
        let from = f64::from(index) * 50.0;
        let name = format!("{track}/{index}");
        bench.command(None, set(&name, 100 - 5 * index, &[(track, from, from + 10.0)]));
    }
    let restrictions = bench.authority(1).restrictions;
    assert_eq!(restrictions.len(), 10);
    assert_eq!(
        restrictions[7..],
        [(134, 850.0, 860.0, 65.0), (191, 1500.0, 1510.0, 100.0), (192, 1550.0, 1860.0, 65.0)]
    );
    near_the_border(&mut bench);
    cross(&mut bench);
    assert_eq!(bench.authority(1).restrictions.iter().filter(|it| it.0 >= 191).count(), 8);
}

#[test]
fn neighbours_that_have_the_same_share_of_identities_never_use_one_together() {
    let between =
        String::from_iter((3..14).map(|number| format!("{{ id = 'R{number}', number = {number} }}, ")));
    let layout = TWO_AREAS.replace("{ id = \"E\", number", &(between + "{ id = \"E\", number"));
    let mut bench = waiting_at_b(&layout, ACROSS);
    bench.command(None, set("own", 60, &[(2, 100.0, 200.0)]));
    bench.command(None, set("beyond", 40, &[(3, 100.0, 200.0)]));
    assert_eq!(bench.authority(1).restrictions, [(128, 600.0, 700.0, 60.0), (127, 1600.0, 1700.0, 40.0)]);
}
