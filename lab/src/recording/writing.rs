//! Writes each message as it happens, without chunks, so that a crash costs at most the tick in hand.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use etcs_bus::Envelope;
use etcs_proto::{DESCRIPTORS, RunSpec};
use etcs_railway::files::Diagnostic;
use etcs_units::Tick;
use mcap::records::{MessageHeader, Metadata};
use mcap::{McapError, McapResult, WriteOptions, Writer};
use prost::Message;

use super::{ENDING, HEADING, MAIL_TOPICS, NANOSECONDS_A_TICK, SPEC_TOPIC, VERSION};
use crate::saving::{Draft, unwritable};

/// Keeps a run that was forgotten from filling a large disk.
const MOST_BYTES: u64 = 64 << 30;
/// What a message's record holds besides the message.
const FRAME_BYTES: u64 = 31;

pub(crate) struct Recorder {
    draft: Draft,
    writer: Writer<BufWriter<File>>,
    mail_schema: u16,
    /// By the name of the message, each with its count of messages. MCAP's readers take a gap in that for a loss.
    channels: BTreeMap<&'static str, (u16, u32)>,
    mail_bytes: u64,
}

/// The library's own words for an error of the disk hide the cause.
fn failure(path: &Path, error: McapError) -> Diagnostic {
    match error {
        McapError::Io(cause) => unwritable(path, cause),
        other => unwritable(path, other),
    }
}

fn metadata<const N: usize>(name: &str, pairs: [(&str, String); N]) -> Metadata {
    Metadata {
        name: name.into(),
        metadata: pairs.into_iter().map(|(key, value)| (key.into(), value)).collect(),
    }
}

fn header(channel_id: u16, sequence: u32, tick: Tick) -> MessageHeader {
    let time = tick.0 * NANOSECONDS_A_TICK;
    MessageHeader { channel_id, sequence, log_time: time, publish_time: time }
}

impl Recorder {
    pub(crate) fn create(path: &Path, spec: &RunSpec) -> Result<Self, Diagnostic> {
        let (draft, file) = Draft::growing(path).map_err(|error| unwritable(path, error))?;
        Self::begin(draft, file, spec).map_err(|error| failure(path, error))
    }

    fn begin(draft: Draft, file: File, spec: &RunSpec) -> McapResult<Self> {
        let program = env!("CARGO_PKG_VERSION");
        let options = WriteOptions::new().use_chunks(false).library(format!("etcs-lab {program}"));
        let mut writer = options.create(BufWriter::new(file))?;
        writer.write_metadata(&metadata(
            HEADING,
            [("version", VERSION.to_string()), ("program", program.into())],
        ))?;
        let schema = writer.add_schema("etcs_lab.v1.RunSpec", "protobuf", DESCRIPTORS)?;
        let channel = writer.add_channel(schema, SPEC_TOPIC, "protobuf", &BTreeMap::new())?;
        writer.write_to_known_channel(&header(channel, 0, Tick::ZERO), &spec.encode_to_vec())?;
        let mail_schema = writer.add_schema("etcs_lab.v1.Mail", "protobuf", DESCRIPTORS)?;
        Ok(Self { draft, writer, mail_schema, channels: BTreeMap::new(), mail_bytes: 0 })
    }

    pub(crate) fn add(&mut self, tick: Tick, mail: &[Envelope]) -> Result<(), Diagnostic> {
        if self.mail_bytes > MOST_BYTES {
            let why = format!("a recording holds at most {} GiB", MOST_BYTES >> 30);
            return Err(unwritable(&self.draft.path, why));
        }
        let mail = mail.iter().filter(|envelope| !envelope.is_picture());
        let written =
            (0..).zip(mail).try_for_each(|(sequence, envelope)| self.write(tick, sequence, envelope));
        written.and_then(|()| self.writer.flush()).map_err(|error| failure(&self.draft.path, error))
    }

    fn write(&mut self, tick: Tick, sequence: u32, envelope: &Envelope) -> McapResult<()> {
        let name = envelope.payload.name();
        let (channel, count) = match self.channels.entry(name) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let topic = format!("{MAIL_TOPICS}{name}");
                new.insert((
                    self.writer.add_channel(self.mail_schema, &topic, "protobuf", &BTreeMap::new())?,
                    0,
                ))
            }
        };
        *count = count.wrapping_add(1);
        let bytes = envelope.clone().into_mail(sequence).encode_to_vec();
        self.mail_bytes += FRAME_BYTES + bytes.len() as u64;
        self.writer.write_to_known_channel(&header(*channel, *count, tick), &bytes)
    }

    pub(crate) fn finish(mut self, end: Tick, digest: String) -> Result<(), Diagnostic> {
        let ending = metadata(ENDING, [("ticks", end.0.to_string()), ("digest", digest)]);
        let written = self.writer.write_metadata(&ending).and_then(|()| self.writer.finish());
        written.and_then(|_| Ok(self.draft.complete()?)).map_err(|error| failure(&self.draft.path, error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_that_fails_at_its_limit_leaves_the_old_file_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.mcap");
        std::fs::write(&path, "old").unwrap();
        let mut recorder = Recorder::create(&path, &RunSpec::default()).unwrap();
        recorder.add(Tick(0), &[]).unwrap();
        recorder.mail_bytes = MOST_BYTES + 1;
        let error = recorder.add(Tick(1), &[]).unwrap_err().to_string();
        drop(recorder);
        assert!(error.contains("run.mcap.1.partial") && error.contains("at most 64 GiB"), "{error}");
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
    }
}
