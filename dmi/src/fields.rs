//! The data that a driver enters: each field's keyboard and range, and the request that it becomes.

use std::ops::RangeInclusive;

use etcs_proto::driver_request::{Request, Selection, StaffResponsibleLimits};
use etcs_proto::{EvcState, Level, RbcContact, TrainData};

use crate::windows::WindowId;

pub(crate) struct FieldKind {
    pub(crate) id: &'static str,
    pub(crate) label: &'static str,
    pub(crate) values: Values,
}

pub(crate) enum Values {
    Number {
        range: RangeInclusive<u32>,
        step: u32,
    },
    /// Up to this many digits, whose leading zeros count.
    Digits(usize),
    /// Up to this many digits and letters.
    Alphanumeric(usize),
    /// Each key's slot, id and label.
    Choice(&'static [(u32, &'static str, &'static str)]),
}

const fn field(id: &'static str, label: &'static str, values: Values) -> FieldKind {
    FieldKind { id, label, values }
}

const fn number(range: RangeInclusive<u32>, step: u32) -> Values {
    Values::Number { range, step }
}

pub(crate) const YES: &str = "Yes";
const SLIPPERY: &str = "Slippery rail";
const NON_SLIPPERY: &str = "Non slippery rail";
/// Table 38, in the order of [`LEVELS`].
const LEVEL_KEYS: [(u32, &str, &str); 3] =
    [(2, "key-level-2", "Level 2"), (4, "key-level-0", "Level 0"), (5, "key-level-ntc", "ATB")];
const LEVELS: [Level; 3] = [Level::Two, Level::Zero, Level::Ntc];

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
static LEVEL: FieldKind = field("level", "Level", Values::Choice(&LEVEL_KEYS));
/// Table 43.
static ADHESION: FieldKind = field(
    "adhesion",
    "Adhesion",
    Values::Choice(&[(1, "key-non-slippery", NON_SLIPPERY), (2, "key-slippery", SLIPPERY)]),
);
/// 10.3.5.18.
static VALIDATION: FieldKind =
    field("validation", "Validation", Values::Choice(&[(7, "key-no", "No"), (8, "key-yes", YES)]));

impl Values {
    /// The technical range and resolution checks (10.3.4.2 and 10.3.4.3).
    pub(crate) fn admit(&self, value: &str) -> bool {
        match self {
            Self::Number { range, step } => {
                value.parse().is_ok_and(|number: u32| range.contains(&number) && number.is_multiple_of(*step))
            }
            _ => (1..=self.longest()).contains(&value.len()),
        }
    }

    pub(crate) fn longest(&self) -> usize {
        match self {
            // One line of a field (5.1.5.2), so that a key too many fails the check and is not lost unseen.
            Self::Number { .. } => 8,
            Self::Digits(longest) | Self::Alphanumeric(longest) => *longest,
            Self::Choice(_) => usize::MAX,
        }
    }
}

/// A window's fields, each with the value stored on board or with nothing (11.7.1.4).
pub(crate) fn stored(window: WindowId, state: &EvcState) -> Vec<(&'static FieldKind, String)> {
    let text = |number: Option<u32>| number.map(|number| number.to_string()).unwrap_or_default();
    match window {
        WindowId::DriverId => vec![(&DRIVER_ID, state.driver_id.clone())],
        WindowId::RunningNumber => vec![(&RUNNING_NUMBER, state.running_number.clone())],
        WindowId::Level => {
            let stored = LEVELS.iter().position(|&level| level == state.level());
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
            let mut fields = vec![(&LENGTH, known(data.length_m))];
            fields.extend(data.brake_percentage.map(|percentage| (&BRAKE_PERCENTAGE, known(percentage))));
            fields.push((&MAX_SPEED, known(data.max_speed_kmh)));
            fields
        }
        WindowId::SrLimits => vec![(&SR_SPEED, String::new()), (&SR_DISTANCE, String::new())],
        // Table 50, S3-2.
        WindowId::TrainDataValidation => vec![(&VALIDATION, YES.to_owned())],
        _ => Vec::new(),
    }
}

/// What a window's finished entry asks of the EVC.
pub(crate) fn request<'a>(
    window: WindowId,
    value: impl Fn(&FieldKind) -> Option<&'a str>,
) -> Option<Request> {
    let number = |field| value(field)?.parse::<u32>().ok();
    Some(match window {
        WindowId::DriverId => Request::DriverId(value(&DRIVER_ID)?.to_owned()),
        WindowId::RunningNumber => Request::RunningNumber(value(&RUNNING_NUMBER)?.to_owned()),
        WindowId::Level => {
            Request::Level(LEVELS[LEVEL_KEYS.iter().position(|key| Some(key.2) == value(&LEVEL))?].into())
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
        }),
        WindowId::SrLimits => Request::StaffResponsibleLimits(StaffResponsibleLimits {
            speed_kmh: number(&SR_SPEED)?,
            distance_m: number(&SR_DISTANCE)?,
        }),
        _ => return None,
    })
}
