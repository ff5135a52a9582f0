//! The records of an MCAP file's data section, one at a time, so that a file need not fit in memory.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use mcap::MAGIC;
use mcap::records::op;

/// An opcode and a length.
const HEAD_BYTES: usize = 9;
/// The largest holds the scenario's files.
const MOST_RECORD_BYTES: u64 = 1 << 30;

pub(super) struct Records {
    file: BufReader<File>,
    /// Where the last record began.
    pub(super) place: u64,
    next: u64,
    /// As it was when opened. A live run's file grows.
    size: u64,
    /// Its writer closed it, so it was not cut short.
    is_closed: bool,
    checksum: crc32fast::Hasher,
    body: Vec<u8>,
}

impl Records {
    pub(super) fn new(mut file: File) -> io::Result<Self> {
        let (size, length) = (file.metadata()?.len(), MAGIC.len() as u64);
        let mut has_magic_at = |place| {
            let mut found = [0; MAGIC.len()];
            file.seek(SeekFrom::Start(place))?;
            file.read_exact(&mut found).map(|()| found == MAGIC)
        };
        let is_closed = size > length && has_magic_at(size - length)?;
        if size < length || !has_magic_at(0)? {
            return Err(io::Error::other("is not an MCAP file"));
        }
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(MAGIC);
        let file = BufReader::new(file);
        Ok(Self { file, place: length, next: length, size, is_closed, checksum, body: Vec::new() })
    }

    /// An opcode and a body. After `None` it must not be called again.
    pub(super) fn read(&mut self) -> io::Result<Option<(u8, &[u8])>> {
        self.place = self.next;
        let Some(left) = (self.size - self.place).checked_sub(HEAD_BYTES as u64) else {
            return self.break_off();
        };
        let mut head = [0; HEAD_BYTES];
        self.file.read_exact(&mut head)?;
        let [opcode, length @ ..] = head;
        let length = u64::from_le_bytes(length);
        // No record has opcode zero, which a power cut may leave.
        if opcode == 0 || length > left {
            return self.break_off();
        }
        if length > MOST_RECORD_BYTES {
            return Err(io::Error::other(format!("a record is larger than {} GiB", MOST_RECORD_BYTES >> 30)));
        }
        self.body.resize(length as usize, 0);
        self.file.read_exact(&mut self.body)?;
        if opcode == op::DATA_END {
            // Zero stands for no checksum.
            let sound = [0, self.checksum.clone().finalize()].map(u32::to_le_bytes);
            return match sound.iter().any(|sum| self.body.starts_with(sum)) {
                true => Ok(None),
                false => Err(io::Error::other("it is damaged: the checksum does not fit what comes before")),
            };
        }
        self.checksum.update(&head);
        self.checksum.update(&self.body);
        self.next += HEAD_BYTES as u64 + length;
        Ok(Some((opcode, &self.body)))
    }

    fn break_off<T>(&self) -> io::Result<Option<T>> {
        if self.is_closed {
            Err(io::Error::other("it is damaged: no whole record begins here"))
        } else {
            Ok(None)
        }
    }
}
