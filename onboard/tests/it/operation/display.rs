//! What the DMI is told in which mode (4.7).

use etcs_proto::Level;
use etcs_proto::Mode::*;
use etcs_proto::driver_request::{Request, Selection};
use etcs_subset026::{PacketBody, Profile, TrackBody, TrackCondition, TrackConditionKind};

use crate::bench::*;

/// DMI table 8 colours the pointer by it, though no hook shows it.
#[test]
fn the_display_is_told_the_permitted_speed_in_unfitted_and_limited_supervision() {
    assert_eq!(Bench::in_mode(Un).gauge.permitted_kmh, Some(100.0));
    assert!(Bench::in_mode(Ls).gauge.permitted_kmh > Some(0.0));
}

#[test]
fn on_a_mission_the_display_is_told_that_the_rbc_is_being_called() {
    let mut bench = Bench::in_mode(Fs);
    bench.general([session_order(RBC, false)]);
    bench.wait(1.0);
    assert!(!bench.state.calling);
    bench.rbc.out_of_reach = true;
    bench.enter_level(Level::Two);
    bench.wait(5.0);
    assert!(bench.state.calling && !bench.state.waiting);
    bench.rbc.out_of_reach = false;
    assert_near(bench.until(|bench| !bench.state.calling), 5.2, 0.2);
}

#[test]
fn on_a_mission_the_display_is_told_that_train_data_await_their_acknowledgement() {
    let mut bench = Bench::in_mode(Fs);
    bench.rbc.ignores = vec![129];
    bench.request(Request::TrainData(bench.state.train_data.unwrap()));
    assert!(bench.state.train_data_unacknowledged);
    bench.radio(TrackBody::TrainDataAcknowledged { request: bench.rbc.last(129).timestamp }, []);
    assert!(!bench.state.train_data_unacknowledged);
}

fn refused_shunting() -> Bench {
    let mut bench = Bench::in_mode(Fs);
    bench.select(Selection::Shunting);
    bench.radio(TrackBody::ShuntingRefused { request: bench.rbc.last(130).timestamp }, []);
    bench
}

/// DMI table 68.
#[test]
fn a_refusal_ends_with_a_button_of_the_main_window_and_no_other() {
    for button in [Selection::WindowUnderMain, Selection::Shunting] {
        let mut bench = refused_shunting();
        bench.select(Selection::TrainIntegrity);
        bench.select(Selection::Override);
        assert!(bench.mode() == Sr && bench.shows("SH refused") && bench.state.shows_refusal);
        bench.select(button);
        assert!(!bench.shows("SH refused") && !bench.state.shows_refusal);
    }
}

/// DMI 15.1.1.2.
#[test]
fn a_refusal_ends_in_a_mode_that_cannot_show_it() {
    let mut bench = refused_shunting();
    bench.radio(TrackBody::UnconditionalEmergencyStop { id: 1 }, []);
    assert!(bench.mode() == Tr && !bench.shows("SH refused"));
}

/// DMI 8.3.4.22.
#[test]
fn an_order_reaches_the_foot_of_the_planning_area_as_it_appears_under_the_dial() {
    use TrackConditionKind::*;
    for kind in [LowerPantograph, MainSwitchOff, AirTightness, SoundHorn, RadioHole, NonStopping] {
        let mut bench = Bench::in_mode(Fs);
        let area = TrackCondition { start: m(500.0), end: m(700.0), kind };
        bench.general([PacketBody::TrackConditions(Profile::new(vec![area]))]);
        bench.drive(36.0);
        for index in 0..bench.planning.announcements.len() {
            let symbol = bench.planning.announcements[index].condition;
            let mut ahead_m = f64::NAN;
            bench.until(|bench| {
                let is_shown = bench.state.conditions.iter().any(|it| it.condition == symbol);
                if !is_shown {
                    ahead_m = bench.planning.announcements[index].at_m - bench.gauge.front_m;
                }
                is_shown
            });
            // A tick takes the train a metre on, and the place is rounded down.
            assert_near(ahead_m, 0.0, 1.1);
        }
    }
}

#[test]
fn an_order_under_the_dial_does_not_come_back_into_the_planning_area_when_the_train_stops() {
    let mut bench = Bench::in_mode(Fs);
    let area = TrackCondition { start: m(500.0), end: m(700.0), kind: TrackConditionKind::MainSwitchOff };
    bench.general([PacketBody::TrackConditions(Profile::new(vec![area]))]);
    bench.drive(18.0);
    bench.until(|bench| !bench.state.conditions.is_empty());
    bench.stop();
    assert!(
        bench.state.conditions[0].announced && bench.planning.announcements[0].at_m <= bench.gauge.front_m
    );
}

/// 3.15.10.2. It grows by 2 % of the way.
#[test]
fn the_display_is_told_the_doubt_about_the_front_end() {
    let mut bench = Bench::in_mode(Fs);
    let before = bench.gauge.doubt_m;
    bench.drive_to(START + 500.0, 36.0);
    assert_near((bench.gauge.doubt_m - before).into(), 10.0, 0.05);
}
