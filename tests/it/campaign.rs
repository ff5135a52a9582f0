use crate::program::{call, variant};

#[test]
fn a_row_of_the_hazard_log_gives_a_command_that_repeats_its_run() {
    let folder = tempfile::tempdir().unwrap();
    let done = call(&[
        "campaign",
        "combining/base",
        "--runs",
        "13",
        "-o",
        folder.path().to_str().unwrap(),
        "--json",
    ]);
    assert_eq!(done.status, 0, "{}", done.err);
    let log = done.rows().remove(0);
    assert_eq!((log["causes"].as_array().unwrap().len(), &log["runs"]), (70, &13.into()));
    let command: Vec<_> =
        log["causes"][0]["command"].as_str().unwrap().split(' ').skip(1).chain(["--json"]).collect();
    let again = call(&command).rows().remove(0);
    let runs = std::fs::read_to_string(folder.path().join("runs-1-of-1.jsonl")).unwrap();
    let mut runs = runs.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let run = runs.find(|run| run["seed"] == again["seed"]).unwrap();
    assert_eq!((&run["delay_min"], &run["findings"]), (&again["delay_min"], &again["findings"]));
    assert!(again["passed"] == true && again["delay_min"].as_f64().unwrap() > 0.0);
}

#[test]
fn faults_are_listed_with_their_parameters_and_the_assumptions_can_be_copied() {
    let rows = call(&["faults", "--json"]).rows();
    let delay = rows
        .iter()
        .find(|row| row["cause"] == "the radio of {radio} delays {messages} by {number} s")
        .unwrap();
    assert_eq!(delay["parameters"][1]["name"], "messages");
    assert!(call(&["faults"]).out.contains("\n  {messages}"));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    std::fs::write(&path, call(&["show", "combining"]).out).unwrap();
    assert!(call(&["check", path.to_str().unwrap()]).out.contains("with 70 causes"));
}

#[test]
fn a_folder_of_shards_opens_without_the_files_that_it_was_made_from() {
    let folder = tempfile::tempdir().unwrap();
    let (scenario, study) = (variant(&folder, "time_limit_s = 20"), folder.path().join("study"));
    let study = study.to_str().unwrap();
    let shard = |part| call(&["campaign", &scenario, "--runs", "4", "--shard", part, "-o", study, "--json"]);
    let [first, both] = ["1/2", "2/2"].map(|part| shard(part).rows().remove(0));
    assert_eq!((&first["runs"], &both["runs"]), (&2.into(), &4.into()));
    let report = format!("{study}/report.html");
    let page = std::fs::read_to_string(&report).unwrap();
    [&scenario, &report].into_iter().for_each(|path| std::fs::remove_file(path).unwrap());

    assert_eq!(call(&["campaign", "--open", study, "--json"]).rows(), [both]);
    assert_eq!(std::fs::read_to_string(&report).unwrap(), page);
    let empty = call(&["campaign", "--open", folder.path().to_str().unwrap()]);
    assert!(empty.status == 2 && empty.err.contains("has no `runs-*.jsonl`"), "{}", empty.err);
    assert_eq!(call(&["campaign", "--open", study, "--remedy", "briefing"]).status, 2);
}
