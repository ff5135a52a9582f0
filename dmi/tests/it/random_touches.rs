use std::collections::BTreeSet;

use etcs_bus::Chance;
use etcs_proto::driver_request::Request;
use etcs_proto::evc_state::Enabled;
use etcs_proto::prompt::Subject;
use etcs_proto::*;

use crate::bench::{Bench, prompt};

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
};

#[test]
fn no_order_of_touches_traps_the_driver_or_sends_bad_train_data() {
    let mut chance = Chance::new(1, "touches");
    let mut cab = Bench::in_mode(Mode::Os);
    cab.evc(|state| state.train_data = Some(TrainData { length_m: 70, ..TrainData::default() }));
    cab.enable(|enabled| *enabled = ALL_ENTRIES);
    let (mut windows, mut train_data_sent) = (BTreeSet::new(), 0);
    for round in 0..4000 {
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
    assert_eq!(windows.len(), 14, "the default window and all 13 others: {windows:?}");
}
