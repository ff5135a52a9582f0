//! The runs that a campaign has made: a file for each shard, with a line for each run.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use etcs_proto::RunSpec;
use etcs_railway::files::Diagnostic;
use prost::Message;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::trial::Trial;
use crate::saving::unwritable;

const KIND: &str = "campaign runs";
const VERSION: u32 = 1;

/// What the first line of a file holds in every version.
#[derive(Serialize, Deserialize)]
struct Format {
    kind: String,
    version: u32,
}

/// A file's first line.
#[derive(Serialize, Deserialize)]
struct Heading {
    #[serde(flatten)]
    format: Format,
    campaign: String,
    /// Every file that the runs rest on, so that they open without those files and after the built-in ones have changed.
    inputs: Option<RunSpec>,
}

/// What the files of all shards in a folder hold.
#[derive(Default)]
pub(super) struct Held {
    campaign: Option<String>,
    pub(super) inputs: Option<RunSpec>,
    /// By the number of the run.
    pub(super) trials: BTreeMap<u64, Trial>,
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

/// Of all that decides a run, but for where the files lie, so that machines agree.
pub(super) fn fingerprint(spec: &RunSpec) -> String {
    let mut spec =
        RunSpec { scenario: env!("CARGO_PKG_VERSION").into(), assumptions: String::new(), ..spec.clone() };
    for file in &mut spec.files {
        (file.name, file.text) = (String::new(), file.text.replace("\r\n", "\n"));
    }
    format!("{:016x}", xxh3_64(&spec.encode_to_vec()))
}

impl Store {
    pub(super) fn open(
        folder: &Path,
        spec: &RunSpec,
        (shard, shards): (u64, u64),
    ) -> Result<Self, Diagnostic> {
        fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
        let campaign = fingerprint(spec);
        let trials = Held::read(folder, Some(campaign.clone()))?.trials;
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
            let format = Format { kind: KIND.into(), version: VERSION };
            store.write(&Heading { format, campaign, inputs: Some(spec.clone()) })?;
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

impl Held {
    /// All must be of one campaign, which is this one if it is given.
    pub(super) fn read(folder: &Path, campaign: Option<String>) -> Result<Self, Diagnostic> {
        let unreadable =
            |it| Diagnostic::of_file(&folder.display().to_string(), format!("cannot be read: {it}"));
        let entries = fs::read_dir(folder).map_err(unreadable)?.flatten();
        let is_runs = |name: &str| name.starts_with("runs") && name.ends_with(".jsonl");
        let mut paths: Vec<_> =
            entries.filter(|it| it.file_name().to_str().is_some_and(is_runs)).map(|it| it.path()).collect();
        paths.sort();
        let mut held = Self { campaign, ..Self::default() };
        paths.iter().try_for_each(|path| held.add_file(path)).map(|()| held)
    }

    fn add_file(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let refuse = |why: String| Diagnostic::of_file(&path.display().to_string(), why);
        let unreadable = |number: usize, error: serde_json::Error| {
            refuse(format!("line {number} is not as a campaign writes it: {error}"))
        };
        let bytes = fs::read(path).map_err(|error| refuse(format!("cannot be read: {error}")))?;
        let mut lines = (1..).zip(whole_lines(&bytes).split_inclusive(|&byte| byte == b'\n'));
        let Some((_, first)) = lines.next() else { return Ok(()) };
        let format: Format = serde_json::from_slice(first).map_err(|error| unreadable(1, error))?;
        if format.kind != KIND || !(1..=VERSION).contains(&format.version) {
            return Err(refuse(format!("unknown format: this program reads {KIND} up to version {VERSION}")));
        }
        let heading: Heading = serde_json::from_slice(first).map_err(|error| unreadable(1, error))?;
        if *self.campaign.get_or_insert_with(|| heading.campaign.clone()) != heading.campaign {
            let why =
                "holds the runs of another scenario, seed, set of assumptions or version of the program";
            let help = "give each campaign a folder of its own with `-o`. `--open` gives the log of a folder";
            return Err(refuse(why.into()).with_help(Some(help.into())));
        }
        self.inputs = self.inputs.take().or(heading.inputs);
        for (number, line) in lines {
            let trial: Trial = serde_json::from_slice(line).map_err(|error| unreadable(number, error))?;
            if self.trials.insert(trial.run, trial.clone()).is_some_and(|other| other != trial) {
                return Err(refuse(format!(
                    "line {number}: another line gives run {} another result",
                    trial.run
                )));
            }
        }
        Ok(())
    }
}
