//! Which system version is operated (3.17.2), and what depends on it (6.6).

use etcs_proto::driver_request::Selection;

use super::versions::under;
use super::*;

fn operated(bench: &Bench) -> (u32, u32) {
    bench.state.operated_version.map(|it| (it.major, it.minor)).unwrap()
}

fn unfitted() -> Bench {
    let mut bench = Bench::with(|setup| setup.stored.level = Some(etcs_proto::Level::Zero)).prepared();
    bench.select(Selection::Start);
    bench.acknowledge_mode(Un);
    bench
}

/// A set that version 1 can carry.
fn version_1_set(countries: Vec<u16>) -> PacketBody {
    values(|it| (it.countries, it.valid_from, it.location_accuracy) = (countries, Some(m(0.0)), m(12.0)))
}

#[test]
fn the_rbcs_version_outlasts_its_session_whatever_balises_have_said_meanwhile() {
    for (version, order, expected) in
        [(Version::V1_0, Version::V2_0, (1, 1)), (Version { major: 2, minor: 5 }, Version::V1_0, (2, 1))]
    {
        let mut bench = under(version);
        bench.unit.lay(150.0, 2, [PacketBody::SystemVersionOrder(order)]);
        bench.halt_at(170.0);
        assert_eq!(operated(&bench), expected);
        bench.select(Selection::RadioNetwork);
        bench.wait(1.0);
        assert_eq!((bench.rbc.count(156), operated(&bench)), (1, expected));
    }
}

#[test]
fn a_group_of_another_country_sets_its_own_version_unless_it_orders_one() {
    let order = PacketBody::SystemVersionOrder(Version::V2_0);
    for (country, packet, major) in [(COUNTRY, None, 2), (253, None, 1), (253, Some(order), 2)] {
        let mut bench = unfitted();
        bench
            .unit
            .lay_changed(150.0, 2, packet, |it| (it.version, it.group.country) = (Version::V1_1, country));
        bench.halt_at(170.0);
        assert_eq!(operated(&bench), (major, 1));
    }
}

#[test]
fn in_a_mixed_group_the_highest_version_is_operated_and_each_telegram_is_read_by_its_own() {
    let mut bench = unfitted();
    bench.unit.lay(150.0, 2, [PacketBody::SystemVersionOrder(Version::V1_1)]);
    // The version 1 balise is read first, and the other has the packets.
    let set = Packet::new(Validity::Both, values(|it| it.location_accuracy = m(5.0)));
    for (index, version, packets) in [(0, Version::V1_1, vec![]), (1, Version::V2_1, vec![set])] {
        let header = TelegramHeader { index, version, group_size: 2, group: group(3), ..Default::default() };
        bench.unit.balises.push((200.0 + f64::from(index), Telegram { header, packets }.encode().unwrap()));
    }
    bench.halt_at(220.0);
    assert_eq!(operated(&bench), (2, 1));
    bench.unit.lay(300.0, 4, [session_order(RBC, true)]);
    bench.drive_to(320.0, 36.0);
    assert_near(bench.rbc.position().over_reading.unwrap().metres(), 7.2, 0.2);
}

#[test]
fn what_a_version_1_set_lacks_holds_only_in_the_countries_that_it_was_given_for() {
    for (country, accuracy) in [(COUNTRY, 1.0), (253, 12.0)] {
        let mut bench = on_the_line();
        bench
            .unit
            .lay_changed(200.0, 2, [version_1_set(vec![COUNTRY, 253])], |it| it.version = Version::V1_0);
        bench.unit.lay_changed(300.0, 3, [], |it| it.group.country = country);
        bench.drive_to(320.0, 36.0);
        assert_near(bench.rbc.position().over_reading.unwrap().metres(), accuracy + 2.15, 0.15);
        assert_eq!(bench.remarks, [""; 0]);
    }
}

#[test]
fn in_version_1_an_acknowledgement_always_ends_a_text() {
    for (version, stays) in [(Version::V1_1, false), (Version::V2_1, true)] {
        let mut bench = under(version);
        let display = TextDisplay {
            duration: Some(secs(100.0)),
            confirmation: TextConfirmation::Required,
            stays_until_end_event: true,
            ..TextDisplay::default()
        };
        bench.unit.lay(150.0, 2, [text("Leaves", display)]);
        bench.halt_at(170.0);
        bench.acknowledge(Subject::Text(bench.state.texts[0].id));
        assert_eq!(bench.shows("Leaves"), stays);
    }
}
