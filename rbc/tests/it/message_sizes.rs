//! SUBSET-040's limits on what one message holds, on a line with too much of everything.

use etcs_proto::RouteKind;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::{Mode, PacketBody, TrainBody};

use crate::bench::Bench;
use crate::crossings::{declare_defective, roads};
use crate::restrictions::{lift, set};

/// Train 1 stands on track 0 before board A. Tracks 1 to 60 lead to board B, each unlike the last and with a group.
/// A road crosses each of the first ten.
fn crowded_line() -> Bench {
    let tracks = (0..=61).map(|n| {
        let (next, odd) = (n + 1, n % 2);
        let (speed, tunnel) = (100 + 10 * odd, if odd == 1 { ", structure = 'tunnel'" } else { "" });
        format!(
            "{{ id = 't{n}', from = 'j{n}', to = 'j{next}', length_m = 200, speed_kmh = {speed}, \
             gradient_permille = {odd}{tunnel} }},"
        )
    });
    let groups = (0..=60).map(|n| format!("{{ id = {n}, track = 't{n}', at_m = 100 }},"));
    let mut bench = Bench::new(&format!(
        "kind = 'layout'\nversion = 1\noverlap_m = 0\n{}tracks = [{}]\nbalise_groups = [{}]\nboards = [\
         {{ id = 'A', track = 't0', at_m = 180, direction = 'up' }},\
         {{ id = 'B', track = 't60', at_m = 180, direction = 'up' }}]",
        roads((1..=10).map(|n| (format!("t{n}"), 50))),
        String::from_iter(tracks),
        String::from_iter(groups),
    ));
    bench.occupy("t0", true);
    bench.start(1, (0, 50.0, Nominal), 100.0);
    bench
}

#[test]
fn the_furthest_links_give_way_where_an_authority_would_pass_500_bytes() {
    let mut bench = crowded_line();
    for track in 1..=10 {
        bench.command(None, set(&track.to_string(), 40, &[(track, 0.0, 10.0)]));
    }
    bench.route("A-B", Phase::Locked);
    let authority = bench.authority(1);
    assert_eq!((authority.end, authority.restrictions.len()), (12_080.0, 10));
    let links: Vec<_> = authority.links.iter().map(|link| link.0).collect();
    assert!((1..30).contains(&links.len()) && links.iter().copied().eq(1..=links.len() as u16), "{links:?}");
}

#[test]
fn a_shunting_area_has_the_nearest_15_groups() {
    let mut bench = crowded_line();
    bench.set("A-B", RouteKind::Shunting, Phase::Locked);
    bench.tick();
    bench.say(1, TrainBody::ShuntingRequest);
    let PacketBody::ShuntingBalises(groups) = &bench.last(1, 28).packets[0].body else { panic!("no list") };
    assert_eq!(groups.iter().map(|id| id.group).collect::<Vec<_>>(), Vec::from_iter(0..15));
}

#[test]
fn with_the_most_of_everything_the_profiles_get_coarser_and_never_higher() {
    let mut bench = crowded_line();
    bench.route("A-B", Phase::Locked);
    declare_defective(&mut bench, 0..10);
    bench.train(1).silent = true;
    for number in 0..150_u32 {
        bench.command(None, set(&number.to_string(), 40, &[(1 + number % 10, 0.0, 10.0)]));
        number.checked_sub(9).map(|old| bench.command(None, lift(&old.to_string())));
    }
    let authority = bench.authority(1);
    assert_eq!((authority.end, authority.restrictions.len(), authority.crossings.len()), (12_080.0, 9, 10));
    assert!(authority.profiles_end > authority.end && !authority.revoked.is_empty());
    for slow_track in (0..=60).step_by(2) {
        let middle = f64::from(slow_track) * 200.0;
        assert_eq!(authority.speeds.iter().rfind(|step| step.0 <= middle).unwrap().1, 100.0);
    }
}

#[test]
fn what_was_left_out_follows_before_the_train_gets_there() {
    let mut bench = crowded_line();
    bench.route("A-B", Phase::Locked);
    bench.report(1, Mode::FullSupervision, (0, 75.0, Nominal), 40.0);
    bench.route("A-B", Phase::InUse);
    for group in 1..=55 {
        let authority = bench.authority(1);
        let metres = f64::from(group - authority.lrbg) * 200.0;
        assert!(authority.links.iter().any(|link| link.0 == group), "group {group}");
        assert!(authority.non_stopping.last().unwrap().1 > metres, "group {group}");
        bench.report(1, Mode::FullSupervision, (group, 10.0, Nominal), 100.0);
    }
    assert!(bench.authorities(1).len() < 10);
}
