//! What the DMI is told in which mode (4.7).

use etcs_proto::Mode::*;

use crate::bench::*;

/// DMI table 8 colours the pointer by it, though no hook shows it.
#[test]
fn the_display_is_told_the_permitted_speed_in_unfitted_and_limited_supervision() {
    assert_eq!(Bench::in_mode(Un).gauge.permitted_kmh, Some(100.0));
    assert!(Bench::in_mode(Ls).gauge.permitted_kmh > Some(0.0));
}
