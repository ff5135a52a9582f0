//! Faulty bits give an error that says where and why (3.16.1.1, 8.4.4.2.1).

use etcs_subset026::*;

use crate::support::*;

const VERSION: Version = Version::V2_1;

fn bytes() -> Vec<u8> {
    authority().encode(VERSION).unwrap()
}

fn error(bytes: &[u8]) -> Error {
    TrackMessage::decode(bytes, VERSION).unwrap_err()
}

#[test]
fn a_message_cut_anywhere_is_refused() {
    let bytes = bytes();
    for length in 0..bytes.len() {
        assert!(error(&bytes[..length]).bit <= length * 8);
    }
    assert_eq!(error(&bytes[..4]).to_string(), "bit 18, T_TRAIN: truncated: its 32 bits are not all there");
}

#[test]
fn a_telegram_without_its_end_is_refused() {
    let bytes = telegram(VERSION, PacketBody::DefaultInformation).encode().unwrap();
    let expected = Error { bit: 73, variable: "NID_PACKET", problem: Problem::Truncated { needed: 8 } };
    assert_eq!(Telegram::decode(&bytes[..bytes.len() - 1]), Err(expected));
    assert_eq!(TelegramHeader::decode(&bytes[..7]).unwrap().group, LRBG);
}

#[test]
fn wrong_lengths_are_named() {
    let mut longer = bytes();
    let stated = longer.len();
    longer.extend([0, 0]);
    let problem = Problem::Length { stated, actual: stated + 2 };
    assert_eq!(error(&longer), Error { bit: 8, variable: "L_MESSAGE", problem });

    let (wrong, bit) = with_raw(&bytes(), RADIO, "L_PACKET", 70);
    let problem = Problem::Length { stated: 70, actual: 66 };
    assert_eq!(error(&wrong), Error { bit, variable: "L_PACKET", problem });
}

#[test]
fn spare_values_fail_typed_decoding_and_are_marked_in_a_listing() {
    for (variable, spare) in
        [("Q_DIR", 3), ("Q_SCALE", 3), ("V_EMA", 121), ("V_STATIC", 126), ("M_MODETEXTDISPLAY", 3)]
    {
        let (wrong, bit) = with_raw(&bytes(), RADIO, variable, spare);
        let expected = Error { bit, variable, problem: Problem::Spare(spare) };
        assert_eq!(error(&wrong), expected);
        let listing = Listing::decode(&wrong, RADIO).unwrap();
        assert_eq!(listing.flaws().collect::<Vec<_>>(), [expected]);
        assert!(listing.to_string().contains("INVALID, a spare value"));
    }
}

#[test]
fn a_digit_above_nine_is_spare() {
    let network = PacketBody::RadioNetwork(NetworkId::parse("20421").unwrap());
    let bytes = message(TrackBody::General, [network]).encode(VERSION).unwrap();
    assert_eq!(raw(&bytes, RADIO, "NID_MN"), [0x20421F]);
    assert_eq!(error(&with_raw(&bytes, RADIO, "NID_MN", 0x2A421F).0).problem, Problem::Spare(0x2A421F));
}

#[test]
fn an_unknown_packet_is_skipped_by_its_length_and_kept() {
    let unknown = PacketBody::Unknown(UnknownPacket { number: 99, data: [true, false, true].repeat(7) });
    let sent = message(TrackBody::General, [unknown, PacketBody::TsrRevocation(130)]);
    let bytes = sent.encode(VERSION).unwrap();
    assert_eq!(raw(&bytes, RADIO, "L_PACKET"), [44, 31]);
    assert_eq!(TrackMessage::decode(&bytes, VERSION), Ok(sent));

    let (shorter_than_header, _) = with_raw(&bytes, RADIO, "L_PACKET", 5);
    assert_eq!(error(&shorter_than_header).problem, Problem::Length { stated: 5, actual: 23 });
}

#[test]
fn a_message_has_the_packets_of_its_kind_and_no_others() {
    let problem = |message: TrackMessage| message.encode(VERSION).unwrap_err().problem;
    assert_eq!(problem(message(TrackBody::MovementAuthority, [])), Problem::MissingPacket(15));
    let revocation = || [PacketBody::TsrRevocation(130)];
    assert_eq!(problem(message(TrackBody::MovementAuthority, revocation())), Problem::MissingPacket(15));
    assert_eq!(problem(message(TrackBody::TrainAccepted, revocation())), Problem::PacketNotAllowed(66));
    assert_eq!(TrainMessage::default().encode(VERSION).unwrap_err().problem, Problem::MissingPacket(0));

    assert_eq!(error(&with_raw(&bytes(), RADIO, "NID_MESSAGE", 24).0).problem, Problem::PacketNotAllowed(15));
    assert_eq!(error(&with_raw(&bytes(), RADIO, "NID_PACKET", 21).0).problem, Problem::MissingPacket(15));
    assert_eq!(error(&with_raw(&bytes(), RADIO, "NID_MESSAGE", 136).0).problem, Problem::UnknownMessage(136));
}

#[test]
fn a_telegram_of_another_version_or_medium_says_so() {
    let bytes = telegram(VERSION, PacketBody::DefaultInformation).encode().unwrap();
    let problem =
        |name, raw| Telegram::decode(&with_raw(&bytes, Medium::Balise, name, raw).0).unwrap_err().problem;
    assert_eq!(problem("M_VERSION", 0x30), Problem::UnsupportedVersion(Version { major: 3, minor: 0 }));
    assert_eq!(problem("M_VERSION", 0x12), Problem::Spare(0x12));
    assert_eq!(problem("Q_MEDIA", 1), Problem::Spare(1));
    assert_eq!(problem("Q_UPDOWN", 0), Problem::Spare(0));
}

#[test]
fn a_cover_marker_must_be_the_first_packet_of_its_telegram() {
    for (version, marker) in
        [(VERSION, PacketBody::CoverMarker(5)), (Version::V1_1, PacketBody::CoverMarkerV1(5))]
    {
        let problem = Problem::PacketNotAllowed(marker.number());
        let mut marked = telegram(version, marker);
        marked.packets.push(Packet::new(Validity::Both, PacketBody::DefaultInformation));
        let mut fields = Listing::decode(&marked.encode().unwrap(), Medium::Balise).unwrap().fields();
        marked.packets.reverse();
        assert_eq!(marked.encode().unwrap_err().problem, problem);

        // Between the header and packet 255, the three variables of packet 254 go first.
        let end = fields.len() - 1;
        fields[10..end].rotate_right(3);
        let misplaced = Listing::from_fields(&fields, Medium::Balise).unwrap();
        assert_eq!(Telegram::decode(misplaced.bytes()).unwrap_err().problem, problem);
    }
}
