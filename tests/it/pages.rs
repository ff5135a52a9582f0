//! The web server, without a browser.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use crate::program::Running;

#[test]
fn pages_are_served_to_this_machine_only() {
    let mut stack = Running::start(&["up", "--port", "0"]);
    let url = stack.url();
    let own = url.trim_start_matches("http://").trim_end_matches('/');
    let status = |path: &str, headers: &str| {
        let mut stream = TcpStream::connect(own).unwrap();
        write!(stream, "GET {path} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        BufReader::new(stream).lines().next().unwrap().unwrap().split(' ').nth(1).unwrap().to_owned()
    };
    let host = format!("Host: {own}");
    for path in [
        "/",
        "/dispatcher",
        "/driver/1",
        "/diagram.json",
        "/lab/page/seat.js",
        "/dispatcher/page/console.html",
    ] {
        assert_eq!(status(path, &host), "200", "{path}");
    }
    for path in ["/driver/2", "/lab/page/../Cargo.toml", "/nothing/page/seat.js"] {
        assert_eq!(status(path, &host), "404", "{path}");
    }
    assert_eq!(status("/", "Host: elsewhere.example"), "403");
    assert_eq!(status("/socket/dispatcher", &format!("{host}\r\nOrigin: http://elsewhere.example")), "403");
}
