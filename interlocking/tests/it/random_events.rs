use etcs_bus::{Address, Chance};
use etcs_proto::interlocking_command::{Command, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_proto::*;
use etcs_railway::{PointsId, RouteId};

use crate::bench::{Bench, JUNCTION, STATION};

/// Gives the command's id if the event was one.
fn random_event(bench: &mut Bench, pick: &mut impl FnMut(usize) -> u32) -> Option<u32> {
    let layout = &bench.railway.layout;
    let route = pick(layout.routes.len());
    let points = field_state::Points { points: pick(layout.points.len()), lie: pick(3) as i32 };
    let section = field_state::Section { section: pick(layout.sections.len()), occupied: pick(4) == 0 };
    match pick(8) {
        0 | 1 => return Some(bench.command(Command::SetRoute(SetRoute { route, kind: pick(2) as i32 }))),
        2 => return Some(bench.command(Command::CancelRoute(route))),
        3 => return Some(bench.command(Command::MovePoints(points))),
        4 => bench.deliver(Address::WORLD, FieldState { points: vec![points], ..Default::default() }),
        5 => {
            let question = Some(RbcQuestion { kind: pick(2) as i32, route });
            bench.deliver(Address::rbc(pick(2)), RbcAnswer { question, objection: String::new() });
        }
        _ => bench.deliver(Address::WORLD, FieldState { sections: vec![section], ..Default::default() }),
    }
    None
}

/// Gives the number of locked routes.
fn check_routes(bench: &Bench) -> usize {
    for holder in bench.sections.values().filter_map(|section| section.route) {
        assert_ne!(bench.routes[&holder].phase(), Phase::Free);
    }
    let locked = bench.routes.values().filter(|state| state.phase() == Phase::Locked);
    for state in locked.clone() {
        let route = &bench.railway.layout.routes[RouteId(state.route)];
        for section in route.sections.iter().map(|id| bench.sections[&id.0]) {
            assert_eq!(section.route, Some(state.route));
            assert!(!section.occupied || state.kind() == RouteKind::OnSight);
        }
        for (id, lie) in &route.points {
            assert_eq!((bench.points[&id.0].lie(), bench.points[&id.0].locked), (*lie, true));
        }
    }
    locked.count()
}

#[test]
fn whatever_happens_locked_routes_are_proved_and_every_command_gets_one_result() {
    for layout in [STATION, JUNCTION] {
        let mut bench = Bench::new(layout, &[]);
        let mut chance = Chance::new(1, "events");
        let mut pick = |count: usize| chance.between(0.0, count as f64) as u32;
        let (mut commands, mut locked) = (Vec::new(), 0);
        for _ in 0..4000 {
            commands.extend(random_event(&mut bench, &mut pick));
            locked += check_routes(&bench);
            for order in std::mem::take(&mut bench.orders) {
                let section = bench.railway.layout.points[PointsId(order.points)].section;
                let lies_so = bench.points[&order.points].lie == order.lie;
                assert!(lies_so || !bench.sections[&section.0].occupied);
            }
        }
        bench.wait(30.0);
        assert!(locked > 100, "too few routes locked to show anything");
        assert!(commands.iter().all(|&command| bench.result(command).is_some()));
    }
}
