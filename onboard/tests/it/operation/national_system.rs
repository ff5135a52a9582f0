//! ATB-EG.

use etcs_proto::Mode::*;
use etcs_proto::prompt::Subject;
use etcs_proto::speed_info::Status;

use crate::bench::*;

fn under_code(code: Option<u32>) -> Bench {
    let mut bench = Bench::in_mode(Sn);
    bench.wires(|inputs| inputs.track_code_kmh = code);
    bench
}

#[test]
fn each_code_is_a_ceiling_and_no_code_or_a_strange_one_means_40() {
    let codes = [40, 60, 80, 130, 140].map(|code| (Some(code), f64::from(code)));
    for (code, limit) in codes.into_iter().chain([(None, 40.0), (Some(100), 40.0), (Some(0), 40.0)]) {
        let mut bench = under_code(code);
        bench.drive(limit);
        bench.wait(60.0);
        assert_eq!((bench.gauge.permitted_kmh, bench.is_braking()), (Some(limit as f32), false));

        bench.drive(limit + 5.0);
        bench.until(|bench| bench.gauge.status() == Status::Warning);
        assert_near(bench.until(Bench::is_braking), 5.0, 0.01);
        assert!(bench.unit.commands.emergency_brake && bench.shows("ATB brake demand"));
    }
}

#[test]
fn an_intervention_holds_until_it_is_acknowledged_at_standstill() {
    let mut bench = under_code(Some(60));
    bench.drive(70.0);
    bench.until(Bench::is_braking);
    bench.stop();
    bench.wait(5.0);
    assert!(bench.is_braking());
    bench.acknowledge(Subject::BrakeRelease(true));
    assert_eq!((bench.mode(), bench.is_braking()), (Sn, false));
}

#[test]
fn a_driver_who_brakes_for_a_lower_code_is_left_alone_and_may_pass_a_red_signal_below_40() {
    let mut bench = under_code(Some(140));
    bench.drive(138.0);
    bench.wait(45.0);
    bench.wires(|inputs| inputs.track_code_kmh = None);
    bench.wait(3.0);
    bench.drive(38.0);
    bench.wait(300.0);
    assert_eq!(bench.remarks, [""; 0]);
    assert_near(bench.unit.kmh(), 38.0, 0.01);
}

#[test]
fn a_code_means_nothing_in_other_levels() {
    for mode in [Fs, Un] {
        let mut bench = Bench::in_mode(mode);
        bench.wires(|inputs| inputs.track_code_kmh = Some(40));
        bench.drive_to(900.0, 80.0);
        assert_eq!(bench.remarks, [""; 0]);
    }
}
