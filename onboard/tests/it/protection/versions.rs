//! Unknown packets (7.3.3.4, 3.17.3.11), and trackside of other system versions (3.17, 6.6.3).

use etcs_proto::TrackCondition as Shown;
use etcs_proto::driver_request::Request;

use super::*;

const V2_2: Version = Version { major: 2, minor: 2 };

pub(super) fn under(version: Version) -> Bench {
    let mut bench = Bench::new();
    bench.rbc.version = version;
    bench.authorised(3000.0)
}

/// Where their symbols will appear. With a doubt of under 5 m, rounded down, and 80 m of train.
fn announcements(bench: &Bench) -> Vec<(i32, Shown)> {
    bench.planning.announcements.iter().map(|it| ((it.at_m + START).round() as i32, it.condition())).collect()
}

#[test]
fn an_unknown_packet_spoils_a_radio_message_unless_the_rbc_is_of_a_later_version() {
    for version in [Version::V1_1, Version::V2_0, Version::V2_1, V2_2] {
        let mut bench = under(version);
        bench.general([unknown_packet(), tsr(130, 500.0, 600.0, 60.0)]);
        assert_eq!(bench.speed_steps().contains(&(500, 60)), version == V2_2);
        assert_eq!(
            bench.reported_errors(),
            Vec::from_iter((version != V2_2).then_some(ReportedError::RadioMessage))
        );
    }
}

#[test]
fn a_later_rbc_may_send_unknown_messages_but_no_packets_where_none_belong() {
    let mut bench = under(V2_2);
    let mut bits = TrackMessage::default().encode(Version::V2_1).unwrap();
    bits[0] = 99;
    bench.rbc.send_bits(bits);
    bench.tick();
    assert_eq!(bench.reported_errors(), []);
    bench.radio(conditional_stop(1, 1000.0), [unknown_packet()]);
    assert_eq!((bench.reported_errors(), bench.rbc.count(147)), (vec![ReportedError::RadioMessage], 0));
}

#[test]
fn an_unknown_packet_spoils_a_telegram_unless_that_is_of_a_later_version() {
    let fixed_text = PacketBody::Unknown(UnknownPacket { number: 76, data: vec![false; 70] });
    for (version, packet, taken) in [
        (Version::V1_1, unknown_packet(), false),
        (Version::V2_1, unknown_packet(), false),
        (V2_2, unknown_packet(), true),
        (Version::V1_1, fixed_text, true),
    ] {
        let mut bench = on_the_line();
        bench.unit.lay_changed(200.0, 2, [packet, tsr(1, 500.0, 600.0, 60.0)], |it| it.version = version);
        bench.drive_to(220.0, 36.0);
        assert_eq!((bench.speed_steps().contains(&(700, 60)), bench.is_braking()), (taken, !taken));
    }
}

#[test]
fn a_balise_of_version_0_is_ignored_and_one_of_version_3_trips_the_train() {
    for (major, mode) in [(0, Fs), (3, Tr)] {
        let mut bench = on_the_line();
        bench.unit.lay(200.0, 2, []);
        // After Q_UPDOWN, the first byte is M_VERSION.
        bench.unit.balises.iter_mut().for_each(|(_, bits)| bits[0] = 0x80 | major << 4);
        bench.drive_to(220.0, 36.0);
        assert_eq!((bench.mode(), bench.shows("Trackside not compatible")), (mode, mode == Tr));
        assert_eq!(bench.rbc.position().lrbg, Some(group(1)));
    }
}

#[test]
fn packet_206_takes_the_place_of_packet_68() {
    let old = PacketBody::TrackConditions(conditions(&[(TrackConditionKind::AirTightness, 500.0, 600.0)]));
    let new = PacketBody::TrackConditionsV1(conditions(&[(TrackConditionKind::SoundHorn, 900.0, 950.0)]));
    for (packets, expected) in [
        (vec![old.clone()], vec![(495, Shown::AirTightness), (684, Shown::EndOfAirTightness)]),
        (vec![old.clone(), new.clone()], vec![(900, Shown::SoundHorn)]),
        (vec![new, old], vec![(900, Shown::SoundHorn)]),
    ] {
        let mut bench = under(Version::V1_1);
        bench.general(packets);
        assert_eq!(announcements(&bench), expected);
    }
}

#[test]
fn packet_239_takes_the_place_of_packet_39_which_needs_a_known_traction() {
    let change =
        |place, traction| TractionChange { location: m(place), traction, ..TractionChange::default() };
    let known = Traction::System { voltage: Voltage::Ac25kV, country: 2 };
    let old = PacketBody::TractionChange(change(500.0, known));
    for (packets, place) in [
        (vec![old.clone()], Some(495)),
        (vec![PacketBody::TractionChangeV1(change(900.0, known)), old], Some(895)),
        (vec![PacketBody::TractionChange(change(500.0, Traction::Untranslated(99)))], None),
    ] {
        let mut bench = under(Version::V1_1);
        bench.general(packets);
        assert_eq!(announcements(&bench), Vec::from_iter(place.map(|it| (it, Shown::ChangeOfTraction))));
    }
}

#[test]
fn packet_207_takes_the_place_of_packet_70_of_which_only_traction_counts() {
    let light = Suitability::MaxAxleLoad(AxleLoadCategory::A);
    let alternating = Suitability::Traction(Traction::System { voltage: Voltage::Ac25kV, country: 2 });
    let old = PacketBody::RouteSuitability(suitability(500.0, alternating));
    for (packets, end) in [
        (vec![old.clone()], 500.0),
        (vec![PacketBody::RouteSuitabilityV1(suitability(900.0, light)), old], 900.0),
        (vec![PacketBody::RouteSuitability(suitability(500.0, light))], 3000.0),
    ] {
        let mut bench = under(Version::V1_1);
        bench.general(packets);
        assert_near(bench.end_of_authority(), end, 0.01);
    }
}

#[test]
fn packet_203_completes_packet_3_which_alone_leaves_the_braking_values() {
    let exact = PacketBody::BrakingValuesV1(BrakingValues {
        ignore_speed_inaccuracy: true,
        ..BrakingValues::default()
    });
    let set = |from: Option<f64>| {
        values(|it| (it.valid_from, it.location_accuracy) = (Some(m(from.unwrap_or(0.0))), m(12.0)))
    };
    let place = |messages: &[&[PacketBody]]| {
        let mut bench = under(Version::V1_1);
        bench.authorise(authority_with(3000.0, |it| it.danger_point = None), []);
        messages.iter().for_each(|packets| bench.general(packets.to_vec()));
        bench.indication_place(100.0)
    };
    let (before, after) = (place(&[]), place(&[&[set(None), exact.clone()]]));
    assert!(after > before + 10.0);
    assert_eq!(place(&[&[exact.clone(), set(None)]]), after);
    assert_eq!(place(&[&[set(None), exact.clone()], &[set(None)]]), after);
    assert_eq!(place(&[&[set(Some(2900.0)), exact.clone()]]), before);
    assert_eq!(place(&[&[exact]]), before);
}

#[test]
fn a_version_1_set_resets_the_location_accuracy_only_where_version_1_is_operated() {
    for (operated, accuracy) in [(Version::V2_1, 1.0), (Version::V1_1, 12.0)] {
        let mut bench = under(operated);
        let set = values(|it| (it.valid_from, it.location_accuracy) = (Some(m(0.0)), m(12.0)));
        bench.unit.lay_changed(200.0, 2, [set], |it| it.version = Version::V1_0);
        bench.unit.lay(300.0, 3, []);
        bench.drive_to(320.0, 36.0);
        assert_near(bench.rbc.position().over_reading.unwrap().metres(), accuracy + 2.15, 0.15);
    }
}

#[test]
fn a_version_1_rbc_gets_a_new_running_number_in_the_train_data_and_no_double_linking_error() {
    let mut bench = under(Version::V1_1);
    bench.request(Request::RunningNumber("815".into()));
    let TrainBody::TrainData(data) = &bench.rbc.last(129).body else { unreachable!() };
    assert_eq!(data.train_number.number(), Some(815));
    bench.general([linking(Reaction::None, &[(200.0, 2), (300.0, 3)])]);
    bench.drive_to(330.0, 36.0);
    assert!(bench.is_braking() && !bench.remarked("cannot send"));
    assert_eq!(bench.reported_errors(), [ReportedError::Linking; 2]);
}

#[test]
fn without_an_rbc_the_balises_set_the_operated_version() {
    // A version 1 set follows the order, with or without a version 2 group between them.
    for (between, accuracy) in [(Version::V1_1, 12.0), (Version::V2_0, 1.0)] {
        let mut bench = Bench::with(|setup| setup.stored.level = Some(etcs_proto::Level::Zero)).prepared();
        bench.select(etcs_proto::driver_request::Selection::Start);
        bench.acknowledge_mode(Un);
        let set = values(|it| (it.valid_from, it.location_accuracy) = (Some(m(0.0)), m(12.0)));
        bench.unit.lay(150.0, 2, [PacketBody::SystemVersionOrder(Version::V1_1)]);
        bench.unit.lay_changed(200.0, 3, [], |it| it.version = between);
        bench.unit.lay_changed(250.0, 4, [set], |it| it.version = Version::V1_1);
        bench.unit.lay(300.0, 5, [session_order(RBC, true)]);
        bench.drive_to(320.0, 36.0);
        assert_near(bench.rbc.position().over_reading.unwrap().metres(), accuracy + 2.2, 0.2);
    }
}

#[test]
fn an_unknown_running_number_of_version_1_does_not_replace_the_drivers() {
    let mut bench = under(Version::V1_1);
    let entered = bench.state.running_number.clone();
    bench.general([PacketBody::TrainNumber(etcs_subset026::TrainNumber::default())]);
    assert!(!entered.is_empty() && bench.state.running_number == entered);
}
