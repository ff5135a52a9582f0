//! Sound files, each changed a little at random. `ETCS_MUTATIONS` says how many to try of each.

use std::panic::catch_unwind;

use etcs_bus::Chance;
use etcs_lab_core::{Keep, Scenario, built_in_text, run_and_keep};

use crate::any_file::load;
use crate::curves::STUDY;

const NETWORK: &str = r#"{"version": "3.4.12",
"track_sections": [
  {"id": "a", "length": 900, "slopes": [{"begin": 0, "end": 400, "gradient": 5}]},
  {"id": "b", "length": 500},
  {"id": "c", "length": 600}],
"switches": [{"id": "P", "switch_type": "point_switch", "group_change_delay": 6, "ports": {
  "A": {"track": "a", "endpoint": "END"},
  "B1": {"track": "b", "endpoint": "BEGIN"},
  "B2": {"track": "c", "endpoint": "BEGIN"}}}],
"signals": [{"id": "S", "track": "a", "position": 780, "direction": "START_TO_STOP"}],
"detectors": [{"id": "D", "track": "a", "position": 800}, {"id": "E", "track": "b", "position": 90}],
"speed_sections": [{"id": "V", "speed_limit": 20, "track_ranges": [{"track": "c", "begin": 0, "end": 300}]}],
"operational_points": [{"id": "O", "parts": [{"track": "b", "position": 300}]}]}"#;

const TIMETABLE: &str = "# version = 1
train,unit,track,arrival,departure,passing
5611,2401,W2,,08:02,
,,A2,08:10,08:11,
,,Z3,08:34,,
1711,4074,W1,,08:08,
,,B3,,,08:21
,,Z2,08:40,,";

const NUMBERS: [&str; 12] =
    ["nan", "inf", "-1", "0", "1", "0.01", "255", "4095", "604800", "4294967296", "1e300", "1e-300"];

fn below(chance: &mut Chance, count: usize) -> usize {
    chance.between(0.0, count as f64) as usize % count
}

/// Mostly keeps the syntax, so that the checks behind it are reached.
fn mutate_text(sound: &[u8], chance: &mut Chance) -> Vec<u8> {
    let text = str::from_utf8(sound).unwrap();
    let is_word = |it: char| it.is_alphanumeric() || "._-".contains(it);
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    let words: Vec<&str> = text.split(|it| !is_word(it)).filter(|word| !word.is_empty()).collect();
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    for _ in 0..=below(chance, 2) {
        let at = below(chance, lines.len());
        let line = lines[at].clone();
        let own = line.split(|it| !is_word(it)).filter(|word| !word.is_empty());
        let (old, new) = match below(chance, 8) {
            0 => (Some(line.as_str()), String::new()),
            1 => (Some(line.as_str()), format!("{line}\n{}", lines[below(chance, lines.len())])),
            2 => (chance.pick(own), chance.pick(["", "é", "\"", "[", ",", "\0"]).unwrap().into()),
            3 | 4 => (chance.pick(own), words[below(chance, words.len())].into()),
            _ => (chance.pick(own.filter(|word| is_number(word))), chance.pick(NUMBERS).unwrap().into()),
        };
        if let Some(old) = old {
            let start = old.as_ptr().addr() - line.as_ptr().addr();
            lines[at].replace_range(start..start + old.len(), &new);
        }
    }
    lines.join("\n").into_bytes()
}

/// Changes its messages, and cuts it before the checksum.
fn mutate_recording(sound: &[u8], chance: &mut Chance) -> Vec<u8> {
    let first = sound.windows(6).position(|part| part == b"/mail/").unwrap();
    let summary = u64::from_le_bytes(sound[sound.len() - 28..][..8].try_into().unwrap()) as usize;
    let mut bytes = sound[..summary - 1].to_vec();
    for _ in 0..=below(chance, 4) {
        let at = first + below(chance, bytes.len() - first);
        bytes[at] = chance.pick([0, 1, 9, 0x7f, 0xff, bytes[at] ^ 1, bytes[at] ^ 8]).unwrap();
    }
    bytes
}

fn survives(format: &str, sound: &[u8], mutate: fn(&[u8], &mut Chance) -> Vec<u8>) {
    assert_eq!(load(format, sound), Ok(()));
    let count = std::env::var("ETCS_MUTATIONS").map_or(40, |count| count.parse().unwrap());
    let (mut refused, mut panics) = (0, Vec::new());
    for seed in 0..count {
        let bytes = mutate(sound, &mut Chance::new(seed, format));
        match catch_unwind(|| load(format, &bytes)) {
            Ok(result) => refused += u64::from(result.is_err()),
            Err(_) => panics.push(seed),
        }
    }
    println!("{format}: {refused} of {count} refused");
    assert!(panics.is_empty(), "{format} panics with the seeds {panics:?}");
    assert!(0 < refused && refused < count, "{format}: the mutations test too little");
}

#[test]
fn no_change_to_a_built_in_file_makes_its_loader_panic() {
    for (format, name) in [
        ("layout", "station"),
        ("layout", "crossing-line"),
        ("train", "intercity"),
        ("scenario", "combining/base"),
        ("assumptions", "general"),
    ] {
        survives(format, built_in_text(name).unwrap().as_bytes(), mutate_text);
    }
    survives("timetable_csv", TIMETABLE.as_bytes(), mutate_text);
    survives(
        "timetable_toml",
        include_bytes!("../../library/timetables/corridor-overtaking.toml"),
        mutate_text,
    );
}

#[test]
fn no_change_to_a_json_file_makes_its_loader_panic() {
    survives("railjson", NETWORK.as_bytes(), mutate_text);
    survives("curves", STUDY.as_bytes(), mutate_text);
}

#[test]
fn no_change_to_a_recording_makes_its_replay_panic() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = Scenario::load(&crate::program::variant(&folder, "time_limit_s = 3")).unwrap();
    let mut keep = Keep::default();
    keep.recording = Some(folder.path().join("run.mcap"));
    run_and_keep(&scenario, &keep).unwrap();
    survives("recording", &std::fs::read(keep.recording.unwrap()).unwrap(), mutate_recording);
}
