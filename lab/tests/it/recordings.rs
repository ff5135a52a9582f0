use std::fs;
use std::path::PathBuf;

use etcs_lab_core::{Keep, Outcome, Recording, run_and_keep};
use tempfile::TempDir;

use crate::variant;

/// The scenario's own file is gone before the recording is opened.
fn recorded() -> (TempDir, PathBuf, Outcome) {
    let lines = "title = '<b>Mine</b>'\ntime_limit_s = 60\nfaults.a = { cause = 'the RBC is down', after_s = 30, for_s = 5 }";
    let scenario = variant(lines).unwrap().with_seed(7).with_remedy("briefing").unwrap();
    let (folder, mut keep) = (tempfile::tempdir().unwrap(), Keep::default());
    (keep.recording, keep.report) =
        (Some(folder.path().join("run.mcap")), Some(folder.path().join("run.html")));
    let outcome = run_and_keep(&scenario, &keep).unwrap();
    (folder, keep.recording.unwrap(), outcome)
}

/// Where the footer says that the summary begins.
fn summary_of(file: &[u8]) -> usize {
    u64::from_le_bytes(file[file.len() - 28..][..8].try_into().unwrap()) as usize
}

#[test]
fn damage_is_not_taken_for_another_run_or_a_shorter_one() {
    let (_folder, path, _) = recorded();
    let whole = fs::read(&path).unwrap();
    let in_a_file = whole.windows(6).position(|part| part == b"mass_t").unwrap();
    // Byte 16 is the highest of the first record's length, and opcode 9 makes an attachment of that record.
    for (at, byte, why) in [(in_a_file, b'M', "checksum"), (16, 1, "no whole record"), (8, 9, "checksum")] {
        let mut bytes = whole.clone();
        bytes[at] = byte;
        fs::write(&path, bytes).unwrap();
        let error = Recording::open(&path).err().unwrap().to_string();
        assert!(error.contains("run.mcap: at byte") && error.contains(why), "{error}");
    }
    let short_attachment = [&whole[..8], &[9], &32u64.to_le_bytes(), &[0; 32]].concat();
    fs::write(&path, short_attachment).unwrap();
    assert!(Recording::open(&path).err().unwrap().to_string().contains("holds no run"));
}

#[test]
fn each_channel_counts_its_messages_without_a_gap() {
    let (_folder, path, _) = recorded();
    let (whole, mut counts) = (fs::read(path).unwrap(), std::collections::BTreeMap::new());
    for message in mcap::MessageStream::new(&whole).unwrap().skip(1).map(Result::unwrap) {
        let count = counts.entry(message.channel.id).or_insert(0);
        *count += 1;
        assert_eq!(message.sequence, *count);
    }
    assert!(counts.len() > 10);
}

#[test]
fn a_finished_recording_takes_the_place_of_an_old_file() {
    let (folder, path, _) = recorded();
    let mut keep = Keep::default();
    keep.recording = Some(path.clone());
    run_and_keep(&variant("time_limit_s = 2").unwrap(), &keep).unwrap();
    assert_eq!(Recording::open(&path).unwrap().play(None).unwrap().simulated_s, 2.0);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_recording_gives_the_run_and_its_report_again() {
    let (folder, path, outcome) = recorded();
    let (recording, again) = (Recording::open(&path).unwrap(), folder.path().join("again.html"));
    let (played, verification) = (recording.play(Some(&again)).unwrap(), recording.verify().unwrap());
    assert_eq!((&played.digest, played.seed, &played.timeline), (&outcome.digest, 7, &outcome.timeline));
    assert_eq!((verification.difference, verification.repeated_digest), (None, outcome.digest));
    let page = fs::read_to_string(again).unwrap();
    assert_eq!(page, fs::read_to_string(folder.path().join("run.html")).unwrap());
    assert!(
        page.contains("&lt;b&gt;Mine") && !page.contains("<b>") && page.contains(">3 Movement authority<")
    );
    assert_eq!(page.matches("<svg").count(), 4);
}

#[test]
fn one_that_was_cut_short_opens_up_to_its_last_whole_record() {
    let (_folder, path, outcome) = recorded();
    let (whole, mut reached) = (fs::read(&path).unwrap(), 0.0);
    // The messages lie between the schemas and the summary.
    let first = whole.windows(6).position(|part| part == b"/mail/").unwrap();
    let summary = summary_of(&whole);
    for percent in [40, 57, 73, 81] {
        let mut cut = whole[..first + (summary - first) * percent / 100].to_vec();
        fs::write(&path, &cut).unwrap();
        let recording = Recording::open(&path).unwrap();
        let played = recording.play(None).unwrap();
        assert!(
            recording.is_cut_short()
                && played.simulated_s > reached
                && outcome.timeline.starts_with(&played.timeline)
        );
        assert_eq!(recording.verify().unwrap().difference, None);
        reached = played.simulated_s;
        cut.truncate(percent);
        fs::write(&path, &cut).unwrap();
        assert!(Recording::open(&path).err().unwrap().to_string().contains("ends before its scenario does"));
    }
}

#[test]
fn one_that_was_cut_short_before_any_message_is_refused() {
    let (_folder, path, _) = recorded();
    let whole = fs::read(&path).unwrap();
    let first_topic = whole.windows(6).position(|part| part == b"/mail/").unwrap();
    fs::write(&path, &whole[..first_topic]).unwrap();
    assert!(Recording::open(&path).err().unwrap().to_string().contains("before its first whole tick"));
}

#[test]
fn a_changed_recording_fails_its_verification_or_is_refused() {
    let (_folder, path, _) = recorded();
    let mut whole = fs::read(&path).unwrap();
    let summary = summary_of(&whole);
    // Its checksum, which comes just before, would refuse any change.
    whole[summary - 4..summary].fill(0);
    let with = |old: &[u8], new: &[u8]| {
        let (mut bytes, at) = (whole.clone(), whole.windows(old.len()).position(|part| part == old).unwrap());
        bytes[at..at + new.len()].copy_from_slice(new);
        fs::write(&path, bytes).unwrap();
        Recording::open(&path).map_err(|error| error.to_string())
    };
    let difference = with(b"mass_t = 215", b"mass_t = 216").unwrap().verify().unwrap().difference.unwrap();
    assert!(difference.starts_with("at 00:2") && difference.contains("from world/0"), "{difference}");
    assert!(
        with(b"version\x01\0\0\x001", b"version\x01\0\0\x009")
            .err()
            .unwrap()
            .contains("reads up to version 1")
    );
    assert!(with(b"MCAP", b"PACM").err().unwrap().contains("run.mcap: is not an MCAP file"));
}

#[test]
fn a_record_of_over_a_gibibyte_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let (path, length) = (folder.path().join("run.mcap"), (1_u64 << 30) + 1);
    fs::write(&path, [&b"\x89MCAP0\r\n\x05"[..], &length.to_le_bytes()].concat()).unwrap();
    // The rest is a hole, which takes no room on the disk.
    fs::File::options().write(true).open(&path).unwrap().set_len(length + 100).unwrap();
    let error = Recording::open(&path).err().unwrap().to_string();
    assert!(error.contains("at byte 8: a record is larger than 1 GiB"), "{error}");
}
