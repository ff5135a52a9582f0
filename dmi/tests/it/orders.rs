use etcs_proto::Colour::{Grey, Yellow};
use etcs_proto::TrackCondition::*;
use etcs_proto::evc_state::ShownCondition;
use etcs_proto::planning::{Announcement, SpeedStep};
use etcs_proto::*;

use crate::bench::Bench;

fn shown(condition: TrackCondition, announced: bool) -> ShownCondition {
    ShownCondition { condition: condition.into(), announced, ..Default::default() }
}

#[test]
fn orders_fill_three_areas_from_the_left() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| {
        state.level_crossing_not_protected = true;
        state.conditions =
            vec![shown(NeutralSection, true), shown(RadioHole, false), shown(SoundHorn, false)];
    });
    assert_eq!(cab.symbol("B3"), Some(("level-crossing", Grey)));
    assert_eq!(cab.symbol("B4"), Some(("TRACK_CONDITION_NEUTRAL_SECTION", Yellow)));
    assert_eq!(cab.symbol("B5"), Some(("TRACK_CONDITION_RADIO_HOLE", Grey)));
    cab.evc(|state| state.level_crossing_not_protected = false);
    assert_eq!(cab.symbol("B3"), Some(("TRACK_CONDITION_SOUND_HORN", Yellow)));
}

#[test]
fn an_order_keeps_its_area_and_a_further_one_waits() {
    let mut cab = Bench::in_mode(Mode::Fs);
    let names = |cab: &Bench| {
        ["B3", "B4", "B5"].map(|area| cab.symbol(area).map_or("", |it| it.0).replace("TRACK_CONDITION_", ""))
    };
    cab.evc(|state| {
        state.conditions = [NeutralSection, RadioHole, RadioHole].map(|it| shown(it, true)).into()
    });
    cab.evc(|state| state.level_crossing_not_protected = true);
    assert_eq!(names(&cab), ["NEUTRAL_SECTION", "RADIO_HOLE", "RADIO_HOLE"]);
    cab.evc(|state| state.conditions.truncate(2));
    assert_eq!(names(&cab), ["NEUTRAL_SECTION", "RADIO_HOLE", "level-crossing"]);
    cab.evc(|state| state.conditions = vec![shown(RadioHole, false)]);
    assert_eq!(names(&cab), ["", "RADIO_HOLE", "level-crossing"]);
}

#[test]
fn an_order_is_yellow_only_while_the_driver_must_act() {
    let automatic = |shown| ShownCondition { automatic: true, ..shown };
    let to_25_kv = |announced| ShownCondition { volts: 25_000, ..shown(ChangeOfTraction, announced) };
    for (condition, name, colour) in [
        (shown(LowerPantograph, true), "LOWER_PANTOGRAPH", Yellow),
        (automatic(shown(LowerPantograph, true)), "LOWER_PANTOGRAPH", Grey),
        (shown(LowerPantograph, false), "pantograph-lowered", Grey),
        (shown(RaisePantograph, false), "RAISE_PANTOGRAPH", Yellow),
        (automatic(shown(EndOfAirTightness, false)), "END_OF_AIR_TIGHTNESS", Grey),
        (shown(NonStoppingArea, true), "NON_STOPPING_AREA", Yellow),
        (shown(NonStoppingArea, false), "NON_STOPPING_AREA", Grey),
        (to_25_kv(true), "traction-25000", Yellow),
        (to_25_kv(false), "traction-25000", Grey),
    ] {
        let mut cab = Bench::in_mode(Mode::Fs);
        cab.evc(|state| state.conditions = vec![condition]);
        let (drawn, drawn_in) = cab.symbol("B3").unwrap();
        assert_eq!((drawn.trim_start_matches("TRACK_CONDITION_"), drawn_in), (name, colour));
    }
}

#[test]
fn a_tunnel_stopping_area_and_its_distance_are_shown_on_request() {
    let mut cab = Bench::in_mode(Mode::Fs);
    assert!(!cab.offers("toggle-tunnel"));
    cab.evc(|state| {
        state.conditions = vec![ShownCondition { at_m: 400.0, ..shown(TunnelStoppingArea, true) }]
    });
    let distance =
        |cab: &mut Bench| cab.speed(SpeedInfo { front_m: 52.0, ..Default::default() }).tunnel_distance_m;
    assert_eq!((distance(&mut cab), cab.symbol("C2-C4")), (None, Some(("toggle-tunnel", Grey))));
    cab.touch("toggle-tunnel");
    assert_eq!((distance(&mut cab), cab.symbol("C2").unwrap().1), (Some(348), Yellow));
    cab.evc(|state| state.conditions[0].announced = false);
    assert_eq!((distance(&mut cab), cab.symbol("C2").unwrap().1), (None, Grey));
}

#[test]
fn the_planning_area_keeps_its_columns_and_its_yellow_target_as_the_train_runs() {
    let mut cab = Bench::in_mode(Mode::Fs);
    let speeds = [(0.0, 130.0), (500.0, 140.0), (1500.0, 60.0), (3000.0, 0.0)];
    let announcements = [(300.0, RadioHole), (900.0, SoundHorn)];
    cab.plan(Planning {
        speeds: speeds.map(|(from_m, speed_kmh)| SpeedStep { from_m, speed_kmh }).into(),
        announcements: announcements
            .map(|(at_m, it)| Announcement { at_m, condition: it.into(), ..Default::default() })
            .into(),
        ..Default::default()
    });
    for (front_m, orders) in [(0.0, &[("D2", Grey), ("D3", Yellow)][..]), (600.0, &[("D3", Yellow)])] {
        let (indication_point_m, indication_target_m) = (Some(800.0), Some(1500.0));
        let gauge =
            cab.speed(SpeedInfo { front_m, indication_point_m, indication_target_m, ..Default::default() });
        let area = cab.view.planning.as_ref().unwrap();
        assert_eq!(area.speeds[gauge.indicated_step.unwrap() as usize].speed_kmh, 60.0);
        assert_eq!(area.orders.iter().map(|it| (&*it.area, it.colour())).collect::<Vec<_>>(), orders);
    }
    assert_eq!(cab.speed(SpeedInfo { front_m: 801.0, ..Default::default() }).indicated_step, None);
}
