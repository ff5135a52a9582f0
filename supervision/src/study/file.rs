//! Reads a study's JSON file, whose keys are named as in SUBSET-026 and ERA's braking curve workbook.

use etcs_units::{Acceleration, Distance, Gradient, Speed};
use serde::Deserialize;

use super::numbers::{NumberOr, Stepped, Within, merged_starts};
use super::{Study, StudyError};
use crate::braking::{
    BrakePosition, Braking, BrakingError, DecelerationStep, EmergencyStep, Gamma, Guidance, Kdry, KnStep,
};
use crate::model::Model;
use crate::national::{NationalValues, PassengerKv, ReducedAdhesion};
use crate::plan::Plan;
use crate::track::{Authority, ReferenceGroup, ReleaseSpeed, Slope, Track};
use crate::train::Train;

type Metres = Within<0, 1_000_000>;
type Kmh = Within<0, 600>;

/// Q_NVLOCACC (A.3.2)
const DEFAULT_BALISE_ACCURACY_M: f64 = 12.0;

/// The file's key for each key that [`Train::new`] can find fault with. The first that fits counts.
const TRAIN_KEYS: [(&str, &str); 10] = [
    ("kdry", "Kdry_rst"),
    ("kwet", "Kwet_rst"),
    ("emergency_build_up_s", "T_brake_emergency_s"),
    ("service_build_up_s", "T_brake_service_s"),
    ("gamma.emergency", "A_brake_emergency"),
    ("gamma.service", "A_brake_service"),
    ("normal_service", "A_brake_normal_service"),
    ("kn_uphill", "Kn_plus"),
    ("kn_downhill", "Kn_minus"),
    ("traction_cut_off_s", "T_traction_cut_off_s"),
];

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

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
#[expect(non_snake_case, reason = "the fields are the file's keys")]
struct TrainPart {
    r#type: TrainType,
    brake_position: Position,
    length_m: f64,
    max_speed_kmh: Option<Kmh>,
    rotating_mass_percent: Option<f64>,
    #[serde(default)]
    T_traction_cut_off_s: f64,
    service_brake_interface: Option<bool>,
    traction_cut_off_interface: Option<bool>,
    #[serde(default)]
    service_brake_feedback: bool,
    #[serde(default)]
    adhesion_independent_brake: bool,
    V_ura: Option<NumberOr<Inaccuracy, 50>>,
    #[serde(default)]
    position_inaccuracy_m: Metres,
    #[serde(default)]
    A_est_ms2: Within<-5, 5>,
    /// It matters only in level 1.
    #[serde(rename = "antenna_to_front_m")]
    _antenna_to_front_m: Option<Metres>,
    brake_percentage: Option<f64>,
    A_brake_emergency: Option<Stepped<5>>,
    A_brake_service: Option<Stepped<5>>,
    Kdry_rst: Option<Stepped<2>>,
    Kwet_rst: Option<Stepped<2>>,
    T_brake_emergency_s: Option<f64>,
    T_brake_service_s: Option<f64>,
    A_brake_normal_service: Option<Stepped<5>>,
    Kn_plus: Option<Stepped<10>>,
    Kn_minus: Option<Stepped<10>>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum TrainType {
    Gamma,
    Lambda,
}

#[derive(Deserialize)]
enum Position {
    #[serde(rename = "passenger_P")]
    PassengerP,
    #[serde(rename = "freight_P")]
    FreightP,
    #[serde(rename = "freight_G")]
    FreightG,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Inaccuracy {
    Subset041,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
#[expect(non_snake_case, reason = "the fields are the file's keys")]
struct NationalPart {
    Q_NVSBTSMPERM: Option<bool>,
    Q_NVINHSMICPERM: Option<bool>,
    Q_NVGUIPERM: Option<bool>,
    Q_NVSBFBPERM: Option<bool>,
    M_NVAVADH: Option<Within<0, 1>>,
    V_NVREL: Option<Kmh>,
    A_NVMAXREDADH1: Option<Within<0, 3>>,
    A_NVMAXREDADH2: Option<Within<0, 3>>,
    A_NVMAXREDADH3: Option<Within<0, 3>>,
    Kv_int: Option<Stepped<3>>,
    Kv_int_b: Option<Stepped<3>>,
    A_NVP12: Option<Within<0, 4>>,
    A_NVP23: Option<Within<0, 4>>,
    Kr_int: Option<Stepped<2>>,
    Kt_int: Option<Within<0, 2>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
struct TrackPart {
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

impl Study {
    /// `text` is what the file was read from, in which a fault is looked up.
    pub fn new(file: StudyFile, text: &str) -> Result<Self, StudyError> {
        file.study().map_err(|error| locate(text, &error))
    }
}

/// Points at the key at fault or, where that is the missing one, at the train.
fn locate(text: &str, error: &BrakingError) -> StudyError {
    let key = TRAIN_KEYS.iter().find(|(ours, _)| error.key.contains(ours)).map_or(&*error.key, |it| it.1);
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
        let max_speed = Speed::from_kmh(train.max_speed_kmh.map_or(track.line_speed_kmh.0, |it| it.0));
        require(train.length_m != 0.0, "length_m", "must be above 0")?;
        let checked = Train::new(&train.braking()?, Distance::from_metres(train.length_m), max_speed)?;
        let model = Model::new(checked, national_values.values()?);
        let track = track.track()?;
        let plan = Plan::new(&model, &track);
        let target = plan.targets.last().cloned().ok_or(BrakingError::new("target", "is not supervised"))?;
        Ok(Study {
            model,
            plan,
            target,
            reference_group: track.reference_group,
            speed_under_reading: match train.V_ura {
                Some(NumberOr::Number(kmh)) => Some(Speed::from_kmh(kmh)),
                Some(NumberOr::Word(Inaccuracy::Subset041)) | None => None,
            },
            position_inaccuracy: Distance::from_metres(train.position_inaccuracy_m.0),
            acceleration: Acceleration::from_mps2(train.A_est_ms2.0),
        })
    }
}

fn decelerations(steps: &Stepped<5>) -> Vec<DecelerationStep> {
    steps.map(|from_kmh, deceleration_ms2| DecelerationStep { from_kmh, deceleration_ms2 })
}

impl TrainPart {
    fn braking(&self) -> Result<Braking, BrakingError> {
        let is_gamma = self.r#type == TrainType::Gamma;
        require(
            is_gamma || self.brake_percentage.is_some(),
            "brake_percentage",
            "is needed for a lambda train",
        )?;
        let kn = |steps: &Option<Stepped<10>>| {
            steps.iter().flat_map(|it| it.map(|from_kmh, kn_ms2| KnStep { from_kmh, kn_ms2 })).collect()
        };
        Ok(Braking {
            brake_position: match self.brake_position {
                Position::PassengerP => BrakePosition::PassengerP,
                Position::FreightP => BrakePosition::FreightP,
                Position::FreightG => BrakePosition::FreightG,
            },
            brake_percentage: self.brake_percentage.filter(|_| !is_gamma),
            gamma: is_gamma.then(|| self.gamma()).transpose()?,
            guidance: self.A_brake_normal_service.as_ref().map(|steps| Guidance {
                normal_service: decelerations(steps),
                kn_uphill: kn(&self.Kn_plus),
                kn_downhill: kn(&self.Kn_minus),
            }),
            traction_cut_off_s: self.T_traction_cut_off_s,
            rotating_mass_percent: self.rotating_mass_percent,
            service_brake_interface: self.service_brake_interface.unwrap_or(true),
            traction_cut_off_interface: self.traction_cut_off_interface.unwrap_or(true),
            service_brake_feedback: self.service_brake_feedback,
            adhesion_independent_brake: self.adhesion_independent_brake,
        })
    }

    fn gamma(&self) -> Result<Gamma, BrakingError> {
        fn needed<'a, T>(value: &'a Option<T>, key: &str) -> Result<&'a T, BrakingError> {
            value.as_ref().ok_or_else(|| BrakingError::new(key, "is needed for a gamma train"))
        }
        let emergency = needed(&self.A_brake_emergency, "A_brake_emergency")?;
        let (kdry, kwet) = (needed(&self.Kdry_rst, "Kdry_rst")?, needed(&self.Kwet_rst, "Kwet_rst")?);
        let step = |from_kmh| EmergencyStep {
            from_kmh,
            deceleration_ms2: emergency.above(from_kmh),
            kdry: Kdry::AtEveryLevel(kdry.above(from_kmh)),
            kwet: kwet.above(from_kmh),
        };
        Ok(Gamma {
            emergency: merged_starts(&[&emergency.0, &kdry.0, &kwet.0]).into_iter().map(step).collect(),
            service: decelerations(needed(&self.A_brake_service, "A_brake_service")?),
            emergency_build_up_s: *needed(&self.T_brake_emergency_s, "T_brake_emergency_s")?,
            service_build_up_s: *needed(&self.T_brake_service_s, "T_brake_service_s")?,
            degraded: Vec::new(),
        })
    }
}

impl NationalPart {
    fn values(&self) -> Result<NationalValues, BrakingError> {
        let default = NationalValues::default();
        let most = [self.A_NVMAXREDADH1, self.A_NVMAXREDADH2, self.A_NVMAXREDADH3]
            .map(|given| given.map(|it| ReducedAdhesion::MaxDeceleration(Acceleration::from_mps2(it.0))));
        let kv_freight = self.Kv_int.as_ref().map(|it| it.map(|kmh, kv| (Speed::from_kmh(kmh), kv)));
        let kr = self.Kr_int.as_ref().map(|it| it.map(|metres, kr| (Distance::from_metres(metres), kr)));
        Ok(NationalValues {
            release_speed: self.V_NVREL.map_or(default.release_speed, |it| Speed::from_kmh(it.0)),
            service_brake_in_target_monitoring: self
                .Q_NVSBTSMPERM
                .unwrap_or(default.service_brake_in_target_monitoring),
            guidance_curves: self.Q_NVGUIPERM.unwrap_or(default.guidance_curves),
            service_brake_feedback: self.Q_NVSBFBPERM.unwrap_or(default.service_brake_feedback),
            ignore_speed_inaccuracy: self.Q_NVINHSMICPERM.unwrap_or(default.ignore_speed_inaccuracy),
            available_adhesion: self.M_NVAVADH.map_or(default.available_adhesion, |it| it.0),
            reduced_adhesion: std::array::from_fn(|index| {
                most[index].unwrap_or(default.reduced_adhesion[index])
            }),
            kv_freight: kv_freight.unwrap_or(default.kv_freight),
            kv_passenger: self.passenger_kv()?.unwrap_or(default.kv_passenger),
            kr: kr.unwrap_or(default.kr),
            kt: self.Kt_int.map_or(default.kt, |it| it.0),
            ..default
        })
    }

    fn passenger_kv(&self) -> Result<Option<PassengerKv>, BrakingError> {
        let (a, b, weak, strong) = match (&self.Kv_int, &self.Kv_int_b, self.A_NVP12, self.A_NVP23) {
            (None, None, ..) => return Ok(None),
            (Some(a), None, ..) => (a, a, 0.0, 0.0),
            (Some(a), Some(b), Some(weak), Some(strong)) if weak.0 <= strong.0 => (a, b, weak.0, strong.0),
            _ => return Err(BrakingError::new("Kv_int_b", "needs `Kv_int`, and `A_NVP12` up to `A_NVP23`")),
        };
        let step = |kmh| (Speed::from_kmh(kmh), [a.above(kmh), b.above(kmh)]);
        Ok(Some(PassengerKv {
            weak_brakes: Acceleration::from_mps2(weak),
            strong_brakes: Acceleration::from_mps2(strong),
            steps: merged_starts(&[&a.0, &b.0]).into_iter().map(step).collect(),
        }))
    }
}

impl TrackPart {
    fn track(&self) -> Result<Track, BrakingError> {
        let place = Distance::from_metres(self.target_position_m.0);
        let (speed, line_speed) =
            (Speed::from_kmh(self.target_speed_kmh.0), Speed::from_kmh(self.line_speed_kmh.0));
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
