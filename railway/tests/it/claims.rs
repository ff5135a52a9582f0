use std::sync::Arc;

use etcs_proto::Cab;
use etcs_railway::files::Source;
use etcs_railway::timetable::{Claim, Timetable};
use etcs_railway::{Consist, Direction, Member, Railway, Table, TrackId, Unit, UnitType};
use etcs_units::Distance;

use crate::layout;

const INTERCITY: &str = include_str!("../../../library/trains/intercity.toml");

/// One train on a plain line of 40 blocks. Gives the tracks whose heading its first move must not meet.
fn headings_ahead(calls: &str) -> Vec<u32> {
    let track =
        |n| format!("{{ id = 'T{n}', from = 'j{n}', to = 'j{}', length_m = 1000, speed_kmh = 100 }},", n + 1);
    let board =
        |n, at_m, way| format!("{{ id = '{way}{n}', track = 'T{n}', at_m = {at_m}, direction = '{way}' }},");
    let tracks: String = (0..40).map(track).collect();
    let boards: String = (0..40).map(|n| board(n, 900, "up") + &board(n, 100, "down")).collect();
    let layout = layout(&format!("kind = 'layout'\nversion = 1\ntracks = [{tracks}]\nboards = [{boards}]"));
    let kind = Arc::new(UnitType::load(&Source::new("intercity.toml", INTERCITY)).unwrap());
    let (mut units, length) = (Table::default(), kind.length);
    let unit = units.add("1", Unit { name: "1".into(), engine: 1, kind }).unwrap();
    let front = layout.position(TrackId(0), Distance::from_metres(800.0), Direction::Up);
    let consist = Consist::place(&layout, vec![Member { unit, leading: Cab::A }], front, length).unwrap();
    let source = Source::new("t.csv", format!("train,unit,track,arrival,departure\n1,1,T0,,0:01\n{calls}"));
    let timetable =
        Timetable::load(&source, &Railway { layout, units, consists: vec![consist] }, None).unwrap();
    let heading = |claim: &Claim| if let Claim::Heading(way) = claim { Some(way.track.0) } else { None };
    timetable.workings[0].claims(0).needs.iter().filter_map(heading).collect()
}

#[test]
fn a_move_minds_only_the_headings_that_some_move_has() {
    assert_eq!(headings_ahead(",,T30,0:30\n"), [0; 0]);
    assert_eq!(headings_ahead(",,T30,0:30\n,,T27,0:40\n"), [27, 28, 29, 30]);
}
