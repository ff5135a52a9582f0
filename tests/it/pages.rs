//! The web server, without a browser.

use std::io::Write;
use std::time::Instant;

use serde_json::Value;

use crate::program::{PATIENCE, benchmark_files, call};
use crate::server::Server;

#[test]
fn pages_are_served_to_this_machine_only() {
    let server = Server::start(&[]);
    for path in [
        "/",
        "/dispatcher",
        "/driver/1",
        "/diagram.json",
        "/lab/page/seat.js",
        "/dispatcher/page/console.html",
        "/debrief",
    ] {
        assert_eq!(server.status(path), 200, "{path}");
    }
    for path in ["/lab/page/../Cargo.toml", "/nothing/page/seat.js", "/debrief/7", "/socket/guard"] {
        assert_eq!(server.status(path), 404, "{path}");
    }
    for host in ["elsewhere.example", "192.0.2.7:8026"] {
        assert_eq!(server.ask("/", host, "").0, 403);
    }
    assert_eq!(server.ask("/socket/dispatcher", &server.host, "Origin: http://elsewhere.example\r\n").0, 403);
}

#[test]
fn on_another_address_each_link_opens_its_own_seat_and_no_more() {
    let server = Server::start(&["--address", "0.0.0.0", "--host-name", "classroom.example"]);
    let trainer = &server.query;
    let mut desk = server.socket(&format!("/socket/?{trainer}"));
    let driver = format!("key={}", desk.until(|_| true)["seats"][0]["key"].as_str().unwrap());
    for (path, status) in [("/driver/0", 200), ("/socket/driver/0", 101), ("/diagram.json", 200)] {
        assert_eq!(
            [&driver, trainer].map(|key| server.status(&format!("{path}?{key}"))),
            [status; 2],
            "{path}"
        );
        assert_eq!(
            ["", "key=", "key=0"].map(|key| server.status(&format!("{path}?{key}"))),
            [403; 3],
            "{path}"
        );
    }
    let others =
        ["/", "/socket/", "/dispatcher", "/socket/dispatcher", "/socket/driver/1", "/debrief", "/names.json"];
    for path in others {
        assert_eq!(server.status(&format!("{path}?{driver}")), 403, "{path}");
    }
    let hosts = ["classroom.example", "elsewhere.example"];
    assert_eq!(hosts.map(|host| server.ask(&format!("/?{trainer}"), host, "").0), [200, 403]);

    let mut cab = server.socket(&format!("/socket/driver/0?{driver}"));
    cab.send(r#"{"takeOver": true}"#);
    let frame = cab.until(|frame| frame["status"]["heldByPerson"] == true);
    assert_eq!(frame["view"]["desk"]["controlCurrent"], false, "the cab is cold");
    (0..300).for_each(|step| cab.send(&format!(r#"{{"cab": {{"lever": -0.{step:03}}}}}"#)));
    cab.send(r#"{"console": {"setRoute": {"route": "1W-104"}}}"#);
    cab.send(r#"{"inject": {"cause": "the radio is lost everywhere"}}"#);
    cab.send(r#"{"cab": {"controlCurrent": true}}"#);
    cab.send("the end");
    desk.until(|frame| frame["processes"][6][2] == 2);
    desk.send(r#"{"step": 100}"#);
    let timeline = desk.until(|frame| frame["tick"].as_u64() >= Some(100))["timeline"].to_string();
    assert!(timeline.contains("4074 has its control current switched on"), "{timeline}");
    assert!(!timeline.contains("1W-104") && !timeline.contains("fault"), "{timeline}");
}

#[test]
fn what_is_malformed_or_oversized_is_dropped_and_counted() {
    let server = Server::start(&[]);
    let (mut desk, mut cab) = (server.socket("/socket/"), server.socket("/socket/driver/0"));
    cab.send("{");
    cab.send(r#"{"pause": false}"#);
    cab.0.get_mut().write_all(&[0x81, 0x80 | 126, 0xff, 0xff, 0, 0, 0, 0]).unwrap();
    let frame = desk.until(|frame| frame["processes"][6][2] == 3);
    assert_eq!((&frame["processes"][6][0], &frame["paused"]), (&"lab".into(), &true.into()));
}

#[test]
fn a_page_that_floods_is_told_so_and_closed() {
    let server = Server::start(&[]);
    let mut flood = server.socket("/socket/driver/0");
    let empty_texts = [0x81, 0x80, 0, 0, 0, 0].repeat(2500);
    flood.0.get_mut().write_all(&empty_texts).unwrap();
    assert!((0..100).any(|_| flood.frame().ends_with(b"more than 1000 messages in a second")));
}

#[test]
fn a_browser_cannot_call_the_grpc_service() {
    assert_eq!(Server::start(&[]).status("/etcs_lab.api.v1.Lab/GetState"), 403);
}

#[test]
fn a_page_cannot_have_a_file_read_that_is_not_listed() {
    let server = Server::start(&[]);
    let mut desk = server.socket("/socket/");
    desk.send(r#"{"choose": "Cargo.toml"}"#);
    desk.until(|frame| frame["refusal"] == "`Cargo.toml` is not in the list of lessons");
    let missing = call(&["up", "--lessons", "no-such-folder"]);
    assert!(
        missing.status == 2 && missing.err.contains("no-such-folder: the folder of lessons"),
        "{}",
        missing.err
    );
}

#[test]
fn a_page_that_stops_reading_misses_frames_and_holds_nobody_up() {
    // Far more than the system keeps for a socket that is not read.
    const BYTES: usize = 12 << 20;
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(&[&benchmark_files(&folder, 100, 900), "--speed", "3", "--deadline", "120"]);
    let [mut stalled, mut reading] = [(); 2].map(|()| server.socket("/socket/dispatcher"));
    let mut desk = server.socket("/socket/");
    desk.send(r#"{"pause": false}"#);
    let tick_of = |frame: &[u8]| serde_json::from_slice::<Value>(frame).ok()?["tick"].as_u64();

    let (start, mut bytes, mut tick) = (Instant::now(), 0, None);
    while bytes < BYTES {
        assert!(start.elapsed() < PATIENCE, "the railway stands at {tick:?}");
        let frame = reading.frame();
        if let Some(later) = tick_of(&frame).filter(|&later| Some(later) > tick) {
            (bytes, tick) = (bytes + frame.len(), Some(later));
        }
    }

    let frames = std::iter::repeat_with(|| stalled.frame());
    let kept: usize = frames.take_while(|frame| tick_of(frame) < tick).map(|frame| frame.len()).sum();
    assert!(kept < BYTES * 3 / 4, "{kept} bytes were kept for it");
}

#[test]
fn a_cab_has_the_picture_in_its_windscreen_which_a_recording_leaves_out() {
    let folder = tempfile::tempdir().unwrap();
    let recording = folder.path().join("run.mcap");
    let server = Server::start(&["combine-opposite", "--record", recording.to_str().unwrap()]);
    let frame = server.socket("/socket/driver/0").until(|frame| frame["tick"].as_u64() >= Some(5));
    assert!(frame["view"]["surroundings"]["scenery"]["ownLine"]["path"].as_array().unwrap().len() > 1);
    let recorded = String::from_utf8_lossy(&std::fs::read(recording).unwrap()).into_owned();
    assert_eq!((recorded.contains("/mail/Sight"), recorded.contains("/mail/Surroundings")), (true, false));
}
