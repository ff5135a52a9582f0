//! What is accepted in which mode and level, and what waits for a border (4.8).

use etcs_proto::Mode::{self, *};
use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::evc_state::Connection;
use etcs_proto::{Cab, Level};
use etcs_subset026::{PacketBody, ReportParameters, ReportTrigger, TrackBody, TrainNumber, Validity};

use super::ways::*;
use crate::bench::*;

const WORKING: [Mode; 14] = [Sb, Ps, Sh, Fs, Ls, Sr, Os, Sl, Nl, Un, Tr, Pt, Sn, Rv];

/// `probe` gives the information, and says whether it has had its effect.
fn accepted_in(probe: impl Fn(&mut Bench) -> bool) -> Vec<Mode> {
    let accepts = |&mode: &Mode| {
        let mut bench = Bench::in_mode(mode);
        assert_eq!(bench.state.connection(), Connection::Up, "{mode:?}");
        bench.rbc.heard.clear();
        probe(&mut bench)
    };
    WORKING.into_iter().filter(accepts).collect()
}

#[test]
fn an_authority_is_taken_by_a_leading_engine_in_level_2() {
    let modes = accepted_in(|bench| {
        bench.authorise(authority(1234.0), []);
        bench.mode() == Fs && (bench.end_of_authority() - 1234.0).abs() < 0.1
    });
    assert_eq!(modes, [Sb, Fs, Ls, Sr, Os, Pt]);
}

#[test]
fn emergency_stops_are_taken_where_they_can_stop_something() {
    let acknowledged = |body: TrackBody| {
        accepted_in(|bench| {
            bench.radio(body.clone(), []);
            bench.rbc.count(147) == 1
        })
    };
    assert_eq!(acknowledged(EMERGENCY_STOP), [Sb, Fs, Ls, Sr, Os]);
    let (scale, shift, direction) = (Default::default(), m(0.0), Validity::Both);
    let conditional =
        TrackBody::ConditionalEmergencyStop { id: 2, scale, shift, direction, location: m(900.0) };
    assert_eq!(acknowledged(conditional), [Fs, Ls, Os]);
}

#[test]
fn each_order_by_radio_has_its_modes() {
    let asked = accepted_in(|bench| {
        bench.radio(track_ahead_free(0.0, 200.0), []);
        bench.state.track_ahead_free_asked
    });
    assert_eq!(asked, [Sb, Ls, Sr, Os, Pt]);

    let renumbered = accepted_in(|bench| {
        bench.general([PacketBody::TrainNumber(TrainNumber::parse("77").unwrap())]);
        bench.state.running_number == "77"
    });
    assert_eq!(renumbered, [Sb, Fs, Ls, Sr, Os, Nl, Tr, Pt, Rv]);

    let reporting = accepted_in(|bench| {
        let now = ReportParameters { trigger: ReportTrigger::Now, ..Default::default() };
        bench.general([PacketBody::ReportParameters(now)]);
        bench.rbc.count(136) == 1
    });
    assert_eq!(reporting, [Sb, Fs, Ls, Sr, Os, Nl, Un, Pt, Sn, Rv]);

    let reading = accepted_in(|bench| {
        bench.general([text("Leaves")]);
        bench.shows("Leaves")
    });
    assert_eq!(reading, [Sb, Fs, Ls, Sr, Os, Tr, Pt, Rv]);
}

#[test]
fn each_order_by_balise_has_its_modes() {
    let by_balise = |packet: PacketBody, has_effect: fn(&Bench) -> bool| {
        accepted_in(|bench| {
            bench.read_group(3, [packet.clone()]);
            has_effect(bench)
        })
    };
    assert_eq!(by_balise(text("Leaves"), |it| it.shows("Leaves")), [Sb, Fs, Ls, Sr, Os, Un, Tr, Pt, Rv]);
    assert_eq!(by_balise(PacketBody::DefaultInformation, |it| it.shows("Trackside malfunction")), WORKING);
    assert_eq!(
        by_balise(level_order(Level::Ntc, Some(900.0)), |it| it.state.announced_level() == Level::Ntc),
        [Sb, Fs, Ls, Sr, Os, Sl, Nl, Un, Tr, Pt]
    );
    assert_eq!(
        by_balise(level_order(Level::Ntc, None), |it| it.state.level() == Level::Ntc),
        [Sb, Fs, Ls, Sr, Os, Sl, Nl, Un, Tr, Sn]
    );
    assert_eq!(
        by_balise(handover(NEXT_RBC, 0.0), |it| it.state.rbc_contact.as_ref().unwrap().rbc
            == u32::from(NEXT_RBC)),
        [Sb, Ps, Sh, Fs, Ls, Sr, Os, Sl, Nl, Tr, Pt]
    );
}

#[test]
fn an_authority_needs_train_data_that_the_rbc_has_acknowledged() {
    let mut bench = Bench::new();
    bench.identify(Cab::A);
    bench.wait(1.0);
    bench.authorise(authority(END), []);
    assert!(bench.remarked("the train data is not valid"));

    bench.rbc.ignores = vec![129];
    bench.request(Request::TrainData(bench.state.train_data.unwrap()));
    bench.authorise(authority(END), []);
    assert!(bench.remarked("has not acknowledged the train data"));
    assert_eq!(bench.mode(), Sb);

    bench.radio(TrackBody::TrainDataAcknowledged { request: bench.rbc.last(129).timestamp }, []);
    bench.authorise(authority(END), []);
    assert_eq!(bench.mode(), Fs);
}

fn bound_for_level_2() -> Bench {
    let mut bench = Bench::in_mode(Un);
    bench.general([level_order(Level::Two, Some(200.0))]);
    bench
}

fn mode_beyond_the_border(bench: &mut Bench) -> Mode {
    bench.drive_until_mode_changes(30.0);
    bench.mode()
}

#[test]
fn the_buffer_keeps_the_last_three_messages_and_releases_them_in_order() {
    for (later_messages, mode) in [(2, Fs), (3, Tr)] {
        let mut bench = bound_for_level_2();
        bench.authorise(authority(END), []);
        (0..later_messages).for_each(|_| bench.general([text("Welcome")]));
        assert!(!bench.shows("Welcome"));
        assert_eq!((mode_beyond_the_border(&mut bench), bench.shows("Welcome")), (mode, true));
    }
    let mut bench = bound_for_level_2();
    bench.authorise(authority(END), []);
    bench.authorise(authority(900.0), []);
    assert_eq!(mode_beyond_the_border(&mut bench), Fs);
    assert_near(bench.end_of_authority(), 900.0, 0.1);
}

#[test]
fn an_authority_before_the_announcement_is_not_kept() {
    let mut bench = Bench::in_mode(Un);
    bench.authorise(authority(END), []);
    bench.general([level_order(Level::Two, Some(200.0))]);
    assert_eq!(mode_beyond_the_border(&mut bench), Tr);
}

#[test]
fn the_buffer_goes_with_its_order_or_its_session_but_outlives_a_repeated_order() {
    let again = || level_order(Level::Two, Some(200.0));
    let cases = [
        (vec![again()], Fs),
        (vec![level_order(Level::Ntc, Some(900.0)), again()], Tr),
        (vec![session_order(RBC, false)], Tr),
    ];
    for (orders, mode) in cases {
        let mut bench = bound_for_level_2();
        bench.authorise(authority(END), []);
        orders.into_iter().for_each(|order| bench.general([order]));
        assert_eq!(mode_beyond_the_border(&mut bench), mode);
    }
}

#[test]
fn a_buffered_conditional_stop_is_judged_where_the_train_was_when_it_came() {
    use etcs_subset026::{EmergencyStopOutcome::*, TrainBody};
    for (place, outcome, mode) in [(50.0, Rejected, Fs), (150.0, Accepted, Tr)] {
        let mut bench = bound_for_level_2();
        bench.authorise(authority(END), []);
        let (scale, shift, direction) = (Default::default(), m(0.0), Validity::Both);
        bench.radio(
            TrackBody::ConditionalEmergencyStop { id: 2, scale, shift, direction, location: m(place) },
            [],
        );
        mode_beyond_the_border(&mut bench);
        bench.tick();
        assert_eq!(bench.rbc.last(147).body, TrainBody::EmergencyStopAcknowledged { id: 2, outcome });
        assert_eq!(bench.mode(), mode);
    }
}

#[test]
fn a_closed_desk_takes_no_level_order_and_hears_no_driver() {
    let mut bench = Bench::new();
    bench.read_group(2, [level_order(Level::Zero, None)]);
    bench.enter_level(Level::Ntc);
    bench.select(Selection::Shunting);
    assert_eq!((bench.state.level(), bench.mode()), (Level::Two, Sb));
}

#[test]
fn advice_on_where_to_stop_is_shown_only_on_an_authority() {
    use etcs_subset026::TrackConditionKind::{NonStopping, RadioHole};
    for (mode, shown) in [(Fs, 2), (Nl, 1), (Tr, 1), (Pt, 1)] {
        let mut bench = Bench::in_mode(mode);
        let area = |kind| etcs_subset026::TrackCondition { start: m(0.0), end: m(500.0), kind };
        let areas = etcs_subset026::Profile::new(vec![area(NonStopping), area(RadioHole)]);
        bench.general([PacketBody::TrackConditions(areas)]);
        assert_eq!(bench.state.conditions.len(), shown, "{mode:?}");
    }
}
