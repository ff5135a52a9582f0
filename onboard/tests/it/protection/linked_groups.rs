//! Linking, its reactions, and the position that follows from it (3.4.4, 3.6, 3.16.2.3).

use super::*;

/// Groups 2, 3 and 4 are announced at 500 m, 1000 m and 1500 m, and lie where the test says.
fn announced(reaction: Reaction, laid: &[(f64, u16)]) -> Bench {
    let mut bench = on_the_line();
    bench.general([linking(reaction, &[(500.0, 2), (1000.0, 3), (1500.0, 4)])]);
    laid.iter().for_each(|&(place, id)| bench.unit.lay(place, id, [tsr(id as u8, 1000.0, 1100.0, 100.0)]));
    bench
}

#[test]
fn a_group_anywhere_in_its_window_becomes_the_lrbg_and_corrects_the_position() {
    for offset in [-13.0, 0.0, 13.0] {
        let mut bench = announced(Reaction::Trip, &[(500.0 + offset, 2)]);
        bench.drive_to(600.0, 72.0);
        assert_near(bench.estimate(), bench.unit.at - offset, 0.01);
        let report = bench.rbc.position();
        assert_eq!((report.lrbg, &bench.remarks), (Some(group(2)), &vec![]));
        assert_near(report.over_reading.unwrap().metres(), 3.2, 0.15);
        assert_eq!(bench.speed_steps()[1], (1500, 100));
    }
}

#[test]
fn a_group_that_is_early_late_or_missing_brings_its_linking_reaction() {
    for laid in [&[(484.0, 2)][..], &[(516.0, 2)], &[]] {
        for reaction in [Reaction::Trip, Reaction::ServiceBrake, Reaction::None] {
            let mut bench = announced(reaction, laid);
            bench.drive_to(530.0, 72.0);
            let case = format!("{laid:?} {reaction}: {:?}", bench.remarks);
            assert_eq!(
                bench.brakes(),
                (reaction == Reaction::Trip, reaction == Reaction::ServiceBrake),
                "{case}"
            );
            assert_eq!(bench.mode(), if reaction == Reaction::Trip { Tr } else { Fs }, "{case}");
            assert_eq!(bench.shows("Balise read error"), reaction != Reaction::None, "{case}");
            assert_eq!(bench.reported_errors(), [ReportedError::Linking], "{case}");
            // A trip deletes the linking, after which any group counts.
            assert!(bench.rbc.position().lrbg == Some(group(1)) || bench.mode() == Tr, "{case}");
            assert!(bench.speed_steps().iter().all(|step| step.1 != 100), "{case}");
        }
    }
}

#[test]
fn the_service_brake_holds_to_standstill_where_the_authority_then_ends() {
    let mut bench = announced(Reaction::ServiceBrake, &[]);
    bench.drive(72.0);
    bench.until(Bench::is_braking);
    assert_near(bench.unit.at - ANTENNA, 501.0 + doubt(518.0) + 1.0, 1.1);
    bench.until(|bench| !bench.is_braking());
    assert_eq!(bench.unit.speed, 0.0);
    bench.stop();
    assert_near(bench.end_of_authority(), bench.unit.at, 0.01);
    assert_near(bench.until(|bench| !bench.shows("Balise read error")), 30.0, 0.11);
}

#[test]
fn two_groups_missed_in_a_row_brake_the_train_whatever_their_reaction() {
    let mut bench = announced(Reaction::None, &[(1000.0, 3)]);
    bench.drive_to(1600.0, 72.0);
    assert!(!bench.is_braking());

    let mut bench = announced(Reaction::None, &[]);
    bench.drive_to(1040.0, 72.0);
    assert_eq!(bench.brakes(), (false, true));
    assert!(bench.reported_errors().contains(&ReportedError::DoubleLinking));
}

#[test]
fn a_later_group_in_the_place_of_the_expected_one_is_a_linking_error() {
    let mut bench = announced(Reaction::Trip, &[(500.0, 3)]);
    bench.drive_to(510.0, 72.0);
    assert_eq!(bench.mode(), Tr);
}

#[test]
fn a_group_passed_in_the_wrong_direction_trips_the_train() {
    let mut bench = announced(Reaction::None, &[]);
    bench.unit.lay_changed(497.0, 2, [], |header| header.index = 1 - header.index);
    bench.drive_to(510.0, 72.0);
    assert_eq!(bench.remarks, ["trip: linked group passed in the wrong direction"]);
}

#[test]
fn of_the_groups_that_are_not_announced_only_the_unlinked_count_and_none_becomes_the_lrbg() {
    for linked in [true, false] {
        let mut bench = announced(Reaction::Trip, &[]);
        bench.unit.lay_changed(300.0, 9, [tsr(1, 1000.0, 1100.0, 60.0)], |header| header.linked = linked);
        bench.drive_to(350.0, 36.0);
        bench.stop();
        assert_eq!(bench.speed_steps().contains(&(1300, 60)), !linked);
        assert_eq!((bench.rbc.position().lrbg, bench.reported_errors()), (Some(group(1)), vec![]));
    }
}

#[test]
fn a_single_balise_gets_its_direction_from_linking_or_else_is_reported_with_the_group_before() {
    for is_announced in [true, false] {
        let mut bench = if is_announced { announced(Reaction::Trip, &[]) } else { on_the_line() };
        bench.unit.lay_changed(500.0, 2, [tsr(1, 1000.0, 1100.0, 60.0)], |header| header.group_size = 1);
        bench.drive_to(520.0, 72.0);
        assert_eq!(bench.speed_steps().contains(&(1500, 60)), is_announced);
        let report = bench.rbc.position();
        assert_eq!((report.lrbg, report.previous_lrbg), (Some(group(2)), (!is_announced).then(|| group(1))));
    }
}

#[test]
fn the_rbc_may_refer_to_any_of_the_last_eight_groups() {
    let mut bench = on_the_line();
    (2..=9).for_each(|id| bench.unit.lay(f64::from(id) * 100.0, id, []));
    bench.drive_to(950.0, 72.0);
    for id in 2..=9 {
        bench.rbc.reference = Some((Some(group(id)), Validity::Nominal));
        bench.radio(TrackBody::MovementAuthority, [authority(3000.0)]);
        assert_near(bench.end_of_authority(), 3000.0 + f64::from(id) * 100.0, 0.01);
    }
    for reference in [(Some(group(77)), Validity::Both), (Some(group(9)), Validity::Reverse)] {
        bench.rbc.reference = Some(reference);
        bench.radio(TrackBody::MovementAuthority, [authority(2000.0)]);
        assert_near(bench.end_of_authority(), 3900.0, 0.01);
    }
}

#[test]
fn positions_are_reported_by_time_by_distance_and_at_a_place() {
    let quiet = ReportParameters { trigger: ReportTrigger::NotAtBaliseGroups, ..ReportParameters::default() };
    for (parameters, reports) in [
        (quiet.clone(), 0),
        (ReportParameters { every_time: Some(secs(6.0)), ..quiet.clone() }, 8),
        (ReportParameters { every_distance: Some(m(110.0)), ..quiet.clone() }, 4),
        (ReportParameters { locations: vec![(m(750.0), TrainEnd::MaxSafeFront)], ..quiet.clone() }, 1),
        (ReportParameters { locations: vec![(m(750.0), TrainEnd::MinSafeRear)], ..quiet.clone() }, 0),
        (ReportParameters { trigger: ReportTrigger::EveryBaliseGroup, ..quiet.clone() }, 1),
    ] {
        let mut bench = on_the_line();
        bench.unit.lay(500.0, 2, []);
        bench.drive_to(300.0, 36.0);
        let before = bench.rbc.count(136);
        bench.general([PacketBody::ReportParameters(parameters.clone())]);
        bench.wait(50.0);
        assert_eq!(bench.rbc.count(136) - before, reports, "{parameters:?}");
    }
}

#[test]
fn the_rbc_can_give_a_single_balise_its_orientation() {
    let mut bench = on_the_line();
    bench.select(etcs_proto::driver_request::Selection::Override);
    bench.unit.lay_changed(150.0, 2, [], |header| header.group_size = 1);
    bench.drive_to(170.0, 18.0);
    bench.rbc.reference = Some((Some(group(2)), Validity::Reverse));
    bench.authorise(authority(1000.0), []);
    assert_eq!(bench.mode(), Sr);
    bench.radio(TrackBody::CoordinateSystem(Direction::Reverse), []);
    bench.authorise(authority(1000.0), []);
    assert_near(bench.end_of_authority(), 1150.0, 0.01);
    assert_eq!(bench.rbc.position().orientation, Some(Direction::Reverse));
}

#[test]
fn the_lrbg_is_expected_again_after_a_change_of_cab() {
    let mut bench = on_the_line();
    bench.unit.lay(300.0, 2, []);
    bench.halt_at(600.0);
    bench.identify(etcs_proto::Cab::B);
    bench.enter_data();
    bench.select(etcs_proto::driver_request::Selection::Start);
    let PacketBody::Linking(mut links) = linking(Reaction::Trip, &[(400.0, 2), (700.0, 1)]) else { panic!() };
    links.links.iter_mut().for_each(|link| link.orientation = Direction::Reverse);
    bench.rbc.reference = Some((Some(group(2)), Validity::Reverse));
    let shifted = TrackBody::ShiftedAuthority { scale: Scale::Metre, shift: m(400.0) };
    bench.radio(shifted, described(authority(3000.0), [PacketBody::Linking(links)]));
    bench.drive_to(350.0, -36.0);
    bench.stop();
    assert_eq!((bench.mode(), &bench.remarks), (Fs, &vec![]));
    assert!(bench.rbc.position().over_reading < Some(m(6.0)), "the group has reset the doubt");
}

#[test]
fn in_staff_responsible_linking_places_a_group_and_misses_none() {
    let mut bench = Bench::with_national(|it| it.location_accuracy = m(12.0)).authorised(3000.0);
    bench.select(etcs_proto::driver_request::Selection::Override);
    bench.general([linking(Reaction::Trip, &[(150.0, 2), (200.0, 3), (250.0, 4)])]);
    bench.unit.lay(205.0, 3, []);
    bench.drive_to(280.0, 25.0);
    assert_near(bench.estimate(), bench.unit.at - 5.0, 0.01);
    assert_near(bench.rbc.position().over_reading.unwrap().metres(), 3.1, 0.15);
    bench.authorise(authority(3000.0), []);
    bench.wait(1.0);
    assert_eq!((bench.mode(), &bench.remarks), (Fs, &vec![]));
}

#[test]
fn a_distance_that_no_report_can_hold_is_reported_as_unknown() {
    let mut bench = Bench::with(|setup| setup.stored.position.as_mut().unwrap().place = m(-330_000.0));
    bench.identify(etcs_proto::Cab::A);
    bench.wait(1.0);
    assert_eq!((bench.rbc.position().lrbg, bench.rbc.position().distance), (Some(group(1)), None));
}
