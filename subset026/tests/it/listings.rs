//! Hex, field lists and printouts, and what they say about bad input.

use etcs_subset026::*;

use crate::support::*;

fn listing() -> Listing {
    Listing::decode(&authority().encode(Version::V2_1).unwrap(), RADIO).unwrap()
}

#[test]
fn hex_may_have_spaces_prefixes_and_either_case() {
    for text in ["0a1BfF", " 0x0A1bff\n", "0X0a 0x1b 0xff", "0 a1b\tff", "0x0A, 0x1B, 0xFF", "0x0a0x1b0xff"] {
        assert_eq!(to_hex(&parse_hex(text).unwrap()), "0A1BFF");
    }
}

#[test]
fn bad_hex_is_located() {
    let error = |text| parse_hex(text).unwrap_err().to_string();
    assert_eq!(error("0a 1g"), "character 5: 'g' is not a hex digit");
    assert_eq!(error("a0x1"), "character 3: 'x' is not a hex digit");
    assert_eq!(error("0a1"), "character 3: 3 hex digits do not make whole bytes");
    assert_eq!(error("0x1 0x2"), "character 5: the byte before this has only one hex digit");
    assert_eq!(error("0x "), "character 1: there are no hex digits");
}

#[test]
fn a_printout_gives_names_units_and_special_values() {
    let printout = listing().to_string();
    let lines: Vec<_> =
        printout.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for expected in [
        "# 3 Movement authority [15, 27, 72]",
        "T_TRAIN 32 1234 # Train clock: 12.34 s",
        "NID_LRBG 24 6979601 # Last relevant balise group: 426/17",
        "NID_PACKET 8 15 # Packet: Level 2/3 movement authority",
        "T_EMA 10 1023 # Validity of the target speed: infinite",
        "L_ENDSECTION 15 20000 # Length of end section: 2000 m",
        "V_STATIC 7 28 # Line speed: 140 km/h",
        "V_STATIC 7 127 # Line speed: end of profile",
        "X_TEXT 8 233 # Character: 'é'",
        r"X_TEXT 8 10 # Character: '\n'",
    ] {
        assert!(lines.iter().any(|line| line == expected), "no {expected:?} in\n{printout}");
    }
}

#[test]
fn printouts_read_back_one_after_another_with_lengths_computed() {
    let listing = listing();
    let automatic = listing.fields().into_iter().map(|(name, width, raw)| match name.as_str() {
        "L_MESSAGE" | "L_PACKET" => format!("{name} {width} auto\n"),
        _ => format!("{name} {width} {raw}\n"),
    });
    let both = Listing::parse(&format!("{listing}\n{}", automatic.collect::<String>()), RADIO).unwrap();
    assert_eq!(both.iter().map(Listing::bytes).collect::<Vec<_>>(), [listing.bytes(); 2]);
}

#[test]
fn a_bad_printout_names_its_line() {
    let error = |text| Listing::parse(text, RADIO).unwrap_err().to_string();
    assert_eq!(
        error("# note\nNID_MESSAGE 8"),
        "line 2: expected a name, a width and a raw value, such as `Q_DIR 2 1`"
    );
    assert_eq!(
        error("NID_MESSAGE 8 auto"),
        "line 1: \"auto\" is not a raw value: give a whole number from 0"
    );
    assert_eq!(error("NID_MESSAGE x 3"), "line 1: \"x\" is not a width in bits");
    assert_eq!(error("\n\nNID_MESSAGE 8 3"), "line 3: expected L_MESSAGE of 10 bits, found the end");
}

#[test]
fn bad_fields_are_named() {
    let error = |edit: fn(&mut Vec<Field>)| {
        let mut fields = listing().fields();
        edit(&mut fields);
        Listing::from_fields(&fields, RADIO).unwrap_err().to_string()
    };
    assert_eq!(
        error(|f| f[3].0 = "M_NACK".into()),
        "field 4: expected M_ACK of 1 bits, found \"M_NACK\" of 1 bits"
    );
    assert_eq!(
        error(|f| f[4].1 = 25),
        "field 5: expected NID_LRBG of 24 bits, found \"NID_LRBG\" of 25 bits"
    );
    assert_eq!(error(|f| f[4].1 = 65), "field 5: \"NID_LRBG\" cannot be 65 bits wide");
    assert_eq!(error(|f| f[3].2 = 2), "field 4: 2 does not fit the 1 bits of \"M_ACK\"");
    assert_eq!(error(|f| f[7].2 = 60), "field 8: L_PACKET: says 60, but the length is 66");
    assert_eq!(error(|f| f.truncate(3)), "field 4: expected M_ACK of 1 bits, found the end");
    assert_eq!(error(Vec::clear), "field 1: expected NID_MESSAGE of 8 bits, found the end");
    assert!(error(|f| f.push(("M_ACK".into(), 1, 0))).ends_with("expected the end, found \"M_ACK\""));
}

#[test]
fn a_summary_is_one_line_even_for_faulty_bits() {
    let report = TrainMessage { position: Some(PositionReport::default()), ..TrainMessage::default() };
    assert_eq!(summarise(&report.encode(Version::V2_1).unwrap(), RADIO), "136 Train position report [0]");
    let balise = telegram(Version::V2_1, PacketBody::StopIfInSr(Aspect::Stop)).encode().unwrap();
    assert_eq!(summarise(&balise, Medium::Balise), "Balise 1 of 1 in group 426/17 [137]");
    assert!(summarise(&[3], RADIO).starts_with("Inconsistent (bit 8, L_MESSAGE"));
}

#[test]
fn only_supported_versions_are_parsed() {
    assert_eq!("1.0".parse(), Ok(Version::V1_0));
    for text in ["3.0", "1.2", "2.16", "2", "two.one"] {
        assert!(text.parse::<Version>().is_err(), "{text}");
    }
}
