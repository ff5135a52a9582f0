//! Follows each user's first page of the manual, in an empty folder.

use std::path::Path;

use crate::program::command;

/// A block of TOML is saved under the name that the text before it gave last. Gives what each command printed.
fn follow(page: &str, folder: &Path) -> Vec<String> {
    let (mut printed, parts) = (Vec::new(), page.split("```").collect::<Vec<_>>());
    for pair in parts.chunks_exact(2) {
        if let Some(file) = pair[1].strip_prefix("toml") {
            let name = pair[0].rsplit('`').find(|word| word.ends_with(".toml")).unwrap();
            std::fs::write(folder.join(name), file).unwrap();
        }
        let lines = pair[1].strip_prefix("sh\n").into_iter().flat_map(str::lines);
        // Those that stay up are tested with their pages.
        for line in lines.filter(|line| !line.contains("--paused")) {
            let words: Vec<_> = line.split_whitespace().skip(1).take_while(|word| *word != "#").collect();
            let output = command(&words).current_dir(folder).output().unwrap();
            let out = String::from_utf8(output.stdout).unwrap();
            assert!(output.status.success(), "{line}\n{out}{}", String::from_utf8_lossy(&output.stderr));
            printed.push(out);
        }
    }
    printed
}

#[test]
fn a_trainer_writes_a_lesson() {
    let folder = tempfile::tempdir().unwrap();
    let printed = follow(include_str!("../../docs/first-lesson.md"), folder.path());
    assert!(printed[1].contains("my-lesson.toml passed"), "{printed:?}");
}

#[test]
fn a_test_engineer_gets_a_test_that_passes_and_can_fail() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(follow(include_str!("../../docs/first-test.md"), folder.path()).len(), 5);
    assert!(std::fs::read_to_string(folder.path().join("results.xml")).unwrap().contains("outage.toml"));
    let sound = command(&["run", "outage.toml", "--no-faults"]).current_dir(folder.path()).output().unwrap();
    assert_eq!(sound.status.code(), Some(1));
}

#[test]
fn an_analyst_ranks_two_causes_on_a_station_of_their_own() {
    let folder = tempfile::tempdir().unwrap();
    let printed = follow(include_str!("../../docs/first-campaign.md"), folder.path());
    assert!(printed[1].contains("driver 1 finishes the duty"));
    for cause in ["outage", "points"] {
        let row = printed[3].lines().find(|line| line.contains(cause)).unwrap();
        assert!(row.split_whitespace().next().unwrap().parse::<f64>().unwrap() > 1.0, "{row}");
    }
}
