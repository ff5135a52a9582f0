//! Encoding picks a scale that fits, rounds to the safe side, and refuses what no variable can carry.

use etcs_subset026::*;
use etcs_units::{Distance, Gradient, Seconds, Speed};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::*;

fn encoded(body: PacketBody) -> Result<Vec<u8>, Error> {
    telegram(Version::V2_1, body).encode()
}

/// The packet's content as the train receives it.
macro_rules! received {
    ($case:ident, $value:expr) => {{
        let mut telegram = Telegram::decode(&encoded(PacketBody::$case($value)).unwrap()).unwrap();
        let PacketBody::$case(value) = telegram.packets.remove(0).body else { panic!("another packet came") };
        value
    }};
}

fn raws(body: PacketBody, name: &str) -> Vec<u64> {
    raw(&encoded(body).unwrap(), Medium::Balise, name)
}

#[test]
fn an_authority_takes_the_finest_scale_that_fits_and_never_grows() {
    for (sent, scale, end) in [
        (3276.79, Scale::TenCentimetres, 3276.7),
        (3276.9, Scale::Metre, 3276.0),
        (40_009.0, Scale::TenMetres, 40_000.0),
    ] {
        let authority = received!(MovementAuthority, MovementAuthority::to(m(sent)));
        assert_eq!((authority.scale, authority.end_section.end), (scale, m(end)));
    }
}

#[test]
fn a_finite_value_never_becomes_a_special_one() {
    let reversing = |distance| ReversingSupervision { distance, ..ReversingSupervision::default() };
    assert_eq!(received!(ReversingSupervision, reversing(m(3276.7))).distance, m(3276.0));
    assert_eq!(received!(ReversingSupervision, reversing(Distance::INFINITY)).distance, Distance::INFINITY);
}

#[test]
fn every_speed_step_is_exact_and_speeds_between_go_down() {
    for step in 0..=120 {
        for extra in [0.0, 4.9] {
            let tsr = Tsr { speed: kmh(f64::from(step) * 5.0 + extra), ..Tsr::default() };
            assert_eq!(received!(Tsr, tsr).speed, kmh(f64::from(step) * 5.0));
        }
    }
}

#[test]
fn a_restriction_only_widens() {
    let tsr = received!(Tsr, Tsr { start: m(5000.9), end: m(5100.1), ..Tsr::default() });
    assert_eq!((tsr.start, tsr.end), (m(5000.0), m(5101.0)));
}

#[test]
fn gradients_go_towards_downhill_and_locations_are_sent_as_increments() {
    let starts =
        [(100.0, 2.9), (300.05, -2.1), (700.05, 0.0)].map(|(at, g)| (m(at), Gradient::from_permille(g)));
    let profile = || PacketBody::GradientProfile(GradientProfile::new(starts, m(900.01)));
    assert_eq!(raws(profile(), "D_GRADIENT"), [1000, 2000, 4001, 2000]);
    assert_eq!(raws(profile(), "G_A"), [2, 3, 0, 255]);
    assert_eq!(raws(profile(), "Q_GDIR")[..2], [1, 0]);
}

#[test]
fn linking_names_a_country_only_where_it_changes() {
    let link = |country| Link { group: BaliseGroupId::new(country, 1), ..Link::default() };
    let linking = Linking { links: [426, 253, 253, 426].map(link).into(), ..Linking::default() };
    assert_eq!(raws(PacketBody::Linking(linking.clone()), "Q_NEWCOUNTRY"), [0, 1, 0, 1]);
    assert_eq!(received!(Linking, linking.clone()), linking);
}

#[test]
fn a_shift_backwards_is_in_twos_complement() {
    let body = TrackBody::ShiftedAuthority { scale: Scale::default(), shift: m(-0.3) };
    let sent = TrackMessage { body, ..authority() };
    let bytes = sent.encode(Version::V2_1).unwrap();
    assert_eq!(raw(&bytes, RADIO, "D_REF"), [65533]);
    assert_eq!(TrackMessage::decode(&bytes, Version::V2_1), Ok(sent));
}

#[test]
fn a_level_crossing_has_the_layout_of_packet_88() {
    let unprotected = Some(UnprotectedCrossing { speed: kmh(10.0), stopping_area: Some(m(50.0)) });
    let crossing =
        LevelCrossing { id: 7, start: m(800.0), end: m(820.0), unprotected, ..LevelCrossing::default() };
    let fields = Listing::decode(&encoded(PacketBody::LevelCrossing(crossing)).unwrap(), Medium::Balise)
        .unwrap()
        .fields();
    let text: Vec<_> =
        fields[10..].iter().map(|(name, width, raw)| format!("{name} {width} {raw}")).collect();
    assert_eq!(
        text.join(", "),
        "NID_PACKET 8 88, Q_DIR 2 2, L_PACKET 13 87, Q_SCALE 2 0, NID_LX 8 7, D_LX 15 8000, L_LX 15 200, \
         Q_LXSTATUS 1 1, V_LX 7 2, Q_STOPLX 1 1, L_STOPLX 15 500, NID_PACKET 8 255"
    );
}

#[test]
fn what_no_variable_can_carry_is_refused() {
    let to = |metres| PacketBody::MovementAuthority(MovementAuthority::to(m(metres)));
    let profile = |count: u8| SpeedProfile::new((0..count).map(|at| (m(at.into()), kmh(40.0))), m(50.0));
    let text = |text: String| PacketBody::PlainText(TextMessage { text, ..TextMessage::default() });
    for (body, variable) in [
        (to(327_680.0), "L_ENDSECTION"),
        (to(-1.0), "L_ENDSECTION"),
        (to(f64::NAN), "L_ENDSECTION"),
        (to(f64::INFINITY), "L_ENDSECTION"),
        (PacketBody::Tsr(Tsr { start: m(10.0), end: m(9.0), ..Tsr::default() }), "L_TSR"),
        (PacketBody::Tsr(Tsr { speed: kmh(605.0), ..Tsr::default() }), "V_TSR"),
        (PacketBody::SpeedProfile(profile(32)), "N_ITER"),
        (PacketBody::SpeedProfile(SpeedProfile::default()), "N_ITER"),
        (PacketBody::InfillReference(BaliseGroupId::new(1024, 1)), "NID_C"),
        (PacketBody::TrainNumber(TrainNumber::default()), "NID_OPERATIONAL"),
        (text("€".into()), "X_TEXT"),
        (text("a".repeat(256)), "L_TEXT"),
        (PacketBody::Unknown(UnknownPacket { number: 99, data: vec![true; 8169] }), "L_PACKET"),
    ] {
        let error = encoded(body).unwrap_err();
        assert_eq!((error.variable, error.problem), (variable, Problem::OutOfRange));
    }
    assert!(encoded(PacketBody::SpeedProfile(profile(31))).is_ok());
}

#[test]
fn the_default_national_values_are_sent_unchanged() {
    let braking =
        BrakingValues { correction_factors: Some(CorrectionFactors::default()), ..BrakingValues::default() };
    let values = Box::new(NationalValues { countries: vec![426], braking, ..NationalValues::default() });
    assert_eq!(received!(NationalValues, values.clone()), values);
}

#[test]
fn numbers_and_time_stamps_convert() {
    let number = TrainNumber::parse("04074").unwrap();
    assert_eq!((number.to_string(), number.number()), ("04074".to_owned(), Some(4074)));
    assert_eq!((TrainNumber::from_number(123_456_789), TrainNumber::parse("4a")), (None, None));
    assert_eq!(Timestamp::from_elapsed(Seconds::from_secs(612.4)), Timestamp(61240));
    assert_eq!(Timestamp(61240).elapsed(), Seconds::from_secs(612.4));
}

fn speed_at(profile: &SpeedProfile, location: Distance) -> Option<Speed> {
    profile.changes.iter().rfind(|change| change.location <= location)?.speed
}

proptest! {
    #![proptest_config(seeded(500))]

    /// The elements are often shorter than the scale's step.
    #[test]
    fn a_speed_profile_is_nowhere_higher_than_the_one_sent(elements in vec((0.01..2.0, 0.0..300.0), 1..20)) {
        let mut end = m(5000.3);
        let starts: Vec<_> = elements.into_iter().map(|(length, speed)| {
            end += m(length);
            (end - m(length), kmh(speed))
        }).collect();
        let sent = SpeedProfile::new(starts, end);
        let received = received!(SpeedProfile, sent.clone());
        for pair in sent.changes.windows(2) {
            for location in [pair[0].location + m(0.001), pair[1].location - m(0.001)] {
                let speed = speed_at(&received, location);
                prop_assert!(speed.is_some() && speed <= pair[0].speed, "{speed:?} at {location:?}");
            }
        }
    }

    #[test]
    fn a_reported_confidence_interval_holds_the_true_one(
        distance in 0.0..50_000.0, over in 0.0..500.0, under in 0.0..500.0, speed in 0.0..300.0,
    ) {
        let sent = PositionReport {
            distance: Some(m(distance)),
            over_reading: Some(m(over)),
            under_reading: Some(m(under)),
            speed: kmh(speed),
            ..PositionReport::default()
        };
        let message = TrainMessage { position: Some(sent), ..TrainMessage::default() };
        let bytes = message.encode(Version::V2_1).unwrap();
        let report = TrainMessage::decode(&bytes, Version::V2_1).unwrap().position.unwrap();
        let (front, arithmetic) = (report.distance.unwrap(), m(1e-4));
        prop_assert!(front - report.over_reading.unwrap() <= m(distance - over) + arithmetic);
        prop_assert!(front + report.under_reading.unwrap() >= m(distance + under) - arithmetic);
        prop_assert!(report.speed >= sent.speed);
    }
}

#[test]
fn a_section_timer_never_stops_short_of_its_place() {
    let timer = Some(SectionTimer { stop_after_section_start: m(104.0), ..SectionTimer::default() });
    let authority = MovementAuthority {
        sections: vec![Section { end: m(1009.0), timer: None }],
        end_section: Section { end: m(40_000.0), timer },
        ..MovementAuthority::default()
    };
    let sent = message(TrackBody::MovementAuthority, [PacketBody::MovementAuthority(authority)]);
    let bytes = sent.encode(Version::V2_1).unwrap();
    // In steps of 10 m the section starts at 1000 m, so the place at 1113 m needs 120 m more.
    assert_eq!(["L_SECTION", "D_SECTIONTIMERSTOPLOC"].map(|name| raw(&bytes, RADIO, name)), [[100], [12]]);
}
