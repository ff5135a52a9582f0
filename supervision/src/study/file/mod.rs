//! Reads a study's JSON file, whose keys are named as in SUBSET-026 and ERA's braking curve workbook.

mod national;
mod numbers;
mod track;
mod train;

use serde::Deserialize;

use super::{Study, StudyError};
use crate::braking::BrakingError;
use crate::model::Model;
use crate::plan::Plan;
use national::NationalPart;
use numbers::Within;
use track::TrackPart;
use train::TrainPart;

type Metres = Within<0, 1_000_000>;
type Kmh = Within<0, 600>;

/// What a study's file holds. `docs/braking-curves.md` explains the keys.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `train` and `track`")]
pub struct StudyFile {
    /// Without it, the first.
    #[serde(rename = "version")]
    _version: Option<Version>,
    train: TrainPart,
    #[serde(default)]
    national_values: NationalPart,
    track: TrackPart,
}

/// One that can be read.
#[derive(Deserialize)]
#[serde(try_from = "serde_json::Value")]
struct Version;

impl TryFrom<serde_json::Value> for Version {
    type Error = &'static str;

    fn try_from(said: serde_json::Value) -> Result<Self, Self::Error> {
        if said == 1 { Ok(Self) } else { Err("unknown curves format: this program reads up to version 1") }
    }
}

impl Study {
    /// `text` is what the file was read from, in which a fault is looked up.
    pub fn new(file: StudyFile, text: &str) -> Result<Self, StudyError> {
        file.study().map_err(|error| locate(text, &error))
    }
}

/// Points at the key at fault or, where that is the missing one, at the train.
fn locate(text: &str, error: &BrakingError) -> StudyError {
    let key = train::key_in_file(&error.key);
    let lower = text.to_ascii_lowercase();
    let place = |key: &str| lower.find(&format!("\"{}\"", key.to_ascii_lowercase()));
    let before = &text[..place(key).or_else(|| place("train")).unwrap_or(0)];
    StudyError {
        line: before.split('\n').count(),
        column: before.chars().rev().take_while(|&it| it != '\n').count() + 1,
        cause: format!("`{key}` {}", error.cause),
    }
}

fn require(holds: bool, key: &str, cause: &str) -> Result<(), BrakingError> {
    if holds { Ok(()) } else { Err(BrakingError::new(key, cause)) }
}

impl StudyFile {
    fn study(self) -> Result<Study, BrakingError> {
        let Self { train, national_values, track, .. } = self;
        let model = Model::new(train.train(track.line_speed())?, national_values.values()?);
        let track = track.track()?;
        let plan = Plan::new(&model, &track);
        let target = plan.targets.last().cloned().ok_or(BrakingError::new("target", "is not supervised"))?;
        Ok(Study {
            model,
            plan,
            target,
            reference_group: track.reference_group,
            speed_under_reading: train.speed_under_reading(),
            position_inaccuracy: train.position_inaccuracy(),
            acceleration: train.acceleration(),
        })
    }
}
