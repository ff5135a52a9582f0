use etcs_railway::Layout;
use etcs_railway::files::Source;
use serde_json::json;

use crate::{Network, assert_says, routes};

/// Tracks `a1` and `a2` end at switch `X`, where `b1` and `b2` begin.
fn four_way(kind: &str, ports: [&str; 4]) -> Network {
    let tracks = ["a1", "a2", "b1", "b2"];
    let ports: Vec<_> =
        ports.into_iter().zip(tracks).map(|(port, track)| (port, track, track < "b")).collect();
    let mut network = Network::new(&tracks.map(|track| (track, 500.0))).switch("X", kind, &ports);
    for track in ["a1", "a2"] {
        network = network.signal(track, track, 400.0, true).detector(&format!("D{track}"), track, 420.0);
    }
    network
}

fn eastbound(network: &Network) -> String {
    let (layout, _) = network.import();
    routes(&layout).into_iter().filter(|name| name.starts_with('a')).collect::<Vec<_>>().join(" ")
}

#[test]
fn crossings_and_slips_keep_their_paths() {
    let paths = |kind| eastbound(&four_way(kind, ["A1", "A2", "B1", "B2"]));
    assert_eq!(paths("crossing"), "a1-b1.end a2-b2.end");
    assert_eq!(paths("single_slip_switch"), "a1-b1.end a1-b2.end a2-b2.end");
    assert_eq!(paths("double_slip_switch"), "a1-b1.end a1-b2.end a2-b1.end a2-b2.end");
}

#[test]
fn a_type_of_the_file_is_known_by_its_paths() {
    let path = |src, dst| json!({"src": src, "dst": dst});
    let groups = json!({"over": [path("p", "r"), path("s", "q")], "turn": [path("q", "r")]});
    let own = json!({"id": "own", "ports": ["s", "p", "q", "r"], "groups": groups});
    let network = four_way("own", ["p", "q", "r", "s"]).with("extended_switch_types", own);
    assert_eq!(eastbound(&network), "a1-b1.end a2-b1.end a2-b2.end");
}

#[test]
fn points_get_a_section_of_their_own_and_lie_normal_for_the_straight_leg() {
    let mut network = Network::new(&[("t", 1000.0), ("side", 300.0), ("main", 300.0)])
        .switch("P", "point_switch", &[("A", "t", true), ("B1", "side", false), ("B2", "main", false)])
        .signal("S", "t", 900.0, true)
        .detector("D", "t", 500.0);
    for (track, line) in [[[-1, 0], [0, 0]], [[0, 0], [1, 1]], [[0, 0], [1, 0]]].iter().enumerate() {
        network.0["track_sections"][track]["geo"] = json!({"coordinates": line});
    }
    let (layout, report) = network.import();
    let points = layout.points.values().next().unwrap();
    assert_eq!(
        (&*layout.tracks[points.normal].name, &*layout.sections[points.section].name),
        ("main.1", "P")
    );
    assert_eq!(layout.tracks[points.normal].length.metres(), 40.0);
    assert_eq!(
        routes(&layout),
        ["S-main.end", "S-side.end", "main.end.out-t.begin", "side.end.out-t.begin", "t.begin.out-S"]
    );
    assert_says(&report, "behind signals that had no detector: 1 (S)");
    assert_says(&report, "lead out of dead ends: 3 (t.begin.out, side.end.out, main.end.out)");
}

#[test]
fn tracks_are_cut_where_speed_slope_or_platform_changes() {
    let limit = |id, speed, begin, end, directions| {
        let range = json!({"track": "t", "begin": begin, "end": end, "applicable_directions": directions});
        json!({"id": id, "speed_limit": speed, "track_ranges": [range]})
    };
    let mut network = Network::new(&[("t", 3000.0)])
        .signal("S", "t", 480.0, true)
        .detector("D", "t", 500.0)
        .with("speed_sections", limit("slow", 10, 100, 200, "STOP_TO_START"))
        .with("speed_sections", limit("line", 30, 0, 2500, "BOTH"))
        .with("speed_sections", limit("idle", 40, 300, 400, "BOTH"))
        .with("operational_points", json!({"id": "Halt", "parts": [{"track": "t", "position": 1200}]}))
        .with("electrifications", json!({}));
    network.0["track_sections"][0]["slopes"] = json!([{"begin": 2000, "end": 3000, "gradient": -4.5}]);
    let (layout, report) = network.import();
    let tracks = layout.tracks.values().map(|track| {
        let (section, speed) = (&layout.sections[track.section].name, track.speed.kmh());
        format!(
            "{} {} {speed:.0} {:.1} {section}",
            track.name,
            track.length.metres(),
            track.gradient.permille()
        )
    });
    let expected = [
        "t.1 100 108 0.0 t.1",
        "t.2 100 36 0.0 t.1",
        "t.3 300 108 0.0 t.1",
        "t.4 500 108 0.0 t.4",
        "Halt/t.5 400 108 0.0 t.4",
        "t.6 600 108 0.0 t.4",
        "t.7 500 108 -4.5 t.4",
        "t.8 500 160 -4.5 t.4",
    ];
    assert_eq!(tracks.collect::<Vec<_>>(), expected);
    assert!(layout.tracks.values().all(|track| track.platform == track.name.starts_with("Halt")));
    assert_says(&report, "now hold for both: 1 (slow)");
    assert_says(&report, "Ignored:\n  electrifications: 1");
}

#[test]
fn a_buffer_stop_ends_the_line_where_it_stands() {
    let (layout, report) = Network::line().buffer_stop("B", "t", 900.0).import();
    assert_eq!(layout.tracks.values().map(|track| track.length.metres()).sum::<f64>(), 900.0);
    assert_eq!(routes(&layout), ["B.out-t.begin", "S-B"]);
    assert_says(&report, "without a signal or a connection: 1 (t)");
}

#[test]
fn a_signal_at_a_link_guards_the_section_beyond_the_detector_there() {
    let (layout, report) = Network::new(&[("t", 500.0), ("u", 500.0)])
        .switch("L", "link", &[("A", "t", true), ("B", "u", false)])
        .signal("S", "u", 0.0, true)
        .signal("twin", "u", 0.0, true)
        .detector("D", "t", 500.0)
        .import();
    let route = &layout.routes[layout.routes.find("S-u.end").unwrap()];
    assert_eq!(route.sections, [layout.sections.find("u").unwrap()]);
    assert_says(&report, "signals at the place of another: 1 (twin)");
}

#[test]
fn ids_stay_text() {
    let id = "a \"b\" \\ 'é' # ]";
    let (layout, _) =
        Network::new(&[(id, 900.0)]).signal(id, id, 400.0, true).detector("x\ny", id, 420.0).import();
    assert!(layout.boards.find(id).is_some() && layout.joints.find("x y").is_some());
}

#[test]
fn national_values_are_those_of_the_library() {
    let station = Source::new("station", include_str!("../../../library/layouts/station.toml"));
    let values = |layout: Layout| format!("{:?}", layout.national_values);
    assert_eq!(values(Network::line().import().0), values(Layout::load(&station).unwrap()));
}

#[test]
#[ignore = "needs a folder of OSRD networks in ETCS_TRACKS"]
fn osrd_networks_import() {
    let folder = std::env::var("ETCS_TRACKS").expect("ETCS_TRACKS names a folder");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "json")).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let network = Network(serde_json::from_str(&Source::read(&path).unwrap().text).unwrap());
        let (layout, _) = network.import();
        for signal in network.0["signals"].as_array().unwrap() {
            let board = layout.boards.find(signal["id"].as_str().unwrap());
            assert!(board.is_some_and(|board| !layout.boards[board].routes.is_empty()), "{signal}");
        }
    }
}

#[test]
fn the_straight_leg_is_judged_on_the_ground_and_not_in_degrees() {
    let mut network = Network::new(&[("t", 1000.0), ("side", 300.0), ("main", 300.0)])
        .switch("P", "point_switch", &[("A", "t", true), ("B1", "side", false), ("B2", "main", false)])
        .signal("S", "t", 900.0, true)
        .detector("D", "t", 920.0);
    // At 60° north a degree of longitude is half one of latitude. The toe heads 45°, the legs 34° and 55°.
    let lines = [
        [[-0.002, 59.999], [0.0, 60.0]],
        [[0.0, 60.0], [0.002, 60.000_675]],
        [[0.0, 60.0], [0.002, 60.001_428]],
    ];
    for (track, line) in lines.iter().enumerate() {
        network.0["track_sections"][track]["geo"] = json!({"coordinates": line});
    }
    let (layout, _) = network.import();
    assert_eq!(layout.tracks[layout.points.values().next().unwrap().normal].name, "main.1");
}

#[test]
fn a_slope_that_ends_before_it_begins_is_refused_as_its_sign_is_in_doubt() {
    let mut network = Network::line();
    network.0["track_sections"][0]["slopes"] = json!([{"begin": 600, "end": 200, "gradient": 5}]);
    assert_says(
        &crate::refusal(&network.0.to_string()),
        "`t`: a slope begins at 600 m, beyond its end at 200 m",
    );
}
