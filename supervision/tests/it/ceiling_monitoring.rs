use etcs_supervision::Status::*;
use etcs_supervision::*;
use etcs_units::Seconds;

use crate::fixtures::*;

fn ceiling(speed_kmh: f64) -> Track {
    Track { ceiling: Some(kmh(speed_kmh)), ..Track::default() }
}

/// The status, the service brake and the emergency brake at each speed in turn.
fn drive<const N: usize>(mut supervisor: Supervisor, speeds: [f64; N]) -> [(Status, bool, bool); N] {
    speeds.map(|speed| {
        let shown = supervisor.step(&at(0.0, speed));
        assert!(!shown.commands.traction_cut_off);
        (shown.status, shown.commands.service_brake, shown.commands.emergency_brake)
    })
}

#[test]
fn the_margins_grow_with_the_ceiling_speed() {
    for (speed, warning, sbi, ebi) in
        [(40.0, 44.0, 45.5, 47.5), (125.0, 129.5, 131.175, 133.625), (300.0, 305.0, 310.0, 315.0)]
    {
        let mut supervisor = supervisor(ceiling(speed));
        supervisor.set_train(Train::new(&braking(), m(200.0), kmh(300.0)).unwrap());
        let seen = drive(
            supervisor,
            [speed, warning - 0.01, warning + 0.01, sbi - 0.01, sbi + 0.01, ebi - 0.01, ebi + 0.01],
        );
        assert_eq!(seen.map(|it| it.0)[..5], [Normal, Overspeed, Warning, Warning, Intervention]);
        assert_eq!(
            seen.map(|it| (it.1, it.2))[3..],
            [(false, false), (true, false), (true, false), (true, true)]
        );
    }
}

#[test]
fn a_service_intervention_is_one_steady_application_released_at_the_permitted_speed() {
    let mut supervisor = supervisor(ceiling(100.0));
    // The speed hovers about the SBI before it falls, as it does while the brake builds up.
    let hover = [105.6, 105.4, 105.7, 105.3, 105.6];
    let fall = (0..=150).map(|tenths| f64::from(1050 - tenths) / 10.0);
    for speed in hover.into_iter().chain(fall) {
        let shown = supervisor.step(&at(0.0, speed));
        let braking = speed > 100.0;
        assert_eq!(shown.commands, Commands { service_brake: braking, ..Commands::default() }, "at {speed}");
        assert_eq!(shown.status, if braking { Intervention } else { Normal });
    }
}

#[test]
fn a_warning_lasts_until_the_permitted_speed() {
    assert_eq!(
        drive(supervisor(ceiling(100.0)), [104.5, 101.0, 100.0]).map(|it| it.0),
        [Warning, Warning, Normal]
    );
}

#[test]
fn the_emergency_brake_holds_to_standstill_unless_the_national_values_release_it() {
    let speeds = [108.0, 101.0, 99.0, 0.0];
    let (both, emergency, free) =
        ((Intervention, true, true), (Intervention, false, true), (Normal, false, false));
    assert_eq!(drive(supervisor(ceiling(100.0)), speeds), [both, both, emergency, free]);
    let mut early = supervisor(ceiling(100.0));
    early.set_national_values(NationalValues { early_emergency_release: true, ..national() });
    assert_eq!(drive(early, speeds), [both, both, free, free]);
}

#[test]
fn the_emergency_brake_stands_in_for_a_missing_service_brake_and_is_released_like_it() {
    let braking = Braking { service_brake_interface: false, ..braking() };
    let seen =
        drive(supervisor_for(&braking, national(), ceiling(100.0)), [106.0, 101.0, 100.0, 108.0, 99.0]);
    assert_eq!(seen.map(|it| it.2), [true, true, false, true, true]);
    assert_eq!(seen.map(|it| it.1), [false; 5]);
}

#[test]
fn a_reset_forgets_the_commands() {
    let mut supervisor = supervisor(ceiling(100.0));
    supervisor.step(&at(0.0, 120.0));
    supervisor.reset();
    assert_eq!(supervisor.step(&at(0.0, 90.0)).commands, Commands::default());
}

#[test]
fn the_national_values_can_ask_for_the_target_or_the_time_to_indication() {
    let shown = |wish, metres| {
        let national = NationalValues { reduced_adhesion: [wish; 3], ..national() };
        let shown = supervisor_for(&braking(), national, stop_at(5000.0)).step(&at(metres, 72.0));
        assert_eq!(shown.monitoring, Monitoring::Ceiling);
        (shown.target.map(|target| target.distance), shown.time_to_indication.map(Seconds::secs))
    };
    assert_eq!(shown(ReducedAdhesion::NoEffect, 4230.0), (None, None));
    assert_eq!(shown(ReducedAdhesion::ShowTarget, 4230.0), (Some(m(770.0)), None));
    assert_near(shown(ReducedAdhesion::ShowTimeToIndication, 4230.0).1, 10.0);
    assert_eq!(shown(ReducedAdhesion::ShowTimeToIndication, 4140.0), (None, None));
}
