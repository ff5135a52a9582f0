use etcs_proto::Colour::{DarkGrey, Grey, MediumGrey, Orange, Red, White, Yellow};
use etcs_proto::gauge::Segment;
use etcs_proto::speed_info::Monitoring::{self, Ceiling, Release, Target};
use etcs_proto::speed_info::Status::{self, Indication, Intervention, Normal, Overspeed, Warning};
use etcs_proto::{Colour, Mode, SpeedInfo};

use crate::bench::Bench;

/// Permitted 100 and intervention 106, towards 60; or, for a release speed of 15, permitted 10 towards a stop.
fn info(monitoring: Monitoring, status: Status, speed_kmh: f32) -> SpeedInfo {
    let releasing = monitoring == Release;
    SpeedInfo {
        monitoring: monitoring.into(),
        status: status.into(),
        speed_kmh,
        permitted_kmh: Some(if releasing { 10.0 } else { 100.0 }),
        intervention_kmh: Some(106.0),
        target_kmh: (monitoring != Ceiling).then_some(if releasing { 0.0 } else { 60.0 }),
        release_kmh: releasing.then_some(15.0),
        target_distance_m: (monitoring != Ceiling).then_some(764.0),
        ..SpeedInfo::default()
    }
}

fn segment(from_kmh: f32, to_kmh: f32, colour: Colour) -> Option<Segment> {
    Some(Segment { from_kmh, to_kmh, colour: colour.into() })
}

#[test]
fn full_supervision_follows_tables_8_and_9() {
    let mut cab = Bench::in_mode(Mode::Fs);
    for (monitoring, status, speed, pointer, permitted, over) in [
        (Ceiling, Normal, 90.0, Grey, DarkGrey, None),
        (Ceiling, Overspeed, 102.0, Orange, DarkGrey, Some(Orange)),
        (Ceiling, Warning, 105.0, Orange, DarkGrey, Some(Orange)),
        (Ceiling, Intervention, 107.0, Red, DarkGrey, Some(Red)),
        (Ceiling, Intervention, 100.0, Grey, DarkGrey, Some(Red)),
        (Target, Indication, 59.0, Grey, Yellow, None),
        (Target, Indication, 60.0, Yellow, Yellow, None),
        (Target, Overspeed, 102.0, Orange, Yellow, Some(Orange)),
        (Target, Warning, 105.0, Orange, Yellow, Some(Orange)),
        (Target, Intervention, 107.0, Red, Yellow, Some(Red)),
        (Target, Intervention, 80.0, Yellow, Yellow, Some(Red)),
        (Target, Intervention, 50.0, Grey, Yellow, Some(Red)),
        (Release, Indication, 14.0, Yellow, Yellow, None),
        (Release, Intervention, 14.0, Yellow, Yellow, None),
        (Release, Intervention, 16.0, Red, Yellow, None),
    ] {
        let gauge = cab.speed(info(monitoring, status, speed));
        let case = format!("{monitoring:?} {status:?} {speed}");
        assert_eq!(gauge.pointer(), pointer, "{case}");
        assert_eq!(gauge.up_to_permitted.unwrap().colour(), permitted, "{case}");
        assert_eq!(gauge.over_permitted, over.and_then(|colour| segment(100.0, 106.0, colour)), "{case}");
        assert_eq!(gauge.release, segment(0.0, 15.0, MediumGrey).filter(|_| monitoring == Release), "{case}");
        assert_eq!(gauge.distance_digits, (monitoring != Ceiling).then_some(760), "{case}");
        assert_eq!(gauge.dial_kmh, 180);
    }
}

#[test]
fn a_target_shown_in_ceiling_monitoring_is_white() {
    let with_target = SpeedInfo { target_kmh: Some(60.0), ..info(Ceiling, Normal, 80.0) };
    let gauge = Bench::in_mode(Mode::Fs).speed(with_target);
    assert_eq!(gauge.pointer(), White);
    assert_eq!(
        [gauge.below_target, gauge.up_to_permitted],
        [segment(0.0, 60.0, DarkGrey), segment(60.0, 100.0, White)]
    );
}

#[test]
fn other_modes_have_no_circular_gauge() {
    for (mode, pointer, hook) in [
        (Mode::Un, Yellow, Colour::None),
        (Mode::Ls, Grey, Colour::None),
        (Mode::Rv, Grey, White),
        (Mode::Pt, Grey, Colour::None),
        (Mode::Nl, Grey, Colour::None),
        (Mode::Tr, Red, Colour::None),
    ] {
        let gauge = Bench::in_mode(mode).speed(info(Target, Indication, 80.0));
        assert_eq!(
            (gauge.pointer(), gauge.permitted_hook(), gauge.up_to_permitted),
            (pointer, hook, None),
            "{mode:?}"
        );
    }
}

#[test]
fn the_national_system_shows_its_limit_and_an_overspeed() {
    let gauge = Bench::in_mode(Mode::Sn).speed(info(Ceiling, Warning, 105.0));
    assert_eq!((gauge.pointer(), gauge.permitted_hook(), gauge.permitted_kmh), (Orange, White, Some(100.0)));
}

#[test]
fn on_sight_shows_its_limits_only_on_request() {
    let mut cab = Bench::in_mode(Mode::Os);
    let hidden = cab.speed(info(Release, Indication, 5.0));
    assert_eq!((hidden.permitted_kmh, hidden.release_digits, hidden.distance_digits), (None, None, None));
    cab.touch("toggle-speeds");
    let shown = cab.view.gauge.unwrap();
    assert_eq!((shown.permitted_hook(), shown.target_hook()), (White, MediumGrey));
    assert_eq!(
        (shown.release_digits, shown.distance_digits, shown.distance_bar),
        (Some(15), Some(760), false)
    );
    cab.evc(|state| state.set_mode(Mode::Sr));
    assert_eq!(cab.view.gauge.unwrap().permitted_hook(), Colour::None);
}

#[test]
fn the_white_square_grows_as_the_indication_nears() {
    let mut cab = Bench::in_mode(Mode::Fs);
    for (seconds, cells) in [(14.0, None), (13.9, Some(5)), (6.9, Some(30)), (0.0, Some(50))] {
        let gauge =
            cab.speed(SpeedInfo { time_to_indication_s: Some(seconds), ..info(Ceiling, Normal, 80.0) });
        assert_eq!(gauge.time_to_indication_cells, cells);
    }
}

/// The limits fall through the target and through each other, as they can once the train is beyond its curves.
#[test]
fn the_gauge_stays_drawn_while_the_brakes_intervene_before_a_target() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.speed(info(Target, Warning, 105.0));
    cab.evc(|state| state.brake_commanded = true);
    for frame in 0..120_u8 {
        let fallen = f32::from(frame);
        let gauge = cab.speed(SpeedInfo {
            permitted_kmh: Some(if frame % 17 == 16 { f32::NAN } else { 100.0 - fallen }),
            intervention_kmh: Some(106.0 - 1.2 * fallen),
            target_distance_m: Some(500.0 - 5.0 * fallen),
            ..info(Target, Intervention, 107.0 - fallen / 2.0)
        });
        let [low, middle, high] =
            [gauge.below_target, gauge.up_to_permitted, gauge.over_permitted].map(Option::unwrap);
        assert_eq!([low.from_kmh, low.to_kmh, middle.to_kmh], [0.0, middle.from_kmh, high.from_kmh]);
        assert!([low, middle, high].iter().all(|part| part.from_kmh <= part.to_kmh), "frame {frame}");
        assert!(gauge.target_distance_m >= Some(0.0));
        assert_eq!((gauge.pointer(), cab.symbol("C9")), (Red, Some(("brake", Red))));
    }
}
