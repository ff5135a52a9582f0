//! What `docs/limits.md` says of files.

use etcs_lab_core::{CampaignOptions, Scenario, campaign, check_file};

use crate::{extension, load_files, variant};

fn rows(count: usize, row: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| row(index) + "\n").collect()
}

fn file(kind: &str, lines: &str) -> String {
    format!("kind = '{kind}'\nversion = 1\n{lines}")
}

fn check(name: &str, text: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    check_file(path.to_str().unwrap()).map_err(|errors| errors.to_string())
}

#[track_caller]
fn assert_refused<T>(result: Result<T, String>, place: &str, cause: &str) {
    let errors = result.err().unwrap_or_else(|| panic!("accepted in spite of: {cause}"));
    assert!(errors.lines().any(|line| line.contains(place) && line.contains(cause)), "{errors}");
}

fn track(name: &str, from: &str, to: &str, length_m: f64, section: &str) -> String {
    format!(
        "{{ id = '{name}', from = '{from}', to = '{to}', length_m = {length_m}, speed_kmh = 80, section = '{section}' }},"
    )
}

/// The last track leads to joint `end`.
fn line(tracks: usize, length_m: f64, end: usize) -> String {
    let row = |index: usize| {
        let (name, to) = (index.to_string(), if index + 1 == tracks { end } else { index + 1 });
        track(&name, &name, &to.to_string(), length_m, &name)
    };
    file("layout", &format!("tracks = [\n{}]\n", rows(tracks, row)))
}

#[test]
fn a_scenario_has_at_most_ten_thousand_of_anything() {
    for (what, row) in
        [("units", "type = 'sprinter'"), ("drivers", "unit = '4074'"), ("faults", "cause = ''")]
    {
        let lines = rows(10_001, |index| format!("{what}.x{index} = {{ {row} }}"));
        assert_refused(variant(&lines), "mine.toml:", &format!("more than 10000 {what}"));
    }
}

#[test]
fn sixteen_files_may_extend_each_other() {
    let chain = |length: usize| {
        let base = |index| {
            if index + 2 == length { "combine-opposite".into() } else { format!("{}.toml", index + 1) }
        };
        let files: Vec<_> =
            (0..length - 1).map(|it| (format!("{it}.toml"), extension(&base(it), ""))).collect();
        load_files(&files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>())
    };
    assert!(chain(16).is_ok());
    assert_refused(chain(17), "15.toml:3:", "over 16");
}

#[test]
fn a_timetable_has_at_most_a_hundred_thousand_trains() {
    let trains = rows(100_001, |number| format!("{number},1,A,,8:00"));
    let text = format!("# version = 1\ntrain,unit,track,arrival,departure\n{trains}");
    assert_refused(check("mine.csv", &text), "mine.csv:100003:", "more than 100000 trains");
}

#[test]
fn a_timetable_has_at_most_a_million_calls() {
    let text = format!("train,unit,track,arrival,departure\n{}", "1,1,A,,\n".repeat(1_000_001));
    assert_refused(check("mine.csv", &text), "mine.csv:1000002:", "more than 1000000 calls");
}

#[test]
fn a_toml_file_has_at_most_64_mib() {
    let text = file("layout", &format!("# {}", " ".repeat(64 << 20)));
    assert_refused(check("mine.toml", &text), "mine.toml", "larger than 64 MiB");
}

#[test]
fn circles_and_what_is_there_twice_are_refused_on_their_line() {
    let waits = |name, other| format!("{name} = {{ cause = 'the RBC is down', when = 'fault {other}' }}");
    let pair = "{ first = '4074', second = '4206', track = '1', stop_m = [190, 250], coupler = '4074' }";
    for (lines, cause) in [
        (format!("faults.{}", waits("a", "a starts")), "in a circle"),
        (format!("faults = {{ {}, {} }}", waits("a", "b ends"), waits("b", "a starts")), "in a circle"),
        (format!("combining = [{pair}, {pair}]"), "listed twice"),
        ("remedies = ['briefing', 'briefing']".into(), "listed twice"),
        ("fitted = ['briefing', 'briefing']".into(), "listed twice"),
        ("expect.findings = ['combining/UCA-4', 'combining/UCA-4']".into(), "listed twice"),
        ("faults.''.cause = 'the RBC is down'".into(), "one line of text"),
        ("units.5 = { type = 'sprinter', behind = '4206', at_m = nan }".into(), "takes no `track` or `at_m`"),
    ] {
        assert_refused(variant(&lines), "mine.toml:4:", cause);
    }
    let chain = [waits("a", "b starts"), waits("c", "b ends"), "b.cause = 'the RBC is down'".into()];
    variant(&format!("[faults]\n{}", chain.join("\n"))).unwrap();
}

#[test]
fn a_train_fits_its_ring_and_the_length_that_etcs_allows() {
    let load = |layout: String, units: usize| {
        let others =
            rows(units - 1, |it| format!("units.{} = {{ type = 'intercity', behind = '{it}' }}", it + 1));
        let first = "units.0 = { type = 'intercity', track = '0', at_m = 0, direction = 'up' }";
        let scenario = file("scenario", &format!("layout = 'ring.toml'\n{first}\n{others}"));
        load_files(&[("mine.toml", &scenario), ("ring.toml", &layout)])
    };
    assert_refused(load(line(3, 0.01, 0), 1), "mine.toml:4:", "all round a ring");
    assert_refused(load(line(3, 25.0, 0), 1), "mine.toml:4:", "longer than the ring");
    assert_refused(load(line(3, 9000.0, 0), 60), "mine.toml:4:", "ETCS allows 4095 m");
    load(line(3, 9000.0, 0), 20).unwrap();
}

#[test]
fn a_layout_has_a_limit_to_its_track() {
    assert_refused(check("mine.toml", &line(201, 1e6, 201)), "mine.toml:204:", "more than 200000 km");
}

/// Many entries run into one line, which has as many exits.
#[test]
fn a_layout_has_a_limit_to_its_routes() {
    const ENTRIES: usize = 150;
    let tracks = rows(2 * ENTRIES + 1, |it| {
        track(&format!("m{it}"), &format!("j{it}"), &format!("j{}", it + 1), 99.0, "S")
    });
    let sides = rows(2 * ENTRIES, |it| {
        track(&format!("l{it}"), &format!("k{it}"), &format!("j{}", it + 1), 99.0, "S")
            + &track(&format!("x{it}"), &format!("e{it}"), &format!("k{it}"), 99.0, &format!("x{it}"))
    });
    let points = rows(2 * ENTRIES, |it| {
        let [toe, normal] = if it < ENTRIES { [it + 1, it] } else { [it, it + 1] };
        format!("{{ id = '{it}', toe = 'm{toe}', normal = 'm{normal}', reverse = 'l{it}' }},")
    });
    let boards =
        rows(ENTRIES, |it| format!("{{ id = '{it}', track = 'x{it}', at_m = 50, direction = 'up' }},"));
    let text =
        file("layout", &format!("tracks = [{tracks}{sides}]\npoints = [{points}]\nboards = [{boards}]"));
    assert_refused(check("mine.toml", &text), "mine.toml:", "more than 2000000 tracks in all");
}

#[test]
fn a_figure_is_checked_even_where_nothing_uses_it() {
    let cause = "causes.a = { faults.a.cause = 'the RBC is down', probability = 0.1";
    for (lines, why) in [
        ("human_error.unused = nan".into(), "NaN is out of range"),
        (format!("people.stress_factor = inf\n{cause} }}"), "inf is out of range"),
        (format!("{cause}, share = -1 }}"), "-1 is out of range"),
        (format!("{cause}, error = 'skill' }}"), "not both"),
    ] {
        assert_refused(check("mine.toml", &file("assumptions", &lines)), "mine.toml:3:", why);
    }
    let board = "boards = [{ id = 'A', track = '0', at_m = 50, direction = 'up' }]\n";
    let layout = line(2, 100.0, 2) + board + "routes = [{ id = 'A-2', omit = true, overlap_m = nan }]";
    assert_refused(check("mine.toml", &layout), "mine.toml:8:", "left out takes no");
}

#[test]
fn a_later_file_may_give_a_cause_its_chance_in_the_other_way() {
    let cause =
        |chance| file("assumptions", &format!("causes.a.faults.a.cause = 'the RBC is down'\n{chance}"));
    let ways = [
        "causes.a.probability = 0.5",
        "causes.a.error = 'own'\nhuman_error.own = 0.25\npeople.stress_factor = 1",
    ];
    for ([below, above], wanted) in [([ways[0], ways[1]], 0.25), ([ways[1], ways[0]], 0.5)] {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: String| {
            std::fs::write(folder.path().join(name), text).unwrap();
            folder.path().join(name).display().to_string()
        };
        write("below.toml", cause(below));
        let scenario =
            write("mine.toml", extension("combine-opposite", "assumptions = 'below.toml'\ntime_limit_s = 1"));
        let scenario =
            Scenario::load(&scenario).unwrap().with_assumptions(&write("above.toml", cause(above))).unwrap();
        let mut options = CampaignOptions::default();
        (options.runs, options.folder) = (2, Some(folder.path().join("log")));
        assert_eq!(campaign(&scenario, &options, |_, _| {}).unwrap().causes[0].assumed_probability, wanted);
    }
}
