//! The `track` part of a study's file.

use etcs_units::{Distance, Gradient, Speed};
use serde::Deserialize;

use super::numbers::{NumberOr, Within};
use super::{Kmh, Metres, require};
use crate::braking::BrakingError;
use crate::track::{Authority, ReferenceGroup, ReleaseSpeed, Slope, Track};

/// Q_NVLOCACC (A.3.2)
const DEFAULT_BALISE_ACCURACY_M: f64 = 12.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct TrackPart {
    target: TargetType,
    target_position_m: Metres,
    #[serde(default)]
    target_speed_kmh: Kmh,
    svl_beyond_eoa_m: Option<Metres>,
    release_speed_kmh: Option<NumberOr<ReleaseWord, 600>>,
    line_speed_kmh: Within<5, 600>,
    #[serde(default)]
    gradient_permille: Vec<(Metres, Within<-254, 254>)>,
    #[serde(default)]
    reduced_adhesion: bool,
    last_balise_position_m: Option<Metres>,
    balise_accuracy_m: Option<Within<0, 63>>,
}

#[derive(Deserialize, PartialEq)]
enum TargetType {
    #[serde(rename = "EOA_SvL")]
    EndOfAuthority,
    #[serde(rename = "LOA_MRSP")]
    SpeedReduction,
    #[serde(rename = "SR_distance")]
    StaffResponsibleEnd,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ReleaseWord {
    Calculated,
    National,
}

impl TrackPart {
    pub(super) fn line_speed(&self) -> Speed {
        Speed::from_kmh(self.line_speed_kmh.0)
    }

    pub(super) fn track(&self) -> Result<Track, BrakingError> {
        let place = Distance::from_metres(self.target_position_m.0);
        let (speed, line_speed) = (Speed::from_kmh(self.target_speed_kmh.0), self.line_speed());
        if self.target == TargetType::SpeedReduction {
            let cause = "must be above 0 and below the line speed for the target `LOA_MRSP`";
            require(Speed::ZERO < speed && speed < line_speed, "target_speed_kmh", cause)?;
        } else {
            require(speed == Speed::ZERO, "target_speed_kmh", "must be 0 unless the target is `LOA_MRSP`")?;
        }
        let authority = match self.target {
            TargetType::EndOfAuthority => Some(Authority::End {
                end_of_authority: place,
                supervised_location: place
                    + Distance::from_metres(self.svl_beyond_eoa_m.unwrap_or_default().0),
                release_speed: self.release_speed_kmh.map(|given| match given {
                    NumberOr::Number(kmh) => ReleaseSpeed::Fixed(Speed::from_kmh(kmh)),
                    NumberOr::Word(ReleaseWord::Calculated) => ReleaseSpeed::Calculated,
                    NumberOr::Word(ReleaseWord::National) => ReleaseSpeed::National,
                }),
            }),
            TargetType::SpeedReduction => Some(Authority::Limit { limit_of_authority: place, speed }),
            TargetType::StaffResponsibleEnd => None,
        };
        Ok(Track {
            ceiling: Some(line_speed),
            gradients: self.slopes()?,
            slippery_everywhere: self.reduced_adhesion,
            authority,
            staff_responsible_end: authority.is_none().then_some(place),
            reference_group: ReferenceGroup {
                place: self.last_balise_position_m.map_or(place, |it| Distance::from_metres(it.0)),
                accuracy: Distance::from_metres(
                    self.balise_accuracy_m.map_or(DEFAULT_BALISE_ACCURACY_M, |it| it.0),
                ),
            },
            ..Track::default()
        })
    }

    fn slopes(&self) -> Result<Vec<Slope>, BrakingError> {
        let steps = &self.gradient_permille;
        require(steps.is_sorted_by(|a, b| a.0.0 < b.0.0), "gradient_permille", "must have rising positions")?;
        // Zero is where the file's line begins, not where its first gradient does.
        let start =
            |place: Metres| if place.0 == 0.0 { -Distance::INFINITY } else { Distance::from_metres(place.0) };
        let ends = steps.iter().skip(1).map(|step| start(step.0)).chain([Distance::INFINITY]);
        let slopes = steps.iter().zip(ends).map(|(&(from, permille), end)| Slope {
            start: start(from),
            end,
            gradient: Gradient::from_permille(permille.0),
        });
        Ok(slopes.collect())
    }
}
