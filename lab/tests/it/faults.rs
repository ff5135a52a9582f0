//! Causes in a scenario's words, their timing, and what the railway makes of them.

use std::collections::BTreeMap;

use etcs_lab_core::{Scenario, causes};

use crate::{assert_passed, load_files, run_variant, times, variant};

/// A scenario that has the equipment for a group of causes, and the names that are different there.
fn setting_of(group: &str) -> (&'static str, &'static [(&'static str, &'static str)]) {
    match group {
        "Level crossings" => ("crossing/base", &[("crossing", "Veenweg"), ("direction", "up")]),
        "ATO" => ("ato/stopping", &[("unit with ATO", "701")]),
        "Driverless vehicles" => ("docking/base", &[("vehicle", "11")]),
        "Platforms" => ("ato/station-call", &[("attended platform", "B")]),
        _ => ("combining/base", &[]),
    }
}

#[test]
fn every_listed_cause_can_be_written_and_all_can_come_at_once() {
    let samples = [
        ("unit", "4074"),
        ("radio", "every unit"),
        ("track", "1"),
        ("number", "2"),
        ("percent", "10"),
        ("messages", "message 136"),
        ("balise group", "3"),
        ("points", "P1"),
        ("section", "W1"),
        ("lock", "flank"),
        ("RBC", "RBC"),
        ("driver", "1"),
        ("action", "couple"),
        ("name", "procedure"),
        ("word", "50"),
        ("route", "B-1W"),
    ];
    let mut by_base = BTreeMap::<_, Vec<String>>::new();
    for help in causes() {
        let (base, own) = setting_of(help.group);
        let fill = |text: String, (gap, word): &(&str, &str)| text.replace(&format!("{{{gap}}}"), word);
        by_base.entry(base).or_default().push(own.iter().chain(&samples).fold(help.cause.to_owned(), fill));
    }
    for (base, causes) in by_base {
        let faults = causes.iter().enumerate().map(|(number, cause)| {
            format!("faults.{number} = {{ cause = '{cause}', after_s = {}, for_s = 100 }}\n", 60 + number % 7)
        });
        let file = format!(
            "kind = 'scenario'\nversion = 1\nextends = '{base}'\ntime_limit_s = 200\n{}",
            faults.collect::<String>()
        );
        let outcome = etcs_lab_core::run(&load_files(&[("all.toml", &file)]).unwrap()).unwrap();
        for (number, cause) in causes.iter().enumerate() {
            assert_eq!(times(&outcome, &format!("fault {number} starts")).len(), 1, "{cause}");
        }
    }
}

#[test]
fn a_fault_with_a_rate_comes_that_often_between_its_start_and_its_end() {
    let outcome = run_variant(
        "faults.a = { cause = 'the cab of 4074 is silent', after_s = 100, per_hour = 3600, for_s = 1, until = '4074 couples with 4206' }",
    );
    let (starts, end) = (times(&outcome, "fault a starts"), times(&outcome, "4074 couples with 4206")[0]);
    assert!(starts.iter().all(|start| (100.0..=end).contains(start)));
    assert!((starts.len() as f64 / ((end - 100.0) / 2.0) - 1.0).abs() < 0.2, "{}", starts.len());
    assert_eq!(times(&outcome, "fault a ends").len(), starts.len());
}

#[test]
fn combining_comes_through_a_poor_radio_and_broken_links() {
    for (cause, until) in [
        ("the radio of every unit duplicates 50 % of all messages", ""),
        ("the radio of every unit reorders 10 % of all messages", ""),
        ("the radio of every unit delays all messages by 0.5 to 2 s", ""),
        ("the radio of every unit loses 20 % of all messages in bursts of 3 s", ""),
        ("the radio of every unit corrupts 10 % of messages to the train", ""),
        ("the radio of 4074 drops its connection", ""),
        ("track W1 has no radio coverage from 200 m to 700 m", ""),
        ("the interlocking is cut off", ", for_s = 200"),
        ("the link between the RBC and the interlocking is down", ", for_s = 200"),
        ("the link between the interlocking and the console is down", ", for_s = 200"),
        ("the RBC is down", ", for_s = 100"),
    ] {
        let lines = format!(
            "combining = []\nfaults.a = {{ cause = '{cause}', after_s = 40{until} }}\nexpect.never = []"
        );
        let outcome = run_variant(&format!(
            "{lines}\nexpect.in_order = ['4074 couples with 4206', '4074 passes board 1W']"
        ));
        assert_passed(&outcome);
        assert!(until.is_empty() || outcome.delay_min > 0.3, "{cause}: {}", outcome.delay_min);
    }
}

#[test]
fn a_report_that_comes_late_is_not_taken_to_show_another_vehicle_in_the_route() {
    let lines = "faults.a = { cause = 'the radio of 4074 delays messages to the RBC by 6 s', when = '4074 passes 1200 m on track W2', for_s = 20 }";
    assert_passed(&run_variant(lines));
}

#[test]
fn a_driver_still_stops_at_the_mark_when_another_train_comes_to_hide_it() {
    let scenario = Scenario::load("combining/ls-15").unwrap().with_seed(15);
    let outcome = etcs_lab_core::run(&scenario).unwrap();
    assert!(times(&outcome, "4206 enters track 1")[0] < times(&outcome, "4074 stops")[0]);
    assert_passed(&outcome);
}

#[test]
fn an_odometer_within_its_confidence_interval_loses_no_balise_and_one_beyond_it_does() {
    let misses = |factor: f64| {
        let outcome = run_variant(&format!(
            "faults.a.cause = 'the odometer of 4074 reads {factor} times the truth'\ntime_limit_s = 200"
        ));
        outcome.timeline.iter().filter(|line| line.what.contains("not found in its window")).count()
    };
    assert!(misses(1.015) == 0 && misses(1.06) > 0);
}

#[test]
fn a_cause_that_cannot_be_is_refused_with_the_reason() {
    for (row, why) in [
        ("cause = 'the radio of 4074 loses 120 % of all messages'", "not a number from 0 to 100"),
        ("cause = 'the radio of 4074 loses 10 % of message 300'", "names no messages"),
        ("cause = 'driver 1 believes that partner is late'", "no step of that driver's duty begins with"),
        ("cause = 'driver 1 is 5 s slow to stop for the train ahead'", "cannot be slow to"),
        ("cause = 'the dispatcher waits for a standstill call'", "it needs the step `let UNIT join"),
        ("cause = 'the RBC is down', per_hour = 2", "needs `for_s`"),
    ] {
        let refusal = variant(&format!("faults.a = {{ {row} }}")).unwrap_err();
        assert!(refusal.contains("mine.toml:4:") && refusal.contains(why), "{refusal}");
    }
}
