//! Reads a recording from its beginning, up to its last whole record.

use std::collections::BTreeMap;
use std::path::Path;

use etcs_bus::Envelope;
use etcs_proto::{Mail, RunSpec};
use etcs_railway::files::{Diagnostic, Diagnostics};
use etcs_units::{Seconds, Tick};
use mcap::records::Record;
use prost::Message;

use super::{ENDING, HEADING, MAIL_TOPICS, NANOSECONDS_A_TICK, SPEC_TOPIC, VERSION};
use crate::Scenario;

/// The interlocking speaks every second, so a longer silence than this is a damaged time.
const LONGEST_SILENCE: Seconds = Seconds::from_secs(3600.0);

/// A run that was recorded.
pub struct Recording {
    pub(super) scenario: Scenario,
    /// By tick, where there was any.
    pub(super) mail: BTreeMap<Tick, Vec<Envelope>>,
    pub(super) end: Tick,
    /// Absent if it was cut short.
    pub(super) digest: Option<String>,
    pub(super) program: String,
}

#[derive(Default)]
struct Contents {
    program: Option<String>,
    spec: Option<RunSpec>,
    topics: BTreeMap<u16, String>,
    mail: BTreeMap<Tick, Vec<Envelope>>,
    end: Tick,
    digest: Option<String>,
}

impl Recording {
    pub fn open(path: &Path) -> Result<Self, Diagnostics> {
        let refuse = |why: String| Diagnostic::of_file(&path.display().to_string(), why);
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(refuse("is not a file".into()).into());
        }
        let bytes = std::fs::read(path).map_err(|error| refuse(format!("cannot be read: {error}")))?;
        let mut rest = bytes.strip_prefix(mcap::MAGIC).ok_or_else(|| refuse("is not an MCAP file".into()))?;
        let mut contents = Contents::default();
        while let Some((opcode, body, after)) = split_record(rest).filter(|_| contents.digest.is_none()) {
            let read = mcap::parse_record(opcode, body).map_err(|error| error.to_string());
            let place = bytes.len() - rest.len();
            read.and_then(|record| contents.take(record))
                .map_err(|why| refuse(format!("at byte {place}: {why}")))?;
            rest = after;
        }
        let Contents { program: Some(program), spec: Some(spec), mail, end, digest, .. } = contents else {
            return Err(refuse("holds no run of etcs-lab, or ends before its scenario does".into()).into());
        };
        // Its last tick may be only a part of one, so there would be nothing to verify.
        if digest.is_none() && end <= Tick(1) {
            return Err(refuse("was cut short before its first whole tick".into()).into());
        }
        Ok(Self { scenario: Scenario::from_spec(&spec)?, mail, end, digest, program })
    }

    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// It has no ending, as after a crash.
    pub fn is_cut_short(&self) -> bool {
        self.digest.is_none()
    }
}

/// A record's opcode, its body, and what follows it. No record has opcode zero, which a power cut may leave.
fn split_record(bytes: &[u8]) -> Option<(u8, &[u8], &[u8])> {
    let (&opcode, rest) = bytes.split_first().filter(|(opcode, _)| **opcode != 0)?;
    let (length, rest) = rest.split_first_chunk()?;
    let (body, after) = rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
    Some((opcode, body, after))
}

impl Contents {
    fn take(&mut self, record: Record<'_>) -> Result<(), String> {
        match record {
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
                    self.mail.entry(tick).or_default().extend(Envelope::from_mail(mail));
                }
                Some(_) => {}
                None => return Err("a message has no channel".into()),
            },
            Record::Chunk { .. } => return Err("another program has rewritten it in chunks".into()),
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
