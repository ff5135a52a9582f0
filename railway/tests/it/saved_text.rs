//! Encodings, line ends, letter case and size.

use std::collections::BTreeMap;
use std::io::{self, Read};

use etcs_railway::files::{Reader, Source};
use etcs_railway::{Direction, Layout};
use serde::Deserialize;

const TEXT: &str = "title = 'Zürich – Liège'\nversion = 1\n";

fn read(bytes: impl Read) -> Result<String, String> {
    Source::from_reader("f", bytes).map(|source| source.text).map_err(|error| error.to_string())
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    let decomposed = TEXT.replace('ü', "u\u{308}").replace('è', "e\u{300}");
    for text in [TEXT.into(), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r"), decomposed] {
        for text in [format!("\u{feff}{text}"), text] {
            for bytes in [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into_bytes()] {
                assert_eq!(read(&bytes[..]).unwrap(), TEXT);
            }
        }
    }
    assert_eq!(read(&b"title = 'Z\xFCrich \x96 Li\xE8ge'\r\nversion = 1\r\n"[..]).unwrap(), TEXT);
}

#[test]
fn bytes_that_would_be_misread_are_refused() {
    for (bytes, cause) in [
        (&b"Z\xC3\xBCrich\nLi\xE8ge"[..], "line 2 is not UTF-8"),
        (b"a\nb\n\xCC\xEE\xF1\xEA\xE2\xE0", "line 3 is not UTF-8"),
        (b"\xEF\xBB\xBFa\nLi\xE8ge", "begins as UTF-8, but line 2 is not"),
        (b"\xFF\xFEa\0b", "begins as UTF-16LE"),
        (b"\xFF\xFE\0\0a\0\0\0", "zero bytes"),
        (b"PK\x03\x04", "is a workbook"),
    ] {
        let error = read(bytes).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn endless_and_deep_files_are_refused() {
    assert_eq!(read(io::repeat(0)).unwrap_err(), "f: is larger than 256 MiB");
    let toml = |text: String| Layout::load(&Source::new("f", text)).unwrap_err().to_string();
    for text in [
        format!("a = {}", "[".repeat(10_000)),
        format!("a = {}", "{a = ".repeat(10_000)),
        "a.".repeat(10_000) + "a = 1",
    ] {
        let error = toml(text);
        assert!(error.contains("nested over 80 deep"), "{error}");
    }
    let error = Source::new("f", "[".repeat(10_000)).json::<serde_json::Value>().unwrap_err().to_string();
    assert!(error.starts_with("f:1:128: lists and objects are nested"), "{error}");
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    title: String,
    units: BTreeMap<String, Unit>,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Unit {
    direction: Option<Direction>,
}

fn expected() -> File {
    let unit = |name: &str, direction| (name.to_owned(), Unit { direction: Some(direction) });
    File { title: "Liège".into(), units: [unit("A", Direction::Up), unit("a", Direction::Down)].into() }
}

fn toml(layers: &[&str]) -> Result<File, String> {
    let layers: Vec<_> =
        layers.iter().map(|text| Source::new("f", format!("KIND = 'Test'\nVersion = 1\n{text}"))).collect();
    let mut reader = Reader::layered(&layers).with_ids_in(&["units"]);
    let file = reader.parse("test", 1);
    reader.finish(file).map_err(|errors| errors.to_string())
}

#[test]
fn options_may_be_in_any_case_and_ids_keep_theirs() {
    assert_eq!(
        toml(&["TITLE = 'Liège'\nUnits = { A.Direction = 'UP', a.DIRECTION = 'Down' }"]),
        Ok(expected())
    );
    let json = r#"{"TITLE": "Lie\u0300ge", "Units": {"A": {"Direction": "UP"}, "a": {"DIRECTION": "Down"}}}"#;
    assert_eq!(Source::new("f", json).json(), Ok(expected()));
}

#[test]
fn a_later_file_replaces_options_in_any_case_and_ids_only_in_their_own() {
    let base = "title = 'old'\nunits = { a.direction = 'up' }";
    assert_eq!(
        toml(&[base, "Title = 'Liège'\nUNITS = { A.direction = 'up', a.Direction = 'down' }"]),
        Ok(expected())
    );
}

#[test]
fn keys_that_differ_only_in_case_are_an_error() {
    for (layers, error) in [
        (&["Title = 'a'\ntitle = 'b'\nunits = {}"][..], "f:4:1: `title` is given twice"),
        (&["title = 'a'\nunits = {}", "Title = 'b'\ntitle = 'c'"], "f:4:1: `title` is given twice"),
        (&["kind = 'test'\ntitle = 'a'\nunits = {}"], "f:3:1: `kind` is given twice"),
    ] {
        assert!(toml(layers).unwrap_err().starts_with(error), "{:?}", toml(layers));
    }
    let error =
        Source::new("f", "{\"title\": \"a\",\n\"TITLE\": \"b\"}").json::<File>().unwrap_err().to_string();
    assert!(error.starts_with("f:2:") && error.contains("`title` is given twice"), "{error}");
}
