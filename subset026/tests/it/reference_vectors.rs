//! Vectors from outside the repository, one JSON object a line: `kind`, `m_version`, `hex` and `fields`.

use std::{env, fs};

use etcs_subset026::*;
use serde_json::Value;

fn encoded_again(bytes: &[u8], medium: Medium) -> Result<Vec<u8>, Error> {
    match medium {
        Medium::Balise => Telegram::decode(bytes)?.encode(),
        Medium::Radio(version) if bytes[0] < 128 => TrackMessage::decode(bytes, version)?.encode(version),
        Medium::Radio(version) => TrainMessage::decode(bytes, version)?.encode(version),
    }
}

#[test]
#[ignore = "needs ETCS_CODEC_VECTORS, a folder of .jsonl files"]
fn reference_vectors_decode_and_encode_exactly() {
    let folder =
        fs::read_dir(env::var("ETCS_CODEC_VECTORS").expect("ETCS_CODEC_VECTORS names a folder")).unwrap();
    let files =
        folder.map(|entry| entry.unwrap().path()).filter(|path| path.extension() == Some("jsonl".as_ref()));
    let text: String = files.map(|path| fs::read_to_string(path).unwrap()).collect();
    let mut exact = 0;
    for line in text.lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let (id, raw) = (&vector["id"], vector["m_version"].as_u64().unwrap() as u8);
        let version = Version { major: raw >> 4, minor: raw & 15 };
        let medium = if vector["kind"] == "balise" { Medium::Balise } else { Medium::Radio(version) };
        let bytes = parse_hex(vector["hex"].as_str().unwrap()).unwrap();
        let fields: Vec<Field> = serde_json::from_value(vector["fields"].clone()).unwrap();

        assert_eq!(Listing::from_fields(&fields, medium).expect(line).bytes(), bytes, "{id}");
        assert_eq!(Listing::decode(&bytes, medium).expect(line).fields(), fields, "{id}");
        exact += usize::from(encoded_again(&bytes, medium).expect(line) == bytes);
    }
    assert!(exact > 0, "there are no vectors");
    println!("{} vectors; {exact} also come back bit for bit through the typed values", text.lines().count());
}
