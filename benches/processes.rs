//! User process 48 as separate processes: `cargo bench --bench processes`.

#![allow(dead_code, reason = "the tests use more of their helpers than this does")]

#[path = "../tests/it/program.rs"]
mod program;
#[path = "../tests/it/server.rs"]
mod server;

use std::time::Instant;

use self::program::call;
use self::server::Server;

const SCENARIO: &str = "combine-opposite";
const ROUNDS: usize = 5;

/// From the start of the program until the link is printed and the trainer's desk shows that a tick has run.
fn seconds_until_ready() -> f64 {
    let start = Instant::now();
    let server = Server::start(&[SCENARIO]);
    server.socket("/socket/").until(|frame| frame["tick"].as_u64() > Some(0));
    start.elapsed().as_secs_f64()
}

/// With the starting and the ending of the processes.
fn times_real_time() -> f64 {
    let start = Instant::now();
    let outcome = call(&["run", SCENARIO, "--bus", "--json"]).rows().remove(0);
    assert_eq!(outcome["passed"], true);
    outcome["simulated_s"].as_f64().unwrap() / start.elapsed().as_secs_f64()
}

fn spread(measure: fn() -> f64) -> [f64; 3] {
    let mut figures = [(); ROUNDS].map(|()| measure());
    figures.sort_by(f64::total_cmp);
    [0, ROUNDS / 2, ROUNDS - 1].map(|place| figures[place])
}

fn main() {
    let [least, median, most] = spread(seconds_until_ready);
    println!("`up` is ready in {median:.2} s: the median of {ROUNDS}, from {least:.2} to {most:.2}");
    let [least, median, most] = spread(times_real_time);
    println!(
        "`run --bus` goes at {median:.0} times real time: the median of {ROUNDS}, from {least:.0} to {most:.0}"
    );
}
