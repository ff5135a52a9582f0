//! System version 1 is translated to and from the types of version 2 (6.6.3).

use etcs_subset026::*;

use crate::support::*;

const VERSION: Version = Version::V1_0;
const RADIO_1: Medium = Medium::Radio(VERSION);

fn from_train(body: TrainBody, mode: Mode) -> Vec<u8> {
    let position = Some(PositionReport { mode, ..PositionReport::default() });
    TrainMessage { body, position, ..TrainMessage::default() }.encode(VERSION).unwrap()
}

/// The packet as received, had this variable had this value.
fn received_with(body: PacketBody, name: &str, raw: u64) -> PacketBody {
    let (bytes, _) = with_raw(&telegram(VERSION, body).encode().unwrap(), Medium::Balise, name, raw);
    Telegram::decode(&bytes).unwrap().packets.remove(0).body
}

#[test]
fn train_data_use_the_old_categories_and_axle_loads() {
    let data = TrainData {
        train_number: TrainNumber::parse("4074").unwrap(),
        cant_deficiency: CantDeficiency::Mm210,
        categories: TrainCategory::Passenger.into(),
        axle_load: AxleLoadCategory::D4,
        traction: [1, 999].map(|country| Traction::System { voltage: Voltage::Dc1500V, country }).into(),
        ..TrainData::default()
    };
    let bytes = from_train(TrainBody::TrainData(data), Mode::PassiveShunting);
    for (name, expected) in [
        ("NID_OPERATIONAL", 0x4074_FFFF),
        ("NC_TRAIN", 0b010_1000_0000_0000),
        ("M_AXLELOAD", 45),
        ("M_TRACTION", 6),
        ("M_MODE", Mode::Shunting as u64),
    ] {
        assert_eq!(raw(&bytes, RADIO_1, name), [expected], "{name}");
    }
}

#[test]
fn requests_and_acknowledgements_use_the_old_qualifiers() {
    let reasons = RequestReasons { track_description_deleted: true, ..RequestReasons::default() };
    assert_eq!(
        raw(&from_train(TrainBody::AuthorityRequest(reasons), Mode::OnSight), RADIO_1, "Q_TRACKDEL"),
        [1]
    );
    for (outcome, expected) in
        [(EmergencyStopOutcome::AcceptedUnchanged, 0), (EmergencyStopOutcome::Rejected, 1)]
    {
        let bytes = from_train(TrainBody::EmergencyStopAcknowledged { id: 1, outcome }, Mode::OnSight);
        assert_eq!(raw(&bytes, RADIO_1, "Q_EMERGENCYSTOP"), [expected]);
    }
}

#[test]
fn old_track_descriptions_are_translated() {
    let loads = |category| {
        let area = AxleLoadArea { speeds: vec![(category, kmh(60.0))], ..AxleLoadArea::default() };
        PacketBody::AxleLoadProfile(Profile::new(vec![area]))
    };
    for (half_tonnes, category) in
        [(32, AxleLoadCategory::A), (41, AxleLoadCategory::D2), (126, AxleLoadCategory::E4)]
    {
        assert_eq!(received_with(loads(AxleLoadCategory::B1), "M_AXLELOAD", half_tonnes), loads(category));
    }
    let non_stopping = PacketBody::TrackConditions(Profile::new(vec![TrackCondition::default()]));
    assert_eq!(received_with(non_stopping.clone(), "M_TRACKCOND", 2), non_stopping);

    let on_sight = |start_is_supervised_location| {
        let areas = vec![ModeArea { start_is_supervised_location, ..ModeArea::default() }];
        PacketBody::ModeProfile(ModeProfile { areas, ..ModeProfile::default() })
    };
    assert_eq!(received_with(on_sight(false), "M_MAMODE", 0), on_sight(true));
}

#[test]
fn what_version_1_cannot_say_is_refused() {
    let crossing = telegram(VERSION, PacketBody::LevelCrossing(LevelCrossing::default()));
    assert_eq!(crossing.encode().unwrap_err().problem, Problem::PacketNotAllowed(88));

    let (scale, direction) = (Scale::default(), Validity::Nominal);
    let stop =
        TrackBody::ConditionalEmergencyStop { id: 1, scale, shift: m(-20.0), direction, location: m(100.0) };
    assert_eq!(message(stop, []).encode(VERSION).unwrap_err().variable, "D_REF");
}

#[test]
fn an_old_running_number_has_its_digits_moved_to_the_left() {
    let number = |digits| PacketBody::TrainNumber(TrainNumber::parse(digits).unwrap());
    for raw in [0xFFFF_4074, 0x40FF_7F4F] {
        assert_eq!(received_with(number("1"), "NID_OPERATIONAL", raw), number("4074"));
    }
}
