//! Mail that makes no sense does no harm.

use etcs_bus::{Address, Chance};
use etcs_proto::interlocking_state::{Points, Section};
use etcs_proto::radio_frame::Kind;
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, RadioFrame, RbcQuestion, RouteKind, RouteState};
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::{Mode, TrainBody};

use crate::bench::{Bench, START, STATION, TWO_AREAS, waiting_at_a};

fn below(chance: &mut Chance, limit: usize) -> usize {
    (chance.between(0.0, limit as f64) as usize).min(limit - 1)
}

#[test]
fn garbage_frames_change_nothing() {
    let mut bench = waiting_at_a();
    let mut chance = Chance::new(1, "garbage");
    let whole = bench.bits(1, TrainBody::EndOfMission);
    for round in 0..2000 {
        let noise = (0..below(&mut chance, 40)).map(|_| below(&mut chance, 256) as u8).collect();
        bench.frame(1, Kind::Data, noise);
        bench.frame(1, Kind::Data, whole[..round % whole.len()].to_vec());
        bench.tick();
    }
    bench.route("A-1E", Phase::Locked);
    assert_eq!(bench.authorities(1).iter().map(|given| given.end).collect::<Vec<_>>(), [70.0, 640.0]);
}

#[test]
fn a_message_that_is_stale_misaddressed_or_from_another_engine_is_dropped() {
    let mut bench = waiting_at_a();
    let stale = bench.bits(1, TrainBody::EndOfMission);
    bench.wait(4.0);
    bench.frame(1, Kind::Data, stale);
    let other = bench.bits(2, TrainBody::EndOfMission);
    bench.frame(1, Kind::Data, other);
    let data = bench.bits(1, TrainBody::EndOfMission);
    bench.post(Address::WORLD, RadioFrame { kind: Kind::Data.into(), engine: 1, rbc: 99, data });
    bench.tick();
    assert_eq!(bench.remarks_with("ends its mission"), 0);
}

#[test]
fn only_the_interlocking_locks_routes_and_what_the_layout_lacks_is_ignored() {
    let mut bench = waiting_at_a();
    let route = bench.railway.layout.routes.find("A-1E").unwrap().0;
    let routes = vec![RouteState { route, kind: 0, phase: Phase::Locked.into(), ..Default::default() }];
    bench.post(Address::DISPATCHER, InterlockingState { whole: true, routes, ..Default::default() });
    bench.state.routes.push(RouteState { route: 999, kind: 7, phase: 77, ..Default::default() });
    bench.state.sections.push(Section {
        section: 999,
        occupied: true,
        route: Some(999),
        ..Default::default()
    });
    bench.state.points.push(Points { points: 999, lie: 9, locked: true, ..Default::default() });
    bench.post(Address::INTERLOCKING, RbcQuestion { kind: 0, route: 999 });
    bench.post(Address::INTERLOCKING, RbcQuestion { kind: 9, route });
    bench.wait(1.0);
    assert_eq!(bench.authority(1).end, 70.0);
    assert_eq!(bench.answers.iter().filter(|objection| !objection.is_empty()).count(), 2);
}

#[test]
fn well_formed_nonsense_in_any_order_only_ever_gives_messages_that_encode() {
    let modes = [Mode::FullSupervision, Mode::OnSight, Mode::StaffResponsible, Mode::Trip, Mode::PostTrip];
    let phases = [Phase::Free, Phase::Locked, Phase::Locked, Phase::InUse, Phase::Held];
    let (mut authorities, mut handovers) = (0, 0);
    for seed in 0..60 {
        let mut bench = Bench::new(if seed < 40 { STATION } else { TWO_AREAS });
        let railway = bench.railway.clone();
        let routes: Vec<_> = railway.layout.routes.names().collect();
        let groups: Vec<_> =
            railway.layout.balise_groups.values().map(|group| group.identity.group).collect();
        railway.layout.sections.names().for_each(|section| bench.occupy(section, true));
        let chance = &mut Chance::new(seed, "nonsense");
        for _ in 0..200 {
            let (engine, route) = (1 + below(chance, 3) as u32, routes[below(chance, routes.len())]);
            let facing = [Nominal, Reverse][below(chance, 2)];
            let anywhere = (groups[below(chance, groups.len())], chance.between(-300.0, 300.0), facing);
            let last = bench.train(engine).place.unwrap_or(anywhere);
            let nearby = (last.0, last.1 + chance.between(-200.0, 200.0), last.2);
            if railway.layout.rbcs.len() > 1 && below(chance, 6) == 0 {
                bench.call(engine, below(chance, 2) as u32);
            }
            match below(chance, 10) {
                0 => bench.start(engine, anywhere, chance.between(0.0, 400.0)),
                1 => bench.report(engine, modes[below(chance, 5)], anywhere, 0.0),
                2 | 3 => bench.report(engine, modes[below(chance, 2)], nearby, 0.0),
                4 => bench.say(engine, TrainBody::AuthorityRequest(START)),
                5 => {
                    bench.set(route, RouteKind::Normal, Phase::Held);
                    bench.ask(etcs_proto::rbc_question::Kind::AuthorityWithdrawn, route);
                }
                6 => bench.on_sight_route(route, phases[below(chance, 5)]),
                7 => bench.wait(6.0),
                _ => bench.route(route, phases[below(chance, 5)]),
            }
        }
        assert_eq!(bench.remarks.iter().find(|remark| remark.contains("cannot go to train")), None);
        authorities += bench.remarks_with("gets an authority");
        handovers += bench.remarks_with("pre-announces");
    }
    assert!(authorities > 200 && handovers > 0, "{authorities}, {handovers}");
}
