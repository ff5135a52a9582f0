//! What an unlinked group has placed (3.6.4.3, 3.6.4.7).

use etcs_proto::driver_request::Selection;

use super::*;

fn lay_unlinked(bench: &mut Bench, place: f64, packet: PacketBody) {
    bench.unit.lay_changed(place, 9, [packet], |header| header.linked = false);
}

/// The odometer reads 2 % too little, and linked groups lie every 1000 m.
fn under_reading() -> Bench {
    let mut bench = Bench::new().authorised(9000.0);
    let groups = [(1000.0, 2), (2000.0, 3), (3000.0, 4)];
    bench.general([linking(Reaction::Trip, &groups)]);
    groups.into_iter().for_each(|(place, id)| bench.unit.lay(place, id, []));
    bench.unit.odometer_scale = 0.98;
    bench
}

#[test]
fn its_places_shift_with_the_train_at_the_next_linked_group_only() {
    let unprotected = Some(UnprotectedCrossing { speed: kmh(20.0), stopping_area: None });
    let crossing =
        LevelCrossing { start: m(4000.0), end: m(4020.0), unprotected, ..LevelCrossing::default() };
    for packet in [tsr(1, 4000.0, 4100.0, 60.0), PacketBody::LevelCrossing(crossing)] {
        let mut bench = under_reading();
        lay_unlinked(&mut bench, 900.0, packet);
        for place in [1100.0, 3100.0] {
            bench.drive_to(place, 100.0);
            // Only the 100 m from the unlinked group to the linked one were measured.
            assert_eq!(bench.speed_steps()[1].0, 4902);
        }
    }
}

#[test]
fn its_restriction_has_the_national_location_accuracy_until_the_next_linked_group() {
    let mut bench = Bench::with_national(|it| it.location_accuracy = m(12.0)).authorised(9000.0);
    bench.general([linking(Reaction::Trip, &[(200.0, 2), (500.0, 3)])]);
    bench.unit.lay(200.0, 2, []);
    bench.unit.lay(500.0, 3, []);
    lay_unlinked(&mut bench, 247.0, tsr(1, 1003.0, 1103.0, 60.0));
    // The linked group is placed to 1 m, and 50 m have added 1 m.
    for (place, steps) in [(300.0, [(1240, 60), (1360, 160)]), (550.0, [(1250, 60), (1350, 160)])] {
        bench.drive_to(place, 36.0);
        assert_eq!(bench.speed_steps()[1..3], steps);
    }
}

#[test]
fn a_train_without_a_position_allows_for_the_odometers_error_since_the_group() {
    let mut bench = Bench::with(|setup| setup.stored.position = None);
    bench.identify(etcs_proto::Cab::A);
    bench.request(etcs_proto::driver_request::Request::Level(etcs_proto::Level::Zero.into()));
    bench.enter_data();
    bench.select(Selection::Start);
    bench.acknowledge_mode(Un);
    bench.unit.odometer_scale = 0.98;
    lay_unlinked(&mut bench, 200.0, tsr(1, 1500.0, 1600.0, 30.0));
    bench.drive_to(1700.0, 28.0);
    assert_eq!(bench.gauge.permitted_kmh, Some(30.0));
    assert_near(bench.until(|bench| bench.gauge.permitted_kmh == Some(100.0)) * 28.0 / 3.6, 170.0, 3.0);
}
