//! Level transitions (5.10).

use etcs_proto::Level::{self, Ntc, Two, Zero};
use etcs_proto::Mode::{self, *};
use etcs_proto::driver_request::Selection;
use etcs_subset026::{self as language, LevelChoice, LevelTransition, PacketBody, Scale};

use super::ways::*;
use crate::bench::*;

const BORDER: f64 = 600.0;
/// The max safe front end leads by 3 m and 2 % of the way from group 1.
const WINDOW_REACHED: f64 = 487.4;

fn mode_of(level: Level) -> Mode {
    match level {
        Two => Fs,
        Ntc => Sn,
        _ => Un,
    }
}

fn approaching(from: Level, order: PacketBody) -> Bench {
    let mut bench = Bench::in_mode(mode_of(from));
    bench.authorise(authority(END), [order]);
    bench.drive(36.0);
    bench
}

/// Drives on to this place, acknowledges all that is asked, and says where that was.
fn prompts_up_to(bench: &mut Bench, place: f64) -> Vec<f64> {
    let mut places = Vec::new();
    loop {
        bench.until(|bench| bench.unit.at >= place || !bench.prompts().is_empty());
        let Some(&prompt) = bench.prompts().first() else { return places };
        places.push(bench.unit.at);
        bench.acknowledge(prompt);
    }
}

#[test]
fn each_transition_is_announced_acknowledged_and_made_at_the_border() {
    for (from, to) in [(Two, Zero), (Two, Ntc), (Zero, Two), (Zero, Ntc), (Ntc, Two), (Ntc, Zero)] {
        let mut bench = approaching(from, level_order(to, Some(BORDER)));
        assert_eq!(bench.state.announced_level(), to);
        let prompts = prompts_up_to(&mut bench, BORDER - 2.0);
        assert_eq!(prompts.len(), usize::from((from, to) != (Zero, Two)), "{from:?} to {to:?}");
        // Outside level 2 the last group lies 100 m nearer, which takes 2 m off the lead.
        let window = WINDOW_REACHED + if from == Two { 0.0 } else { 2.0 };
        prompts.iter().for_each(|&place| assert_near(place, window, 1.1));

        bench.until(|bench| bench.state.level() == to);
        assert_near(bench.unit.at, BORDER + 0.5, 0.51);
        assert_eq!((bench.mode(), bench.rbc.position().level), (mode_of(to), level_code(to)));
        assert_eq!(prompts_up_to(&mut bench, 900.0).len(), 0);
        assert_eq!((bench.state.announced_level(), &bench.remarks), (Level::Unspecified, &vec![]));
    }
}

#[test]
fn the_scale_of_an_order_changes_neither_the_border_nor_the_prompt() {
    let run = |scale| {
        let PacketBody::LevelTransition(order) = level_order(Ntc, Some(BORDER)) else { unreachable!() };
        let mut bench = approaching(Two, PacketBody::LevelTransition(LevelTransition { scale, ..order }));
        let prompts = prompts_up_to(&mut bench, BORDER - 2.0);
        bench.until(|bench| bench.mode() == Sn);
        assert_near(bench.unit.at, BORDER + 0.5, 0.51);
        assert_near(prompts[0], WINDOW_REACHED, 1.1);
        (prompts, bench.unit.at)
    };
    assert_eq!(run(Scale::TenCentimetres), run(Scale::Metre));
    assert_eq!(run(Scale::TenMetres), run(Scale::Metre));
}

#[test]
fn a_transition_told_by_radio_and_by_balises_is_one_transition_with_one_prompt() {
    // The second announcement comes before the prompt, or after its acknowledgement.
    for (from, to, repeated_at) in [(Two, Ntc, 300.0), (Two, Zero, 550.0), (Ntc, Two, 550.0)] {
        let mut bench = approaching(from, level_order(to, Some(BORDER)));
        bench.unit.lay(repeated_at, 5, [level_order(to, Some(BORDER - repeated_at))]);
        bench.unit.lay(BORDER, 6, [level_order(to, None)]);
        assert_eq!(prompts_up_to(&mut bench, 900.0).len(), 1);
        assert_eq!((&bench.modes, &bench.remarks), (&vec![Sb, mode_of(from), mode_of(to)], &vec![]));
    }
}

#[test]
fn a_border_that_is_moved_away_is_acknowledged_anew() {
    let mut bench = approaching(Two, level_order(Ntc, Some(BORDER)));
    assert_eq!(prompts_up_to(&mut bench, 550.0).len(), 1);
    bench.general([level_order(Ntc, Some(1200.0))]);
    assert_eq!((prompts_up_to(&mut bench, 1000.0).len(), bench.mode()), (0, Fs));
    assert_eq!((prompts_up_to(&mut bench, 1300.0).len(), bench.mode()), (1, Sn));
}

#[test]
fn the_service_brake_comes_five_seconds_after_a_border_that_is_not_acknowledged() {
    for border in [Some(BORDER), None] {
        let mut bench = approaching(Two, level_order(Zero, border));
        bench.until(|bench| bench.mode() == Un);
        assert_near(bench.until(Bench::is_braking), 5.0, 0.01);
        assert_eq!(bench.remarks, ["service brake: level transition not acknowledged"]);
        bench.acknowledge(level_prompt(Zero));
        assert!(!bench.is_braking());
    }
}

#[test]
fn a_prompt_stays_through_a_trip_and_rests_in_post_trip() {
    let mut bench = approaching(Two, level_order(Ntc, Some(BORDER)));
    bench.drive_to(500.0, 20.0);
    bench.radio(EMERGENCY_STOP, []);
    bench.stop();
    assert_eq!(bench.prompts(), [level_prompt(Ntc), mode_prompt(Tr)]);
    bench.acknowledge_mode(Tr);
    bench.wait(1.0);
    assert_eq!(bench.prompts(), []);
    bench.radio(language::TrackBody::EmergencyStopRevoked { id: 1 }, []);
    bench.start_with(Fs, END, []);
    bench.wait(1.0);
    assert_eq!(bench.prompts(), [level_prompt(Ntc)]);
}

#[test]
fn engines_that_do_not_lead_change_level_unasked() {
    for mode in [Sl, Nl] {
        let mut bench = Bench::in_mode(mode);
        bench.general([level_order(Ntc, Some(BORDER))]);
        bench.drive(36.0);
        assert_eq!((prompts_up_to(&mut bench, 700.0).len(), bench.state.level()), (0, Ntc));
    }
}

#[test]
fn the_rbc_hears_when_the_rear_has_left_level_2_and_ends_the_session() {
    let mut bench = approaching(Two, level_order(Zero, Some(BORDER)));
    prompts_up_to(&mut bench, BORDER + 10.0);
    bench.rbc.heard.clear();
    bench.until(|bench| bench.rbc.count(136) == 1);
    assert_near(bench.unit.at - LENGTH, BORDER + 17.4, 0.6);
    bench.general([session_order(RBC, false)]);
    assert_eq!(bench.rbc.numbers(), [136, 156]);
}

#[test]
fn the_first_level_that_the_train_has_is_taken_from_the_table() {
    let levels =
        [language::Level::One, language::Level::Ntc(9), language::Level::Ntc(1), language::Level::Zero];
    let levels = levels.map(|level| LevelChoice { level, acknowledgement_length: m(0.0) }).to_vec();
    let mut bench = Bench::in_mode(Fs);
    bench.general([PacketBody::LevelTransition(LevelTransition {
        levels,
        location: None,
        ..Default::default()
    })]);
    assert_eq!(bench.state.level(), Ntc);
}

#[test]
fn a_conditional_order_moves_only_a_train_in_a_level_that_it_does_not_list() {
    let order = || PacketBody::ConditionalLevelTransition(vec![level_code(Ntc), level_code(Two)]);
    for (from, level) in [(Fs, Two), (Un, Ntc)] {
        let mut bench = Bench::in_mode(from);
        bench.read_group(3, [order()]);
        assert_eq!(bench.state.level(), level);
    }
    let mut bench = approaching(Zero, level_order(Two, Some(BORDER)));
    bench.read_group(3, [order()]);
    assert_eq!((bench.state.level(), bench.state.announced_level()), (Zero, Two));
}

#[test]
fn the_driver_changes_level_only_at_standstill_and_level_2_then_trips() {
    let mut bench = Bench::in_mode(Fs);
    bench.drive_to(120.0, 20.0);
    bench.enter_level(Zero);
    assert_eq!(bench.mode(), Fs);
    bench.stop();
    bench.enter_level(Zero);
    assert_eq!((bench.mode(), bench.prompts()), (Un, vec![]));
    bench.enter_level(Two);
    assert!(bench.mode() == Tr && bench.shows("No MA received at level transition"));
}

#[test]
fn unfitted_supervises_the_national_speed() {
    let mut bench = Bench::in_mode(Un);
    bench.drive(140.0);
    bench.until(Bench::is_braking);
    // 100 km/h and the margin for the service brake (3.13.9.2).
    assert_near(bench.unit.kmh(), 105.7, 0.3);
}

#[test]
fn silence_is_counted_from_the_last_message_also_across_the_border_into_level_2() {
    let mut bench = Bench::in_mode(Un);
    let (contact_time, contact_reaction) = (secs(70.0), language::Reaction::Trip);
    let values = language::NationalValues { contact_time, contact_reaction, ..national() };
    bench.authorise(
        authority(END),
        [level_order(Two, Some(BORDER)), PacketBody::NationalValues(values.into())],
    );
    bench.drive(36.0);
    assert_near(bench.until(|bench| bench.mode() == Tr), 70.0, 0.11);
    assert!(bench.modes.ends_with(&[Un, Fs, Tr]) && bench.shows("Communication error"));
}

fn table(levels: &[language::Level], location: Option<f64>) -> PacketBody {
    let levels = levels.iter().map(|&level| LevelChoice { level, acknowledgement_length: m(0.0) }).collect();
    PacketBody::LevelTransition(LevelTransition { levels, location: location.map(m), ..Default::default() })
}

fn supported(bench: &Bench) -> Vec<Level> {
    bench.state.supported_levels().collect()
}

#[test]
fn the_driver_may_choose_only_a_level_of_the_table() {
    let listed = [language::Level::One, level_code(Two), language::Level::Ntc(9), level_code(Zero)];
    for order in [table(&listed, None), PacketBody::ConditionalLevelTransition(listed.into())] {
        let mut bench = Bench::in_mode(Fs);
        assert_eq!(supported(&bench), []);
        bench.read_group(3, [order]);
        assert_eq!(supported(&bench), [Zero, Two]);
        for (chosen, level) in [(Ntc, Two), (Zero, Zero)] {
            bench.enter_level(chosen);
            assert_eq!((bench.state.level(), supported(&bench)), (level, vec![Zero, Two]));
        }
    }
}

#[test]
fn an_announced_table_applies_from_its_border_though_the_level_stays() {
    let mut bench = approaching(Two, table(&[Two, Ntc].map(level_code), Some(BORDER)));
    bench.until(|bench| !supported(bench).is_empty());
    assert_near(bench.unit.at, BORDER + 0.5, 0.51);
    assert_eq!(supported(&bench), [Ntc, Two]);
}

#[test]
fn a_table_read_while_shunting_applies_afterwards() {
    let mut bench = Bench::in_mode(Sh);
    bench.read_group(3, [level_order(Zero, None)]);
    assert_eq!(supported(&bench), []);
    bench.select(Selection::ExitShunting);
    bench.wait(1.0);
    assert_eq!(supported(&bench), [Zero]);
}

#[test]
fn a_table_of_levels_that_the_train_lacks_leaves_the_one_that_stands_in() {
    let mut bench = Bench::in_mode(Fs);
    bench.read_group(3, [table(&[language::Level::Ntc(9)], None)]);
    assert_eq!(supported(&bench), [Ntc]);
}

#[test]
fn a_cold_movement_deletes_the_table_and_leaves_the_level_and_the_rbc_to_be_confirmed() {
    for (speed, levels, invalid) in [(0.0, vec![Two], Level::Unspecified), (0.5, vec![], Two)] {
        let mut bench = Bench::in_mode(Fs);
        bench.read_group(3, [level_order(Two, None)]);
        bench.wires(|inputs| inputs.power_off = true);
        bench.unit.forced = Some(speed);
        bench.wait(5.0);
        bench.unit.forced = None;
        bench.stop();
        bench.wires(|inputs| inputs.power_off = false);
        bench.wait(1.0);
        assert_eq!((supported(&bench), bench.state.invalid_level()), (levels, invalid));
        assert_eq!(bench.state.rbc_contact_invalid, speed > 0.0);
    }
}
