use etcs_bus::{Address, Chance, Envelope};
use etcs_proto::ConsoleInput;
use etcs_proto::console_input::{Automatic, Command};

use crate::model::{Model, single_line, timetable};

const TRACKS: [&str; 10] = ["H1", "H2", "K1", "K2", "M1", "M2", "O1", "O2", "T1", "T2"];
const MISHAPS: f64 = 0.005;
const HOURS_S: f64 = 6.0 * 3600.0;

/// Trains that could run one after the other, planned so close together that they cannot keep to their times.
fn random_traffic(seed: u64) -> (Vec<&'static str>, String) {
    let mut chance = Chance::new(seed, "timetable");
    let mut pick = |count: usize| chance.between(0.0, count as f64) as usize;
    let mut free: Vec<usize> = (0..TRACKS.len()).collect();
    let mut places: Vec<usize> = (0..3 + pick(4)).map(|_| free.remove(pick(free.len()))).collect();
    let (start, mut lines) = (places.iter().map(|&place| TRACKS[place]).collect(), String::new());
    let mut number = 0;
    while number < 10 {
        let (unit, target) = (pick(places.len()), pick(free.len()));
        let (from, to) = (places[unit] / 2, free[target] / 2);
        let between: Vec<_> =
            if from < to { (from + 1..to).collect() } else { (to + 1..from).rev().collect() };
        let via: Option<Vec<_>> =
            between.iter().map(|&station| free.iter().find(|&&track| track / 2 == station)).collect();
        let Some(via) = via.filter(|_| from != to) else { continue };
        number += 1;
        lines += &format!("{number},{unit},{},,0:{number:02}\n", TRACKS[places[unit]]);
        via.into_iter().chain([&free[target]]).for_each(|&track| lines += &format!(",,{}\n", TRACKS[track]));
        std::mem::swap(&mut places[unit], &mut free[target]);
    }
    (start, lines)
}

#[test]
fn trains_that_could_run_one_at_a_time_all_finish_whatever_the_delays() {
    let mut most_moving = 0;
    for seed in 0..10 {
        let (start, lines) = random_traffic(seed);
        let railway = single_line(&start);
        let timetable =
            timetable(&railway, &lines).unwrap_or_else(|why| panic!("seed {seed}: {why}\n{lines}"));
        let mut model = Model::new(&railway, timetable, seed, MISHAPS);
        assert!(model.run(HOURS_S), "seed {seed}:\n{lines}{:#?}", model.view.journeys);
        most_moving = most_moving.max(model.most_moving);
    }
    assert!(most_moving >= 3, "trains must run at the same time");
}

#[test]
fn trains_meet_and_overtake_at_loops_without_stopping() {
    let railway = single_line(&["H1", "H2", "T1", "T2"]);
    let lines = "1,0,H1,,0:01\n,,K1\n,,M1\n,,O1\n,,T2\n 2,2,T1,,0:01\n,,O2\n,,M2\n,,K2\n,,H2\n\
                 3,1,H2,,0:02\n,,K1\n,,M1\n,,O1\n,,T1\n 4,3,T2,,0:02\n,,O2\n,,M2\n,,K2\n,,H1\n";
    for seed in 0..3 {
        let mut model = Model::new(&railway, timetable(&railway, lines).unwrap(), seed, MISHAPS);
        assert!(model.run(HOURS_S), "seed {seed}: {:#?}", model.view.journeys);
    }
    let railway = single_line(&["H1", "H2"]);
    let lines = "1,0,H1,,0:01\n,,M2\n,,O1\n 2,1,H2,,0:02\n,,M1\n,,O1\n,,T1\n";
    assert!(Model::new(&railway, timetable(&railway, lines).unwrap(), 0, 0.0).run(HOURS_S));
}

#[test]
fn a_train_left_to_the_dispatcher_waits_and_is_late_while_another_goes_before_it() {
    let railway = single_line(&["H1", "K2"]);
    let lines = "1,0,H1,,0:01\n,,K1,0:05\n 2,1,K2,,0:06\n,,H2,0:10\n";
    let mut model = Model::new(&railway, timetable(&railway, lines).unwrap(), 0, 0.0);
    let switch = |on| {
        let command = Some(Command::Automatic(Automatic { unit: "0".into(), on }));
        Envelope::new(Address::DISPATCHER_SEAT, Address::DISPATCHER, ConsoleInput { command })
    };
    model.inbox.push(switch(false));
    assert!(!model.run(1000.0));
    let [first, second] = &model.view.journeys[..] else { panic!() };
    assert_eq!((&*first.next_route, first.delay_s, &*second.next_call), ("H1E-KW", 930, ""));
    assert_eq!((&first.later_routes[..], second.later_routes.len()), (&["KW-K1E".to_owned()][..], 0));
    model.inbox.push(switch(true));
    assert!(model.run(400.0));
}

#[test]
fn a_timetable_that_cannot_be_run_is_refused_with_the_reason() {
    let railway = single_line(&["H1", "K1", "M1"]);
    for (lines, expected) in [
        (
            "1,0,H1,,0:01\n,,K1\n2,1,K1,,0:01\n,,H1\n",
            "t.csv:2:1: the timetable cannot be run: trains 1 and 2",
        ),
        ("1,0,H1,,0:01\n,,K1\n", "t.csv:3:3: a unit without trains stands in every way"),
        ("1,0,H1,,0:01\n,,H2\n", "no routes lead from track `H1` to a board on track `H2`"),
        ("1,0,H2,,0:01\n,,K2\n", "unit `0` is on track `H1` then"),
        ("1,0,H1,,0:01\n,,k2\n", "did you mean `K2`?"),
        ("1,0,H1,,0:09\n,,K2,0:05\n", "t.csv:3:6: this is earlier than the time before it"),
        ("1,0,H1,,0:61\n,,K2\n", "`0:61` is not a time"),
        ("1,0,H1,,0:01\n", "at least two calls"),
        ("# version = 2\n", "reads up to version 1"),
    ] {
        let errors = timetable(&railway, lines).unwrap_err();
        assert!(errors.contains(expected), "{errors}");
    }
}
