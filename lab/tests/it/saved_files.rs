//! The files in `tests/saved` open with their values. If one does not, mend the program and not the file.

use std::fs;
use std::path::{Path, PathBuf};

use etcs_lab_core::{
    CampaignOptions, HazardLog, Keep, Recording, Scenario, campaign, check_file, open_campaign, run,
    run_and_keep,
};
use etcs_proto::{Level, Lie};
use etcs_railway::files::Source;
use etcs_railway::{ContactReaction, CrossingControl, Direction, Layout, Structure, Table, UnitType};
use etcs_units::Speed;
use serde_json::json;
use tempfile::TempDir;

use crate::{assert_passed, times};

fn saved(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/saved/v1").join(name)
}

fn scenario(path: &Path) -> Scenario {
    Scenario::load(path.to_str().unwrap()).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The saved files, with one change to one of them.
fn changed(name: &str, old: &str, new: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in saved("").read_dir().unwrap().flatten().filter(|file| file.path().is_file()) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let text = fs::read_to_string(saved(name)).unwrap();
    assert!(text.contains(old), "{name}");
    fs::write(folder.path().join(name), text.replacen(old, new, 1)).unwrap();
    folder
}

fn named<'a, Id: From<u32> + Into<u32>, T>(table: &'a Table<Id, T>, name: &str) -> &'a T {
    &table[table.find(name).unwrap()]
}

#[test]
fn the_layout_keeps_its_values() {
    let layout = Layout::load(&Source::read(&saved("layout.toml")).unwrap()).unwrap();
    assert_eq!((&*layout.title, layout.country, layout.tracks.len()), ("Saved terminus", 77, 11));
    let [line, one, two, yard] = ["line", "1", "2", "a1"].map(|name| named(&layout.tracks, name));
    assert_eq!(
        (line.length.metres(), line.speed, line.gradient.permille()),
        (1500.0, Speed::from_kmh(100.0), -2.5)
    );
    assert_eq!((line.structure, line.level, line.platform), (Some(Structure::Bridge), Level::Two, false));
    assert_eq!((one.platform, one.combining, one.station.as_deref()), (true, true, Some("Één")));
    let doors = two.platform_doors.unwrap();
    assert_eq!((doors.mark.metres(), doors.on_left, doors.tolerance.metres()), (200.0, false, 0.75));
    assert_eq!((yard.level, layout.rbcs[yard.rbc].identity), (Level::Zero, 77 * 16384 + 6));
    assert_eq!(layout.sections[yard.section].tracks.len(), 4);
    assert_eq!(["P", "Xa", "Xb"].map(|name| named(&layout.points, name).throw_time.secs()), [7.0, 4.0, 4.0]);
    assert_eq!(["p", "x"].map(|name| named(&layout.joints, name).forks[0].fouling.metres()), [35.0, 25.0]);
    assert_eq!(named(&layout.joints, "End1").diagram, Some([20.0, 1.0]));

    let route = named(&layout.routes, "D-A");
    assert_eq!((route.length.metres(), route.overlap.is_some()), (1420.0, true));
    assert_eq!(named(&layout.routes, "A-End2").points[0].1, Lie::Reverse);
    let group = named(&layout.balise_groups, "2");
    assert_eq!(
        (group.balises, group.accuracy.metres(), group.position.way.direction),
        (3, 4.0, Direction::Down)
    );
    assert_eq!((group.position.along - group.surveyed.along).metres(), 2.0);
    assert_eq!(named(&layout.balise_groups, "3").text.as_deref(), Some("Mind the bridge"));

    let lane = named(&layout.level_crossings, "Lane");
    assert_eq!(
        (lane.control, lane.misses, lane.vehicles_per_hour),
        (CrossingControl::Individual, 0.02, 30.0)
    );
    assert_eq!([lane.width.metres(), lane.view.metres(), lane.braking.mps2()], [12.0, 250.0, 0.5]);
    assert_eq!([lane.flashing.secs(), lane.barrier_travel.secs()], [6.0, 9.0]);

    let it = &layout.national_values;
    assert_eq!(
        [
            it.v_nvshunt,
            it.v_nvstff,
            it.v_nvonsight,
            it.v_nvunfit,
            it.v_nvrel,
            it.v_nvallowovtrp,
            it.v_nvsupovtrp
        ],
        [25.0, 35.0, 40.0, 90.0, 15.0, 5.0, 20.0].map(Speed::from_kmh)
    );
    let distances = [it.d_nvroll, it.d_nvovtrp, it.d_nvpotrp, it.d_nvstff, it.q_nvlocacc];
    assert_eq!(distances.map(|distance| distance.metres()), [4.0, 180.0, 60.0, 3000.0, 10.0]);
    assert_eq!([it.t_nvovtrp.secs(), it.t_nvcontact.secs()], [50.0, 35.0]);
    assert_eq!((it.m_nvcontact, it.q_nvdriver_adhes), (ContactReaction::ServiceBrake, true));
}

#[test]
fn the_train_keeps_its_values() {
    let unit = UnitType::load(&Source::read(&saved("train.toml")).unwrap()).unwrap();
    assert_eq!((&*unit.title, unit.manual_coupler, unit.driverless), ("Saved unit", true, false));
    assert_eq!(
        [unit.length.metres(), unit.antenna.metres(), unit.mass_t, unit.rotating_mass],
        [64.5, 3.0, 120.0, 0.07]
    );
    assert_eq!([unit.max_speed, unit.coupling_speed], [140.0, 4.0].map(Speed::from_kmh));
    let brakes = [unit.service_brake, unit.emergency_brake];
    assert_eq!(brakes.map(|it| [it.deceleration.mps2(), it.build_up.secs()]), [[1.0, 2.0], [1.3, 1.5]]);
    assert_eq!([unit.odometer.fixed.metres(), unit.odometer.share], [3.0, 0.02]);
    assert!((unit.tractive_effort_kn(Speed::from_kmh(90.0)) - 100.0).abs() < 1e-9);
    assert!((unit.resistance_kn(Speed::from_kmh(100.0)) - 6.5).abs() < 1e-9);

    let etcs = &unit.etcs;
    assert_eq!((etcs.traction_cut_off_s, etcs.rotating_mass_percent), (0.5, Some(7.0)));
    assert!(
        etcs.service_brake_feedback && etcs.adhesion_independent_brake && !etcs.traction_cut_off_interface
    );
    let (gamma, guidance) = (etcs.gamma.as_ref().unwrap(), etcs.guidance.as_ref().unwrap());
    let fast = &gamma.emergency[1];
    assert_eq!([fast.from_kmh, fast.deceleration_ms2, fast.kwet], [100.0, 1.2, 0.8]);
    assert_eq!((json!(gamma.emergency[0].kdry), &json!(fast.kdry)[9]), (json!(0.85), &json!(0.82)));
    assert_eq!([gamma.emergency_build_up_s, gamma.degraded[0].emergency[0].deceleration_ms2], [1.5, 1.1]);
    assert_eq!([guidance.normal_service[0].deceleration_ms2, guidance.kn_downhill[0].kn_ms2], [0.6, 4.0]);
}

#[test]
fn the_scenario_runs_as_it_is_written() {
    let scenario = scenario(&saved("scenario.toml"));
    let outcome = run(&scenario).unwrap();
    assert_passed(&outcome);
    assert_eq!(scenario.title(), "Saved departure");
    assert_eq!(outcome.modes.keys().collect::<Vec<_>>(), ["101", "103", "104", "105"]);
    assert_eq!(outcome.remedies, ["coupling-lamp"]);
    let lines: Vec<String> = outcome.timeline.iter().map(ToString::to_string).collect();
    for words in ["switched on (cab B)", "running number entered (7001)", "Train 9001 gets an authority"] {
        assert!(lines.iter().any(|line| line.contains(words)), "{words}: {lines:#?}");
    }
    let wait = times(&outcome, "fault quiet starts")[0] - times(&outcome, "route D-A is locked")[0];
    assert!((2.0..2.25).contains(&wait), "{wait}");
    assert!(!run(&scenario.without_faults()).unwrap().passed);
}

#[test]
fn the_lesson_is_ticked_off_with_the_times_of_the_assumptions() {
    let folder = tempfile::tempdir().unwrap();
    let mut keep = Keep::default();
    keep.report = Some(folder.path().join("report.html"));
    assert_passed(&run_and_keep(&scenario(&saved("lesson.toml")), &keep).unwrap());
    let report = fs::read_to_string(keep.report.unwrap()).unwrap();
    for words in
        ["Saved lesson", "Set the route out of the depot", "1.25 to 2", "1 to 3", "80 to 140", "15 to 35"]
    {
        assert!(report.contains(words), "{words}");
    }
    assert_eq!(check_file(saved("lesson.toml").to_str().unwrap()).unwrap(), "a lesson with 2 steps");
}

#[test]
fn both_timetables_plan_the_same_times_past_midnight() {
    for timetable in ["timetable.toml", "timetable.csv"] {
        let folder = changed("timetabled.toml", "timetable.toml", timetable);
        let train = run(&scenario(&folder.path().join("timetabled.toml"))).unwrap().trains.remove(0);
        assert_eq!((&*train.running_number, &*train.unit, train.completed), ("7001", "101", true));
        let calls =
            train.calls.iter().map(|it| (&*it.track, it.stops, it.planned_arrival_s, it.planned_departure_s));
        assert_eq!(
            calls.collect::<Vec<_>>(),
            [
                ("depot", true, None, Some(60.0)),
                ("line", false, None, Some(150.0)),
                ("1", true, Some(300.0), None)
            ]
        );
    }
}

#[test]
fn the_recording_plays_with_its_fault_and_its_digest() {
    let recording = Recording::open(&saved("recording.mcap")).unwrap();
    assert_eq!((recording.scenario().title(), recording.is_cut_short()), ("Saved recording", false));
    let outcome = recording.play(None).unwrap();
    assert_passed(&outcome);
    assert_eq!((outcome.seed, outcome.simulated_s, &*outcome.digest), (7, 7.0, "fd1123206cd92e90"));
    let events = ["101 has its control current switched on", "fault quiet starts", "fault quiet ends"];
    assert_eq!(events.map(|event| (times(&outcome, event)[0] * 10.0).round()), [3.0, 39.0, 69.0]);
}

/// The log, and how many runs the folder held before.
fn resume(folder: &Path, runs: u64) -> Result<(HazardLog, u64), String> {
    let mut options = CampaignOptions::default();
    (options.runs, options.folder, options.threads) = (runs, Some(folder.into()), 1);
    let held = std::sync::OnceLock::new();
    let log = campaign(&scenario(&saved("scenario.toml")).with_seed(3), &options, |done, _| {
        held.get_or_init(|| done);
    });
    Ok((log.map_err(|errors| errors.to_string())?, *held.get().unwrap()))
}

#[test]
fn the_campaign_goes_on_from_its_runs_under_the_assumptions() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("runs-1-of-1.jsonl");
    // The fingerprint covers the program's version and the built-in assumptions, which are no part of the format.
    resume(folder.path(), 1).unwrap();
    let today = fs::read_to_string(&path).unwrap();
    let today: serde_json::Value = serde_json::from_str(today.lines().next().unwrap()).unwrap();
    let runs = fs::read_to_string(saved("campaign/runs-1-of-1.jsonl")).unwrap();
    let runs = runs.replace("0a69d2be7ed039ae", today["campaign"].as_str().unwrap());
    fs::write(&path, &runs).unwrap();

    let (log, held) = resume(folder.path(), 6).unwrap();
    assert_eq!((held, log.runs, log.runs_without_cause, log.remedies[0].pairs), (6, 6, 2, 4));
    assert!((log.delay_min.value - 0.1662).abs() < 1e-9, "{log:?}");
    let causes: Vec<_> = log.causes.iter().map(|it| (&*it.title, it.runs, it.assumed_probability)).collect();
    assert_eq!(causes, [("No power", 3, 0.25), ("Saved departure", 2, 0.05)]);
    let (power, risk) = (&log.causes[0], log.causes[0].risk.as_ref().unwrap());
    assert_eq!(
        [power.action.as_deref(), power.method.as_deref()],
        [Some("Maintain the unit"), Some("Every night")]
    );
    assert_eq!(
        [risk.outcome, risk.severity, risk.frequency, risk.category],
        ["major", "marginal", "probable", "unacceptable"]
    );
    assert_eq!(risk.per_year.round(), 110.0);

    let (log, held) = resume(folder.path(), 7).unwrap();
    let longer = fs::read_to_string(&path).unwrap();
    assert_eq!((held, log.runs, longer.strip_prefix(&runs).unwrap().lines().count()), (6, 7, 1));
}

#[test]
fn a_campaign_opens_from_its_runs_alone() {
    let folder = tempfile::tempdir().unwrap();
    let name = "runs-1-of-1.jsonl";
    fs::copy(saved("campaign-with-inputs").join(name), folder.path().join(name)).unwrap();
    let log = open_campaign(folder.path()).unwrap();
    assert_eq!((log.runs, log.runs_without_cause, log.remedies[0].pairs), (6, 2, 4));
    assert!((log.delay_min.value - 0.1666).abs() < 1e-9, "{log:?}");
    let causes: Vec<_> = log.causes.iter().map(|it| (&*it.title, it.runs, it.assumed_probability)).collect();
    assert_eq!(causes, [("No power", 3, 0.25), ("Saved departure", 2, 0.05)]);
    assert!(fs::read_to_string(folder.path().join("report.html")).unwrap().contains("Maintain the unit"));
}

/// That of a recording is tested with its other damage, and that of `curves` through the program.
#[test]
fn a_later_version_is_refused_for_that_and_not_for_its_new_keys() {
    let files = [
        "layout.toml",
        "train.toml",
        "scenario.toml",
        "lesson.toml",
        "timetable.toml",
        "timetable.csv",
        "assumptions.toml",
    ];
    for name in files {
        let folder = changed(name, "version = 1", "version = 2\nnovelty = true");
        let error = check_file(folder.path().join(name).to_str().unwrap()).unwrap_err().to_string();
        assert!(
            error.contains(name) && error.contains("reads up to version 1") && !error.contains("novelty"),
            "{error}"
        );
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("runs.jsonl"), "{\"kind\":\"campaign runs\",\"version\":2}\n[]\n").unwrap();
    assert!(resume(folder.path(), 1).unwrap_err().contains("up to version 1"));
}
