use etcs_bus::{Address, Chance};
use etcs_proto::interlocking_command::{Block, Command, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_proto::*;
use etcs_railway::{Layout, PointsId, Route, RouteId, SectionId, Way};

use crate::bench::{Bench, JUNCTION, NETWORK, STATION};

/// Gives the command's id if the event was one.
fn random_event(bench: &mut Bench, pick: &mut impl FnMut(usize) -> u32) -> Option<u32> {
    let layout = &bench.railway.layout;
    let (route, section) = (pick(layout.routes.len()), pick(layout.sections.len()));
    let points = field_state::Points { points: pick(layout.points.len()), lie: pick(3) as i32 };
    let detection = field_state::Section { section, occupied: pick(3) == 0 };
    let command = match pick(20) {
        0..=4 => Command::SetRoute(SetRoute { route, kind: pick(5).saturating_sub(2) as i32 }),
        5..=7 => Command::CancelRoute(route),
        8 => Command::MovePoints(points),
        9 => Command::ClearRoute(route),
        10 => Command::ResetSection(section),
        11 => Command::BlockSection(Block { index: section, blocked: pick(8) == 0 }),
        12 => Command::BlockPoints(Block { index: points.points, blocked: pick(8) == 0 }),
        other => {
            match other {
                13 => {
                    bench.deliver(Address::WORLD, FieldState { points: vec![points], ..Default::default() })
                }
                14 | 15 => bench.comply(),
                16 => bench.wait(f64::from(pick(3))),
                _ => bench
                    .deliver(Address::WORLD, FieldState { sections: vec![detection], ..Default::default() }),
            }
            return None;
        }
    };
    Some(bench.command(command))
}

fn locked_routes(bench: &Bench) -> impl Iterator<Item = (&RouteState, &Route)> {
    let locked = bench.routes.values().filter(|state| state.phase() == Phase::Locked);
    locked.map(|state| (state, &bench.railway.layout.routes[RouteId(state.route)]))
}

fn check_routes(bench: &Bench) {
    let layout = &bench.railway.layout;
    for holder in bench.sections.values().filter_map(|section| section.route) {
        assert_ne!(bench.routes[&holder].phase(), Phase::Free);
    }
    for state in bench.routes.values() {
        assert_eq!(state.phase() == Phase::Held, !state.held_because.is_empty());
        let overlap = layout.routes[RouteId(state.route)].overlap.as_ref();
        if let Some(overlap) = overlap.filter(|_| state.overlap_locked) {
            assert!(overlap.sections.iter().all(|id| !bench.sections[&id.0].occupied));
            overlap.points.iter().for_each(|&(points, lie)| check_locked(bench, points, lie));
        }
    }
    for (state, route) in locked_routes(bench) {
        for section in route.sections.iter().map(|id| bench.sections[&id.0]) {
            assert_eq!((section.route, section.blocked), (Some(state.route), false));
            assert!(!(section.occupied || section.unswept) || state.kind() != RouteKind::Normal);
        }
        let flank = route.flank.iter().map(|&(points, lie, _)| (points, lie));
        flank.chain(route.points.clone()).for_each(|(points, lie)| check_locked(bench, points, lie));
        let ahead = plain_line_from(layout, *route.ways.last().unwrap());
        for (_, other) in locked_routes(bench) {
            assert!(
                !ahead.contains(&other.ways.last().unwrap().reversed()),
                "{} faces {}",
                route.name,
                other.name
            );
        }
    }
    for (&board, &proceed) in &bench.at_proceed {
        assert_eq!(proceed, locked_routes(bench).any(|(_, route)| route.from.0 == board));
    }
}

fn check_locked(bench: &Bench, points: PointsId, lie: Lie) {
    assert_eq!((bench.points[&points.0].lie(), bench.points[&points.0].locked), (lie, true));
}

fn plain_line_from(layout: &Layout, way: Way) -> Vec<Way> {
    std::iter::successors(Some(way), |&way| layout.next(way, |_| Lie::Unknown)).collect()
}

/// Points that are under a train, blocked, or held by a route that has locked.
fn immovable_points(bench: &Bench) -> Vec<u32> {
    let flank = locked_routes(bench).flat_map(|(_, route)| &route.flank).map(|(points, ..)| points.0);
    let own = bench.points.values().filter(|row| {
        let section = bench.sections[&bench.railway.layout.points[PointsId(row.points)].section.0];
        let is_locked = section.route.is_some_and(|route| bench.routes[&route].phase() != Phase::Setting);
        section.occupied || row.blocked || is_locked
    });
    own.map(|row| row.points).chain(flank).collect()
}

/// What a dispatcher does once the faults have stopped and the railway is empty.
fn recover(bench: &mut Bench) {
    let railway = bench.railway.clone();
    let layout = &railway.layout;
    for (id, points) in layout.points.iter() {
        bench.detect(&points.name, Lie::Normal);
        bench.command(Command::BlockPoints(Block { index: id.0, blocked: false }));
    }
    for _ in 0..3 {
        for route in layout.routes.values() {
            bench.cancel(&route.name);
            bench.clear(&route.name);
            bench.comply();
        }
        bench.wait(180.0);
        for section in layout.sections.values() {
            bench.block(&section.name, true);
            bench.reset(&section.name);
            bench.comply();
            bench.block(&section.name, false);
        }
    }
}

fn sweep(bench: &mut Bench, route: &Route) {
    let railway = bench.railway.clone();
    let name = |section: SectionId| &railway.layout.sections[section].name;
    let mut behind = railway.layout.tracks[route.ways[0].track].section;
    assert_eq!(bench.outcome(|bench| bench.set_on_sight(&route.name)), "", "{}", route.name);
    bench.run(&format!("+{}", name(behind)));
    for &section in &route.sections {
        bench.run(&format!("+{} -{}", name(section), name(behind)));
        behind = section;
    }
    bench.run(&format!("-{}", name(behind)));
}

#[test]
fn whatever_happens_the_locks_hold_every_command_gets_one_result_and_every_route_serves_again() {
    for (seed, layout) in (1..).zip([STATION, JUNCTION].into_iter().chain([NETWORK; 10])) {
        let mut bench = Bench::new(layout, &[]);
        let mut chance = Chance::new(seed, "events");
        let mut pick = |count: usize| chance.between(0.0, count as f64) as u32;
        let (mut commands, mut locked) = (Vec::new(), 0);
        for _ in 0..1200 {
            let (before, known) = (immovable_points(&bench), bench.orders.len());
            commands.extend(random_event(&mut bench, &mut pick));
            check_routes(&bench);
            locked += locked_routes(&bench).count();
            let after = immovable_points(&bench);
            for order in bench.orders.iter().skip(known) {
                let lies_so = bench.points[&order.points].lie == order.lie;
                assert!(lies_so || !(before.contains(&order.points) && after.contains(&order.points)));
            }
        }
        bench.wait(30.0);
        assert!(locked > 100, "too few routes locked to show anything");
        assert!(commands.iter().all(|&command| bench.result(command).is_some()));

        bench.orders.clear();
        recover(&mut bench);
        let railway = bench.railway.clone();
        bench.sent.clear();
        railway.layout.routes.values().for_each(|route| sweep(&mut bench, route));
        for route in railway.layout.routes.values() {
            bench.grant(&[&route.name]);
            bench.outcome(|bench| bench.cancel(&route.name));
            assert_eq!(bench.phase(&route.name), Phase::Free);
        }
    }
}
