//! Track conditions (3.12.1) and route suitability (3.12.2).

use etcs_proto::TrackCondition as Shown;

use super::*;

/// What is shown, and whether it is still an announcement.
fn shown(bench: &Bench) -> Vec<(Shown, bool)> {
    bench.state.conditions.iter().map(|it| (it.condition(), it.announced)).collect()
}

fn approaching(kind: TrackConditionKind) -> Bench {
    let mut bench = on_the_line();
    bench.general([PacketBody::TrackConditions(conditions(&[(kind, 500.0, 700.0)]))]);
    bench.drive(36.0);
    bench
}

#[test]
fn a_condition_is_announced_and_holds_from_the_max_safe_front_to_the_min_safe_rear() {
    use TrackConditionKind::*;
    for (kind, symbol) in [
        (AirTightness, Shown::AirTightness),
        (NoRegenerativeBrake, Shown::NoRegenerativeBrake),
        (NoEddyCurrentServiceBrake, Shown::NoEddyCurrentBrake),
        (NoEddyCurrentEmergencyBrake, Shown::NoEddyCurrentBrake),
        (NoMagneticShoeBrake, Shown::NoMagneticShoeBrake),
    ] {
        let mut bench = approaching(kind);
        assert_eq!((shown(&bench), bench.planning.announcements[0].condition()), (vec![], symbol));
        bench.until(|bench| shown(bench) == [(symbol, true)]);
        bench.until(|bench| shown(bench) == [(symbol, false)]);
        assert_near(bench.unit.at, 500.5 - doubt(487.0), 0.6);
        let after = Vec::from_iter((kind == AirTightness).then_some((Shown::EndOfAirTightness, false)));
        bench.until(|bench| shown(bench) == after);
        assert_near(bench.unit.at, 700.5 + LENGTH + doubt(799.0), 0.6);
    }
}

/// From the command to the stop, by the bench's service brake: 2.5 s, then 0.9 m/s².
fn service_braking_distance(kmh: f64) -> f64 {
    let speed = kmh / 3.6;
    speed * 2.5 + speed * speed / 1.8
}

fn running_at(kmh: f64, areas: &[(TrackConditionKind, f64, f64)]) -> Bench {
    let mut bench = Bench::new().authorised(9000.0);
    bench.general([PacketBody::TrackConditions(conditions(areas))]);
    bench.drive(kmh);
    bench
}

#[test]
fn a_non_stopping_area_is_shown_while_the_service_brake_would_stop_the_train_in_it() {
    for kmh in [36.0, 108.0] {
        let mut bench = running_at(kmh, &[(TrackConditionKind::NonStopping, 2000.0, 3000.0)]);
        let (braking, tick) = (service_braking_distance(kmh), kmh / 36.0);
        bench.until(|bench| shown(bench) == [(Shown::NonStoppingArea, true)]);
        assert_near(bench.unit.at + doubt(bench.unit.at), 2000.0 - braking + tick / 2.0, tick * 0.6);
        bench.until(|bench| shown(bench) == [(Shown::NonStoppingArea, false)]);
        assert_near(bench.unit.at + doubt(bench.unit.at), 2000.0 + tick / 2.0, tick * 0.6);
        bench.until(|bench| shown(bench).is_empty());
        assert_near(bench.unit.at - doubt(bench.unit.at), 3000.0 + LENGTH - braking + tick / 2.0, tick * 0.6);
        bench.stop();
        assert!(bench.remarks.is_empty());
    }
}

#[test]
fn the_nearest_tunnel_stopping_area_that_the_driver_can_stop_in_is_shown() {
    let kind = TrackConditionKind::TunnelStopping;
    let mut bench = running_at(108.0, &[(kind, 2000.0, 2200.0), (kind, 4000.0, 5000.0)]);
    let places = |bench: &Bench| Vec::from_iter(bench.state.conditions.iter().map(|it| it.at_m + START));
    assert_eq!(places(&bench), [2000.0]);
    bench.until(|bench| places(bench) == [4000.0]);
    // The Permitted limit leaves the driver 4 s.
    assert_near(bench.unit.at, 2200.0 - service_braking_distance(108.0) - 120.0 + 1.5, 1.6);
    bench.until(|bench| shown(bench) == [(Shown::TunnelStoppingArea, false)]);
    assert_near(bench.unit.at, 4001.5, 1.6);
}

#[test]
fn a_powerless_section_ends_for_the_min_safe_front_end() {
    for (kind, inside, after) in [
        (TrackConditionKind::LowerPantograph, Shown::LowerPantograph, Shown::RaisePantograph),
        (TrackConditionKind::MainSwitchOff, Shown::NeutralSection, Shown::EndOfNeutralSection),
    ] {
        let mut bench = approaching(kind);
        bench.until(|bench| shown(bench) == [(inside, false)]);
        bench.until(|bench| shown(bench) == [(after, false)]);
        assert_near(bench.unit.at, 700.5 + doubt(717.0), 0.6);
        bench.until(|bench| shown(bench).is_empty());
        assert_near(bench.unit.at, 700.5 + LENGTH + doubt(799.0) + 50.0, 0.6);
    }
}

#[test]
fn the_horn_is_asked_for_four_seconds_ahead_of_the_estimated_front_end() {
    let mut bench = approaching(TrackConditionKind::SoundHorn);
    bench.until(|bench| !shown(bench).is_empty());
    assert_near(bench.unit.at, 460.5, 0.6);
    bench.until(|bench| shown(bench).is_empty());
    assert_near(bench.unit.at, 700.5, 0.6);
}

#[test]
fn the_trackside_can_restore_the_initial_state() {
    let mut bench = approaching(TrackConditionKind::NonStopping);
    bench.general([PacketBody::TrackConditions(Profile::new(Vec::new()))]);
    bench.drive_to(600.0, 36.0);
    assert!(shown(&bench).is_empty() && bench.planning.announcements.is_empty());
}

#[test]
fn an_unsuitable_route_ends_the_authority_until_it_is_said_to_suit() {
    let traction = |voltage| Suitability::Traction(Traction::System { voltage, country: 1 });
    for (unsuitable, suitable, words) in [
        (
            Suitability::LoadingGauges([false, true, true, true]),
            Suitability::LoadingGauges([true; 4]),
            "loading gauge",
        ),
        (
            Suitability::MaxAxleLoad(AxleLoadCategory::B2),
            Suitability::MaxAxleLoad(AxleLoadCategory::C2),
            "axle load category",
        ),
        (traction(Voltage::Ac25kV), traction(Voltage::Dc1500V), "traction system"),
    ] {
        let mut bench = on_the_line();
        for (given, end) in [(unsuitable, 1000.0), (suitable, 3000.0)] {
            bench.general([PacketBody::RouteSuitability(suitability(1000.0, given))]);
            assert_near(bench.end_of_authority(), end, 0.01);
            assert_eq!(bench.shows(&format!("Route unsuitable - {words}")), end == 1000.0);
        }
    }
}

#[test]
fn a_train_that_runs_onto_an_unsuitable_route_is_tripped() {
    let mut bench = on_the_line();
    bench.drive_to(950.0, 100.0);
    bench.general([PacketBody::RouteSuitability(suitability(
        1000.0,
        Suitability::MaxAxleLoad(AxleLoadCategory::A),
    ))]);
    bench.until(|bench| bench.mode() == Tr);
    assert_near(bench.unit.at, 1001.5 + doubt(1023.0), 1.5);
}
