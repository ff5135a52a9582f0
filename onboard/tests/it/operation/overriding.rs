//! Override and Staff Responsible (4.4.11, 5.8).

use etcs_proto::Mode::*;
use etcs_proto::driver_request::{Request, Selection, StaffResponsibleLimits};
use etcs_subset026::{Aspect, PacketBody, Version};

use super::ways::*;
use crate::bench::*;

const STOP: PacketBody = PacketBody::StopIfInSr(Aspect::Stop);

fn overriding(end: f64) -> Bench {
    let mut bench = Bench::new().authorised(end);
    bench.select(Selection::Override);
    assert_eq!((bench.mode(), bench.state.override_active), (Sr, true));
    bench
}

#[test]
fn override_takes_the_train_past_its_end_of_authority_at_30() {
    let mut bench = overriding(150.0);
    assert_eq!(bench.gauge.permitted_kmh, Some(30.0));
    bench.drive(25.0);
    bench.until(|bench| !bench.state.override_active);
    // The min safe antenna lags by 4 m, 3 m and 2 % of the way from group 1.
    assert_near(bench.unit.at, 160.3, 0.8);
    bench.drive_to(400.0, 38.0);
    assert_eq!((bench.mode(), bench.gauge.permitted_kmh, bench.is_braking()), (Sr, Some(40.0), false));
}

#[test]
fn override_lapses_after_its_time_or_distance_unless_it_is_selected_again() {
    let mut bench = overriding(END);
    bench.wait(30.0);
    bench.select(Selection::Override);
    assert_near(bench.until(|bench| !bench.state.override_active), 60.0, 0.2);

    bench.select(Selection::Override);
    bench.drive(28.0);
    bench.until(|bench| !bench.state.override_active);
    assert_near(bench.unit.at, START + 200.0, 1.0);
}

#[test]
fn override_is_refused_above_its_speed_and_ended_by_an_authority() {
    let mut bench = Bench::in_mode(Fs);
    bench.drive_to(110.0, 5.0);
    bench.select(Selection::Override);
    assert_eq!(bench.mode(), Fs);

    let mut bench = overriding(END);
    bench.authorise(authority(END), []);
    assert_eq!((bench.mode(), bench.state.override_active), (Fs, false));
}

#[test]
fn override_is_good_for_one_stop() {
    let mut bench = overriding(END);
    bench.read_group(2, [STOP]);
    assert_eq!((bench.mode(), bench.state.override_active), (Sr, false));
    bench.read_group(3, [STOP]);
    assert!(bench.mode() == Tr && bench.shows("SR stop order"));
}

#[test]
fn a_listed_group_may_be_passed_at_stop_except_in_version_1() {
    for (version, mode) in [(Version::V2_1, Sr), (Version::V1_1, Tr)] {
        let mut bench = Bench::new();
        bench.rbc.version = version;
        let mut bench = bench.prepared();
        bench.start_in_staff_responsible();
        bench.allow_staff_responsible(END, Some(&[2]));
        bench.read_group(2, [STOP]);
        assert_eq!(bench.mode(), mode);
    }
}

#[test]
fn the_drivers_limits_are_supervised_until_override() {
    let mut bench = Bench::in_mode(Sr);
    bench.request(Request::StaffResponsibleLimits(StaffResponsibleLimits { speed_kmh: 20, distance_m: 150 }));
    assert_eq!(bench.gauge.permitted_kmh, Some(20.0));
    bench.drive(19.0);
    bench.until(Bench::is_braking);
    bench.stop();
    assert!(bench.mode() == Sr && (200.0..250.0).contains(&bench.unit.at), "{}", bench.unit.at);

    bench.wait(1.0);
    bench.select(Selection::Override);
    bench.drive_to(400.0, 28.0);
    assert_eq!((bench.mode(), bench.gauge.permitted_kmh), (Sr, Some(40.0)));
}

#[test]
fn a_stop_ends_override_also_at_a_listed_group() {
    let mut bench = overriding(END);
    bench.allow_staff_responsible(END, Some(&[2]));
    bench.read_group(2, [STOP]);
    assert_eq!((bench.mode(), bench.state.override_active), (Sr, false));
    bench.read_group(3, [STOP]);
    assert_eq!(bench.mode(), Tr);
}
