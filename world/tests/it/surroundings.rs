//! The picture in the windscreen.

use etcs_bus::Address;
use etcs_proto::landmark::Kind;
use etcs_proto::{Cab, Desk, Lie, Spot, Surroundings};

use crate::rig::*;

const CAB: Address = Address::dmi(0);

/// Of the first unit.
fn updates(rig: &Rig) -> impl Iterator<Item = &Surroundings> {
    sent!(rig, Address::LAB, Surroundings).map(|(_, update)| update).filter(|update| update.seat == 0)
}

fn seated(layout: &str, trains: &[Placing]) -> Rig {
    let mut rig = Rig::with(layout, &[UNIT], trains, 1);
    rig.hold(0, Desk { occupied: true, ..off(Cab::A) }, 1.0);
    rig
}

struct Picture(Surroundings);

impl Picture {
    fn of(rig: &Rig) -> Self {
        let mut whole = Surroundings::default();
        updates(rig).for_each(|update| whole.apply(update));
        Self(whole)
    }

    fn scenery(&self) -> &etcs_proto::Scenery {
        self.0.scenery.as_ref().unwrap()
    }

    /// How far ahead of the coupler, and how far right of the line there, in whole centimetres.
    fn seen(&self, spot: &Spot) -> (f64, f64) {
        let own = &self.scenery().own_line.as_ref().unwrap().path;
        let under = own.iter().rfind(|spot| spot.along_m <= self.0.coupler_m).unwrap();
        let round = |metres: f64| (100.0 * metres).round() / 100.0;
        (round(spot.along_m - self.0.coupler_m), round(spot.right_m - under.right_m))
    }

    fn ends(&self, path: &[Spot]) -> [(f64, f64); 2] {
        [&path[0], &path[path.len() - 1]].map(|spot| self.seen(spot))
    }

    fn fixture(&self, name: &str) -> ((f64, f64), bool, Option<i32>) {
        let fixture = self.scenery().fixtures.iter().find(|fixture| fixture.name == name).unwrap();
        (self.seen(&fixture.spot.unwrap()), fixture.own, fixture.branch)
    }
}

#[test]
fn the_own_line_follows_the_points_and_the_tracks_stay_where_they_are() {
    let mut rig = seated(LOOP, &[("west", 1900.0, Up, A)]);
    let swing = |picture: &Picture| {
        let own = &picture.scenery().own_line.as_ref().unwrap().path;
        own.iter().map(|spot| picture.seen(spot).1).fold(0.0, f64::max)
    };
    let picture = Picture::of(&rig);
    assert_eq!((picture.fixture("P1"), swing(&picture)), (((120.0, 0.0), true, Some(0)), 0.0));
    assert_eq!(picture.fixture("M"), ((540.0, 0.0), true, None));
    rig.throw(0, Lie::Reverse);
    rig.run(1.0);
    assert_eq!(Picture::of(&rig).fixture("P1").2, None);
    rig.run(5.0);
    let picture = Picture::of(&rig);
    assert_eq!((picture.fixture("P1").2, swing(&picture)), (Some(1), 4.5));
    assert_eq!(picture.fixture("M"), ((540.0, 0.0), false, None));
}

#[test]
fn a_platform_lies_away_from_the_loop_from_whichever_end_it_is_seen() {
    let drawn_north = format!(
        "{LOOP}[diagram]\nW = [0, 0]\na = [1, 0]\np1 = [2, 0]\nb = [3, 0]\nc = [3, -1]\nd = [4, 0]\ne = [4, -1]\np2 = [5, 0]\nf = [6, 0]\nE = [7, 0]"
    );
    for (layout, direction, on_left, length_ahead) in
        [(LOOP, Up, true, 230.0), (LOOP, Down, false, 200.0), (&drawn_north, Up, false, 230.0)]
    {
        let picture = Picture::of(&seated(layout, &[("main", 200.0, direction, A)]));
        let [platform] = &picture.scenery().platforms[..] else { panic!("one platform") };
        assert_eq!((platform.on_left, platform.own, platform.narrow), (on_left, true, false));
        assert_eq!(picture.ends(&platform.path), [(length_ahead - 430.0, 0.0), (length_ahead, 0.0)]);
    }
}

#[test]
fn a_standing_cab_sees_a_train_move_on_the_next_track_and_is_then_left_in_peace() {
    let mut rig = seated(LOOP, &[("main", 130.0, Up, A), ("loop", 200.0, Down, A)]);
    let picture = Picture::of(&rig);
    let [train] = &picture.0.trains[..] else { panic!("one train") };
    assert_eq!((&*train.name, train.head_on), ("1", true));
    assert_eq!(picture.ends(&train.path), [(100.0, 4.5), (200.0, 4.5)]);

    rig.hold(1, live(Cab::A, 1.0), 5.0);
    rig.hold(1, live(Cab::A, -1.0), 15.0);
    let picture = Picture::of(&rig);
    let run = 200.0 - rig.place(1, Cab::A).1;
    assert!(run > 5.0);
    assert_near(picture.ends(&picture.0.trains[0].path)[0].0, 100.0 - run, 0.01);
    let sent = rig.sent.len();
    rig.run(10.0);
    assert_eq!(rig.sent.len(), sent);
    assert_eq!(updates(&rig).filter(|update| update.scenery.is_some()).count(), 1);
}

#[test]
fn the_ground_stays_put_under_a_running_cab_and_a_train_appears_at_the_range_of_sight() {
    let mut rig = seated(LOOP, &[("west", 200.0, Up, A), ("west", 1800.0, Up, A)]);
    rig.set_rolling(0, Cab::A, 20.0);
    while rig.place(0, Cab::A).1 < 1400.0 {
        rig.run(1.0);
        let (picture, at_m) = (Picture::of(&rig), rig.place(0, Cab::A).1);
        assert_near(picture.0.coupler_m, at_m - 200.0, 1e-6);
        let seen: Vec<_> =
            picture.0.trains.iter().map(|train| (train.path[0].along_m.round(), train.head_on)).collect();
        assert_eq!(seen, if at_m < 1200.0 { vec![] } else { vec![(1500.0, false)] });
    }
}

#[test]
fn a_coupled_cab_has_its_neighbour_at_the_coupler() {
    let mut rig = Rig::new(&[("west", 400.0, Up, &[Cab::A, Cab::A])]);
    rig.hold(0, Desk { occupied: true, ..off(Cab::B) }, 1.0);
    let picture = Picture::of(&rig);
    assert_eq!(picture.ends(&picture.0.trains[0].path), [(0.0, 0.0), (100.0, 0.0)]);
}

const CORRIDOR: &str = include_str!("../../../library/layouts/corridor.toml");

#[test]
fn the_other_line_of_a_double_track_lies_alongside_far_from_any_crossover() {
    for (track, direction, right_m) in
        [("S1", Up, -4.5), ("S4", Up, -4.5), ("N4", Up, 4.5), ("N9", Down, -4.5)]
    {
        let beside = if track.starts_with('S') { track.replace('S', "N") } else { track.replace('N', "S") };
        let at_m = if direction == Up { 800.0 } else { 600.0 };
        let trains = [(track, 700.0, direction, A), (&*beside.leak(), at_m, direction, A)];
        let picture = Picture::of(&seated(CORRIDOR, &trains));
        assert_eq!(picture.ends(&picture.0.trains[0].path), [(0.0, right_m), (100.0, right_m)], "{track}");
    }
}

#[test]
fn boards_are_drawn_where_they_are_sighted_from_every_platform() {
    let layout = Rig::with(CORRIDOR, &[UNIT], &[], 1).railway.layout.clone();
    let mut boards = 0;
    for track in layout.tracks.values().filter(|track| track.platform) {
        for (direction, at_m) in [(Up, track.length.metres() - 50.0), (Down, 50.0)] {
            let rig = seated(CORRIDOR, &[(track.name.clone().leak(), at_m, direction, A)]);
            let (picture, landmarks) = (Picture::of(&rig), &latest!(rig, CAB, Sight).landmarks);
            for board in landmarks.iter().filter(|landmark| landmark.kind() == Kind::MarkerBoard) {
                let ((ahead_m, _), own, _) = picture.fixture(&layout.boards[board.index.into()].name);
                assert!(own && (ahead_m - board.distance_m).abs() < 0.01, "{}: {board:?}", track.name);
                boards += 1;
            }
        }
    }
    assert_ne!(boards, 0);
}

#[test]
fn the_tracks_of_a_station_lie_side_by_side_in_their_order_from_each_of_them() {
    for station in [&["B1", "B2", "B3", "B4"][..], &["Z1", "Z2", "Z3"]] {
        for (own, (direction, sense)) in
            (0..station.len()).flat_map(|own| [(own, (Up, 1.0)), (own, (Down, -1.0))])
        {
            let picture = Picture::of(&seated(CORRIDOR, &[(station[own], 200.0, direction, A)]));
            for (other, name) in station.iter().enumerate() {
                let platform = picture.scenery().platforms.iter().find(|it| it.name == *name).unwrap();
                let right_m = picture.seen(&platform.path[platform.path.len() / 2]).1;
                assert_near(right_m, sense * 4.5 * (other as f64 - own as f64), 1.0);
            }
        }
    }
}
