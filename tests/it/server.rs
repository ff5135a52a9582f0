//! Talks to a stack's web server as the pages do.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use crate::program::Running;

const UPGRADE: &str = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
                       Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

pub(crate) struct Server {
    _stack: Running,
    /// Its address and port.
    pub(crate) host: String,
    /// That of the trainer's link.
    pub(crate) query: String,
}

impl Server {
    pub(crate) fn start(flags: &[&str]) -> Self {
        let mut stack = Running::start(&[&["up", "--port", "0", "--paused"], flags].concat());
        let url = url::Url::parse(&stack.url()).unwrap();
        let (host, query) =
            (format!("127.0.0.1:{}", url.port().unwrap()), url.query().unwrap_or_default().into());
        Self { _stack: stack, host, query }
    }

    /// Gives the status, and the stream after the answer's headers.
    pub(crate) fn ask(&self, path: &str, host: &str, headers: &str) -> (u16, BufReader<TcpStream>) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "GET {path} HTTP/1.1\r\nHost: {host}\r\n{headers}\r\n").unwrap();
        let mut stream = BufReader::new(stream);
        let head: Vec<_> =
            stream.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        (head[0].split(' ').nth(1).unwrap().parse().unwrap(), stream)
    }

    pub(crate) fn status(&self, path: &str) -> u16 {
        self.ask(path, &self.host, if path.starts_with("/socket") { UPGRADE } else { "" }).0
    }

    pub(crate) fn socket(&self, path: &str) -> Socket {
        Socket(self.ask(path, &self.host, UPGRADE).1)
    }
}

/// As much of RFC 6455 as short commands and whole frames need.
pub(crate) struct Socket(pub(crate) BufReader<TcpStream>);

impl Socket {
    pub(crate) fn send(&mut self, text: &str) {
        let head = [0x81, 0x80 | u8::try_from(text.len()).unwrap(), 0, 0, 0, 0];
        self.0.get_mut().write_all(&[&head, text.as_bytes()].concat()).unwrap();
    }

    fn take(&mut self, count: u64) -> Vec<u8> {
        let mut bytes = vec![0; count as usize];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }

    /// A heartbeat is an empty one.
    pub(crate) fn frame(&mut self) -> Vec<u8> {
        let length = match self.take(2)[1] {
            126 => self.take(2),
            127 => self.take(8),
            short => vec![short],
        };
        self.take(length.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
    }

    pub(crate) fn until(&mut self, holds: impl Fn(&Value) -> bool) -> Value {
        (0..1000).filter_map(|_| serde_json::from_slice(&self.frame()).ok()).find(holds).unwrap()
    }
}
