//! The consistency of radio messages, and T_NVCONTACT (3.16.3).

use etcs_proto::radio_frame::Kind;

use super::*;

/// An authority to 4000 m that asks for an acknowledgement.
fn extension(timestamp: Timestamp) -> Vec<u8> {
    let packets = vec![Packet::new(Direction::Nominal, authority(4000.0))];
    let (lrbg, body) = (Some(group(1)), TrackBody::MovementAuthority);
    TrackMessage { timestamp, acknowledge: true, lrbg, body, packets }.encode(Version::V2_1).unwrap()
}

/// At 72 km/h, with T_NVCONTACT at 40 s. The last message has just come.
fn falling_silent(reaction: Reaction) -> Bench {
    let mut bench =
        Bench::with_national(|it| (it.contact_time, it.contact_reaction) = (secs(40.0), reaction))
            .authorised(9000.0);
    bench.drive(72.0);
    bench.wait(30.0);
    bench.general([]);
    bench
}

#[test]
fn a_message_is_acknowledged_by_its_time_stamp_if_it_asks_for_that() {
    let mut bench = on_the_line();
    assert_eq!(bench.rbc.count(146), 0);
    let message = Timestamp(bench.rbc.last_stamp.0 + 1);
    bench.rbc.send_bits(extension(message));
    bench.tick();
    assert_eq!(bench.rbc.last(146).body, TrainBody::Acknowledgement { message });
    assert_near(bench.end_of_authority(), 4000.0, 0.01);
}

#[test]
fn a_stale_or_damaged_message_is_reported_and_neither_used_nor_acknowledged() {
    let last = on_the_line().rbc.last_stamp.0;
    let sound = extension(Timestamp(last + 1));
    for (bits, error) in [
        (extension(Timestamp(last)), ReportedError::RadioSequence),
        (extension(Timestamp(last - 1)), ReportedError::RadioSequence),
        (extension(Timestamp::UNKNOWN), ReportedError::RadioSequence),
        (sound[..sound.len() - 1].to_vec(), ReportedError::RadioMessage),
        ([&[99], &sound[1..]].concat(), ReportedError::RadioMessage),
        (Vec::new(), ReportedError::RadioMessage),
    ] {
        let mut bench = on_the_line();
        bench.rbc.send_bits(bits);
        bench.tick();
        assert_eq!((bench.reported_errors(), bench.rbc.count(146)), (vec![error], 0));
        assert_near(bench.end_of_authority(), 3000.0, 0.01);
    }
}

#[test]
fn the_trains_own_time_stamps_always_rise() {
    let mut bench = on_the_line();
    bench.rbc.queue(RBC, TrackBody::UnconditionalEmergencyStop { id: 1 }, Vec::new()).acknowledge = true;
    bench.wait(1.0);
    assert!(bench.rbc.heard.is_sorted_by(|a, b| a.1.timestamp.0 < b.1.timestamp.0));
}

#[test]
fn silence_brings_the_national_reaction_and_a_new_connection_a_minute_later() {
    for reaction in [Reaction::Trip, Reaction::ServiceBrake, Reaction::None] {
        let mut bench = falling_silent(reaction);
        assert_near(bench.until(|bench| !bench.reported_errors().is_empty()), 40.0, 0.01);
        assert_eq!(bench.reported_errors(), [ReportedError::RadioConnection]);
        assert_eq!(bench.brakes(), (reaction == Reaction::Trip, reaction == Reaction::ServiceBrake));
        assert_eq!(bench.mode(), if reaction == Reaction::Trip { Tr } else { Fs });
        assert_eq!(bench.shows("Communication error"), reaction != Reaction::None);
        if reaction != Reaction::None {
            bench.stop();
        }
        bench.until(|bench| bench.rbc.signals.ends_with(&[Kind::Disconnect, Kind::Connect]));
        assert_near(bench.now.elapsed().secs() - bench.rbc.last_stamp.elapsed().secs(), 100.0, 0.21);
    }
}

#[test]
fn a_new_message_releases_the_service_brake_and_the_authority_stands() {
    let mut bench = falling_silent(Reaction::ServiceBrake);
    bench.until(Bench::is_braking);
    bench.wait(5.0);
    bench.general([]);
    assert!(!bench.is_braking());
    assert_near(bench.end_of_authority(), 9000.0, 0.01);
    assert_near(bench.until(|bench| !bench.shows("Communication error")), 24.9, 0.11);
}

#[test]
fn a_train_that_silence_has_stopped_has_no_authority_left() {
    let mut bench = falling_silent(Reaction::ServiceBrake);
    bench.until(Bench::is_braking);
    bench.stop();
    assert!(!bench.is_braking());
    assert_near(bench.end_of_authority(), bench.unit.at, 0.01);
}

#[test]
fn a_rejected_message_does_not_break_the_silence() {
    let mut bench = falling_silent(Reaction::Trip);
    bench.wait(30.0);
    bench.general([unknown_packet()]);
    assert_near(bench.until(|bench| bench.mode() == Tr), 9.9, 0.01);
}

#[test]
fn silence_is_counted_only_from_the_end_of_an_announced_radio_hole() {
    let mut bench = falling_silent(Reaction::Trip);
    bench.general([PacketBody::TrackConditions(conditions(&[(
        TrackConditionKind::RadioHole,
        800.0,
        2500.0,
    )]))]);
    bench.drive_to(2500.0 + LENGTH + doubt(2636.0), 72.0);
    assert_near(bench.until(|bench| bench.mode() == Tr), 40.0, 0.21);
}

#[test]
fn an_error_that_arises_without_a_connection_is_reported_when_it_is_back() {
    let mut bench = on_the_line();
    bench.general([linking(Reaction::None, &[(200.0, 2)])]);
    bench.rbc.out_of_reach = true;
    bench.rbc.signal(Kind::Lost);
    bench.drive_to(250.0, 36.0);
    assert_eq!(bench.reported_errors(), []);
    bench.rbc.out_of_reach = false;
    bench.wait(11.0);
    assert_eq!(bench.reported_errors(), [ReportedError::Linking]);
}

#[test]
fn national_values_that_shorten_the_time_of_silence_act_at_their_place_at_any_speed() {
    for place in (1000..1020).step_by(4).map(f64::from) {
        let mut bench = Bench::new().authorised(9000.0);
        bench.general([values(|it| {
            (it.valid_from, it.contact_time, it.contact_reaction) =
                (Some(m(place)), secs(10.0), Reaction::Trip)
        })]);
        bench.drive_to(place, 72.0);
        bench.tick();
        assert_eq!((bench.mode(), bench.brakes().0), (Tr, true), "{place}");
    }
}

#[test]
fn a_silence_that_goes_on_brings_the_reaction_of_new_national_values() {
    for reaction in [Reaction::Trip, Reaction::ServiceBrake] {
        let mut bench = falling_silent(Reaction::None);
        bench.unit.lay(
            2000.0,
            2,
            [values(|it| (it.contact_time, it.contact_reaction) = (secs(40.0), reaction))],
        );
        bench.drive_to(2000.0, 72.0);
        assert!(!bench.is_braking());
        bench.wait(0.5);
        assert_eq!(bench.brakes(), (reaction == Reaction::Trip, reaction == Reaction::ServiceBrake));
        assert_eq!(bench.reported_errors(), [ReportedError::RadioConnection]);
    }
}

#[test]
fn the_end_of_a_radio_hole_is_seen_at_once_at_any_speed() {
    for end in (1000..1020).step_by(4).map(f64::from) {
        let mut bench = on_the_line();
        let hole = PacketBody::TrackConditions(conditions(&[(TrackConditionKind::RadioHole, 0.0, end)]));
        bench.general([hole]);
        bench.general([values(|it| (it.contact_time, it.contact_reaction) = (secs(0.0), Reaction::Trip))]);
        bench.drive(72.0);
        bench.until(|bench| bench.state.conditions.is_empty());
        assert_eq!(bench.mode(), Fs);
        bench.tick();
        assert_eq!(bench.mode(), Tr, "{end}");
    }
}

#[test]
fn a_revocation_spares_the_restriction_that_comes_with_it_in_either_order() {
    let (new, revocation) = (tsr(130, 500.0, 600.0, 60.0), PacketBody::TsrRevocation(130));
    for packets in [[new.clone(), revocation.clone()], [revocation, new]] {
        let mut bench = on_the_line();
        bench.general(packets);
        assert!(bench.speed_steps().contains(&(500, 60)));
    }
}

#[test]
fn default_information_from_an_rbc_is_ignored() {
    let mut bench = on_the_line();
    bench.general([PacketBody::DefaultInformation]);
    assert!(!bench.shows("Trackside malfunction"));
}
