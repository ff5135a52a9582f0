use etcs_bus::Address;
use etcs_proto::landmark::Kind;
use etcs_proto::planning::{GradientStep, SpeedStep};
use etcs_proto::*;

use crate::bench::Bench;

fn planned(speeds: &[(f64, f32)]) -> Bench {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.plan(Planning {
        speeds: speeds.iter().map(|&(from_m, speed_kmh)| SpeedStep { from_m, speed_kmh }).collect(),
        gradients: [-50.0, 700.0, 9000.0].map(|from_m| GradientStep { from_m, permille: 4.0 }).into(),
        announcements: Vec::new(),
    });
    cab.sent.clear();
    cab
}

fn run_to(cab: &mut Bench, front_m: f64) -> Vec<(f64, f32)> {
    cab.speed(SpeedInfo { speed_kmh: 36.0, front_m, ..SpeedInfo::default() });
    cab.view.planning.iter().flat_map(|area| &area.speeds).map(|step| (step.from_m, step.speed_kmh)).collect()
}

fn see<'a>(cab: &'a mut Bench, things: &[(Kind, u32, f64)]) -> Vec<(&'a str, f64)> {
    let landmarks = things.iter().map(|&(kind, index, distance_m)| Landmark {
        kind: kind.into(),
        index,
        distance_m,
        ..Default::default()
    });
    cab.mail(
        Address::WORLD,
        Sight { cab: Cab::A.into(), ground_speed_mps: 10.0, landmarks: landmarks.collect() },
    );
    cab.view
        .ahead
        .iter()
        .flat_map(|ahead| &ahead.items)
        .map(|item| (item.name.as_str(), item.distance_m))
        .collect()
}

#[test]
fn the_planning_area_is_measured_from_the_train_whichever_way_it_moves() {
    let mut cab = planned(&[(-100.0, 130.0), (500.0, 80.0), (2000.0, 0.0), (2500.0, 80.0)]);
    assert_eq!(run_to(&mut cab, 10.0), [(0.0, 130.0), (490.0, 80.0), (1990.0, 0.0)]);
    assert_eq!(run_to(&mut cab, 600.0), [(0.0, 80.0), (1400.0, 0.0)]);
    assert_eq!(run_to(&mut cab, 590.0), [(0.0, 80.0), (1410.0, 0.0)]);
    assert_eq!(run_to(&mut cab, 499.0), [(0.0, 130.0), (1.0, 80.0), (1501.0, 0.0)]);
    let gradients: Vec<f64> = cab.view.planning.unwrap().gradients.iter().map(|step| step.from_m).collect();
    assert_eq!(gradients, [0.0, 201.0]);
}

#[test]
fn the_speed_profile_narrows_by_quarters_until_a_speed_increase() {
    let quarters = |speeds| planned(speeds).view.planning.unwrap().quarters;
    assert_eq!(quarters(&[(0.0, 140.0), (1.0, 70.0), (2.0, 40.0), (3.0, 0.0)]), [4, 2, 1, 0]);
    assert_eq!(
        quarters(&[(0.0, 140.0), (1.0, 105.0), (2.0, 140.0), (3.0, 40.0), (4.0, 0.0)]),
        [4, 3, 3, 3, 0]
    );
}

#[test]
fn the_scale_stops_at_its_ends() {
    let mut cab = planned(&[(0.0, 80.0)]);
    cab.touch("scale-up scale-up scale-up");
    assert_eq!(cab.view.planning.as_ref().unwrap().range_m, 1000);
    cab.touch(&["scale-down"; 7].join(" "));
    assert_eq!(cab.view.planning.unwrap().range_m, 32_000);
}

#[test]
fn things_in_sight_carry_their_names_and_move_on_their_own() {
    let mut cab = Bench::seated();
    let things = |platform, unit| [(Kind::PlatformStart, 6, platform), (Kind::Vehicle, 1, unit)];
    assert_eq!(see(&mut cab, &things(20.0, 90.0)), [("1", 20.0), ("4206", 90.0)]);
    assert_eq!(see(&mut cab, &things(19.0, 89.0)), [("1", 19.0), ("4206", 89.0)]);
    assert_eq!(see(&mut cab, &things(18.0, 87.5)), [("1", 18.0), ("4206", 87.5)]);
    assert_eq!(see(&mut cab, &[(Kind::MarkerBoard, 9999, 5.0)]), [("", 5.0)]);
}

#[test]
fn steady_running_sends_only_offsets() {
    let mut cab = planned(&[(-100.0, 130.0), (2000.0, 0.0)]);
    run_to(&mut cab, 1.0);
    see(&mut cab, &[(Kind::MarkerBoard, 0, 300.0)]);
    cab.sent.clear();
    run_to(&mut cab, 2.0);
    see(&mut cab, &[(Kind::MarkerBoard, 0, 299.0)]);
    cab.evc(|_| {});
    let approach = Some(Approach { ground_speed_mps: 10.0, nearest_m: 299.0 });
    let offsets = [
        CabMotion { planning_front_m: Some(2.0), ..CabMotion::default() },
        CabMotion { approach, ..CabMotion::default() },
    ];
    assert_eq!(cab.sent.into_iter().map(|mail| mail.payload).collect::<Vec<_>>(), offsets.map(Payload::from));
}

/// SUBSET-026 3.15.10.2.
#[test]
fn doubt_brings_a_decrease_nearer_and_an_increase_further_but_leaves_the_end_of_authority() {
    for (end_kmh, end_m) in [(0.0, 2000.0), (60.0, 1950.0)] {
        let profile =
            [(0.0, 130.0), (500.0, 80.0), (900.0, 100.0), (960.0, 40.0), (1200.0, 130.0), (2000.0, end_kmh)];
        let mut cab = planned(&profile);
        assert_eq!(run_to(&mut cab, 0.0), profile);
        let (indication_point_m, indication_target_m) = (Some(100.0), Some(500.0));
        let gauge = cab.speed(SpeedInfo {
            doubt_m: 51.0,
            indication_point_m,
            indication_target_m,
            ..Default::default()
        });
        let area = cab.view.planning.unwrap();
        let steps: Vec<_> = area.speeds.iter().map(|step| (step.from_m, step.speed_kmh)).collect();
        // The stretch at 100 km/h is too short for the train ever to be sure that it is on it.
        assert_eq!(steps, [(0.0, 130.0), (450.0, 80.0), (910.0, 40.0), (1250.0, 130.0), (end_m, end_kmh)]);
        assert_eq!((gauge.indicated_step, area.gradients[1].from_m), (Some(1), 700.0));
    }
}
