use etcs_supervision::*;
use etcs_units::Seconds;

use crate::fixtures::*;

/// The first whole metre at which a request is due.
fn request_place(track: Track, lead_seconds: f64) -> Option<u32> {
    let supervisor = supervisor(Track { ceiling: Some(kmh(72.0)), ..track });
    let lead_time = Seconds::from_secs(lead_seconds);
    (0..9000).find(|&place| supervisor.is_authority_request_due(&at(f64::from(place) + 0.5, 10.0), lead_time))
}

#[test]
fn a_request_is_due_some_time_before_a_train_at_line_speed_would_be_told_to_brake() {
    assert_eq!(request_place(stop_at(5000.0), 0.0), Some(4430));
    // Nine seconds at the warning speed, 76 km/h.
    assert_eq!(request_place(stop_at(5000.0), 9.0), Some(4430 - 190));
    assert_eq!(request_place(Track::default(), 9.0), None);
}

#[test]
fn a_speed_increase_inside_the_braking_distance_is_the_perturbation_location() {
    let track = Track { restrictions: vec![restriction(-1000.0, 4600.0, 36.0)], ..stop_at(5000.0) };
    assert_eq!(request_place(track, 0.0), Some(4600));
}

#[test]
fn a_limit_of_authority_above_the_line_speed_is_its_own_perturbation_location() {
    let authority = Some(Authority::Limit { limit_of_authority: m(5000.0), speed: kmh(100.0) });
    assert_eq!(request_place(Track { authority, ..Track::default() }, 0.0), Some(5000));
}

#[test]
fn a_shorter_authority_is_granted_only_in_rear_of_its_indication_limit() {
    let supervisor = supervisor(stop_at(9000.0));
    let granted =
        [4429.0, 4431.0].map(|place| supervisor.can_stop_at(m(5000.0), m(5000.0), &at(place, 72.0)));
    assert_eq!(granted, [true, false]);
}
