use etcs_dispatcher::diagram;
use etcs_proto::{Diagram, Level};

use crate::{STATION, load};

const CORRIDOR: &str = include_str!("../../../library/layouts/corridor.toml");
const SINGLE_LINE: &str = include_str!("../../../library/layouts/single-line.toml");

fn path(diagram: &Diagram, track: &str) -> Vec<[f64; 2]> {
    let track = diagram.tracks.iter().find(|row| row.name == track).unwrap();
    track.path.iter().map(|point| [point.x, point.y]).collect()
}

/// The station, with these places instead of its own.
fn station_placed(places: &str) -> Diagram {
    let (tracks, _) = STATION.split_once("[diagram]").unwrap();
    diagram(&load(&format!("{tracks}[diagram]\n{places}")))
}

#[test]
fn it_holds_all_that_the_console_draws() {
    let layout = load(STATION);
    let diagram = diagram(&layout);
    let given = |joint| layout.joints[layout.joints.find(joint).unwrap()].diagram.unwrap();
    assert_eq!(path(&diagram, "2"), [given("2w"), given("2e")]);
    let name = |track: u32| diagram.tracks[track as usize].name.as_str();
    let route = diagram.routes.iter().find(|route| route.from == "A" && route.to == "2E").unwrap();
    assert_eq!(
        route.tracks.iter().map(|&track| name(track)).collect::<Vec<_>>(),
        ["W1", "P1-toe", "P1-reverse", "2"]
    );
    let leg = diagram.points[1].reverse.unwrap();
    assert_eq!((name(leg.track), leg.at_m, leg.down), ("P2-reverse", 60.0, true));
    assert_eq!((diagram.section_ends.len(), diagram.buffer_stops.len()), (10, 2));
}

#[test]
fn without_places_the_line_runs_straight_and_the_loop_lies_beside_it() {
    let diagram = station_placed("");
    for track in &diagram.tracks {
        let [from, to] = track.path[..] else { panic!("{} is not straight", track.name) };
        assert!(to.x - from.x >= 40.0, "{} runs left to right", track.name);
        let on_the_loop = track.name == "2" || track.name.ends_with("reverse");
        assert_eq!(from.y != 0.0 || to.y != 0.0, on_the_loop, "{}", track.name);
    }
    let [line, beside] = ["1", "2"].map(|track| path(&diagram, track));
    assert_eq!(beside, line.iter().map(|[x, _]| [*x, 110.0]).collect::<Vec<_>>());
}

#[test]
fn joints_without_a_place_follow_those_that_have_one() {
    let diagram = station_placed("West = [1000, 500]\nw1 = [1300, 500]");
    assert_eq!([path(&diagram, "W3")[0], path(&diagram, "W1")[1]], [[1000.0, 500.0], [1300.0, 500.0]]);
    for track in ["W3", "W2", "W1", "1", "E3"] {
        let path = path(&diagram, track);
        assert!(path[0][0] < path[1][0] && path[1][1] == 500.0, "{track}: {path:?}");
    }
}

fn unplaced(layout: &str) -> &str {
    layout.split("[diagram]").next().unwrap()
}

/// Each track is `id from to`, and each set of points `toe normal reverse`. All are detected as one.
fn sketch(tracks: &[&str], points: &[&str]) -> String {
    let rows = |rows: &[&str], keys: [&str; 3], rest: &dyn Fn(usize) -> String| -> String {
        let cells = |row: &str| -> String {
            keys.iter().zip(row.split(' ')).map(|(key, value)| format!("{key} = '{value}', ")).collect()
        };
        rows.iter()
            .enumerate()
            .map(|(index, row)| format!("{{ {}{} }},\n", cells(row), rest(index)))
            .collect()
    };
    let tracks =
        rows(tracks, ["id", "from", "to"], &|_| "length_m = 90, speed_kmh = 40, section = 'all'".into());
    let points = rows(points, ["toe", "normal", "reverse"], &|index| format!("id = 'P{index}'"));
    format!("kind = 'layout'\nversion = 1\ntracks = [{tracks}]\npoints = [{points}]")
}

/// Tracks meet where their joints say, and none lies along another. Gives how often two cross elsewhere.
#[track_caller]
fn overpasses(layout: &str) -> usize {
    let layout = load(layout);
    let diagram = diagram(&layout);
    let (mut places, mut strokes) = (std::collections::BTreeMap::new(), Vec::new());
    for track in layout.tracks.values() {
        let path = path(&diagram, &track.name);
        for (joint, place) in [(track.from, path[0]), (track.to, path[path.len() - 1])] {
            assert_eq!(*places.entry(joint).or_insert(place), place, "{} is torn off", track.name);
        }
        strokes.extend(path.windows(2).map(|pair| (&track.name, [pair[0], pair[1]])));
    }
    let side =
        |[a, b]: [[f64; 2]; 2], p: [f64; 2]| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
    let parts = |one, other: [[f64; 2]; 2]| side(one, other[0]) * side(one, other[1]) < -1e-3;
    let mut count = 0;
    for (index, &(name, one)) in strokes.iter().enumerate() {
        for &(other_name, other) in &strokes[..index] {
            let shared = |axis: usize| {
                let [a, b] = [one, other].map(|[p, q]| (p[axis].min(q[axis]), p[axis].max(q[axis])));
                a.1.min(b.1) - a.0.max(b.0) > 0.5
            };
            let in_line = other.iter().all(|&end| side(one, end).abs() < 1e-6);
            assert!(!(in_line && (shared(0) || shared(1))), "{name} lies on {other_name}");
            count += usize::from(parts(one, other) && parts(other, one));
        }
    }
    count
}

#[test]
fn no_track_of_the_library_lies_on_or_over_another_with_or_without_places() {
    for layout in [STATION, CORRIDOR, SINGLE_LINE] {
        assert_eq!([overpasses(layout), overpasses(unplaced(layout))], [0, 0]);
    }
    assert_eq!(overpasses(include_str!("../../../railway/tests/it/junction.toml")), 0);
}

#[test]
fn the_lines_of_a_double_track_stay_side_by_side() {
    let diagram = diagram(&load(unplaced(CORRIDOR)));
    let height = |track: &str| path(&diagram, track)[0][1];
    assert_eq!((height("N1") - height("S1")).abs(), 110.0);
    assert_eq!([height("N24"), height("S24")], [height("N1"), height("S1")]);
    assert_eq!(height("WXb1"), (height("N1") + height("S1")) / 2.0);
}

#[test]
fn rings_loops_and_separate_lines_are_drawn_apart() {
    for layout in [
        sketch(&["a i j", "b k j", "c k i", "apart x y"], &[]),
        sketch(&["stem x p", "out p m", "back m p"], &["stem out back"]),
        sketch(&["in x p", "one p q", "two p q", "out q y"], &["in one two", "out one two"]),
        sketch(&["in x p", "one p q", "out q y", "round q p"], &["one in round", "one out round"]),
    ] {
        assert!(overpasses(&layout) <= 1, "{layout}");
    }
}

#[test]
fn the_side_of_a_triangle_that_doubles_back_passes_over_the_other_two() {
    let tracks = ["a x p", "b y q", "c z r", "pq p q", "qr q r", "rp r p"];
    assert_eq!(overpasses(&sketch(&tracks, &["a pq rp", "b qr pq", "c rp qr"])), 2);
}

#[test]
fn a_fan_of_sidings_is_nested() {
    let tracks = (0..6).flat_map(|n| [format!("l{n} j{n} j{}", n + 1), format!("s{n} j{} e{n}", n + 1)]);
    let tracks: Vec<_> = tracks.chain(["l6 j6 end".into()]).collect();
    let points: Vec<_> = (0..6).map(|n| format!("l{n} l{} s{n}", n + 1)).collect();
    let [tracks, points] = [&tracks, &points].map(|rows| rows.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(overpasses(&sketch(&tracks, &points)), 0);
}

#[test]
fn stations_structures_levels_and_borders_are_marked() {
    let diagram = diagram(&load(CORRIDOR));
    let names = |wanted: fn(&etcs_proto::diagram::Track) -> bool| -> Vec<&str> {
        diagram.tracks.iter().filter(|track| wanted(track)).map(|track| track.name.as_str()).collect()
    };
    assert_eq!([names(|track| track.tunnel), names(|track| track.bridge)], [["N9", "S9"], ["N21b", "S21b"]]);
    assert_eq!(names(|track| track.level() == Level::Zero), ["L2", "DP1t", "DP1n", "DP1r", "D1", "D2"]);
    assert_eq!(names(|track| track.station == "Aaldrecht"), ["A1", "A2"]);
    let borders = diagram.borders.iter().map(|border| diagram.tracks[border.track as usize].name.as_str());
    assert_eq!(borders.collect::<Vec<_>>(), ["N3", "S3", "N17", "S17", "L1"]);
}
