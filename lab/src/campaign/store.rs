//! The runs that a campaign has made: a file for each shard, with a line for each run.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use etcs_railway::files::Diagnostic;
use serde::{Deserialize, Serialize};

use super::trial::Trial;
use crate::saving::unwritable;

const KIND: &str = "campaign runs";
const VERSION: u32 = 1;

/// A file's first line.
#[derive(Serialize, Deserialize)]
struct Heading {
    kind: String,
    version: u32,
    /// A later format may do without it, and is then refused for its version.
    #[serde(default)]
    campaign: String,
}

pub(super) struct Store {
    path: PathBuf,
    file: File,
    /// Of all shards, by the number of the run.
    pub(super) trials: BTreeMap<u64, Trial>,
}

/// Without a last line that an interruption has cut short.
fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)]
}

impl Store {
    pub(super) fn open(
        folder: &Path,
        campaign: &str,
        (shard, shards): (u64, u64),
    ) -> Result<Self, Diagnostic> {
        fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
        let mut trials = BTreeMap::new();
        for entry in fs::read_dir(folder).map_err(|error| unwritable(folder, error))?.flatten() {
            if entry
                .file_name()
                .to_str()
                .is_some_and(|name| name.starts_with("runs") && name.ends_with(".jsonl"))
            {
                read(&entry.path(), campaign, &mut trials)?;
            }
        }
        let path = folder.join(format!("runs-{shard}-of-{shards}.jsonl"));
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path)
            .map_err(|it| unwritable(&path, it))?;
        if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
            return Err(unwritable(&path, "another campaign is writing it"));
        }
        let (mut store, mut bytes) = (Self { path, file, trials }, Vec::new());
        let mended = store
            .file
            .read_to_end(&mut bytes)
            .and_then(|_| store.file.set_len(whole_lines(&bytes).len() as u64));
        mended.map_err(|error| unwritable(&store.path, error))?;
        if whole_lines(&bytes).is_empty() {
            store.write(&Heading { kind: KIND.into(), version: VERSION, campaign: campaign.into() })?;
        }
        Ok(store)
    }

    pub(super) fn add(&mut self, trial: Trial) -> Result<(), Diagnostic> {
        self.write(&trial)?;
        self.trials.insert(trial.run, trial);
        Ok(())
    }

    fn write(&mut self, value: &impl Serialize) -> Result<(), Diagnostic> {
        let line = serde_json::to_string(value).map_err(|error| unwritable(&self.path, error))? + "\n";
        self.file.write_all(line.as_bytes()).map_err(|error| unwritable(&self.path, error))
    }
}

fn read(path: &Path, campaign: &str, trials: &mut BTreeMap<u64, Trial>) -> Result<(), Diagnostic> {
    let refuse = |why: String| Diagnostic::of_file(&path.display().to_string(), why);
    let bytes = fs::read(path).map_err(|error| refuse(format!("cannot be read: {error}")))?;
    for (number, line) in (1..).zip(whole_lines(&bytes).split_inclusive(|&byte| byte == b'\n')) {
        let unreadable = |error: serde_json::Error| {
            refuse(format!("line {number} is not as a campaign writes it: {error}"))
        };
        if number > 1 {
            let trial: Trial = serde_json::from_slice(line).map_err(unreadable)?;
            if trials.insert(trial.run, trial.clone()).is_some_and(|other| other != trial) {
                return Err(refuse(format!(
                    "line {number}: another line gives run {} another result",
                    trial.run
                )));
            }
            continue;
        }
        let heading: Heading = serde_json::from_slice(line).map_err(unreadable)?;
        if heading.kind != KIND || !(1..=VERSION).contains(&heading.version) {
            return Err(refuse(format!("unknown format: this program reads {KIND} up to version {VERSION}")));
        } else if heading.campaign != campaign {
            let why =
                "holds the runs of another scenario, seed, set of assumptions or version of the program";
            return Err(
                refuse(why.into()).with_help(Some("give this campaign another folder with `-o`".into()))
            );
        }
    }
    Ok(())
}
