use std::fs;
use std::path::Path;

use etcs_lab_core::{CampaignOptions, HazardLog, Scenario, campaign, run};

use crate::load_files;

/// A short run: 30 m from a start of mission.
const SCENARIO: &str = r#"kind = "scenario"
version = 1
extends = "procedures/departure"
drivers.1.duty = ["start a mission as train 1", "run 30 m"]
expect.in_order = []
"#;

const COMMON: &str = "[causes.common]
probability = 0.2
title = '=1+1 <i>'
faults.a = { cause = 'the traction of 2401 is lost', for_s = 60 }
";
const RARE: &str = "[causes.rare]
probability = 0.000001
for_s = [200, 300]
remedies = ['dmi-keys']
faults.a.cause = 'the touch screen of 2401 is dead'
";

const CRASH: &str = r#"kind = "scenario"
version = 1
title = "Off the rails"
extends = "procedures/departure"
time_limit_s = 120
units.2401 = { track = "2", at_m = 370 }
drivers.1.duty = ["start a mission as train 1", "run 120 m"]
dispatcher.plan = ["set route 2E-201"]
faults.a.cause = "points P2 are stuck"
faults.b.cause = "the indication lock is defeated"
expect.in_order = []
"#;

fn scenario(folder: &Path, causes: &str) -> Result<Scenario, String> {
    let path = folder.join("assumed.toml");
    fs::write(&path, format!("kind = 'assumptions'\nversion = 1\n{causes}")).unwrap();
    let scenario = load_files(&[("mine.toml", SCENARIO)]).unwrap();
    scenario.with_assumptions(path.to_str().unwrap()).map_err(|error| error.to_string())
}

fn logged(
    scenario: &Scenario,
    folder: &Path,
    runs: u64,
    shard: (u64, u64),
    threads: usize,
) -> Result<HazardLog, String> {
    let mut options = CampaignOptions::default();
    (options.runs, options.shard, options.threads, options.folder) =
        (runs, shard, threads, Some(folder.into()));
    campaign(scenario, &options, |_, _| {}).map_err(|error| error.to_string())
}

#[test]
fn one_cause_of_known_probability_is_recovered_within_its_interval() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = scenario(folder.path(), COMMON).unwrap();
    let log = logged(&scenario, folder.path(), 400, (1, 1), 0).unwrap();
    let [cause] = &log.causes[..] else { panic!("{log:?}") };
    let (probability, delay) = (cause.probability, cause.delay_min);
    assert!(
        probability.low < 0.2 && 0.2 < probability.high && probability.high - probability.low < 0.03,
        "{probability:?}"
    );
    assert_ne!(probability.value, 0.2, "it is counted, not copied");

    let each_time = |seed| {
        run(&scenario.clone().with_seed(seed).with_causes(&["common".into()]).unwrap()).unwrap().delay_min
    };
    let expected = 0.2 * (1..=20).map(each_time).sum::<f64>() / 20.0;
    assert!(expected > 0.05 && delay.low < expected && expected < delay.high, "{expected} {delay:?}");
}

#[test]
fn a_rare_cause_gets_a_usable_estimate_and_its_remedy_is_tried_on_the_same_seeds() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = scenario(folder.path(), &format!("{COMMON}{RARE}")).unwrap();
    let log = logged(&scenario, folder.path(), 90, (1, 1), 0).unwrap();
    let (rare, keys) = (&log.causes[1], &log.remedies[0]);
    assert!(
        rare.name == "rare" && rare.runs == 30 && rare.probability.low < 1e-6 && 1e-6 < rare.probability.high
    );
    assert!(
        rare.delay_min.low > 2.5e-6 && rare.delay_min.high < 5.5e-6 && rare.split.major > 0.7,
        "{rare:?}"
    );
    assert!(keys.pairs == 30 && keys.saved_min.low > 2e-6, "{keys:?}");

    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(
        read("ranking.csv").contains(",common,'=1+1 <i>,") && read("risk-control.csv").lines().count() == 3
    );
    let page = read("report.html");
    assert!(
        page.contains("=1+1 &lt;i&gt;") && !page.contains("<i>") && page.contains("patience_s = [90, 150]")
    );
}

#[test]
fn delays_are_those_of_whole_runs_however_a_fault_starts_and_ends() {
    let causes = "[causes.awaited]
        probability = 0.3
        faults.a = { cause = 'the traction of 2401 is lost', when = '2401 changes to mode FS', for_s = 20 }
        [causes.called-off]
        probability = 0.3
        remedies = ['slow-running-sound']
        faults.a = { cause = 'the traction of 2401 is lost', until = '2401 changes to mode FS' }
        [causes.endless]
        probability = 0.1
        remedies = ['dmi-keys']
        faults.a.cause = 'the touch screen of 2401 is dead'
        [causes.never]
        probability = 0.3
        faults.a = { cause = 'the traction of 2401 is lost', when = '2401 changes to mode TR' }";
    let folder = tempfile::tempdir().unwrap();
    let scenario = scenario(folder.path(), causes).unwrap();
    let log = logged(&scenario, folder.path(), 10, (1, 1), 0).unwrap();
    assert!(log.unfinished_runs > 0 && log.remedies.iter().all(|remedy| remedy.pairs > 0), "{log:?}");

    let finish_min = |scenario: &Scenario| {
        let outcome = run(scenario).unwrap();
        let done = outcome.timeline.iter().find(|event| event.what == "driver 1 finishes the duty");
        done.map_or(outcome.simulated_s, |event| event.tick.elapsed().secs()) / 60.0
    };
    let is_delay_of = |written: &serde_json::Value, faulty: Scenario| {
        let delay_min = finish_min(&faulty) - finish_min(&faulty.without_faults());
        assert!((written.as_f64().unwrap() - delay_min).abs() < 0.0051, "{written} {delay_min}");
    };
    for line in fs::read_to_string(folder.path().join("runs-1-of-1.jsonl")).unwrap().lines().skip(1) {
        let trial: serde_json::Value = serde_json::from_str(line).unwrap();
        let causes: Vec<_> = trial["causes"].as_object().unwrap().keys().cloned().collect();
        let faulty =
            scenario.clone().with_seed(trial["seed"].as_u64().unwrap()).with_causes(&causes).unwrap();
        for (remedy, written) in trial["remedies"].as_object().unwrap() {
            is_delay_of(written, faulty.clone().with_remedy(remedy).unwrap());
        }
        is_delay_of(&trial["delay_min"], faulty);
    }
}

#[test]
fn a_cause_may_bring_its_own_scenario_and_its_accident_has_the_severity_of_its_kind() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    put("base.toml", &format!("assumptions = 'named.toml'\n{SCENARIO}"));
    put("crash.toml", CRASH);
    let causes = format!(
        "risk.accidents.derailment = 'marginal'
        causes.crash = {{ own_scenario = 'crash.toml', probability = 0.01, action = 'Prove the points' }}\n{COMMON}"
    );
    put("named.toml", &format!("kind = 'assumptions'\nversion = 1\n{causes}"));
    let base = Scenario::load(folder.path().join("base.toml").to_str().unwrap()).unwrap();
    let log = logged(&base, folder.path(), 18, (1, 1), 0).unwrap();
    let [crash, common] =
        ["crash", "common"].map(|name| log.causes.iter().find(|it| it.name == name).unwrap());
    assert_eq!((crash.split.accident, common.split.accident), (1.0, 0.0));
    let risk = crash.risk.as_ref().unwrap();
    assert_eq!((&risk.accidents[..], risk.severity), (&["derailment"][..], "marginal"));
    assert!(
        crash.command.ends_with(" --cause crash") && !crash.command.contains("common"),
        "{}",
        crash.command
    );
    let table = fs::read_to_string(folder.path().join("risk-control.csv")).unwrap();
    let first = table.lines().nth(1).unwrap();
    assert!(first.starts_with("crash,") && first.contains(",Off the rails,Prove the points,"), "{table}");

    let repeated = run(&base.clone().with_causes(&["crash".into()]).unwrap()).unwrap();
    assert_eq!(repeated.accidents[0].kind, "derailment");
    let refusal = base.with_causes(&["crash".into(), "common".into()]).unwrap_err();
    assert!(refusal.to_string().contains("has a scenario of its own"), "{refusal}");
}

#[test]
fn threads_shards_and_interruptions_do_not_change_the_result() {
    let root = tempfile::tempdir().unwrap();
    let scenario = scenario(root.path(), &format!("{COMMON}{RARE}")).unwrap();
    let [one, many, first, second] = ["one", "many", "first", "second"].map(|name| root.path().join(name));
    let page = |folder: &Path, shard, threads| {
        logged(&scenario, folder, 21, shard, threads).unwrap();
        fs::read_to_string(folder.join("report.html")).unwrap()
    };
    let whole = page(&one, (1, 1), 1);
    assert_eq!(page(&many, (1, 1), 4), whole);

    let runs = many.join("runs-1-of-1.jsonl");
    let lines = fs::read(&runs).unwrap();
    fs::write(&runs, &lines[..lines.len() / 2]).unwrap();
    assert_eq!(page(&many, (1, 1), 2), whole);
    assert_eq!(fs::read(&runs).unwrap().len(), lines.len(), "no run is made twice");

    assert!(page(&first, (1, 2), 0).contains("Only 10 of those runs"));
    page(&second, (2, 2), 0);
    fs::copy(second.join("runs-2-of-2.jsonl"), first.join("runs-2-of-2.jsonl")).unwrap();
    assert_eq!(page(&first, (1, 2), 0), whole);

    let refusal = logged(&scenario.clone().with_seed(2), &one, 21, (1, 1), 0).unwrap_err();
    assert!(refusal.contains("runs-1-of-1.jsonl: holds the runs of another"), "{refusal}");
}

#[test]
fn bad_assumptions_are_refused_with_their_place() {
    for (text, why) in [
        (COMMON.replace("0.2", "1.2").as_str(), "assumed.toml:4:15: 1.2 is out of range"),
        (&COMMON.replace("probability = 0.2", "error = 'rules'"), "did you mean `rule`?"),
        (&COMMON.replace("2401", "2410"), "unknown unit `2410`"),
        ("causes.empty.probability = 0.1", "a cause needs `faults`"),
        (&format!("risk.severity.major = 'bad'\n{COMMON}"), "unknown severity `bad`"),
        ("risk.accidents.colision = 'critical'", "did you mean `collision`?"),
        ("causes.a = { own_scenario = 'procedures/departure', probability = 0.1 }", "has no faults"),
        ("causes.a = { own_scenario = 'radio-loss', probability = 0.1, for_s = [1, 2] }", "is run as it is"),
        ("people.patience_s = [-1, 3]", "-1 is out of range"),
        (
            "causes.far = { scenario = 'combining/ls-31', probability = 0.1 }",
            "no cause in the assumptions can happen",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let refusal = scenario(folder.path(), text)
            .and_then(|it| logged(&it, folder.path(), 2, (1, 1), 0))
            .unwrap_err();
        assert!(refusal.contains(why), "{refusal}");
    }
}
