use etcs_bus::Address;
use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::fault::{Cause, LockDefeated};
use etcs_proto::route_state::Phase;
use etcs_proto::{Fault, Lie};

use crate::bench::{Bench, NETWORK};

/// A lock, the occupied sections, the routes that are set, and a move that says whether it went through.
type Case = (Lock, &'static [&'static str], &'static [&'static str], fn(&mut Bench) -> bool);

const CASES: [Case; 11] = [
    (Lock::Route, &[], &["C-F"], |bench| sets(bench, "D-E")),
    (Lock::Opposing, &[], &["i-h"], |bench| sets(bench, "H-I")),
    (Lock::SectionClear, &["L1"], &[], |bench| sets(bench, "G-H")),
    (Lock::Detector, &["P"], &[], |bench| moves(bench, "P")),
    (Lock::Indication, &[], &[], |bench| {
        bench.set("A-D");
        bench.phase("A-D") == Phase::Locked
    }),
    // Either frees the route at once. Only a time lock that runs out leaves a remark for the lab.
    (Lock::Approach, &["N4"], &["G-H"], |bench| {
        bench.cancel("G-H");
        bench.asked(etcs_proto::rbc_question::Kind::AuthorityWithdrawn, "G-H").is_empty()
            && bench.phase("G-H") == Phase::Free
            && !bench.sent.iter().any(|mail| mail.to == Address::LAB)
    }),
    (Lock::Time, &["N4"], &["G-H"], |bench| {
        bench.cancel("G-H");
        bench.phase("G-H") == Phase::Free && bench.sent.iter().any(|mail| mail.to == Address::LAB)
    }),
    (Lock::Flank, &[], &["A-C"], |bench| moves(bench, "Q")),
    (Lock::Fouling, &["M2"], &[], |bench| sets(bench, "J-Main")),
    (Lock::Overlap, &[], &["A-C"], |bench| sets(bench, "D-E")),
    (Lock::Direction, &[], &["G-H"], |bench| sets(bench, "m1-j")),
];

fn sets(bench: &mut Bench, route: &str) -> bool {
    bench.outcome(|bench| bench.set(route)).is_empty()
}

fn moves(bench: &mut Bench, points: &str) -> bool {
    bench.outcome(|bench| bench.move_points(points, Lie::Reverse)).is_empty()
}

fn defeat(bench: &mut Bench, id: u32, lock: Lock, active: bool) {
    let cause = Some(Cause::LockDefeated(LockDefeated { lock: lock.into() }));
    bench.deliver(Address::LAB, Fault { id, active, cause, ..Fault::default() });
}

#[test]
fn each_move_goes_through_without_its_own_lock_and_no_other() {
    for (lock, trains, routes, attempt) in CASES {
        for defeated in CASES.map(|case| case.0).into_iter().chain([Lock::Unspecified]) {
            let mut bench = Bench::new(NETWORK, trains);
            bench.grant(routes);
            defeat(&mut bench, 1, defeated, true);
            assert_eq!(attempt(&mut bench), defeated == lock, "{lock:?} without {defeated:?}");
        }
    }
}

#[test]
fn a_lock_is_back_when_the_last_of_its_faults_ends() {
    let mut bench = Bench::new(NETWORK, &["M2"]);
    defeat(&mut bench, 1, Lock::Fouling, true);
    defeat(&mut bench, 2, Lock::Fouling, true);
    defeat(&mut bench, 1, Lock::Fouling, false);
    bench.grant(&["J-Main"]);
    defeat(&mut bench, 2, Lock::Fouling, false);
    assert_eq!(bench.route_row("J-Main").held_because, "section M2 is occupied, and fouls section T");
}
