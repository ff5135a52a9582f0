use etcs_proto::cab_input::Action;
use etcs_proto::driver_request::{Entry, Request};
use etcs_proto::train_data::{AxleLoad, Category, LoadingGauge};
use etcs_proto::*;

use crate::bench::Bench;

const STORED: TrainData = TrainData {
    length_m: 70,
    max_speed_kmh: 140,
    brake_percentage: Some(150),
    category: Category::Pass2 as i32,
    axle_load: AxleLoad::C2 as i32,
    airtight: Some(false),
    loading_gauge: LoadingGauge::G1 as i32,
};

fn entering_train_data() -> Bench {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| state.train_data = Some(STORED));
    cab.enable(|enabled| enabled.train_data = true);
    cab.touch("main train-data");
    cab
}

#[test]
fn a_value_outside_its_range_or_resolution_is_refused() {
    for (row, field, bad, good) in [
        (1, "length", "4096", "4095"),
        (1, "length", "0", "1"),
        (2, "brake-percentage", "9", "10"),
        (2, "brake-percentage", "251", "250"),
        (3, "max-speed", "142", "145"),
        (3, "max-speed", "99999999999", "5"),
    ] {
        let mut cab = entering_train_data();
        cab.touch(&format!("field-{field}"));
        cab.enter(bad);
        assert_eq!(cab.echoes()[row], ("++++", Colour::Red), "{field} {bad}");
        assert_eq!(cab.selected().id, field);
        assert!(!cab.offers(&format!("field-{field}")) && !cab.offers("entry-complete"));
        assert!(!cab.offers("next"));
        cab.enter(good);
        assert_eq!(cab.echoes()[row], (good, Colour::White));
        assert!(cab.offers("entry-complete"));
    }
}

#[test]
fn a_speed_above_the_units_own_must_be_insisted_on() {
    let mut cab = entering_train_data();
    cab.touch("field-max-speed");
    cab.enter("165");
    assert_eq!(cab.echoes()[3], ("++++", Colour::Yellow));
    assert!(cab.must_hold("field-max-speed") && !cab.offers("entry-complete"));
    cab.touch("field-max-speed");
    assert_eq!(cab.echoes()[3], ("165", Colour::White));
}

#[test]
fn a_value_that_is_left_unaccepted_is_erased() {
    let mut cab = entering_train_data();
    cab.touch("field-length key-9 field-max-speed");
    assert_eq!(cab.echoes()[1].0, "");
    assert!(!cab.offers("entry-complete"));
}

#[test]
fn train_data_reach_the_evc_only_once_validated() {
    let mut cab = entering_train_data();
    cab.touch("field-length key-2 key-1 key-9 key-delete key-0 field-length");
    assert_eq!(cab.touch("entry-complete key-no field-validation"), []);
    assert_eq!((cab.window(), cab.echoes()[1].0), ("train-data", "210"));
    let entered = TrainData { length_m: 210, ..STORED };
    assert_eq!(cab.touch("entry-complete field-validation"), [Request::TrainData(entered)]);
}

#[test]
fn an_entry_stops_when_the_evc_would_no_longer_take_it() {
    let mut cab = entering_train_data();
    cab.enable(|enabled| enabled.train_data = false);
    assert_eq!(cab.window(), "main");
}

#[test]
fn a_driver_id_takes_letters_and_a_running_number_eight_digits() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.enable(|enabled| (enabled.driver_id, enabled.running_number) = (true, true));
    let requests = cab.touch("main driver-id key-7 key-next-letter key-next-letter key-7 field-driver-id");
    assert_eq!(requests, [Request::DriverId("q7".into())]);
    cab.wait(4);
    cab.touch("running-number");
    assert_eq!(cab.enter("0123456789"), [Request::RunningNumber("01234567".into())]);
}

#[test]
fn the_train_data_begin_with_the_category_and_go_on_to_a_second_page() {
    let mut cab = entering_train_data();
    assert_eq!(cab.title(), "Train data (1/2)");
    assert!(!cab.offers("previous") && !cab.offers("field-axle-load") && !cab.offers("key-fp-1"));
    cab.touch("key-pass-3 field-category field-length field-brake-percentage field-max-speed");
    assert_eq!((cab.title(), cab.selected().row), ("Train data (2/2)", 1));
    assert!(!cab.offers("next") && !cab.offers("field-length"));
    cab.touch("key-d4xl field-axle-load key-yes field-airtight");
    cab.touch("key-out-of-gc field-loading-gauge");
    assert_eq!(cab.selected().id, "category", "the fields form a ring");
    let entered = TrainData {
        category: Category::Pass3.into(),
        axle_load: AxleLoad::D4xl.into(),
        airtight: Some(true),
        loading_gauge: LoadingGauge::OutOfGc.into(),
        ..STORED
    };
    assert_eq!(cab.touch("entry-complete field-validation"), [Request::TrainData(entered)]);
}

#[test]
fn a_freight_train_is_offered_the_freight_categories() {
    let mut cab = entering_train_data();
    cab.evc(|state| state.train_data = Some(TrainData { category: Category::Fp3.into(), ..STORED }));
    cab.touch("close train-data");
    assert!(cab.selected().value == "FP 3" && !cab.offers("key-pass-1"));
    let entered = TrainData { category: Category::Fg4.into(), ..STORED };
    let requests = cab.touch("key-fg-4 field-category entry-complete field-validation");
    assert_eq!(requests, [Request::TrainData(entered)]);
}

#[test]
fn train_data_that_are_not_validated_come_back_on_their_first_page() {
    let mut cab = entering_train_data();
    cab.touch("key-pass-3 field-category next entry-complete key-no field-validation");
    assert_eq!((cab.title(), cab.selected().id.as_str()), ("Train data (1/2)", "category"));
    assert_eq!(cab.echoes()[0], ("PASS 3", Colour::White));
}

#[test]
fn the_data_view_lists_the_train_data_from_the_category_on() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| (state.train_data, state.train_data_valid) = (Some(STORED), true));
    cab.touch("data-view");
    let values: Vec<&str> = cab.echoes().into_iter().skip(2).map(|(value, _)| value).collect();
    assert_eq!(values, ["PASS 2", "70", "150", "140", "C2", "No", "G1"]);
}

/// SUBSET-026 3.18.3.3.1 and 4.4.11.1.5.1.
#[test]
fn the_evc_is_told_while_data_are_entered_for_which_the_train_must_stand() {
    let told = |entry: Entry| [Request::Entering(entry.into())];
    let mut cab = Bench::in_mode(Mode::Sr);
    cab.evc(|state| state.train_data = Some(STORED));
    cab.enable(|enabled| (enabled.train_data, enabled.staff_responsible_limits) = (true, true));
    assert_eq!(cab.touch("main train-data entry-complete"), told(Entry::TrainData));
    assert_eq!(cab.touch("close close special"), told(Entry::None));
    assert_eq!(cab.touch("sr-limits"), told(Entry::StaffResponsibleLimits));
    cab.sent.clear();
    cab.act(Action::ControlCurrent(false));
    assert_eq!(cab.requests(), told(Entry::None));
}
