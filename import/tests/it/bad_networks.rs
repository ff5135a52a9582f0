use serde_json::json;

use crate::{Network, assert_says, refusal};

#[test]
fn a_network_needs_signals_and_detectors() {
    let bare = Network::new(&[("t", 1000.0)]);
    for (network, missing) in [
        (bare.clone(), "no signals and no detectors:"),
        (bare.clone().detector("D", "t", 1.0), "no signals:"),
        (bare.signal("S", "t", 1.0, true), "no detectors:"),
        (Network::new(&[]), "no track sections:"),
    ] {
        assert_says(&refusal(&network.0.to_string()), missing);
    }
}

#[test]
fn what_is_not_railjson_3_is_refused_with_the_place() {
    for (text, cause) in [
        ("", "net.json:1:1: the text ends where a value should be"),
        ("{\n\"version\": é}", "net.json:2:12: expected a value"),
        ("{}", "is not RailJSON"),
        ("3", "expected an OSRD network"),
        (r#"{"track_sections": []}"#, "has no `version`"),
        (r#"{"version": "2.3.1", "track_sections": []}"#, "version is \"2.3.1\""),
        (
            "{\"version\": \"3.4\", \"track_sections\": [\n{\"id\": \"t\"}]}",
            "net.json:2:11: missing key `length`",
        ),
    ] {
        assert_says(&refusal(text), cause);
    }
}

#[test]
fn every_broken_reference_is_named_at_once() {
    let network = Network::line()
        .with("track_sections", json!({"id": "u", "length": -1}))
        .with("extended_switch_types", json!({"id": "three", "ports": ["A", "B", "C", "D"], "groups": {}}))
        .signal("lost", "tt", 1.0, true)
        .detector("far", "t", 1200.0)
        .switch("L", "link", &[("A", "t", true), ("B", "u", false)])
        .switch("M", "link", &[("A", "t", true), ("B", "u", true)])
        .switch("N", "point_switch", &[("A", "t", false)])
        .switch("O", "lnk", &[])
        .switch("T", "three", &[]);
    let errors = refusal(&network.0.to_string());
    for cause in [
        "track_sections[1] `u`: its length is -1 m",
        "signals[1] `lost`: unknown track section `tt`",
        "detectors[1] `far`: 1200 m is not on `t`",
        "switches[1] `M`: the end of `t` is at `L` already",
        "exactly the ports A, B1, B2",
        "did you mean `link`?",
        "its type `three` is not a link",
    ] {
        assert_says(&errors, cause);
    }
}

#[test]
fn an_id_used_twice_or_a_negative_figure_is_refused_on_its_line() {
    let range = |begin: f64| json!([{"track": "t", "begin": begin, "end": 9}]);
    let twice =
        |list, object: serde_json::Value| Network::line().with(list, object.clone()).with(list, object);
    for (network, cause) in [
        (twice("track_sections", json!({"id": "X", "length": 9})), "used twice"),
        (twice("speed_sections", json!({"id": "X", "track_ranges": []})), "used twice"),
        (twice("operational_points", json!({"id": "X", "parts": []})), "used twice"),
        (Network::line().signal("X", "t", 1.0, true).signal("X", "t", 9.0, true), "used twice"),
        (Network::line().detector("X", "t", 1.0).detector("X", "t", 9.0), "used twice"),
        (Network::line().buffer_stop("X", "t", 0.0).buffer_stop("X", "t", 1000.0), "used twice"),
        (Network::line().with("track_sections", json!({"id": "X", "length": 0})), "must be above 0"),
        (
            Network::line()
                .with("speed_sections", json!({"id": "X", "speed_limit": 9, "track_ranges": range(-5.0)})),
            "begins before `t`",
        ),
        (
            Network::line().with(
                "switches",
                json!({"id": "X", "switch_type": "link", "group_change_delay": -1, "ports": {}}),
            ),
            "is negative",
        ),
    ] {
        let text = format!("{:#}", network.0);
        let line = text[..text.rfind("\"X\"").unwrap()].lines().count();
        let errors = refusal(&text);
        assert!(
            errors.lines().any(|it| it.starts_with(&format!("net.json:{line}:")) && it.contains(cause)),
            "{errors}"
        );
    }
}

#[test]
fn only_fifty_faults_are_listed() {
    let network = (0..60).fold(Network::line(), |network, id| network.detector(&id.to_string(), "u", 1.0));
    assert_says(&refusal(&network.0.to_string()), "has 10 more errors");
}

#[test]
fn a_port_that_is_given_twice_does_not_take_the_place_of_the_first() {
    let ports = [("A", "t", true), ("X", "u", false)];
    let network = Network::line().with("track_sections", json!({"id": "u", "length": 100}));
    let text = format!("{:#}", network.switch("L", "link", &ports).0).replace("\"X\"", "\"A\"");
    let line = text[..text.rfind("\"A\"").unwrap()].lines().count();
    let errors = refusal(&text);
    assert!(
        errors.starts_with(&format!("net.json:{line}:")) && errors.contains("`A` is given twice"),
        "{errors}"
    );
}
