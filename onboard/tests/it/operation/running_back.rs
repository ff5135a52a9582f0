//! What a train that is put back does not undo (A.3.5), and what holds for it again (A.3.6).

use etcs_proto::Level;
use etcs_proto::Mode::*;
use etcs_proto::TrackCondition::{EndOfNeutralSection, NeutralSection};
use etcs_subset026::{
    Direction, LevelCrossing, Packet, PacketBody, Profile, Telegram, TrackCondition, TrackConditionKind,
    UnprotectedCrossing,
};

use super::ways::*;
use crate::bench::*;

/// In Full Supervision, with national values that let it roll back unbraked.
fn free_to_roll(more: impl IntoIterator<Item = PacketBody>) -> Bench {
    let mut bench = Bench::with_national(|it| it.roll_away_distance = m(1000.0)).prepared();
    bench.start_with(Fs, END, more);
    bench
}

#[test]
fn a_mode_is_neither_left_short_of_its_area_nor_entered_again_from_beyond_it() {
    for mode in [Os, Ls] {
        let mut bench = free_to_roll([]);
        bench.authorise(authority(END), profile(&[(mode, 500.0, 600.0)]));
        bench.halt_at(320.0);
        bench.halt_at(250.0);
        bench.acknowledge_mode(mode);
        for place in [550.0, 250.0] {
            bench.halt_at(place);
            assert_eq!(bench.modes, [Sb, Fs, mode]);
        }
        bench.halt_at(650.0);
        bench.halt_at(550.0);
        assert_eq!((&bench.modes, bench.prompts()), (&vec![Sb, Fs, mode, Fs], vec![]));
    }
}

#[test]
fn the_question_whether_the_track_ahead_is_free_stays() {
    let mut bench = free_to_roll([]);
    bench.authorise(authority(END), profile(&[(Os, 0.0, END)]));
    bench.acknowledge_mode(Os);
    bench.radio(track_ahead_free(200.0, 400.0), []);
    bench.halt_at(210.0);
    bench.halt_at(150.0);
    assert!(bench.state.track_ahead_free_asked);
}

#[test]
fn a_track_condition_keeps_the_symbol_that_it_has_reached() {
    let section = TrackCondition { start: m(300.0), end: m(400.0), kind: TrackConditionKind::MainSwitchOff };
    let mut bench = free_to_roll([PacketBody::TrackConditions(Profile::new(vec![section]))]);
    for (there, back, symbol) in [(310.0, 250.0, NeutralSection), (420.0, 380.0, EndOfNeutralSection)] {
        bench.halt_at(there);
        bench.halt_at(back);
        let shown = bench.state.conditions[0];
        assert_eq!((shown.condition(), shown.announced), (symbol, false));
    }
}

#[test]
fn a_crossing_that_is_not_protected_holds_again() {
    let unprotected = Some(UnprotectedCrossing { speed: kmh(20.0), stopping_area: None });
    let crossing = LevelCrossing { start: m(300.0), end: m(320.0), unprotected, ..Default::default() };
    let mut bench = free_to_roll([PacketBody::LevelCrossing(crossing)]);
    for (place, shown, permitted) in [(400.0, false, 160.0), (320.0, true, 20.0)] {
        bench.halt_at(place);
        bench.general([speeds(&[(0.0, 160.0)])]);
        assert_eq!(
            (bench.state.level_crossing_not_protected, bench.gauge.permitted_kmh),
            (shown, Some(permitted))
        );
    }
}

#[test]
fn a_sleeping_unit_that_is_hauled_backwards_changes_level_at_the_border_group() {
    let mut bench = Bench::in_mode(Sl);
    bench.unit.lay(-100.0, 2, []);
    let telegram = &mut bench.unit.balises[0].1;
    let packets = vec![Packet::new(Direction::Reverse, level_order(Level::Ntc, Some(0.0)))];
    *telegram = Telegram { packets, ..Telegram::decode(telegram).unwrap() }.encode().unwrap();
    bench.drive_to(-150.0, -60.0);
    assert_eq!(bench.state.level(), Level::Ntc);
}
