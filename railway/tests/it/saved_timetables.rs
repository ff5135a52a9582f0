//! Timetables as spreadsheets save them, and as people write times.

use std::sync::Arc;

use etcs_proto::Cab;
use etcs_railway::files::Source;
use etcs_railway::timetable::Timetable;
use etcs_railway::{Consist, Direction, Member, Railway, Table, TrackId, Unit, UnitType};
use etcs_units::Distance;

use crate::layout;

const RAILBUS: &str = include_str!("../../../library/trains/railbus.toml");
const HEADER: &str = "train,unit,track,arrival,departure\n";
const MIDNIGHT: Option<f64> = Some(0.0);

/// Tracks T0 to T4 in a row, with unit 1 on the first.
fn railway() -> Railway {
    let track =
        |n| format!("{{ id = 'T{n}', from = 'j{n}', to = 'j{}', length_m = 1000, speed_kmh = 100 }},", n + 1);
    let board = |n| format!("{{ id = 'B{n}', track = 'T{n}', at_m = 900, direction = 'up' }},");
    let (tracks, boards): (String, String) = ((0..5).map(track).collect(), (0..5).map(board).collect());
    let layout = layout(&format!("kind = 'layout'\nversion = 1\ntracks = [{tracks}]\nboards = [{boards}]"));
    let kind = Arc::new(UnitType::load(&Source::new("railbus.toml", RAILBUS)).unwrap());
    let (mut units, length) = (Table::default(), kind.length);
    let unit = units.add("1", Unit { name: "1".into(), engine: 1, kind }).unwrap();
    let front = layout.position(TrackId(0), Distance::from_metres(800.0), Direction::Up);
    let consist = Consist::place(&layout, vec![Member { unit, leading: Cab::A }], front, length).unwrap();
    Railway { layout, units, consists: vec![consist] }
}

/// Each train's number, and its times in seconds from the start.
fn load(name: &str, text: &str, start: Option<f64>) -> Result<Vec<(String, Vec<f64>)>, String> {
    let timetable =
        Timetable::load(&Source::new(name, text), &railway(), start).map_err(|it| it.to_string())?;
    let trains = timetable.trains.iter().map(|train| {
        let ticks = train.calls.iter().flat_map(|call| [call.arrival, call.departure]).flatten();
        (train.running_number.clone(), ticks.map(|tick| tick.elapsed().secs()).collect())
    });
    Ok(trains.collect())
}

/// Of trains that each run one track further, from a departure to an arrival.
fn times(trains: &[[&str; 2]], start: Option<f64>) -> Result<Vec<f64>, String> {
    let rows =
        (1..).zip(trains).map(|(n, [from, to])| format!("{n},1,T{},,\"{from}\"\n,,T{n},\"{to}\"\n", n - 1));
    let trains = load("t.csv", &format!("{HEADER}{}", rows.collect::<String>()), start)?;
    Ok(trains.into_iter().flat_map(|(_, times)| times).collect())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, String>, expected: &str) {
    let error = result.unwrap_err();
    assert!(error.contains(expected), "{error}");
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_trains() {
    for (name, text) in [
        (
            "t.CSV",
            "Train;UNIT;Track;Arrival;Departure\r\n7011,0;1,00;T0;;08.05\r\n;;;;\r\n\r\n;;T1;8:10;\r\n",
        ),
        ("t.txt", "\ttrain\tunit\ttrack\tarrival\tdeparture\r\t7011\t1\tT0\t\t08:05:00\r\t\t\tT1\t8:10 AM"),
        ("t.csv", "sep=|\ntrain|unit|track|arrival|departure\n7011|1|T0||8:05\n||T1|8:10\n"),
        (
            "t.csv",
            "\"Winter\" plan, by train; 2026\n,,\ntrain,unit,track,arrival,departure,\n7011,1,T0,,8:05,\nTRAIN,unit,track,arrival,departure\n7011,1,T1,8:10\n",
        ),
        (
            "t.csv",
            "\"# version = 1\",,\n\"remark\", \"track\",unit,train,arrival,departure\n\"a, \"\"b\"\"\n# c\", \"T0\" ,1,7011,,\"8:05\"\n,T1,,,8:10\n",
        ),
        (
            "t.toml",
            "Kind = 'TIMETABLE'\nversion = 1\n[[Trains]]\nNumber = '7011'\nunit = '1'\nCalls = [{ Track = 'T0', Departure = 08:05:00 }, { track = 'T1', arrival = '08.10' }]",
        ),
    ] {
        assert_eq!(load(name, text, MIDNIGHT), Ok(vec![("7011".into(), vec![29_100.0, 29_400.0])]), "{text}");
    }
}

#[test]
fn a_table_that_would_lose_something_is_refused() {
    for (text, expected) in [
        (format!("7011,1,T0,,8:05\n{HEADER}"), "t.csv:1:1: the header is missing"),
        ("train,unit,track,arival\n".into(), "did you mean `arrival`?"),
        ("train,unit,track,out\n1,1,T0,8:05\n".into(), "t.csv:1:18: unknown column `out`"),
        ("train,unit,track,Track\n".into(), "this column is there twice"),
        (format!("{HEADER}1,1,T0,,8,05\n"), "t.csv:2:11: `05` is under no heading"),
        (format!("{HEADER}1,1,\"T0,,8:05\n,,T1\n"), "t.csv:2:5: this quote is not closed"),
        (format!("{HEADER}1.234,1,T0,,8:05\n,,T1\n"), "a point or a comma may mark thousands"),
        (format!("{HEADER}#REF!,1,T0,,8:05\n,,T1\n"), "t.csv:2:1: `#REF!` is not a running number"),
    ] {
        assert_refused(load("t.csv", &text, MIDNIGHT), expected);
    }
}

#[test]
fn times_are_read_in_each_plain_form() {
    for (written, seconds) in [
        ("8.05", 29_100.0),
        ("00.35", 2100.0),
        ("08.05.30", 29_130.0),
        ("08:05:30,5", 29_130.5),
        ("12:05 AM", 300.0),
        ("12:05pm", 43_500.0),
        ("8:05:00 PM", 72_300.0),
        ("24:10", 87_000.0),
    ] {
        assert_eq!(times(&[[written, "30:00"]], MIDNIGHT), Ok(vec![seconds, 108_000.0]), "{written}");
    }
}

#[test]
fn an_ambiguous_time_is_refused_with_its_line_value_and_cause() {
    for (cause, values) in [
        ("is ambiguous: it may be a decimal number", &["8.5", "8,05", "1.234", "8.75"][..]),
        ("is ambiguous: it may be a spreadsheet's fraction", &["0.35", "0,336805556"]),
        ("is not a time", &["8:5", "805", "+8:05", "13:05 PM", "8:05,5", "168:00"]),
    ] {
        for value in values {
            assert_refused(times(&[[value, "30:00"]], MIDNIGHT), &format!("t.csv:2:9: `{value}` {cause}"));
        }
    }
}

#[test]
fn a_train_runs_on_through_midnight_but_not_back() {
    for arrival in ["00:10", "24:10"] {
        assert_eq!(times(&[["23:55", arrival]], None), Ok(vec![120.0, 1020.0]));
    }
    assert_eq!(times(&[["24:10", "00:20"]], None), Ok(vec![120.0, 720.0]));
    for [departure, arrival] in
        [["08:10", "08:05"], ["12:55", "1:10"], ["24:10", "24:05"], ["24:10", "00:05"]]
    {
        let expected =
            format!("t.csv:3:6: this is earlier than the time before it: `{arrival}` follows `{departure}`");
        assert_refused(times(&[[departure, arrival]], None), &expected);
    }
}

#[test]
fn a_train_begins_after_midnight_where_the_order_or_the_start_says_so() {
    let (evening, night, noon) = (["23:40", "23:55"], ["00:10", "00:20"], ["12:00", "12:10"]);
    for start in [None, Some(85_080.0)] {
        assert_eq!(times(&[evening, night], start), Ok(vec![120.0, 1020.0, 1920.0, 2520.0]));
    }
    assert_eq!(times(&[night, evening], MIDNIGHT), Ok(vec![600.0, 1200.0, 85_200.0, 86_100.0]));
    assert_eq!(times(&[noon, evening, night], Some(43_200.0)).unwrap()[4], 43_800.0);
    assert_refused(times(&[night, evening], None), "t.csv:2:9: `00:10` is ambiguous");
    assert_refused(times(&[noon, evening, night], None), "t.csv:6:9: `00:10` is ambiguous");
    assert_refused(times(&[evening], Some(85_800.0)), "this is before the scenario's `start_time`");
}
