//! Level crossings that are not protected (3.12.5, 5.16).

use super::*;

fn crossing(id: u8, start: f64, unprotected: Option<UnprotectedCrossing>) -> PacketBody {
    PacketBody::LevelCrossing(LevelCrossing {
        id,
        start: m(start),
        end: m(start + 20.0),
        unprotected,
        ..LevelCrossing::default()
    })
}

fn at_20_kmh(stopping_area: Option<f64>) -> Option<UnprotectedCrossing> {
    Some(UnprotectedCrossing { speed: kmh(20.0), stopping_area: stopping_area.map(m) })
}

#[test]
fn each_crossing_is_a_stop_until_it_is_said_to_be_protected() {
    let mut bench = on_the_line();
    bench.general([crossing(131, 2000.0, at_20_kmh(None)), crossing(130, 1000.0, at_20_kmh(None))]);
    for (id, place) in [(130, 1000.0), (131, 2000.0)] {
        assert_near(bench.end_of_authority(), place, 0.01);
        bench.general([crossing(id, place, None)]);
    }
    assert_eq!(bench.speed_steps(), [(0, 160), (3000, 0)]);
}

#[test]
fn a_train_that_follows_the_curve_passes_at_the_crossings_speed_without_stopping() {
    let mut bench = on_the_line();
    bench.general([crossing(130, 1000.0, at_20_kmh(None))]);
    bench.drive_to(500.0, 50.0);
    assert!(!bench.state.level_crossing_not_protected);
    bench.drive_to(750.0, 50.0);
    bench.drive_to(1010.0, 19.0);
    assert!(bench.state.level_crossing_not_protected);
    assert_eq!(bench.gauge.permitted_kmh, Some(20.0));
    bench.until(|bench| !bench.state.level_crossing_not_protected);
    assert_near(bench.unit.at, 1020.3 + doubt(1044.0), 0.4);
    assert_eq!((bench.gauge.permitted_kmh, &bench.remarks), (Some(160.0), &vec![]));
}

#[test]
fn where_a_stop_is_required_only_one_in_the_stopping_area_opens_the_way() {
    let mut bench = on_the_line();
    let order = || [crossing(130, 1000.0, at_20_kmh(Some(100.0)))];
    bench.general(order());
    for (place, end) in [(870.0, 1000.0), (910.0, 3000.0)] {
        bench.drive_to(place, 18.0);
        bench.stop();
        assert_near(bench.end_of_authority(), end, 0.01);
    }
    bench.general(order());
    assert_eq!(bench.gauge.permitted_kmh, Some(20.0));
    bench.drive_to(1100.0, 18.0);
    assert_eq!(bench.remarks, [""; 0]);
}

#[test]
fn a_stop_beyond_the_stopping_area_does_not_open_the_way() {
    let mut bench = on_the_line();
    bench.drive_to(1000.0, 18.0);
    bench.stop();
    let start = bench.unit.at.floor() - 5.0;
    bench.general([crossing(130, start, at_20_kmh(Some(100.0)))]);
    bench.wait(1.0);
    assert_near(bench.end_of_authority(), start, 0.01);
}

#[test]
fn a_driver_who_ignores_the_crossing_is_stopped_short_of_it() {
    let mut bench = on_the_line();
    bench.general([crossing(130, 1000.0, at_20_kmh(Some(50.0)))]);
    bench.drive_to(200.0, 80.0);
    bench.until(|bench| bench.unit.speed == 0.0);
    assert!(bench.unit.at < 1000.0 && bench.state.level_crossing_not_protected);
}
