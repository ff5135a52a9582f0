//! The consistency of a balise group's message (3.16.2.4, 3.16.2.5), and virtual covers (3.15.9).

use super::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Missing,
    Unreadable,
    SparePacket,
    CountersDiffer,
    CounterFitsNone,
}

const FAULTS: [Fault; 5] =
    [Fault::Missing, Fault::Unreadable, Fault::SparePacket, Fault::CountersDiffer, Fault::CounterFitsNone];

/// Group 2 at 500 m, whose first balise orders 60 km/h from 1500 m.
fn telegrams(validity: Validity) -> [Telegram; 2] {
    [0, 1].map(|index| Telegram {
        header: TelegramHeader {
            index,
            group_size: 2,
            group: group(2),
            message_counter: 7,
            ..TelegramHeader::default()
        },
        packets: Vec::from_iter((index == 0).then(|| Packet::new(validity, tsr(1, 1000.0, 1100.0, 60.0)))),
    })
}

/// The fault is in the second balise.
fn pass(mut bench: Bench, [first, mut second]: [Telegram; 2], fault: Option<Fault>) -> Bench {
    match fault {
        Some(Fault::SparePacket) => second.packets.push(Packet::new(Validity::Both, unknown_packet())),
        Some(Fault::CountersDiffer) => second.header.message_counter = 8,
        Some(Fault::CounterFitsNone) => second.header.message_counter = TelegramHeader::FITS_NONE,
        _ => {}
    }
    bench.unit.balises.push((500.0, first.encode().unwrap()));
    match fault {
        Some(Fault::Missing) => {}
        Some(Fault::Unreadable) => bench.unit.balises.push((503.0, vec![0; 3])),
        _ => bench.unit.balises.push((503.0, second.encode().unwrap())),
    }
    bench.drive_to(530.0, 72.0);
    bench
}

fn is_taken(bench: &Bench) -> bool {
    bench.speed_steps().contains(&(1500, 60))
}

#[test]
fn a_faulty_group_without_linking_is_rejected_and_stops_the_train() {
    assert!(is_taken(&pass(on_the_line(), telegrams(Validity::Nominal), None)));
    for (linked, error) in
        [(true, ReportedError::LinkedGroupMessage), (false, ReportedError::UnlinkedGroupMessage)]
    {
        for fault in FAULTS {
            let mut telegrams = telegrams(Validity::Both);
            telegrams.iter_mut().for_each(|it| it.header.linked = linked);
            let mut bench = pass(on_the_line(), telegrams, Some(fault));
            assert_eq!(
                (is_taken(&bench), bench.brakes(), bench.reported_errors()),
                (false, (false, true), vec![error]),
                "{fault:?}"
            );
            bench.stop();
            assert_near(bench.end_of_authority(), bench.unit.at, 0.01);
        }
    }
}

#[test]
fn a_faulty_group_that_is_announced_brings_its_linking_reaction() {
    for fault in FAULTS {
        for reaction in [Reaction::Trip, Reaction::ServiceBrake, Reaction::None] {
            let mut bench = on_the_line();
            bench.general([linking(reaction, &[(500.0, 2)])]);
            let bench = pass(bench, telegrams(Validity::Both), Some(fault));
            assert_eq!(
                bench.brakes(),
                (reaction == Reaction::Trip, reaction == Reaction::ServiceBrake),
                "{fault:?}"
            );
            assert_eq!(
                (is_taken(&bench), bench.reported_errors()),
                (false, vec![ReportedError::LinkedGroupMessage])
            );
        }
    }
}

#[test]
fn packet_145_excuses_a_balise_that_was_not_read_but_no_invalid_one() {
    for fault in FAULTS {
        let mut telegrams = telegrams(Validity::Both);
        telegrams[0].packets.push(Packet::new(Validity::Both, PacketBody::InhibitConsistencyReaction));
        let bench = pass(on_the_line(), telegrams, Some(fault));
        assert_eq!(bench.is_braking(), !matches!(fault, Fault::Missing | Fault::Unreadable), "{fault:?}");
        assert!(!is_taken(&bench));
    }
}

#[test]
fn a_duplicate_stands_in_unless_the_direction_of_its_packets_is_lost() {
    for (validity, is_announced, taken) in
        [(Validity::Both, false, true), (Validity::Nominal, true, true), (Validity::Nominal, false, false)]
    {
        let mut bench = on_the_line();
        bench.general(is_announced.then(|| linking(Reaction::Trip, &[(500.0, 2)])));
        let mut telegrams = telegrams(validity);
        telegrams[0].header.duplicate = Duplicate::OfNext;
        let bench = pass(bench, telegrams, Some(Fault::Missing));
        assert_eq!((is_taken(&bench), bench.is_braking()), (taken, !taken), "{validity} {is_announced}");
    }
}

#[test]
fn a_default_telegram_tells_the_driver() {
    let mut bench = on_the_line();
    bench.unit.lay(200.0, 2, [PacketBody::DefaultInformation]);
    bench.drive_to(220.0, 36.0);
    assert!(bench.shows("Trackside malfunction") && !bench.is_braking());
}

#[test]
fn a_covered_group_is_ignored_in_either_version_until_the_cover_is_removed() {
    let order = |marker, days| PacketBody::CoverOrder(CoverOrder { marker, country: COUNTRY, days });
    for (version, marker) in
        [(Version::V2_1, PacketBody::CoverMarker(5)), (Version::V1_1, PacketBody::CoverMarkerV1(5))]
    {
        for (orders, covered) in [
            (vec![order(5, Some(1))], true),
            (vec![order(6, Some(1))], false),
            (vec![order(5, Some(0))], false),
            (vec![order(5, Some(1)), order(5, None)], false),
        ] {
            let mut bench = on_the_line();
            bench.unit.lay(300.0, 9, orders);
            let mut telegrams = telegrams(Validity::Both);
            for telegram in &mut telegrams {
                telegram.header.version = version;
                telegram.packets.insert(0, Packet::new(Validity::Both, marker.clone()));
            }
            let bench = pass(bench, telegrams, None);
            assert_eq!((is_taken(&bench), bench.is_braking()), (!covered, false));
        }
    }
}

#[test]
fn a_covered_telegram_is_ignored_whatever_follows_its_marker() {
    for (version, marker) in
        [(Version::V2_1, PacketBody::CoverMarker(6)), (Version::V1_1, PacketBody::CoverMarkerV1(6))]
    {
        let mut bench = on_the_line();
        bench.unit.lay(
            300.0,
            9,
            [PacketBody::CoverOrder(CoverOrder { marker: 6, country: COUNTRY, days: Some(1) })],
        );
        let mut telegrams = telegrams(Validity::Both);
        for telegram in &mut telegrams {
            telegram.header.version = version;
            telegram.packets.insert(0, Packet::new(Validity::Both, marker.clone()));
        }
        let bench = pass(bench, telegrams, Some(Fault::SparePacket));
        assert_eq!((bench.is_braking(), bench.reported_errors()), (false, vec![]));
    }
}
