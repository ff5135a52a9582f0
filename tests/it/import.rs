use std::fs;

use crate::program::call;

const NETWORK: &str = r#"{
  "version": "3.4.12",
  "track_sections": [{"id": "t", "length": 1000}],
  "signals": [{"id": "S", "track": "t", "position": 480, "direction": "START_TO_STOP"}],
  "detectors": [{"id": "D", "track": "t", "position": 500}],
  "electrifications": [{}]
}"#;

#[test]
fn import_writes_a_layout_and_a_refusal_leaves_every_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let [network, layout] =
        ["net.json", "net.toml"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&network, NETWORK).unwrap();
    let done = call(&["import", "railjson", &network, "-o", &layout]);
    assert!(done.status == 0 && done.out.contains("electrifications: 1"), "{}{}", done.out, done.err);
    assert_eq!(call(&["check", &layout]).status, 0);

    let written = fs::read_to_string(&layout).unwrap();
    for (text, output, cause) in [
        (NETWORK.replace("signals", "others"), &layout, "has no signals"),
        (NETWORK.into(), &network, "would replace the input"),
    ] {
        fs::write(&network, &text).unwrap();
        let refused = call(&["import", "rolling-stock", &network, "-o", output]);
        assert!(refused.status == 2 && refused.err.contains(cause), "{}", refused.err);
        assert_eq!(
            [&network, &layout].map(|path| fs::read_to_string(path).unwrap()),
            [text, written.clone()]
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
