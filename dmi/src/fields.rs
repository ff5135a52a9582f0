//! The data that a driver enters: each field's keyboard and range, and the request that it becomes.

use std::ops::RangeInclusive;

use etcs_proto::driver_request::{Request, Selection, StaffResponsibleLimits};
use etcs_proto::train_data::Category;
use etcs_proto::window::Kind;
use etcs_proto::{EvcState, Level, RbcContact, TrainData};

use crate::keyboard::Values;
use crate::windows::WindowId;

pub(crate) struct FieldKind {
    pub(crate) id: &'static str,
    pub(crate) label: &'static str,
    pub(crate) values: Values,
    pub(crate) page: usize,
}

pub(crate) const fn field(id: &'static str, label: &'static str, values: Values) -> FieldKind {
    FieldKind { id, label, values, page: 0 }
}

/// On the second page (figure 121).
const fn further(id: &'static str, label: &'static str, values: Values) -> FieldKind {
    FieldKind { id, label, values, page: 1 }
}

const fn number(range: RangeInclusive<u32>, step: u32) -> Values {
    Values::Number { range, step }
}

const CATEGORY: &str = "category";
pub(crate) const YES: &str = "Yes";
const NO: &str = "No";
const SLIPPERY: &str = "Slippery rail";
const NON_SLIPPERY: &str = "Non slippery rail";
/// 10.3.5.18.
const NO_OR_YES: Values = Values::Placed(&[(7, "key-no", NO), (8, "key-yes", YES)]);
/// Table 38, first in the order of [`LEVELS`].
const LEVEL_KEYS: [(u32, &str, &str); 5] = [
    (2, "key-level-2", "Level 2"),
    (4, "key-level-0", "Level 0"),
    (5, "key-level-ntc", "ATB"),
    (1, "key-level-1", "Level 1"),
    (3, "key-level-3", "Level 3"),
];
const LEVELS: [Level; 3] = [Level::Two, Level::Zero, Level::Ntc];
// Tables 41 and 42, each in the order of its enumeration in `TrainData`.
const CATEGORIES: &[&str] =
    &["PASS 1", "PASS 2", "PASS 3", "FP 1", "FP 2", "FP 3", "FP 4", "FG 1", "FG 2", "FG 3", "FG 4"];
const AXLE_LOADS: &[&str] = &["A", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "D4XL", "E4", "E5"];
const LOADING_GAUGES: &[&str] = &["G1", "GA", "GB", "GC", "Out of GC"];
const PASSENGER_CATEGORIES: usize = Category::Pass3 as usize;
/// The railway has one.
const NETWORK: &str = "GSM-R NL";

// The ranges of SUBSET-026 A.3.11, less a train of no length or no speed (10.3.4.1.2).
static DRIVER_ID: FieldKind = field("driver-id", "Driver ID", Values::Alphanumeric(16));
static LENGTH: FieldKind = field("length", "Length (m)", number(1..=4095, 1));
static BRAKE_PERCENTAGE: FieldKind = field("brake-percentage", "Brake percentage", number(10..=250, 1));
pub(crate) static MAX_SPEED: FieldKind = field("max-speed", "Max speed (km/h)", number(5..=600, 5));
static SR_SPEED: FieldKind = field("sr-speed", "SR speed (km/h)", number(0..=600, 5));
static SR_DISTANCE: FieldKind = field("sr-distance", "SR distance (m)", number(0..=100_000, 1));
/// NID_OPERATIONAL, SUBSET-026 7.5.1.92.
static RUNNING_NUMBER: FieldKind = field("running-number", "Train running number", Values::Digits(8));
/// 11.3.5.3.1: 24 bits.
static RBC_ID: FieldKind = field("rbc-id", "RBC ID", number(0..=(1 << 24) - 2, 1));
/// NID_RADIO, SUBSET-026 7.5.1.95.
static PHONE_NUMBER: FieldKind = field("phone-number", "RBC phone number", Values::Digits(16));
static LEVEL: FieldKind = field("level", "Level", Values::Placed(&LEVEL_KEYS));
/// Table 43.
static ADHESION: FieldKind = field(
    "adhesion",
    "Adhesion",
    Values::Placed(&[(1, "key-non-slippery", NON_SLIPPERY), (2, "key-slippery", SLIPPERY)]),
);
static VALIDATION: FieldKind = field("validation", "Validation", NO_OR_YES);
// 11.3.9.9.2: a train is offered only the categories of its kind.
static PASSENGER_CATEGORY: FieldKind =
    field(CATEGORY, "Train category", Values::Listed(CATEGORIES.split_at(PASSENGER_CATEGORIES).0));
static FREIGHT_CATEGORY: FieldKind =
    field(CATEGORY, "Train category", Values::Listed(CATEGORIES.split_at(PASSENGER_CATEGORIES).1));
static AXLE_LOAD: FieldKind = further("axle-load", "Axle load category", Values::Listed(AXLE_LOADS));
static AIRTIGHT: FieldKind = further("airtight", "Airtight", NO_OR_YES);
static LOADING_GAUGE: FieldKind = further("loading-gauge", "Loading gauge", Values::Listed(LOADING_GAUGES));
static RADIO_NETWORK: FieldKind = field("radio-network", "Radio network ID", Values::Listed(&[NETWORK]));
/// 11.3.12.5 and 11.3.13.5: 24 bits.
static COVER: FieldKind = field("cover", "VBC code", number(0..=(1 << 24) - 1, 1));

/// A window's fields, each with the value stored on board or with nothing (11.7.1.4).
pub(crate) fn stored(window: WindowId, state: &EvcState) -> Vec<(&'static FieldKind, String)> {
    let text = |number: Option<u32>| number.map(|number| number.to_string()).unwrap_or_default();
    match window {
        WindowId::DriverId => vec![(&DRIVER_ID, state.driver_id.clone())],
        WindowId::RunningNumber => vec![(&RUNNING_NUMBER, state.running_number.clone())],
        WindowId::Level => {
            let stored =
                LEVELS.iter().position(|level| [state.level(), state.invalid_level()].contains(level));
            vec![(&LEVEL, stored.map_or("", |index| LEVEL_KEYS[index].2).to_owned())]
        }
        WindowId::Adhesion => {
            vec![(&ADHESION, if state.slippery_rail { SLIPPERY } else { NON_SLIPPERY }.to_owned())]
        }
        WindowId::RbcData => {
            let contact = state.rbc_contact.as_ref();
            let phone_number = contact.map(|contact| contact.phone_number.clone()).unwrap_or_default();
            vec![(&RBC_ID, text(contact.map(|contact| contact.rbc))), (&PHONE_NUMBER, phone_number)]
        }
        WindowId::TrainData => {
            let data = state.train_data.unwrap_or_default();
            let known = |number: u32| text((number > 0).then_some(number));
            let is_freight = data.category > Category::Pass3.into();
            let category = if is_freight { &FREIGHT_CATEGORY } else { &PASSENGER_CATEGORY };
            // Figures 120 and 121.
            let fields = [
                (category, label_of(CATEGORIES, data.category)),
                (&LENGTH, Some(known(data.length_m))),
                (&BRAKE_PERCENTAGE, data.brake_percentage.map(known)),
                (&MAX_SPEED, Some(known(data.max_speed_kmh))),
                (&AXLE_LOAD, label_of(AXLE_LOADS, data.axle_load)),
                (&AIRTIGHT, data.airtight.map(|airtight| if airtight { YES } else { NO }.to_owned())),
                (&LOADING_GAUGE, label_of(LOADING_GAUGES, data.loading_gauge)),
            ];
            fields.into_iter().filter_map(|(kind, value)| Some((kind, value?))).collect()
        }
        WindowId::SrLimits => {
            let limits = state.staff_responsible_limits;
            let (speed, distance) = (limits.map(|it| it.speed_kmh), limits.map(|it| it.distance_m));
            vec![(&SR_SPEED, text(speed)), (&SR_DISTANCE, text(distance))]
        }
        WindowId::RadioNetwork => vec![(&RADIO_NETWORK, NETWORK.to_owned())],
        WindowId::SetCover | WindowId::RemoveCover => vec![(&COVER, String::new())],
        // Table 50, S3-2.
        _ if window.kind() == Kind::Validation => vec![(&VALIDATION, YES.to_owned())],
        _ => Vec::new(),
    }
}

/// 11.3.2.7 and 11.3.2.8: the key of a level that the trackside's table, or else the on-board, does not have.
pub(crate) fn is_barred(key: &str, state: &EvcState) -> bool {
    let table = &state.supported_levels;
    let is_supported = |level: &Level| table.is_empty() || table.contains(&(*level).into());
    LEVEL_KEYS
        .iter()
        .position(|it| it.1 == key)
        .is_some_and(|index| !LEVELS.get(index).is_some_and(is_supported))
}

/// An enumeration counts from 1, and zero is no value.
fn label_of(labels: &[&str], code: i32) -> Option<String> {
    (1..).zip(labels).find(|(own, _)| *own == code).map(|(_, label)| (*label).to_owned())
}

/// What a window's finished entry asks of the EVC.
pub(crate) fn request<'a>(
    window: WindowId,
    value: impl Fn(&FieldKind) -> Option<&'a str>,
) -> Option<Request> {
    let number = |field| value(field)?.parse::<u32>().ok();
    let code = |field, labels: &[&str]| {
        (1..).zip(labels).find(|(_, label)| Some(**label) == value(field)).map_or(0, |(code, _)| code)
    };
    Some(match window {
        WindowId::DriverId => Request::DriverId(value(&DRIVER_ID)?.to_owned()),
        WindowId::RunningNumber => Request::RunningNumber(value(&RUNNING_NUMBER)?.to_owned()),
        WindowId::Level => {
            let chosen = LEVELS.into_iter().zip(LEVEL_KEYS).find(|(_, key)| Some(key.2) == value(&LEVEL));
            Request::Level(chosen?.0.into())
        }
        WindowId::Adhesion if value(&ADHESION)? == SLIPPERY => {
            Request::Select(Selection::SlipperyRail.into())
        }
        WindowId::Adhesion => Request::Select(Selection::NonSlipperyRail.into()),
        WindowId::RbcData => Request::RbcContact(RbcContact {
            rbc: number(&RBC_ID)?,
            phone_number: value(&PHONE_NUMBER)?.to_owned(),
        }),
        WindowId::TrainData => Request::TrainData(TrainData {
            length_m: number(&LENGTH)?,
            max_speed_kmh: number(&MAX_SPEED)?,
            brake_percentage: number(&BRAKE_PERCENTAGE),
            category: code(&PASSENGER_CATEGORY, CATEGORIES),
            axle_load: code(&AXLE_LOAD, AXLE_LOADS),
            airtight: value(&AIRTIGHT).map(|answer| answer == YES),
            loading_gauge: code(&LOADING_GAUGE, LOADING_GAUGES),
        }),
        WindowId::SetCover => Request::SetCover(number(&COVER)?),
        WindowId::RemoveCover => Request::RemoveCover(number(&COVER)?),
        WindowId::SrLimits => Request::StaffResponsibleLimits(StaffResponsibleLimits {
            speed_kmh: number(&SR_SPEED)?,
            distance_m: number(&SR_DISTANCE)?,
        }),
        _ => return None,
    })
}
