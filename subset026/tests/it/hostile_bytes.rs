//! No input makes the crate panic, and what decodes also encodes.

use etcs_subset026::*;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::any_bytes::check;
use crate::support::*;

fn samples() -> impl Strategy<Value = Vec<u8>> {
    let values = NationalValues { countries: vec![426], ..NationalValues::default() };
    let data = TrainMessage {
        body: TrainBody::TrainData(TrainData::default()),
        position: Some(PositionReport::default()),
        ..TrainMessage::default()
    };
    prop::sample::select(vec![
        authority().encode(Version::V2_1).unwrap(),
        data.encode(Version::V1_0).unwrap(),
        telegram(Version::V2_1, PacketBody::NationalValues(Box::new(values))).encode().unwrap(),
    ])
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn random_bytes_are_decoded_or_refused(bytes in vec(any::<u8>(), 0..80)) {
        check(&bytes);
    }

    #[test]
    fn damaged_messages_are_decoded_or_refused(mut bytes in samples(), flips in vec(0..1000_usize, 1..4)) {
        for flip in flips {
            let bit = flip % (bytes.len() * 8);
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
        check(&bytes);
    }
}
