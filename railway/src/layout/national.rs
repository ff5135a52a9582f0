//! The national values that a layout's trackside hands to trains.

use etcs_units::{Acceleration, Distance, Seconds, Speed};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::files::{Reader, Spanned};

/// What a time lock expects of the worst-braked train.
const POOR_BRAKING: Acceleration = Acceleration::from_mps2(0.5);

/// M_NVCONTACT.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ContactReaction {
    Trip,
    ServiceBrake,
    None,
}

/// Those of SUBSET-026 A.3.2 that a layout can set. The rest keep their defaults.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NationalValues {
    pub v_nvshunt: Speed,
    pub v_nvstff: Speed,
    pub v_nvonsight: Speed,
    pub v_nvunfit: Speed,
    pub v_nvrel: Speed,
    pub v_nvallowovtrp: Speed,
    pub v_nvsupovtrp: Speed,
    pub d_nvroll: Distance,
    pub d_nvovtrp: Distance,
    pub t_nvovtrp: Seconds,
    pub d_nvpotrp: Distance,
    /// May be infinite.
    pub d_nvstff: Distance,
    /// May be infinite.
    pub t_nvcontact: Seconds,
    pub m_nvcontact: ContactReaction,
    pub q_nvlocacc: Distance,
    pub q_nvdriver_adhes: bool,
}

impl NationalValues {
    /// Long enough for a badly braked train that hears nothing to notice the silence, and to stop from this speed.
    pub fn time_to_stop_unheard(&self, speed: Speed) -> Seconds {
        let silence = if self.t_nvcontact.is_finite() { self.t_nvcontact } else { Seconds::ZERO };
        silence + speed / POOR_BRAKING
    }

    /// The same for a shunting movement, which needs no silence to stop it.
    pub fn time_to_stop_shunting(&self) -> Seconds {
        self.v_nvshunt / POOR_BRAKING
    }
}

impl Default for NationalValues {
    /// SUBSET-026 A.3.2.
    fn default() -> Self {
        Self {
            v_nvshunt: Speed::from_kmh(30.0),
            v_nvstff: Speed::from_kmh(40.0),
            v_nvonsight: Speed::from_kmh(30.0),
            v_nvunfit: Speed::from_kmh(100.0),
            v_nvrel: Speed::from_kmh(40.0),
            v_nvallowovtrp: Speed::ZERO,
            v_nvsupovtrp: Speed::from_kmh(30.0),
            d_nvroll: Distance::from_metres(2.0),
            d_nvovtrp: Distance::from_metres(200.0),
            t_nvovtrp: Seconds::from_secs(60.0),
            d_nvpotrp: Distance::from_metres(200.0),
            d_nvstff: Distance::INFINITY,
            t_nvcontact: Seconds::INFINITY,
            m_nvcontact: ContactReaction::None,
            q_nvlocacc: Distance::from_metres(12.0),
            q_nvdriver_adhes: false,
        }
    }
}

type Whole = Option<Spanned<u32>>;

/// Speeds are in km/h, distances in metres and times in seconds.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "SCREAMING_SNAKE_CASE")]
pub struct NationalValuesFile {
    /// The ceiling speed in Shunting, in km/h.
    v_nvshunt: Whole,
    /// The ceiling speed in Staff Responsible, in km/h.
    v_nvstff: Whole,
    /// The ceiling speed in On Sight, in km/h.
    v_nvonsight: Whole,
    /// The ceiling speed in Unfitted, in km/h.
    v_nvunfit: Whole,
    /// The release speed, in km/h.
    v_nvrel: Whole,
    /// The highest speed at which override can be selected, in km/h.
    v_nvallowovtrp: Whole,
    /// The ceiling speed while override is active, in km/h.
    v_nvsupovtrp: Whole,
    /// How far a train may roll away, in metres.
    d_nvroll: Whole,
    /// How far override lasts, in metres.
    d_nvovtrp: Whole,
    /// How long override lasts, in seconds.
    t_nvovtrp: Whole,
    /// How far a train may set back in Post Trip, in metres.
    d_nvpotrp: Whole,
    /// How far a train may run in Staff Responsible, in metres.
    d_nvstff: Whole,
    /// How long the RBC may be silent, in seconds.
    t_nvcontact: Whole,
    /// What the EVC does after that silence.
    m_nvcontact: Option<ContactReaction>,
    /// The accuracy of a balise group's place where no linking gives it, in metres.
    q_nvlocacc: Whole,
    /// The driver may select a slippery rail.
    q_nvdriver_adhes: Option<bool>,
}

impl NationalValuesFile {
    /// These values, and those of `base` where the file has none. The ranges are those of SUBSET-026 7.5.
    pub fn read(&self, base: &NationalValues, reader: &mut Reader<'_>) -> NationalValues {
        NationalValues {
            v_nvshunt: speed(&self.v_nvshunt, reader).unwrap_or(base.v_nvshunt),
            v_nvstff: speed(&self.v_nvstff, reader).unwrap_or(base.v_nvstff),
            v_nvonsight: speed(&self.v_nvonsight, reader).unwrap_or(base.v_nvonsight),
            v_nvunfit: speed(&self.v_nvunfit, reader).unwrap_or(base.v_nvunfit),
            v_nvrel: speed(&self.v_nvrel, reader).unwrap_or(base.v_nvrel),
            v_nvallowovtrp: speed(&self.v_nvallowovtrp, reader).unwrap_or(base.v_nvallowovtrp),
            v_nvsupovtrp: speed(&self.v_nvsupovtrp, reader).unwrap_or(base.v_nvsupovtrp),
            d_nvroll: distance(&self.d_nvroll, 32766, reader).unwrap_or(base.d_nvroll),
            d_nvovtrp: distance(&self.d_nvovtrp, 32767, reader).unwrap_or(base.d_nvovtrp),
            t_nvovtrp: time(&self.t_nvovtrp, 255, reader).unwrap_or(base.t_nvovtrp),
            d_nvpotrp: distance(&self.d_nvpotrp, 32767, reader).unwrap_or(base.d_nvpotrp),
            d_nvstff: distance(&self.d_nvstff, 32766, reader).unwrap_or(base.d_nvstff),
            t_nvcontact: time(&self.t_nvcontact, 254, reader).unwrap_or(base.t_nvcontact),
            m_nvcontact: self.m_nvcontact.unwrap_or(base.m_nvcontact),
            q_nvlocacc: distance(&self.q_nvlocacc, 63, reader).unwrap_or(base.q_nvlocacc),
            q_nvdriver_adhes: self.q_nvdriver_adhes.unwrap_or(base.q_nvdriver_adhes),
        }
    }
}

fn speed(value: &Whole, reader: &mut Reader<'_>) -> Option<Speed> {
    let value = value.as_ref()?;
    let kmh = reader.number(value, 0..=600);
    if !kmh.is_multiple_of(5) {
        reader.error(value, format!("{kmh} km/h cannot be sent to a train: speeds come in steps of 5"));
    }
    Some(Speed::from_kmh(kmh.into()))
}

fn distance(value: &Whole, most: u32, reader: &mut Reader<'_>) -> Option<Distance> {
    Some(Distance::from_metres(reader.number(value.as_ref()?, 0..=most).into()))
}

fn time(value: &Whole, most: u32, reader: &mut Reader<'_>) -> Option<Seconds> {
    Some(Seconds::from_secs(reader.number(value.as_ref()?, 0..=most).into()))
}
