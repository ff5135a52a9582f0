//! Starts the program as a user does.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

/// Only ends a test that would otherwise hang.
pub(crate) const PATIENCE: Duration = Duration::from_secs(180);

pub(crate) const ROLES: [&str; 6] = ["world", "interlocking", "rbc", "dispatcher", "onboard", "dmi"];

pub(crate) struct Finished {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Finished {
    pub(crate) fn rows(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub(crate) fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_etcs-lab"));
    command.args(arguments).env("RUST_LOG", "warn,zenoh=off").stdin(Stdio::piped()).stdout(Stdio::piped());
    command
}

pub(crate) fn call(arguments: &[&str]) -> Finished {
    call_with(arguments, "")
}

pub(crate) fn call_with(arguments: &[&str], input: &str) -> Finished {
    let mut child = command(arguments).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// A process that is ended with the test.
pub(crate) struct Running(pub(crate) Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Running {
    pub(crate) fn start(arguments: &[&str]) -> Self {
        Self(command(arguments).spawn().unwrap())
    }

    /// Waits for what a lab prints once it is up.
    pub(crate) fn announcement(&mut self) -> String {
        let (mut out, mut words) = (BufReader::new(self.0.stdout.as_mut().unwrap()), String::new());
        while !words.contains("http://") {
            assert!(out.read_line(&mut words).unwrap() > 0, "the lab has ended");
        }
        words
    }

    /// Waits for the link to the trainer's desk.
    pub(crate) fn url(&mut self) -> String {
        link_in(&self.announcement())
    }
}

/// The last one.
pub(crate) fn link_in(words: &str) -> String {
    words.split_whitespace().rfind(|word| word.starts_with("http://")).unwrap().to_owned()
}

/// Runs another program, which must succeed, and gives what it printed.
pub(crate) fn output_of(command: &mut Command) -> String {
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}\n{out}\n{err}");
    out.into()
}

pub(crate) fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub(crate) fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// Writes `combine-opposite` with these lines on top, and gives its path.
pub(crate) fn variant(folder: &tempfile::TempDir, lines: &str) -> String {
    let path = folder.path().join("mine.toml");
    std::fs::write(&path, format!("kind = 'scenario'\nversion = 1\nextends = 'combine-opposite'\n{lines}"))
        .unwrap();
    path.to_str().unwrap().to_owned()
}

/// Writes the benchmark's files, and gives the path of its scenario.
pub(crate) fn benchmark_files(folder: &tempfile::TempDir, trains: u32, seconds: u32) -> String {
    let (trains, seconds, folder) =
        (trains.to_string(), seconds.to_string(), folder.path().to_str().unwrap());
    let saved = call(&["bench", "--trains", &trains, "--seconds", &seconds, "--save", folder]);
    assert_eq!(saved.status, 0, "{}", saved.err);
    saved.out.trim_end().to_owned()
}
