//! What must hold for any bytes at all. The fuzz target runs this too.

use std::fmt::Debug;

use etcs_subset026::*;

pub(crate) fn check(bytes: &[u8]) {
    let is_telegram = survives(bytes, Telegram::decode, Telegram::encode);
    listing_agrees(bytes, Medium::Balise, is_telegram);
    for version in [Version::V1_1, Version::V2_1] {
        let to_train = survives(bytes, |bytes| TrackMessage::decode(bytes, version), |it| it.encode(version));
        let to_track = survives(bytes, |bytes| TrainMessage::decode(bytes, version), |it| it.encode(version));
        listing_agrees(bytes, Medium::Radio(version), to_train || to_track);
    }
    let text = String::from_utf8_lossy(bytes);
    if let Ok(bytes) = parse_hex(&text) {
        assert_eq!(parse_hex(&to_hex(&bytes)), Ok(bytes));
    }
    for listing in Listing::parse(&text, Medium::Radio(Version::V2_1)).unwrap_or_default() {
        assert!(Listing::decode(listing.bytes(), Medium::Radio(Version::V2_1)).is_ok());
    }
}

/// Whether the bytes decode. If so, the value encodes and comes back the same.
fn survives<T: Debug + PartialEq>(
    bytes: &[u8],
    decode: impl Fn(&[u8]) -> Result<T, Error>,
    encode: impl Fn(&T) -> Result<Vec<u8>, Error>,
) -> bool {
    match decode(bytes) {
        Ok(value) => {
            assert_eq!(decode(&encode(&value).unwrap()), Ok(value));
            true
        }
        Err(error) => {
            assert!(error.bit <= bytes.len() * 8, "{error} is beyond the bits");
            false
        }
    }
}

/// A listing is flawless exactly where typed decoding succeeds, and its printout reads back.
fn listing_agrees(bytes: &[u8], medium: Medium, decodes: bool) {
    let listing = Listing::decode(bytes, medium);
    assert_eq!(listing.as_ref().is_ok_and(|listing| listing.flaws().next().is_none()), decodes);
    if let Ok(listing) = listing {
        assert_eq!(Listing::parse(&listing.to_string(), medium).unwrap()[0].fields(), listing.fields());
    }
}
