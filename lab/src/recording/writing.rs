//! Writes each message as it happens, without chunks, so that a crash costs at most the tick in hand.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use etcs_bus::Envelope;
use etcs_proto::{DESCRIPTORS, RunSpec};
use etcs_railway::files::Diagnostic;
use etcs_units::Tick;
use mcap::records::{MessageHeader, Metadata};
use mcap::{McapResult, WriteOptions, Writer};
use prost::Message;

use super::{ENDING, HEADING, MAIL_TOPICS, NANOSECONDS_A_TICK, SPEC_TOPIC, VERSION};
use crate::saving::unwritable;

pub(crate) struct Recorder {
    path: PathBuf,
    writer: Writer<BufWriter<File>>,
    mail_schema: u16,
    /// By the name of the message.
    channels: BTreeMap<&'static str, u16>,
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
        let file = File::create(path).map_err(|error| unwritable(path, error))?;
        Self::begin(path, file, spec).map_err(|error| unwritable(path, error))
    }

    fn begin(path: &Path, file: File, spec: &RunSpec) -> McapResult<Self> {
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
        Ok(Self { path: path.into(), writer, mail_schema, channels: BTreeMap::new() })
    }

    pub(crate) fn add(&mut self, tick: Tick, mail: &[Envelope]) -> Result<(), Diagnostic> {
        let mail = mail.iter().filter(|envelope| !envelope.is_picture());
        let written =
            (0..).zip(mail).try_for_each(|(sequence, envelope)| self.write(tick, sequence, envelope));
        written.and_then(|()| self.writer.flush()).map_err(|error| unwritable(&self.path, error))
    }

    fn write(&mut self, tick: Tick, sequence: u32, envelope: &Envelope) -> McapResult<()> {
        let name = envelope.payload.name();
        if !self.channels.contains_key(name) {
            let topic = format!("{MAIL_TOPICS}{name}");
            self.channels.insert(
                name,
                self.writer.add_channel(self.mail_schema, &topic, "protobuf", &BTreeMap::new())?,
            );
        }
        let bytes = envelope.clone().into_mail(sequence).encode_to_vec();
        self.writer.write_to_known_channel(&header(self.channels[name], sequence, tick), &bytes)
    }

    pub(crate) fn finish(mut self, end: Tick, digest: String) -> Result<(), Diagnostic> {
        let ending = metadata(ENDING, [("ticks", end.0.to_string()), ("digest", digest)]);
        let written = self.writer.write_metadata(&ending).and_then(|()| self.writer.finish());
        written.map(drop).map_err(|error| unwritable(&self.path, error))
    }
}
