//! A train with round figures, so that every expectation can be worked by hand.
//!
//! It is 200 m long. Its emergency brake gives 1 m/s² after 2 s and its service brake 0.8 m/s² after 3 s. So
//! at 72 km/h (20 m/s) a stop has its EBD at 200 m, SBD 250, EBI 240, SBI 310, W 350, P 390 and I 570.

use etcs_supervision::*;
use etcs_units::{Distance, Speed};
use serde_json::{Value, json};

pub(crate) const fn m(metres: f64) -> Distance {
    Distance::from_metres(metres)
}

pub(crate) const fn kmh(kmh: f64) -> Speed {
    Speed::from_kmh(kmh)
}

pub(crate) const BRAKING: &str = r#"
brake_position = "passenger-p"
traction_cut_off_s = 0

[gamma]
emergency_build_up_s = 2
service_build_up_s = 3
emergency = [{ from_kmh = 0, deceleration_ms2 = 1.0, kdry = 1.0, kwet = 1.0 }]
service = [{ from_kmh = 0, deceleration_ms2 = 0.8 }]
"#;

pub(crate) fn braking() -> Braking {
    toml::from_str(BRAKING).unwrap()
}

/// It disregards speed inaccuracy, to keep the figures round.
pub(crate) fn national() -> NationalValues {
    NationalValues { ignore_speed_inaccuracy: true, ..NationalValues::default() }
}

pub(crate) fn supervisor_for(braking: &Braking, national: NationalValues, track: Track) -> Supervisor {
    let mut supervisor = Supervisor::new(Train::new(braking, m(200.0), kmh(160.0)).unwrap(), national);
    supervisor.set_track(track);
    supervisor
}

pub(crate) fn supervisor(track: Track) -> Supervisor {
    supervisor_for(&braking(), national(), track)
}

/// A train whose position and speed are known exactly.
pub(crate) fn at(metres: f64, speed_kmh: f64) -> Motion {
    within(0.0, metres, speed_kmh)
}

pub(crate) fn within(doubt: f64, metres: f64, speed_kmh: f64) -> Motion {
    Motion {
        speed: kmh(speed_kmh),
        min_safe_front: m(metres - doubt),
        estimated_front: m(metres),
        max_safe_front: m(metres + doubt),
        ..Motion::default()
    }
}

pub(crate) fn authority(end: f64, supervised_location: f64, release_speed: Option<ReleaseSpeed>) -> Track {
    let authority = Authority::End {
        end_of_authority: m(end),
        supervised_location: m(supervised_location),
        release_speed,
    };
    Track { authority: Some(authority), ..Track::default() }
}

pub(crate) fn stop_at(end: f64) -> Track {
    authority(end, end, None)
}

pub(crate) fn restriction(start: f64, end: f64, speed_kmh: f64) -> Restriction {
    Restriction {
        start: m(start),
        end: m(end),
        speed: kmh(speed_kmh),
        train_length_delay: false,
        temporary: false,
    }
}

pub(crate) fn restricted(restrictions: &[Restriction]) -> Track {
    Track { restrictions: restrictions.to_vec(), ..Track::default() }
}

/// The place of the first Indication limit, as a train far in rear of it is told.
pub(crate) fn indication(mut supervisor: Supervisor, speed_kmh: f64) -> f64 {
    supervisor.step(&at(0.0, speed_kmh)).indication_distance.unwrap().metres()
}

/// The same train as a study's file, with some keys replaced.
pub(crate) fn study_file(changes: Value) -> String {
    let mut file = json!({
        "train": {
            "type": "gamma", "brake_position": "passenger_P", "length_m": 200, "V_ura": 0,
            "A_brake_emergency": 1.0, "A_brake_service": 0.8, "Kdry_rst": 1, "Kwet_rst": 1,
            "T_brake_emergency_s": 2, "T_brake_service_s": 3
        },
        "national_values": {},
        "track": { "target": "EOA_SvL", "target_position_m": 5000, "line_speed_kmh": 160 }
    });
    for (part, keys) in changes.as_object().unwrap() {
        file[part].as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    }
    serde_json::to_string_pretty(&file).unwrap()
}

pub(crate) fn study(changes: Value) -> Study {
    read_study(&study_file(changes)).unwrap()
}

pub(crate) fn row(changes: Value, speed_kmh: f64) -> LimitsRow {
    study(changes).row(speed_kmh).unwrap()
}

/// Equal to within a hundredth.
#[track_caller]
pub(crate) fn assert_near(actual: impl Into<Option<f64>>, expected: f64) {
    let actual = actual.into().expect("a value");
    assert!((actual - expected).abs() < 0.01, "{actual} is not {expected}");
}

pub(crate) fn read_study(text: &str) -> Result<Study, StudyError> {
    let file = serde_json::from_str(text).map_err(|error| StudyError {
        line: error.line(),
        column: error.column(),
        cause: error.to_string(),
    })?;
    Study::new(file, text)
}
