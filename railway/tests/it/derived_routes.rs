use etcs_proto::Lie;
use etcs_railway::{Consist, Direction, Layout, Route};
use etcs_units::Distance;

use crate::{STATION, layout};

fn route<'a>(layout: &'a Layout, name: &str) -> &'a Route {
    &layout.routes[layout.routes.find(name).unwrap_or_else(|| panic!("no route {name}"))]
}

#[test]
fn a_route_runs_from_a_board_to_the_next_that_faces_the_same_way() {
    let station = layout(STATION);
    let into_track_2 = route(&station, "B-2W");
    let sections: Vec<&str> =
        into_track_2.sections.iter().map(|&id| station.sections[id].name.as_str()).collect();
    assert_eq!(sections, ["P2", "2"]);
    assert_eq!(into_track_2.points, [(station.points.find("P2").unwrap(), Lie::Reverse)]);
    assert_eq!(into_track_2.length.metres(), 100.0 + 20.0 + 60.0 + 390.0);
    assert_eq!(station.boards[into_track_2.to].danger_point.metres(), 30.0);
    assert_eq!(station.routes.len(), 16);
}

#[test]
fn trailing_points_are_part_of_a_route() {
    let station = layout(STATION);
    assert_eq!(route(&station, "1W-104").points, [(station.points.find("P1").unwrap(), Lie::Normal)]);
}

#[test]
fn a_buffer_stop_ends_a_route() {
    let station = layout(STATION);
    let end = &station.boards[route(&station, "203-East").to];
    assert!(end.buffer_stop);
    assert_eq!(end.danger_point.metres(), 10.0);
}

#[test]
fn a_balloon_loop_gives_no_route_over_itself() {
    let balloon = layout(
        r#"
        kind = "layout"
        version = 1
        tracks = [
          { id = "line", from = "end", to = "a", length_m = 500, speed_kmh = 80 },
          { id = "toe", from = "a", to = "p", length_m = 20, speed_kmh = 40, section = "P" },
          { id = "left", from = "p", to = "b", length_m = 50, speed_kmh = 40, section = "P" },
          { id = "right", from = "p", to = "c", length_m = 50, speed_kmh = 40, section = "P" },
          { id = "loop", from = "b", to = "c", length_m = 900, speed_kmh = 40 },
        ]
        points = [{ id = "P", toe = "toe", normal = "left", reverse = "right" }]
        boards = [
          { id = "in", track = "line", at_m = 450, direction = "up" },
          { id = "out", track = "loop", at_m = 850, direction = "up" },
        ]
        "#,
    );
    assert_eq!(balloon.routes.names().collect::<Vec<_>>(), ["in-out", "out-end"]);
}

#[test]
fn a_train_is_laid_back_over_points_from_its_front() {
    let station = layout(STATION);
    let at = |track, metres| {
        station.position(station.tracks.find(track).unwrap(), Distance::from_metres(metres), Direction::Up)
    };
    let train = Consist::place(&station, Vec::new(), at("2", 30.0), Distance::from_metres(100.0)).unwrap();
    assert_eq!(train.rear, at("P1-toe", 10.0));
    assert_eq!(train.points, [(station.points.find("P1").unwrap(), Lie::Reverse)]);
    assert!(Consist::place(&station, Vec::new(), at("W3", 99.0), Distance::from_metres(100.0)).is_none());
}
