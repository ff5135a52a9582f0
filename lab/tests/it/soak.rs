use etcs_lab_core::{SoakOptions, SoakReport, soak};

fn soaked(layout: &str, seed: u64, runs: u64, defeated_lock: Option<&str>) -> SoakReport {
    let mut options = SoakOptions::default();
    (options.seed, options.runs, options.defeated_lock) = (seed, runs, defeated_lock.map(str::to_owned));
    soak(layout, &options, || {}).unwrap()
}

#[test]
fn every_built_in_layout_comes_through_a_short_soak() {
    for (layout, runs) in
        [("station", 6), ("single-line", 6), ("corridor", 6), ("fast-loop", 9), ("crossing-line", 8)]
    {
        let report = soaked(layout, 1, runs, None);
        assert!(report.failures.is_empty(), "{layout}: {:#?}", report.failures);
        assert!(report.journeys >= 12 && report.faults >= 12 && report.stray_commands > 0, "{report:?}");
    }
}

#[test]
fn an_interlocking_without_a_lock_is_caught_and_the_seed_repeats_it() {
    for lock in ["route", "indication"] {
        let report = soaked("station", 1, 30, Some(lock));
        assert!(
            report.accidents + report.unprotected_authorities + report.interlocking_findings > 0,
            "{lock}: {report:?}"
        );
        let failure = &report.failures[0];
        let again = soaked("station", failure.seed, 1, Some(lock));
        assert_eq!(
            (&again.failures[0].description, again.failures[0].time_s),
            (&failure.description, failure.time_s)
        );
        assert!(soaked("station", failure.seed, 1, None).failures.is_empty());
    }
}

#[test]
fn a_layout_without_room_for_the_trains_is_refused() {
    let mut options = SoakOptions::default();
    options.trains = 50;
    let refusal = soak("station", &options, || {}).unwrap_err().to_string();
    assert!(refusal.contains("has places to stand for") && refusal.contains("not for 50"), "{refusal}");
}

#[test]
fn runs_that_once_failed_come_through() {
    for (layout, seed, fault) in [
        ("station", 132, "a start of mission hung"),
        ("corridor", 4, "a silent train was lost"),
        ("corridor", 138, "an old report was taken for the end of the way back, under NTC"),
        ("corridor", 198, "an old report was taken for the end of the way back, in level 0"),
        ("corridor", 151, "an authority outlived its route"),
        ("corridor", 562, "train data was lost in a handover"),
        ("corridor", 739, "a train beyond its board was sent on without a route"),
        ("crossing-line", 77, "a train that arrived and turned unheard was lost"),
        ("single-line", 690, "a section was reset under a train beyond its board"),
    ] {
        let report = soaked(layout, seed, 1, None);
        assert!(report.failures.is_empty(), "{fault}: {:#?}", report.failures);
    }
}
