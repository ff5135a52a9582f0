//! `new` and `schema`.

use std::fs;
use std::path::Path;
use std::process::Command;

use etcs_lab_core::{Template, check_file};
use serde_json::{Value, json};

use crate::program::{call, command, output_of};

/// The status, and all that was printed.
fn call_in(folder: &Path, line: &str) -> (i32, String) {
    let output = command(&line.split(' ').collect::<Vec<_>>()).current_dir(folder).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn each_kind_starts_without_a_name_and_the_advice_works() {
    let folder = tempfile::tempdir().unwrap();
    for kind in Template::ALL.map(Template::name) {
        let (status, out) = call_in(folder.path(), &format!("new {kind}"));
        assert!(status == 0 && out.contains(&format!("etcs-lab check my-{kind}.toml")), "{out}");
        let advice = out.lines().filter_map(|line| line.strip_prefix("  etcs-lab ")?.split("  #").next());
        // Those that stay up or take long have tests of their own.
        for line in advice.filter(|line| ["check", "run", "show"].iter().any(|it| line.starts_with(it))) {
            let (status, out) = call_in(folder.path(), line.trim_end());
            assert_eq!(status, 0, "{line}: {out}");
        }
    }
    assert!(call_in(folder.path(), "run my-lesson.toml").1.starts_with("My copy: "));
    assert!(call_in(folder.path(), "new Layout").1.starts_with("Wrote my-layout-2.toml"));
    assert!(call_in(folder.path(), "new timetable --from single-line-meets").1.contains("my-timetable.csv"));
    assert!(call_in(folder.path(), "new timetable deep/er.csv").1.contains("`single-line-meets`"));
    assert!(call_in(folder.path(), "new lesson --from radio-loss").1.contains("`lessons/radio-loss`"));
    assert!(call_in(folder.path(), "new layout station").1.contains("check ./station"));
}

#[test]
fn a_copy_of_any_built_in_file_finds_all_that_it_names() {
    let (folder, library) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("library"));
    let mut copies = 0;
    for kind in Template::ALL.into_iter().filter(|kind| *kind != Template::Lesson) {
        let shelf = library.join(format!("{}s", kind.name().trim_end_matches('s')));
        let mut paths = vec![shelf.clone()];
        while let Some(path) = paths.pop() {
            if path.is_dir() {
                paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
                continue;
            }
            let name = path.strip_prefix(&shelf).unwrap();
            let copy = folder.path().join(kind.name()).join(name);
            kind.start(name.with_extension("").to_str(), Some(&copy)).unwrap();
            check_file(copy.to_str().unwrap()).unwrap_or_else(|errors| panic!("{errors}"));
            copies += 1;
        }
    }
    assert!(copies > 200, "{copies}");
}

#[test]
fn new_overwrites_nothing_and_explains_a_wrong_name() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.toml"), "my work").unwrap();
    for (line, words) in [
        ("new layout mine.toml", "mine.toml: already exists"),
        ("new layout --from staton", "did you mean `station`?"),
        ("new scenario --from ls-58", "did you mean `combining/ls-58`?"),
        ("new lesson --from procedures/departure", "did you mean `departure`?"),
        ("new train --from station", "is no built-in train"),
        ("new layout a.csv", "must end in `.toml`"),
        ("new timetable a.toml --from single-line-meets", "must end in `.csv`"),
        ("new layout mine.toml/a.toml", "cannot be written"),
        ("new senario", "a similar value exists: 'scenario'"),
        ("schema -o mine.toml", "cannot be written"),
    ] {
        let (status, out) = call_in(folder.path(), line);
        assert!(status == 2 && out.contains(words), "{line}: {out}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("mine.toml")).unwrap(), "my work");
}

#[test]
fn schema_prints_one_document_or_writes_each() {
    let printed = |arguments: &[&str]| serde_json::from_str::<Value>(&call(arguments).out).unwrap();
    let (any, layout) = (printed(&["schema"]), printed(&["schema", "layout"]));
    assert_eq!(any["definitions"]["layout"]["properties"], layout["properties"]);
    assert_eq!(layout["required"], json!(["kind", "version", "tracks"]));
    let track = &layout["properties"]["tracks"]["items"];
    assert_eq!(track["additionalProperties"], false);
    assert_eq!(track["properties"]["structure"], json!({"type": "string", "enum": ["tunnel", "bridge"]}));
    let board = &layout["properties"]["boards"]["items"];
    assert_eq!(board["properties"]["direction"]["enum"], json!(["up", "down"]));
    assert_eq!(printed(&["schema", "lesson"])["else"]["required"], json!(["layout", "units"]));

    let folder = tempfile::tempdir().unwrap();
    assert_eq!(call_in(folder.path(), "schema -o schemas").1.lines().count(), 6);
    for (name, schema) in [("etcs-lab", any), ("layout", layout)] {
        let text = fs::read_to_string(folder.path().join(format!("schemas/{name}.schema.json"))).unwrap();
        assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), schema);
    }
}

#[test]
#[ignore = "needs Python's jsonschema"]
fn the_schemas_take_every_built_in_file_and_refuse_wrong_ones() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(call_in(folder.path(), "schema -o .").0, 0);
    output_of(Command::new("python3").arg("tests/validate_files.py").arg(folder.path()));
}
