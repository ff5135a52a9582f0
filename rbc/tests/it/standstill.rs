//! The standstill rule, asked of train 1 in the station's track 1.

use etcs_proto::rbc_question::Kind;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::{Mode, PositionStatus};

use crate::bench::{Bench, STATION};

fn running_in() -> Bench {
    let mut bench = Bench::new(STATION);
    bench.occupy("1", true);
    bench.start(1, (12, 20.0, Nominal), 100.0);
    bench.report(1, Mode::OnSight, (12, 50.0, Nominal), 20.0);
    bench
}

fn objection(bench: &mut Bench) -> String {
    bench.ask(Kind::Standstill, "B-1W").expect("an answer in the same tick")
}

#[test]
fn one_report_of_zero_is_not_a_standstill_but_five_seconds_in_one_place_are() {
    let mut bench = running_in();
    assert_eq!(objection(&mut bench), "train 1 is moving at 20 km/h");
    bench.report(1, Mode::OnSight, (12, 60.0, Nominal), 0.0);
    bench.wait(4.0);
    assert!(objection(&mut bench).contains("may still be moving") && !bench.shown[&1].standstill);
    bench.wait(4.0);
    assert_eq!((objection(&mut bench), bench.shown[&1].standstill), (String::new(), true));
}

#[test]
fn a_train_that_creeps_at_a_reported_speed_of_zero_never_stands() {
    let mut bench = running_in();
    for step in 0..20 {
        bench.report(1, Mode::OnSight, (12, 60.0 + 0.1 * f64::from(step), Nominal), 0.0);
        bench.wait(2.5);
        assert_ne!(objection(&mut bench), "");
    }
}

#[test]
fn a_standstill_lapses_when_the_reports_stop() {
    let mut bench = running_in();
    bench.report(1, Mode::OnSight, (12, 60.0, Nominal), 0.0);
    bench.wait(10.0);
    bench.train(1).silent = true;
    bench.wait(5.5);
    assert!(!bench.shown[&1].standstill);
    assert_eq!(objection(&mut bench), "train 1 has not reported its position in the last 5 s");
}

#[test]
fn vehicles_without_a_session_count_as_standing() {
    let mut bench = running_in();
    bench.end_mission(1);
    bench.wait(60.0);
    assert_eq!(objection(&mut bench), "");
}

#[test]
fn an_unexplained_occupation_may_be_a_train_that_runs_without_a_known_position() {
    let mut bench = Bench::new(STATION);
    bench.occupy("1", true);
    bench.open_session(1, None, PositionStatus::Unknown);
    assert_eq!(objection(&mut bench), "");
    bench.train(1).mode = Mode::StaffResponsible;
    bench.wait(3.0);
    assert!(objection(&mut bench).contains("no known position"));
}

#[test]
fn a_train_that_moves_in_another_track_does_not_matter() {
    let mut bench = running_in();
    bench.occupy("2", true);
    assert_eq!(bench.ask(Kind::Standstill, "B-2W").unwrap(), "");
}
