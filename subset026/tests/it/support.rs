use etcs_subset026::*;
use etcs_units::{Distance, Speed};
use proptest::test_runner::{Config, RngSeed};

pub(crate) const RADIO: Medium = Medium::Radio(Version::V2_1);
pub(crate) const LRBG: BaliseGroupId = BaliseGroupId::new(426, 17);

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(26), failure_persistence: None, ..Config::default() }
}

pub(crate) fn m(metres: f64) -> Distance {
    Distance::from_metres(metres)
}

pub(crate) fn kmh(kmh: f64) -> Speed {
    Speed::from_kmh(kmh)
}

pub(crate) fn message(body: TrackBody, packets: impl IntoIterator<Item = PacketBody>) -> TrackMessage {
    let packets = packets.into_iter().map(|body| Packet::new(Direction::Nominal, body)).collect();
    TrackMessage { timestamp: Timestamp(1234), acknowledge: true, lrbg: Some(LRBG), body, packets }
}

pub(crate) fn telegram(version: Version, body: PacketBody) -> Telegram {
    let header = TelegramHeader { version, group: LRBG, ..TelegramHeader::default() };
    Telegram { header, packets: vec![Packet::new(Validity::Both, body)] }
}

/// An authority of 2 km with a speed profile and a text.
pub(crate) fn authority() -> TrackMessage {
    let text = TextMessage { display: TextDisplay::default(), text: "é#\n".to_owned() };
    message(
        TrackBody::MovementAuthority,
        [
            PacketBody::MovementAuthority(MovementAuthority::to(m(2000.0))),
            PacketBody::SpeedProfile(SpeedProfile::new([(m(0.0), kmh(140.0))], m(2100.0))),
            PacketBody::PlainText(text),
        ],
    )
}

/// The raw values of the variables with this name.
pub(crate) fn raw(bytes: &[u8], medium: Medium, name: &str) -> Vec<u64> {
    let fields = Listing::decode(bytes, medium).unwrap().fields();
    fields.into_iter().filter(|field| field.0 == name).map(|field| field.2).collect()
}

/// The bits with the first variable of this name overwritten, and where it starts.
pub(crate) fn with_raw(bytes: &[u8], medium: Medium, name: &str, raw: u64) -> (Vec<u8>, usize) {
    let fields = Listing::decode(bytes, medium).unwrap().fields();
    let index = fields.iter().position(|field| field.0 == name).unwrap();
    let (start, width) = (fields[..index].iter().map(|field| field.1).sum::<usize>(), fields[index].1);
    let mut bytes = bytes.to_vec();
    for (place, bit) in (start..start + width).rev().enumerate() {
        let mask = 0x80_u8 >> (bit % 8);
        bytes[bit / 8] = if raw >> place & 1 == 1 { bytes[bit / 8] | mask } else { bytes[bit / 8] & !mask };
    }
    (bytes, start)
}
