//! What a class costs the trainer's machine: `cargo bench --bench class`. It reads `/proc`.
//!
//! Simulated people work the seats. The browsers are taken to be on other machines, so drawing is not counted.

#![allow(dead_code, reason = "the tests use more of their helpers than this does")]

#[path = "../tests/it/program.rs"]
mod program;
#[path = "../tests/it/server.rs"]
mod server;

use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use self::program::benchmark_files;
use self::server::{Server, Socket};

const CABS: u32 = 20;
const CONSOLES: usize = 2;
/// By then every train has started and has a full authority.
const FIRST_TICK: u64 = 2400;
const MEASURED: Duration = Duration::from_secs(60);
const TICKS_A_SECOND: f64 = 10.0;
/// The unit of the times in `/proc`.
const USER_HZ: f64 = 100.0;

/// User and system time, of all the processes that the desk lists. The lab's own is among them.
fn cpu_seconds(desk: &Value) -> f64 {
    let of_process = |process: &Value| {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", process[1])).unwrap();
        let fields = stat.rsplit_once(") ").unwrap().1.split(' ');
        fields.skip(11).take(2).map(|time| time.parse::<f64>().unwrap()).sum::<f64>()
    };
    desk["processes"].as_array().unwrap().iter().map(of_process).sum::<f64>() / USER_HZ
}

/// Takes every frame until `end`. Gives their number and their bytes, and the last one.
fn read_until(page: &mut Socket, end: Instant) -> (usize, usize, Value) {
    let (mut frames, mut bytes) = (0, 0);
    loop {
        let frame = page.frame();
        if !frame.is_empty() {
            (frames, bytes) = (frames + 1, bytes + frame.len());
            if Instant::now() >= end {
                return (frames, bytes, serde_json::from_slice(&frame).unwrap());
            }
        }
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(&[&benchmark_files(&folder, CABS, 900)]);
    let mut desk = server.socket("/socket/");
    desk.send(&format!(r#"{{"step": {FIRST_TICK}}}"#));
    desk.until(|frame| frame["tick"].as_u64() >= Some(FIRST_TICK));
    let cabs = (0..CABS).map(|cab| format!("/socket/driver/{cab}"));
    let paths = cabs.chain(std::iter::repeat_n("/socket/dispatcher".into(), CONSOLES));
    let pages: Vec<Socket> = paths.map(|path| server.socket(&path)).collect();
    desk.send(r#"{"pause": false}"#);

    let first = desk.until(|frame| frame["paused"] == false);
    let (start, cpu_before) = (Instant::now(), cpu_seconds(&first));
    let readers: Vec<_> = pages
        .into_iter()
        .map(|mut page| thread::spawn(move || read_until(&mut page, start + MEASURED)))
        .collect();
    let (_, desk_bytes, last) = read_until(&mut desk, start + MEASURED);
    let (wall_s, cpu_s) = (start.elapsed().as_secs_f64(), cpu_seconds(&last) - cpu_before);
    let seats: Vec<_> = readers.into_iter().map(|reader| reader.join().unwrap()).collect();

    let simulated_s = (last["tick"].as_f64().unwrap() - first["tick"].as_f64().unwrap()) / TICKS_A_SECOND;
    let moving =
        seats.iter().filter(|(.., last)| last["view"]["gauge"]["speedKmh"].as_f64() > Some(0.0)).count();
    let fewest_frames = seats.iter().map(|(frames, ..)| *frames).min().unwrap();
    let bytes = desk_bytes + seats.iter().map(|(_, bytes, _)| bytes).sum::<usize>();
    println!("{CABS} cabs, {CONSOLES} consoles and the desk, with {moving} trains moving at the end");
    println!("{simulated_s:.1} s simulated in {wall_s:.1} s: {:.2} times real time", simulated_s / wall_s);
    println!(
        "each seat had at least {:.1} frames a second, and all pages {:.1} MB a second",
        fewest_frames as f64 / wall_s,
        bytes as f64 / 1e6 / wall_s
    );
    println!(
        "{} processes used {:.3} of a core in all, without the browsers",
        last["processes"].as_array().unwrap().len(),
        cpu_s / wall_s
    );
}
