//! Requests for shunting.

use etcs_proto::RouteKind;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::{Mode, PacketBody, TrainBody};

use crate::bench::waiting_at_a;
use crate::handover::session_orders;

#[test]
fn shunting_is_granted_before_a_locked_shunting_route_which_carries_no_authority() {
    let mut bench = waiting_at_a();
    bench.set("A-1E", RouteKind::Shunting, Phase::Locked);
    bench.tick();
    bench.say(1, TrainBody::ShuntingRequest);
    let PacketBody::ShuntingBalises(groups) = &bench.last(1, 28).packets[0].body else { panic!("no list") };
    assert_eq!(
        groups.iter().map(|id| id.group).collect::<Vec<_>>(),
        [6, 7, 8, 11, 12, 13],
        "not 14, beyond 1E"
    );
    assert_eq!(bench.authority(1).end, 70.0);
    bench.report(1, Mode::Shunting, (8, 30.0, Nominal), 0.0);
    assert_eq!(session_orders(&bench).len(), 1);
}

#[test]
fn otherwise_it_is_refused_with_the_reason() {
    for (route, kind, kmh, why) in [
        ("A-1E", RouteKind::Normal, 0.0, "no shunting route"),
        ("B-1W", RouteKind::Shunting, 0.0, "no shunting route"),
        ("A-1E", RouteKind::Shunting, 10.0, "it is moving"),
    ] {
        let mut bench = waiting_at_a();
        bench.set(route, kind, Phase::Locked);
        bench.report(1, Mode::FullSupervision, (8, 30.0, Nominal), kmh);
        bench.say(1, TrainBody::ShuntingRequest);
        assert_eq!((bench.numbers(1).last(), bench.remarks_with(why)), (Some(&27), 1));
    }
}
