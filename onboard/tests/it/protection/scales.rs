//! Whatever has a Q_SCALE means the same at 10 cm, 1 m and 10 m.

use etcs_proto::driver_request::Selection;
use etcs_units::Gradient;

use super::*;

/// All that the EVC shows, commands and sends while the driver aims at this speed for a minute.
fn journey(mut bench: Bench, speed: f64) -> Vec<String> {
    let (mut log, mut last) = (Vec::new(), None);
    bench.drive(speed);
    for tick in 0..600 {
        bench.tick();
        let seen =
            Some((bench.state.clone(), bench.planning.clone(), bench.unit.commands, bench.rbc.heard.len()));
        if seen != last || tick % 50 == 0 {
            log.push(format!("{tick} {seen:.2?} {:.2?}", bench.gauge));
            last = seen;
        }
    }
    log
}

/// The message must also make a difference, and really go out at each scale.
#[track_caller]
fn assert_alike_from(
    start: impl Fn() -> Bench,
    speed: f64,
    message: impl Fn(Scale) -> (TrackBody, Vec<PacketBody>),
) {
    let after = |(body, packets): (TrackBody, Vec<PacketBody>)| {
        let mut bench = start();
        let queued = bench.rbc.queue(RBC, body, packets);
        let bits = queued.encode(Version::V2_1).unwrap();
        let fields = Listing::decode(&bits, Medium::Radio(Version::V2_1)).unwrap().fields();
        let scales: Vec<_> =
            fields.into_iter().filter(|field| field.0 == "Q_SCALE").map(|field| field.2).collect();
        (scales, journey(bench, speed))
    };
    let journeys = [Scale::TenCentimetres, Scale::Metre, Scale::TenMetres].map(|scale| {
        let (scales, journey) = after(message(scale));
        assert_eq!(scales.first(), Some(&(scale as u64)));
        journey
    });
    assert_ne!(journeys[0], after((TrackBody::General, Vec::new())).1);
    assert_eq!(journeys[0], journeys[1]);
    assert_eq!(journeys[0], journeys[2]);
}

#[track_caller]
fn assert_message_alike(message: impl Fn(Scale) -> (TrackBody, Vec<PacketBody>)) {
    assert_alike_from(|| Bench::new().authorised(1200.0), 73.0, message);
}

#[track_caller]
fn assert_alike(packet: impl Fn(Scale) -> PacketBody) {
    assert_message_alike(|scale| (TrackBody::General, vec![packet(scale)]));
}

fn profile<T>(scale: Scale, element: T) -> Profile<T> {
    Profile { scale, ..Profile::new(vec![element]) }
}

#[test]
fn authorities() {
    let changes: [fn(&mut MovementAuthority); 4] = [
        |_| {},
        |it| it.sections = vec![timed_section(300.0, 22.0, 250.0), timed_section(600.0, 30.0, 250.0)],
        |it| it.end_timer = Some(EndTimer { timeout: secs(5.0), start_before_end: m(600.0) }),
        |it| {
            let release_speed = ReleaseSpeed::Calculated;
            it.overlap = Some(Overlap {
                timer_start_before_end: m(300.0),
                timeout: secs(5.0),
                beyond_end: m(150.0),
                release_speed,
            });
        },
    ];
    let scaled = |scale, change: fn(&mut MovementAuthority)| {
        vec![authority_with(1000.0, |it| {
            it.scale = scale;
            change(it);
        })]
    };
    for change in changes {
        assert_message_alike(|scale| (TrackBody::MovementAuthority, scaled(scale, change)));
    }
    assert_message_alike(|scale| (TrackBody::ShortenAuthority, scaled(scale, |_| {})));
    assert_message_alike(|scale| {
        (TrackBody::ShiftedAuthority { scale, shift: m(-70.0) }, scaled(Scale::Metre, |_| {}))
    });
    assert_message_alike(|scale| {
        let PacketBody::ModeProfile(areas) = on_sight(700.0, 900.0) else { unreachable!() };
        let areas = PacketBody::ModeProfile(ModeProfile { scale, ..areas });
        (TrackBody::MovementAuthority, vec![authority_with(1200.0, |it| it.scale = scale), areas])
    });
}

#[test]
fn messages_with_distances_of_their_own() {
    let (shift, direction) = (m(50.0), Validity::Nominal);
    assert_message_alike(|scale| {
        (
            TrackBody::ConditionalEmergencyStop { id: 1, scale, shift, direction, location: m(800.0) },
            Vec::new(),
        )
    });
    let on_own_responsibility = || {
        let mut bench = on_the_line();
        bench.select(Selection::Override);
        assert_eq!(bench.mode(), Sr);
        bench
    };
    assert_alike_from(on_own_responsibility, 29.0, |scale| {
        (TrackBody::SrAuthorisation { scale, distance: m(300.0) }, Vec::new())
    });
    assert_alike_from(on_own_responsibility, 29.0, |scale| {
        (
            TrackBody::TrackAheadFreeRequest { scale, shift, direction, start: m(200.0), end: m(300.0) },
            Vec::new(),
        )
    });
}

#[test]
fn speeds_and_gradients() {
    let (start, end, speed) = (m(600.0), m(700.0), kmh(50.0));
    assert_alike(|scale| {
        PacketBody::SpeedProfile(SpeedProfile {
            scale,
            ..SpeedProfile::new([(start, speed), (end, kmh(90.0))], m(2000.0))
        })
    });
    assert_alike(|scale| {
        PacketBody::GradientProfile(GradientProfile {
            scale,
            ..GradientProfile::new([(end, Gradient::from_permille(-20.0))], m(2000.0))
        })
    });
    assert_alike(|scale| {
        PacketBody::Tsr(Tsr { scale, id: 130, start, end, speed, train_length_delay: true })
    });
    assert_alike(|scale| {
        let speeds = vec![(AxleLoadCategory::A, speed)];
        PacketBody::AxleLoadProfile(profile(
            scale,
            AxleLoadArea { start, end, train_length_delay: false, speeds },
        ))
    });
    assert_alike(|scale| {
        let area =
            BrakingDistanceArea { braking_distance: m(200.0), start, end, ..BrakingDistanceArea::default() };
        PacketBody::BrakingDistances(profile(scale, area))
    });
    assert_alike(|scale| PacketBody::Adhesion(Adhesion { scale, start, end: m(1100.0), slippery: true }));
}

#[test]
fn other_profiles() {
    let (start, end) = (m(600.0), m(700.0));
    assert_alike(|scale| {
        PacketBody::TrackConditions(profile(
            scale,
            TrackCondition { start, end, kind: TrackConditionKind::LowerPantograph },
        ))
    });
    assert_alike(|scale| {
        PacketBody::TractionChange(TractionChange { scale, location: start, ..TractionChange::default() })
    });
    assert_alike(|scale| {
        let suitability = Suitability::MaxAxleLoad(AxleLoadCategory::A);
        PacketBody::RouteSuitability(profile(scale, SuitabilityChange { location: start, suitability }))
    });
    assert_alike(|scale| {
        let unprotected = Some(UnprotectedCrossing { speed: kmh(20.0), stopping_area: Some(m(150.0)) });
        PacketBody::LevelCrossing(LevelCrossing { scale, id: 130, start, end, unprotected })
    });
    let display =
        |scale| TextDisplay { scale, start: Some(start), length: Some(m(100.0)), ..TextDisplay::default() };
    assert_alike(|scale| text("Here", display(scale)));
    assert_alike(|scale| {
        PacketBody::FixedText(TextMessage { display: display(scale), text: FixedText::Acknowledgement })
    });
}

#[test]
fn linking_reports_borders_and_national_values() {
    assert_alike(|scale| {
        let PacketBody::Linking(links) = linking(Reaction::None, &[(400.0, 2), (600.0, 3)]) else {
            unreachable!()
        };
        PacketBody::Linking(Linking { scale, ..links })
    });
    assert_alike(|scale| {
        let locations = vec![(m(450.0), TrainEnd::MinSafeRear)];
        PacketBody::ReportParameters(ReportParameters {
            scale,
            every_distance: Some(m(170.0)),
            locations,
            ..ReportParameters::default()
        })
    });
    assert_alike(|scale| {
        let accepting = RbcContact { id: NEXT_RBC, ..RbcContact::default() };
        PacketBody::RbcTransition(RbcTransition { scale, location: m(600.0), accepting })
    });
    assert_alike(|scale| {
        values(|it| {
            (it.scale, it.valid_from, it.roll_away_distance, it.contact_time) =
                (scale, Some(m(600.0)), m(10.0), secs(5.0))
        })
    });
    assert_alike_from(on_the_line, -3.0, |scale| {
        (TrackBody::General, vec![values(|it| (it.scale, it.roll_away_distance) = (scale, m(20.0)))])
    });
}

#[test]
fn reversing() {
    let area = |scale| PacketBody::ReversingArea(ReversingArea { scale, start: m(50.0), end: m(150.0) });
    let limits = |scale, distance| {
        PacketBody::ReversingSupervision(ReversingSupervision {
            scale,
            distance: m(distance),
            speed: kmh(30.0),
        })
    };
    let reversing = || {
        let mut bench = on_the_line();
        bench.general([area(Scale::Metre), limits(Scale::Metre, 500.0)]);
        bench.set_reverser(etcs_proto::Reverser::Backward);
        bench.acknowledge_mode(Rv);
        bench
    };
    assert_alike_from(reversing, -19.0, |scale| (TrackBody::General, vec![limits(scale, 200.0)]));
    assert_alike_from(on_the_line, 0.0, |scale| {
        (TrackBody::General, vec![area(scale), limits(scale, 200.0)])
    });
}
