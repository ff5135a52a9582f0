//! National values (3.18.2), seen through the speed in On Sight: 40 km/h as stored, 30 km/h by default.

use super::*;

fn running_on_sight() -> Bench {
    let mut bench = on_the_line();
    bench.authorise(authority(3000.0), [on_sight(0.0, 3000.0)]);
    bench.acknowledge_mode(Os);
    bench.drive(18.0);
    bench
}

fn on_sight_at(speed: f64, from: Option<f64>) -> PacketBody {
    values(|it| (it.on_sight_speed, it.valid_from) = (kmh(speed), from.map(m)))
}

#[test]
fn a_set_holds_at_once_or_from_its_place_and_a_newer_set_deletes_one_that_waits() {
    let mut bench = running_on_sight();
    bench.general([on_sight_at(25.0, Some(200.0))]);
    bench.general([on_sight_at(50.0, Some(300.0))]);
    bench.until(|bench| bench.gauge.permitted_kmh != Some(40.0));
    assert_near(bench.unit.at, 300.25, 0.26);
    assert_eq!(bench.gauge.permitted_kmh, Some(50.0));
    bench.general([on_sight_at(20.0, None)]);
    assert_eq!(bench.gauge.permitted_kmh, Some(20.0));
}

#[test]
fn a_group_of_another_country_brings_the_defaults_unless_it_brings_its_own_values() {
    let own = values(|it| (it.countries, it.on_sight_speed) = (vec![253], kmh(25.0)));
    for (country, packet, speed) in [(COUNTRY, None, 40.0), (253, None, 30.0), (253, Some(own), 25.0)] {
        let mut bench = running_on_sight();
        bench.unit.lay_changed(150.0, 2, packet, |header| header.group.country = country);
        bench.drive_to(170.0, 18.0);
        assert_eq!(bench.gauge.permitted_kmh, Some(speed));
    }
}

#[test]
fn a_supervision_under_way_goes_on_from_its_start_with_the_new_value() {
    let mut bench = on_the_line();
    bench.unit.lay(
        300.0,
        2,
        [values(|it| (it.contact_time, it.contact_reaction) = (secs(50.0), Reaction::Trip))],
    );
    bench.drive(36.0);
    assert_near(bench.until(|bench| bench.mode() == Tr), 50.0, 0.01);
}

#[test]
fn the_braking_values_reach_the_curves() {
    let place = |change: fn(&mut NationalValues)| {
        let mut bench = on_the_line();
        bench.authorise(authority_with(3000.0, |it| it.danger_point = None), [values(change)]);
        bench.indication_place(100.0)
    };
    assert!(place(|it| it.braking.ignore_speed_inaccuracy = true) > place(|_| {}) + 10.0);
    assert!(place(|it| it.service_brake_to_target = false) > place(|_| {}) + 10.0);
}

#[test]
fn a_group_of_another_country_has_the_default_location_accuracy() {
    let mut bench = on_the_line();
    bench.unit.lay_changed(150.0, 2, [], |header| header.group.country = 253);
    bench.drive_to(170.0, 18.0);
    assert_near(bench.rbc.position().over_reading.unwrap().metres(), 14.1, 0.15);
}

#[test]
fn values_and_texts_for_a_place_beyond_an_unknown_group_are_rejected() {
    let mut bench = running_on_sight();
    bench.rbc.reference = Some((Some(group(77)), Validity::Both));
    let far = text("Far", TextDisplay { start: Some(m(5000.0)), ..TextDisplay::default() });
    bench.general([on_sight_at(50.0, Some(5000.0)), far]);
    assert_eq!((bench.gauge.permitted_kmh, bench.shows("Far")), (Some(40.0), false));
    bench.general([on_sight_at(25.0, None)]);
    assert_eq!(bench.gauge.permitted_kmh, Some(25.0));
}
