//! Level crossings that are not protected.

use std::collections::BTreeMap;

use etcs_proto::rbc_command::Command;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::Mode::FullSupervision;

use crate::bench::{Bench, TWO_AREAS, waiting_at_b};
use crate::handover::{ACROSS, cross, near_the_border};

/// The layout's line for roads 10 m wide, each named by its place in the list.
pub(crate) fn roads<T: std::fmt::Display>(places: impl IntoIterator<Item = (T, u32)>) -> String {
    let rows = places.into_iter().enumerate().map(|(name, (track, from))| {
        format!("{{ id = '{name}', control = 'conventional', at_m = {{ {track} = {} }} }},", from + 5)
    });
    format!("level_crossings = [{}]\n", String::from_iter(rows))
}

pub(crate) fn declare_defective(bench: &mut Bench, names: impl IntoIterator<Item = u32>) {
    for name in names {
        bench.command(None, Command::DeclareDefective(name.to_string()));
    }
}

/// Where those begin that train 1 holds as not protected, if it has passed none (SUBSET-026 3.12.5.3).
fn on_board(bench: &Bench) -> Vec<f64> {
    let mut held = BTreeMap::new();
    for authority in bench.authorities(1) {
        let crossings = BTreeMap::from_iter(authority.crossings.iter().copied());
        assert!(crossings.len() == authority.crossings.len() && crossings.len() <= 10, "{authority:?}");
        held.extend(crossings);
    }
    let mut starts = Vec::from_iter(held.into_values().flatten());
    starts.sort_by(f64::total_cmp);
    starts
}

#[test]
fn the_authority_ends_before_the_eleventh_until_the_first_is_passed() {
    let mut bench = waiting_at_b(&(roads((1..=12).map(|n| ("c", n * 60))) + TWO_AREAS), &["B-C"]);
    declare_defective(&mut bench, (0..12).rev());
    assert_eq!(on_board(&bench), Vec::from_iter((1..=10).map(|n| f64::from(500 + n * 60))));
    assert_eq!(bench.authority(1).end, 1135.0);
    bench.report(1, FullSupervision, (2, 580.0, Nominal), 10.0);
    assert_eq!(on_board(&bench), Vec::from_iter((2..=11).map(|n| f64::from(500 + n * 60))));
    assert_eq!(bench.authority(1).end, 1195.0);
}

#[test]
fn the_neighbours_count_among_the_ten() {
    let places = ["c", "d"].into_iter().flat_map(|track| (1..=8).map(move |n| (track, n * 60)));
    let mut bench = waiting_at_b(&(roads(places) + TWO_AREAS), ACROSS);
    declare_defective(&mut bench, (0..16).rev());
    assert_eq!((on_board(&bench).len(), on_board(&bench)[9], bench.authority(1).end), (10, 1620.0, 1655.0));
}

#[test]
fn no_two_share_an_identity_however_many_the_layout_has() {
    let elsewhere = (1..128).map(|n| (if n % 2 == 0 { "a" } else { "f" }, 20 + n * 7));
    let places = [("c", 100)].into_iter().chain(elsewhere).chain([("c", 300)]);
    let mut bench = waiting_at_b(&(roads(places) + TWO_AREAS), &["B-C"]);
    declare_defective(&mut bench, [0, 128]);
    assert_eq!(on_board(&bench), [600.0, 800.0]);
}

#[test]
fn one_that_is_mended_while_the_authority_is_shorter_does_not_stay_on_board() {
    let mut bench = waiting_at_b(&(roads([("c", 100)]) + TWO_AREAS), &["B-C"]);
    declare_defective(&mut bench, [0]);
    bench.route("B-C", Phase::Free);
    bench.wait(1.0);
    bench.route("B-C", Phase::Locked);
    assert_eq!(on_board(&bench), [600.0]);
    bench.route("B-C", Phase::Free);
    bench.wait(1.0);
    bench.command(None, Command::ReturnToService("0".into()));
    bench.route("B-C", Phase::Locked);
    assert_eq!((on_board(&bench), bench.authority(1).end), (vec![], 1450.0));
}

#[test]
fn the_accepting_rbc_knows_its_crossing_by_the_identity_that_the_train_was_given() {
    let mut bench = waiting_at_b(&(roads([("d", 300)]) + TWO_AREAS), ACROSS);
    declare_defective(&mut bench, [0]);
    assert_eq!(on_board(&bench), [1800.0]);
    near_the_border(&mut bench);
    cross(&mut bench);
    bench.command(None, Command::ReturnToService("0".into()));
    assert!(on_board(&bench).is_empty());
}
