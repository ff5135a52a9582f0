use etcs_dispatcher::diagram;
use etcs_proto::Diagram;

use crate::{STATION, load};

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

#[test]
fn a_ring_closes_above_itself_and_a_separate_line_gets_its_own_lane() {
    let diagram = diagram(&load(
        r#"kind = "layout"
        version = 1
        tracks = [
          { id = "a", from = "i", to = "j", length_m = 500, speed_kmh = 80 },
          { id = "b", from = "k", to = "j", length_m = 500, speed_kmh = 80 },
          { id = "c", from = "k", to = "i", length_m = 500, speed_kmh = 80 },
          { id = "apart", from = "x", to = "y", length_m = 500, speed_kmh = 80 },
        ]"#,
    ));
    let heights = |track| path(&diagram, track).iter().map(|[_, y]| *y).collect::<Vec<_>>();
    assert_eq!([heights("a"), heights("b"), heights("apart")], [[0.0; 2], [0.0; 2], [110.0; 2]]);
    assert_eq!(heights("c"), [0.0, -165.0, -165.0, 0.0]);
    assert!(
        path(&diagram, "b")[0][0] > path(&diagram, "b")[1][0],
        "b is drawn as a train from a runs over it"
    );
}
