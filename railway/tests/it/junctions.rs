use etcs_railway::Layout;
use etcs_railway::files::Source;

use crate::{JUNCTION, layout};

/// A route's line of the control table, from its sections to its fouling sections.
fn needs(layout: &Layout, route: &str) -> Option<Vec<String>> {
    let table = layout.control_table();
    let cells = |line: &str| line.split('|').map(|cell| cell.trim().to_owned()).collect::<Vec<_>>();
    table.lines().map(cells).find(|cells| cells[1] == route).map(|cells| cells[3..8].to_vec())
}

fn errors(text: &str) -> String {
    Layout::load(&Source::new("test.toml", text)).unwrap_err().to_string()
}

#[test]
fn a_crossing_leads_straight_over_and_a_slip_also_round() {
    let double = layout(JUNCTION);
    assert_eq!(needs(&double, "C-F").unwrap()[..2], ["X, S3", ""]);
    assert_eq!(needs(&double, "C-E"), None);
    assert_eq!(needs(&double, "E-ne").unwrap()[1], "Sa N, Sb R");
    assert_eq!(needs(&double, "F-se").unwrap()[1], "Sa R, Sb N");

    let single = layout(&JUNCTION.replace("\"double\"", "\"single\""));
    let there = ["E-se", "E-ne", "F-ne", "F-se"].map(|route| needs(&single, route).is_some());
    assert_eq!(there, [true, true, true, false]);
}

#[test]
fn the_other_end_of_a_crossover_protects_the_flank_and_may_be_foul() {
    let junction = layout(JUNCTION);
    assert_eq!(needs(&junction, "A-C").unwrap()[3..], ["Q N", "Q"]);
    assert_eq!(needs(&junction, "B-D").unwrap()[3..], ["P N", ""]);
    assert_eq!(needs(&junction, "A-D").unwrap()[3..], ["", ""]);
}

#[test]
fn an_overlap_reaches_beyond_a_board_that_stands_near_the_end_of_its_section() {
    let junction = layout(JUNCTION);
    assert_eq!(needs(&junction, "A-C").unwrap()[2], "50 m for 70 s: X");
    assert_eq!(needs(&junction, "D-E").unwrap()[2], "50 m for 70 s: S, Sa N, Sb N");
    assert_eq!(needs(&junction, "B-D").unwrap()[2], "");
    assert_eq!(needs(&junction, "E-ne").unwrap()[2], "");
}

#[test]
fn the_file_overrides_what_is_derived() {
    let changed = layout(&format!(
        r#"{JUNCTION}
        routes = [
          {{ id = "A-D", omit = true }},
          {{ id = "A-C", overlap_m = 0, flank = {{}} }},
          {{ id = "B-D", overlap_m = 150, flank = {{ Sa = "reverse" }} }},
        ]"#
    ));
    assert_eq!(needs(&changed, "A-D"), None);
    assert_eq!(needs(&changed, "A-C").unwrap()[2..4], ["", ""]);
    assert_eq!(needs(&changed, "B-D").unwrap()[2..4], ["150 m for 70 s: X, N3", "Sa R"]);
}

#[test]
fn via_chooses_between_two_paths() {
    let lines = JUNCTION.lines().filter(|line| !line.contains("direction") || line.contains("\"A\""));
    let open = lines.collect::<Vec<_>>().join("\n");
    let path =
        |via: &str| needs(&layout(&format!("{open}\nroutes = [{{ id = 'A-ne', via = [{via}] }}]")), "A-ne");
    assert_eq!(path("").unwrap()[0], "P, N2, X, S3, S, N4");
    assert_eq!(path("'S2', 'N3'").unwrap()[0], "P, Q, S2, X, N3, S, N4");
}

#[test]
fn each_fault_at_a_junction_is_named() {
    let cases = [
        ("b = [\"Xb1\", \"Xb2\"]", "b = [\"Xb1\", \"Sb2\"]", "tracks of crossing `X` do not meet"),
        ("from = \"pq\", to = \"q\"", "from = \"n2\", to = \"s2\"", "tracks of points `Q` do not meet"),
        ("{ id = \"Pr\", from = \"p\"", "{ id = \"Pr\", from = \"n2\"", "tracks of points `P` do not meet"),
        ("track = \"N2\", at_m = 380", "track = \"Xa1\", at_m = 5", "crossing `X` follows it"),
        ("{ id = \"Pn\",", "{ id = \"Pn\", level = '0',", "one RBC and one level"),
        ("points = [", "routes = [{ id = 'A-E' }]\npoints = [", "unknown route `A-E`"),
        ("points = [", "routes = [{ id = 'A-C', via = ['S2'] }]\npoints = [", "no path of route `A-C`"),
        (
            "points = [",
            "routes = [{ id = 'A-C', flank.P = 'normal' }]\npoints = [",
            "points `P` lie in route",
        ),
    ];
    for (old, new, words) in cases {
        let errors = errors(&JUNCTION.replacen(old, new, 1));
        assert!(errors.contains(words), "{words}: {errors}");
    }
}

#[test]
fn a_bad_number_does_not_hide_a_misplaced_board() {
    let errors = errors(
        &JUNCTION
            .replace("length_m = 25", "length_m = 25, gradient_permille = 999")
            .replace("\"N2\", at_m = 380", "\"Xa1\", at_m = 5"),
    );
    assert!(errors.contains("999 is out of range") && errors.contains("board `C`"), "{errors}");
}
