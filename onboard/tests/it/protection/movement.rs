//! Roll-away, reverse movement and standstill protection (3.14.2 to 3.14.4).

use etcs_proto::Reverser;

use super::*;

/// D_NVROLL is 5 m. The brake holds until it is acknowledged at standstill, and then the count starts anew.
#[track_caller]
fn assert_caught(mut bench: Bench, speed: f64, reason: &str) {
    for _ in 0..2 {
        let from = bench.unit.at;
        bench.drive(speed);
        bench.until(Bench::is_braking);
        assert_near((bench.unit.at - from).abs(), 5.05, 0.051);
        assert!(bench.shows("Runaway movement") && bench.prompts().is_empty());
        assert_eq!(bench.remarks.pop().unwrap(), format!("service brake: {reason}"));
        bench.stop();
        bench.wait(60.0);
        assert_eq!(bench.brakes(), (false, true));
        bench.acknowledge(Subject::BrakeRelease(true));
        assert!(!bench.is_braking() && !bench.shows("Runaway movement"));
    }
}

#[test]
fn a_train_that_rolls_against_its_direction_controller_is_stopped() {
    for (reverser, speed) in [(Reverser::Neutral, 3.6), (Reverser::Backward, 3.6)] {
        let mut bench = on_the_line();
        bench.set_reverser(reverser);
        assert_caught(bench, speed, "roll-away protection");
    }
}

#[test]
fn a_train_that_rolls_back_in_shunting_is_stopped_unless_the_driver_means_it() {
    let shunting = || {
        let mut bench = Bench::with(|setup| setup.stored.level = Some(etcs_proto::Level::Zero)).prepared();
        bench.select(etcs_proto::driver_request::Selection::Shunting);
        assert_eq!(bench.mode(), Sh);
        bench
    };
    assert_caught(shunting(), -3.6, "roll-away protection");
    let mut bench = shunting();
    bench.set_reverser(Reverser::Backward);
    bench.drive_to(50.0, -10.0);
    assert!(!bench.is_braking());
}

#[test]
fn a_train_that_is_driven_against_its_authority_is_stopped() {
    let mut bench = on_the_line();
    bench.set_reverser(Reverser::Backward);
    assert_caught(bench, -3.6, "reverse movement protection");
}

#[test]
fn a_train_in_stand_by_is_stopped_either_way() {
    for speed in [3.6, -3.6] {
        assert_caught(Bench::new().prepared(), speed, "standstill supervision");
    }
}

#[test]
fn balises_that_are_passed_backwards_are_ignored() {
    let mut bench = Bench::with_national(|it| it.roll_away_distance = m(f64::INFINITY)).authorised(3000.0);
    bench.unit.lay(80.0, 2, [tsr(1, 500.0, 600.0, 40.0)]);
    bench.drive_to(60.0, -10.0);
    bench.stop();
    assert_eq!((bench.rbc.position().lrbg, bench.speed_steps().len()), (Some(group(1)), 2));
    assert!(!bench.is_braking());
}

#[test]
fn the_confidence_interval_grows_with_the_way_run_in_either_direction() {
    let mut bench = Bench::with_national(|it| it.roll_away_distance = m(f64::INFINITY)).authorised(3000.0);
    bench.drive_to(400.0, 36.0);
    bench.stop();
    let turn = bench.unit.at;
    bench.drive_to(200.0, -36.0);
    bench.stop();
    let (report, expected) = (bench.rbc.position(), doubt(turn + (turn - bench.unit.at)));
    assert_near(report.over_reading.unwrap().metres(), expected, 0.11);
    assert_near(report.under_reading.unwrap().metres(), expected, 0.11);
}
