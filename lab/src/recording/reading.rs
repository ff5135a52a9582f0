//! Reads a recording from its beginning, up to its last whole record.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use etcs_bus::Envelope;
use etcs_proto::{Mail, RunSpec};
use etcs_railway::files::{Diagnostic, Diagnostics};
use etcs_units::{Seconds, Tick};
use mcap::records::{Record, op};
use prost::Message;

use super::records::Records;
use super::{ENDING, HEADING, MAIL_TOPICS, NANOSECONDS_A_TICK, SPEC_TOPIC, VERSION};
use crate::Scenario;

/// The interlocking speaks every second, so a longer silence than this is a damaged time.
const LONGEST_SILENCE: Seconds = Seconds::from_secs(3600.0);

/// A run that was recorded.
pub struct Recording {
    path: PathBuf,
    pub(super) scenario: Scenario,
    pub(super) end: Tick,
    /// Absent if it was cut short.
    pub(super) digest: Option<String>,
    pub(super) program: String,
}

/// One pass through a recording.
pub(super) struct Tape {
    name: String,
    /// Absent once they have ended.
    records: Option<Records>,
    contents: Contents,
}

/// What has been read so far.
#[derive(Default)]
struct Contents {
    program: Option<String>,
    spec: Option<RunSpec>,
    topics: BTreeMap<u16, String>,
    /// The last message, until it is taken.
    mail: Option<(Tick, Envelope)>,
    end: Tick,
    digest: Option<String>,
}

impl Recording {
    /// Checks the whole file, and keeps none of its messages.
    pub fn open(path: &Path) -> Result<Self, Diagnostics> {
        let mut tape = Tape::open(path)?;
        while tape.advance()? {}
        let refuse = |why| Err(Diagnostic::of_file(&tape.name, why).into());
        let Contents { program: Some(program), spec: Some(spec), end, digest, .. } = tape.contents else {
            return refuse("holds no run of etcs-lab, or ends before its scenario does");
        };
        // Its last tick may be only a part of one, so there would be nothing to verify.
        if digest.is_none() && end <= Tick(1) {
            return refuse("was cut short before its first whole tick");
        }
        Ok(Self { path: path.into(), scenario: Scenario::from_spec(&spec)?, end, digest, program })
    }

    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// It has no ending, as after a crash.
    pub fn is_cut_short(&self) -> bool {
        self.digest.is_none()
    }

    pub(super) fn tape(&self) -> Result<Tape, Diagnostic> {
        Tape::open(&self.path)
    }
}

impl Tape {
    fn open(path: &Path) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let refuse = |why: String| Diagnostic::of_file(&name, why);
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(refuse("is not a file".into()));
        }
        let file = File::open(path).map_err(|error| refuse(format!("cannot be read: {error}")))?;
        let records = Records::new(file).map_err(|error| refuse(error.to_string()))?;
        Ok(Self { name, records: Some(records), contents: Contents::default() })
    }

    /// The ticks are asked for in their order.
    pub(super) fn mail_of(&mut self, tick: Tick) -> Result<Vec<Envelope>, Diagnostic> {
        let mut mail = Vec::new();
        loop {
            mail.extend(self.contents.mail.take_if(|(sent, _)| *sent <= tick).map(|(_, envelope)| envelope));
            if self.contents.mail.is_some() || !self.advance()? {
                return Ok(mail);
            }
        }
    }

    /// Reads a record, and says whether there was one.
    fn advance(&mut self) -> Result<bool, Diagnostic> {
        let Some(records) = &mut self.records else { return Ok(false) };
        let taken = match records.read() {
            Ok(Some((opcode, body))) => self.contents.take(opcode, body),
            Ok(None) => {
                self.records = None;
                return Ok(false);
            }
            Err(error) => Err(error.to_string()),
        };
        taken.map_err(|why| Diagnostic::of_file(&self.name, format!("at byte {}: {why}", records.place)))?;
        Ok(true)
    }
}

impl Contents {
    fn take(&mut self, opcode: u8, body: &[u8]) -> Result<(), String> {
        if opcode == op::CHUNK {
            return Err("another program has rewritten it in chunks".into());
        }
        // Only what is used is parsed: the library panics on a short attachment.
        if self.digest.is_some() || ![op::METADATA, op::CHANNEL, op::MESSAGE].contains(&opcode) {
            return Ok(());
        }
        match mcap::parse_record(opcode, body).map_err(|_| "this record is damaged")? {
            Record::Metadata(mut record) if record.name == HEADING => {
                if !record
                    .metadata
                    .get("version")
                    .and_then(|it| it.parse().ok())
                    .is_some_and(|it| (1..=VERSION).contains(&it))
                {
                    return Err(format!(
                        "unknown recording format: this program reads up to version {VERSION}"
                    ));
                }
                self.program = record.metadata.remove("program");
            }
            Record::Metadata(mut record) if record.name == ENDING => {
                let ticks = record.metadata.get("ticks").and_then(|ticks| ticks.parse().ok());
                self.reach(Tick(ticks.ok_or("the ending gives no `ticks`")?))?;
                self.digest = record.metadata.remove("digest");
            }
            Record::Channel(channel) => drop(self.topics.insert(channel.id, channel.topic)),
            Record::Message { header, data } => match self.topics.get(&header.channel_id) {
                Some(topic) if topic == SPEC_TOPIC => {
                    self.spec = Some(RunSpec::decode(&*data).map_err(|error| error.to_string())?);
                }
                Some(topic) if topic.starts_with(MAIL_TOPICS) => {
                    let mail = Mail::decode(&*data).map_err(|error| error.to_string())?;
                    let tick = Tick(header.log_time / NANOSECONDS_A_TICK);
                    self.reach(tick.next())?;
                    self.mail = Envelope::from_mail(mail).map(|envelope| (tick, envelope));
                }
                Some(_) => {}
                None => return Err("a message has no channel".into()),
            },
            _ => {}
        }
        Ok(())
    }

    fn reach(&mut self, end: Tick) -> Result<(), String> {
        if end < self.end || end > self.end + LONGEST_SILENCE {
            return Err(format!("the time jumps from {} to {end}", self.end));
        }
        self.end = end;
        Ok(())
    }
}
