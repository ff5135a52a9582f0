use std::collections::BTreeSet;

use etcs_bus::Chance;
use etcs_proto::driver_request::Request;
use etcs_proto::evc_state::Enabled;
use etcs_proto::prompt::Subject;
use etcs_proto::*;

use crate::bench::{Bench, prompt};
use crate::settings::in_dutch;

const ALL_ENTRIES: Enabled = Enabled {
    start: false,
    driver_id: true,
    train_data: true,
    level: true,
    running_number: true,
    shunting: false,
    exit_shunting: false,
    non_leading: false,
    maintain_shunting: false,
    rbc_contact: true,
    r#override: false,
    adhesion: true,
    staff_responsible_limits: true,
    train_integrity: false,
    radio_network: true,
    settings: true,
    set_cover: true,
    remove_cover: true,
};

#[test]
fn no_order_of_touches_traps_the_driver_or_sends_bad_train_data() {
    let mut chance = Chance::new(1, "touches");
    let mut cab = Bench::in_mode(Mode::Os);
    cab.evc(|state| state.train_data = Some(TrainData { length_m: 70, ..TrainData::default() }));
    cab.enable(|enabled| *enabled = ALL_ENTRIES);
    let (mut windows, mut train_data_sent) = (BTreeSet::new(), 0);
    for round in 0..12_000 {
        if round % 100 == 0 {
            cab.evc(|state| state.prompts.push(prompt(Subject::BrakeRelease(true))));
        }
        cab.wait(10);
        windows.insert(cab.window().to_owned());
        let buttons = &cab.screen().buttons;
        assert_eq!(buttons.iter().map(|button| &button.id).collect::<BTreeSet<_>>().len(), buttons.len());
        assert!(cab.offers("close") || cab.offers("main"), "trapped in {}", cab.window());

        // Keys are many, so most rounds leave them out to get further.
        let wanted = |button: &&Button| button.enabled && (round % 4 == 0 || !button.id.starts_with("key-"));
        let offered: Vec<&Button> = buttons.iter().filter(wanted).collect();
        let id = offered[chance.between(0.0, offered.len() as f64) as usize].id.clone();
        match cab.touch(&id).pop() {
            Some(Request::Acknowledge(_)) => cab.evc(|state| state.prompts.clear()),
            Some(Request::TrainData(data)) => {
                assert!((1..=4095).contains(&data.length_m), "{data:?}");
                assert!((5..=600).contains(&data.max_speed_kmh) && data.max_speed_kmh % 5 == 0, "{data:?}");
                train_data_sent += 1;
            }
            _ => {}
        }
    }
    assert!(train_data_sent > 0);
    assert_eq!(windows.len(), 24, "the default window and all 23 others: {windows:?}");
}

#[test]
fn every_window_is_in_dutch() {
    let words = |cab: &Bench| {
        let window = cab.screen().window.iter();
        let own = window.flat_map(|it| {
            let fields = it.fields.iter().map(|field| &field.label);
            [&it.title, &it.question]
                .into_iter()
                .chain(fields)
                .chain(it.echoes.iter().map(|echo| &echo.label))
        });
        own.chain(cab.screen().buttons.iter().map(|button| &button.label)).cloned().collect::<BTreeSet<_>>()
    };
    let mut cabs = [Bench::in_mode(Mode::Os), in_dutch()];
    let data = TrainData {
        length_m: 70,
        category: 1,
        axle_load: 1,
        loading_gauge: 1,
        airtight: Some(true),
        ..Default::default()
    };
    for cab in &mut cabs {
        cab.evc(|state| {
            (state.enabled, state.train_data, state.covers) = (Some(ALL_ENTRIES), Some(data), vec![1])
        });
    }
    let mut alike = BTreeSet::new();
    let tour = "main driver-id close level close running-number close train-data next entry-complete close \
        rbc-contact rbc-data close radio-network close close close override close data-view next close special \
        adhesion close sr-limits close close settings language close volume close brightness close system-version \
        close set-cover key-1 field-cover entry-complete close remove-cover key-1 field-cover entry-complete";
    for id in tour.split(' ') {
        for cab in &mut cabs {
            assert!(cab.offers(id), "{id}");
            cab.touch(id);
            cab.wait(4);
        }
        alike.extend(&words(&cabs[0]) & &words(&cabs[1]));
    }
    alike.retain(|words| words.contains(char::is_lowercase) && !words.contains(char::is_numeric));
    let same_in_both =
        ["Del", "English", "Level", "Nederlands", "Over-ride", "Override", "Spec", "Start", "Volume"];
    assert_eq!(alike, same_in_both.map(String::from).into());
}
