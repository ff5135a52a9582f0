//! Packets from train to track (7.4.3).

use etcs_units::{Distance, Speed};

use super::version_1::{ERRORS, SPEED_CATEGORIES};
use super::{SpeedCategory, Traction, UnknownPacket, UserData};
use crate::coder::Round::{Down, Nearest, Up, UpWith};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{
    AxleLoadCategory, BaliseGroupId, CantDeficiency, Direction, Integrity, Level, LoadingGauge, Mode,
    Problem, RadioNumber, ReportedError, Scale, TrainCategory, TrainNumber, Version,
};

/// Packet 0, or packet 1 where it has a previous LRBG (7.4.3.1, 7.4.3.2). `None` is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PositionReport {
    pub scale: Scale,
    pub lrbg: Option<BaliseGroupId>,
    /// With it, "nominal" is the direction from that group to the LRBG. May be [`BaliseGroupId::UNKNOWN`].
    pub previous_lrbg: Option<BaliseGroupId>,
    /// D_LRBG: from the LRBG to the estimated front end, never negative.
    pub distance: Option<Distance>,
    /// Q_DIRLRBG: which way the train faces.
    pub orientation: Option<Direction>,
    /// Q_DLRBG: on which side of the LRBG the front end is.
    pub side: Option<Direction>,
    /// L_DOUBTOVER: from the estimated front end back to the min safe one.
    pub over_reading: Option<Distance>,
    /// L_DOUBTUNDER: from the estimated front end on to the max safe one.
    pub under_reading: Option<Distance>,
    pub integrity: Integrity,
    /// L_TRAININT. Only sent where integrity is confirmed.
    pub safe_length: Distance,
    /// Rounded up, so that zero is standstill.
    pub speed: Speed,
    /// Q_DIRTRAIN: which way the train moves.
    pub movement: Option<Direction>,
    pub mode: Mode,
    pub level: Level,
}

impl PositionReport {
    pub(crate) fn number(&self) -> u8 {
        self.previous_lrbg.is_some().into()
    }

    fn after_scale(&mut self, c: &mut Coder) {
        c.field(NID_LRBG, &mut self.lrbg);
        if let Some(previous) = &mut self.previous_lrbg {
            c.field(NID_PRVLRBG, previous);
        }
        c.measure(D_LRBG, &mut self.distance, Nearest);
        c.field(Q_DIRLRBG, &mut self.orientation);
        c.field(Q_DLRBG, &mut self.side);
        // The confidence interval must still hold the train after the distance has been rounded.
        let widened =
            UpWith(c.rounding_error(self.distance.filter(|known| known.is_finite()).unwrap_or_default()));
        c.measure(L_DOUBTOVER, &mut self.over_reading, widened);
        c.measure(L_DOUBTUNDER, &mut self.under_reading, widened);
        c.field(Q_LENGTH, &mut self.integrity);
        if matches!(self.integrity, Integrity::ConfirmedByDevice | Integrity::ConfirmedByDriver) {
            c.measure(L_TRAININT, &mut self.safe_length, widened);
        }
        c.measure(V_TRAIN, &mut self.speed, Up);
        c.field(Q_DIRTRAIN, &mut self.movement);
        if c.is_version_1() && self.mode == Mode::PassiveShunting {
            // 6.6.3.4.5.2
            self.mode = Mode::Shunting;
        }
        c.field(if c.is_version_1() { v1::M_MODE } else { M_MODE }, &mut self.mode);
        c.level(M_LEVEL, &mut self.level);
    }
}

impl Layout for PositionReport {
    fn layout(&mut self, c: &mut Coder) {
        if c.next_packet() == Some(1) {
            self.previous_lrbg = Some(BaliseGroupId::UNKNOWN);
        }
        let name =
            ["Position report", "Position report based on two balise groups"][usize::from(self.number())];
        required(c, self.number(), name, |c| self.scale = c.scaled(self.scale, |c| self.after_scale(c)));
    }
}

/// A packet that has a fixed place in its message.
fn required(c: &mut Coder, number: u8, name: &'static str, content: impl FnOnce(&mut Coder)) {
    if c.reading() && c.next_packet() != Some(number) {
        return c.miss_packet(number);
    }
    c.exchange(NID_PACKET, number);
    c.heading(name);
    c.packet(NID_PACKET.bits, content);
}

/// Packet 2 (7.4.3.3).
pub(crate) fn supported_versions(c: &mut Coder, versions: &mut Vec<Version>) {
    required(c, 2, "Supported system versions", |c| {
        c.one_or_more(versions, |c, each| c.field(M_VERSION, each))
    });
}

/// Packet 11 (7.4.3.5).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TrainData {
    /// Only in version 1. Later versions send packet 5.
    pub train_number: TrainNumber,
    pub cant_deficiency: CantDeficiency,
    pub categories: TrainCategories,
    pub length: Distance,
    pub max_speed: Speed,
    /// Not in version 1.
    pub loading_gauge: LoadingGauge,
    pub axle_load: AxleLoadCategory,
    pub airtight: bool,
    /// Of the engine. `None` is unknown. Not in version 1.
    pub axles: Option<u16>,
    /// Version 1 leaves out those that it has no code for.
    pub traction: Vec<Traction>,
    pub national_systems: Vec<u8>,
}

/// NC_TRAIN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TrainCategories {
    pub freight_p: bool,
    pub freight_g: bool,
    pub passenger: bool,
}

impl TrainCategories {
    fn contains(mut self, category: TrainCategory) -> bool {
        *self.flags()[category as usize]
    }

    fn flags(&mut self) -> [&mut bool; 3] {
        [&mut self.freight_p, &mut self.freight_g, &mut self.passenger]
    }
}

impl From<TrainCategory> for TrainCategories {
    fn from(category: TrainCategory) -> Self {
        let mut categories = Self::default();
        *categories.flags()[category as usize] = true;
        categories
    }
}

impl Layout for TrainData {
    fn layout(&mut self, c: &mut Coder) {
        required(c, 11, "Validated train data", |c| self.content(c));
    }
}

impl TrainData {
    const UNKNOWN_AXLES: u16 = 1023;

    fn content(&mut self, c: &mut Coder) {
        let version_1 = c.is_version_1();
        if version_1 {
            c.train_number(&mut self.train_number);
            self.version_1_categories(c);
            self.traction.retain(|system| system.version_1_code().is_some());
        } else {
            c.field(NC_CDTRAIN, &mut self.cant_deficiency);
            c.flags(NC_TRAIN, self.categories.flags());
        }
        c.measure(L_TRAIN, &mut self.length, Up);
        c.measure(V_MAXTRAIN, &mut self.max_speed, Down);
        if version_1 {
            // 6.6.3.4.5.7
            c.exchange(v1::M_LOADINGGAUGE, 0_u8);
        } else {
            c.field(M_LOADINGGAUGE, &mut self.loading_gauge);
        }
        c.axle_load(&mut self.axle_load, version_1);
        c.field(M_AIRTIGHT, &mut self.airtight);
        if !version_1 {
            let axles = c.exchange(N_AXLE, self.axles.unwrap_or(Self::UNKNOWN_AXLES));
            self.axles = (axles != Self::UNKNOWN_AXLES).then_some(axles);
        }
        c.list(&mut self.traction, |c, system| system.layout(c, version_1));
        c.list(&mut self.national_systems, |c, system| c.field(NID_NTC, system));
    }

    /// Version 1 has one set of bits for both kinds of category. Of several cant deficiencies the highest
    /// counts.
    fn version_1_categories(&mut self, c: &mut Coder) {
        let mut bits = SPEED_CATEGORIES.map(|category| match category {
            SpeedCategory::CantDeficiency(cant) => cant == self.cant_deficiency,
            SpeedCategory::Replacing(other) | SpeedCategory::Additional(other) => {
                self.categories.contains(other)
            }
        });
        c.flags(v1::NC_TRAIN, bits.each_mut());
        for (category, _) in SPEED_CATEGORIES.into_iter().zip(bits).filter(|(_, set)| *set) {
            match category {
                SpeedCategory::CantDeficiency(cant) => self.cant_deficiency = self.cant_deficiency.max(cant),
                SpeedCategory::Replacing(other) | SpeedCategory::Additional(other) => {
                    *self.categories.flags()[other as usize] = true;
                }
            }
        }
    }
}

/// An optional packet from train to track.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TrainPacket {
    /// Packet 3, before version 2.1.
    TelephoneNumbers(Vec<RadioNumber>),
    /// Packet 4. Version 1 has no code for the two double errors.
    Error(ReportedError),
    /// Packet 5, from version 2.
    TrainNumber(TrainNumber),
    /// Packet 9: the balise group at the level 2/3 transition.
    LevelTransition(BaliseGroupId),
    /// Packet 44.
    UserData(UserData),
    Unknown(UnknownPacket),
}

impl Default for TrainPacket {
    fn default() -> Self {
        Self::Unknown(UnknownPacket::default())
    }
}

impl TrainPacket {
    /// NID_PACKET.
    pub const fn number(&self) -> u8 {
        match self {
            Self::TelephoneNumbers(_) => 3,
            Self::Error(_) => 4,
            Self::TrainNumber(_) => 5,
            Self::LevelTransition(_) => 9,
            Self::UserData(_) => 44,
            Self::Unknown(packet) => packet.number,
        }
    }

    fn blank(number: u8, version: Version) -> (Self, &'static str) {
        match number {
            3 if version < Version::V2_1 => {
                (Self::TelephoneNumbers(Vec::new()), "On-board telephone numbers")
            }
            4 => (Self::Error(ReportedError::default()), "Error report"),
            5 if version.major > 1 => (Self::TrainNumber(TrainNumber::default()), "Train running number"),
            9 => (Self::LevelTransition(BaliseGroupId::default()), "Level 2/3 transition information"),
            44 => (Self::UserData(UserData::default()), "Data for other applications"),
            _ => (Self::Unknown(UnknownPacket { number, data: Vec::new() }), "Unknown packet"),
        }
    }

    pub(crate) fn layout(&mut self, c: &mut Coder, allowed: &[u8]) {
        let number = c.exchange(NID_PACKET, self.number());
        let (blank, name) = Self::blank(number, c.version);
        c.heading(name);
        let unknown = matches!(blank, Self::Unknown(_));
        if c.reading() {
            *self = blank;
        }
        let has_fixed_place = matches!(number, 0 | 1 | 2 | 11);
        if has_fixed_place
            || unknown != matches!(self, Self::Unknown(_))
            || !(unknown || allowed.contains(&number))
        {
            c.flaw(Problem::PacketNotAllowed(number));
        }
        c.packet(NID_PACKET.bits, |c| match self {
            Self::TelephoneNumbers(numbers) => c.list(numbers, |c, number| c.field(NID_RADIO, number)),
            Self::Error(error) if c.is_version_1() => c.tabled(v1::M_ERROR, error, &ERRORS),
            Self::Error(error) => c.field(M_ERROR, error),
            Self::TrainNumber(number) => c.train_number(number),
            Self::LevelTransition(group) => c.field(NID_LTRBG, group),
            Self::UserData(data) => data.layout(c, false),
            Self::Unknown(packet) => c.other_data(&mut packet.data),
        });
    }
}
