//! The list of packets from track to train (7.4.1.1, 6.5.1.5.2), and their common header.

use super::*;
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{Aspect, BaliseGroupId, Problem, Validity, Version};

/// A packet from track to train.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Packet {
    /// Q_DIR. Packet 0 has none, and holds for both directions.
    pub direction: Validity,
    pub body: PacketBody,
}

/// A packet that its system version does not define, kept as it came. It makes a message inconsistent
/// (7.3.3.4) unless the sender's version is higher in Y than the receiver's (3.17.3.11).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UnknownPacket {
    pub number: u8,
    /// The bits after L_PACKET.
    pub data: Vec<bool>,
}

/// A row is the number, the only X that has it (if any), the name, the case and its layout.
macro_rules! packets {
    ($($number:literal $(in $major:literal)? $name:literal $case:ident $(($type:ty) => $layout:expr)?;)*) => {
        /// What a packet from track to train says. Packet 255 is part of [`crate::Telegram`].
        #[derive(Clone, Debug, PartialEq)]
        pub enum PacketBody {
            $(#[doc = concat!("Packet ", $number, ": ", $name, ".")] $case $(($type))?,)*
            Unknown(UnknownPacket),
        }

        impl PacketBody {
            /// NID_PACKET.
            pub const fn number(&self) -> u8 {
                match self {
                    $(Self::$case { .. } => $number,)*
                    Self::Unknown(packet) => packet.number,
                }
            }

            fn blank(number: u8) -> Self {
                match number {
                    $($number => Self::$case $((<$type>::default()))?,)*
                    _ => Self::Unknown(UnknownPacket { number, data: Vec::new() }),
                }
            }

            /// `None` where this version has no such packet.
            fn name(number: u8, version: Version) -> Option<&'static str> {
                match number {
                    $($number $(if version.major == $major)? => Some($name),)*
                    _ => None,
                }
            }

            fn content(&mut self, c: &mut Coder) {
                match self {
                    $(packets!(@pattern $case value $($type)?) => {
                        $(let layout: fn(&mut $type, &mut Coder) = $layout; layout(value, c);)?
                    })*
                    Self::Unknown(packet) => c.other_data(&mut packet.data),
                }
            }
        }
    };
    (@pattern $case:ident $value:ident $type:ty) => { Self::$case($value) };
    (@pattern $case:ident $value:ident) => { Self::$case };
}

packets! {
    0 in 2 "Virtual balise cover marker" CoverMarker(u8) => |marker, c| c.field(NID_VBCMK, marker);
    2 "System version order" SystemVersionOrder(Version) => |version, c| c.field(M_VERSION, version);
    3 "National values" NationalValues(Box<NationalValues>) => |values, c| values.layout(c);
    5 "Linking" Linking(Linking) => Layout::layout;
    6 "Virtual balise cover order" CoverOrder(CoverOrder) => Layout::layout;
    12 "Level 1 movement authority" Level1Authority(Level1Authority) => Layout::layout;
    13 in 2 "Staff Responsible distance from loop" LoopSrDistance(LoopSrDistance) => Layout::layout;
    15 "Level 2/3 movement authority" MovementAuthority(MovementAuthority) => Layout::layout;
    16 "Repositioning" Repositioning(Repositioning) => Layout::layout;
    21 "Gradient profile" GradientProfile(GradientProfile) => Layout::layout;
    27 "Static speed profile" SpeedProfile(SpeedProfile) => Layout::layout;
    39 "Change of traction system" TractionChange(TractionChange)
        => |change, c| change.layout(c, c.is_version_1());
    40 in 2 "Change of allowed current" CurrentChange(CurrentChange) => Layout::layout;
    41 "Level transition order" LevelTransition(LevelTransition) => Layout::layout;
    42 "Session management" SessionOrder(SessionOrder) => Layout::layout;
    44 "Data for other applications" UserData(UserData) => |data, c| data.layout(c, !c.is_version_1());
    45 "Radio network registration" RadioNetwork(crate::NetworkId) => |network, c| c.field(NID_MN, network);
    46 "Conditional level transition order" ConditionalLevelTransition(Vec<crate::Level>)
        => |levels, c| c.one_or_more(levels, |c, level| c.level(M_LEVELTR, level));
    49 "Balises for the shunting area" ShuntingBalises(Vec<BaliseGroupId>)
        => |groups, c| c.list(groups, Coder::balise_group);
    51 "Axle load speed profile" AxleLoadProfile(Profile<AxleLoadArea>) => Profile::axle_loads;
    52 in 2 "Permitted braking distance" BrakingDistances(Profile<BrakingDistanceArea>) => Layout::layout;
    57 "Movement authority request parameters" RequestParameters(RequestParameters) => Layout::layout;
    58 "Position report parameters" ReportParameters(ReportParameters) => Layout::layout;
    63 "Balises in the Staff Responsible authority" SrBalises(Vec<BaliseGroupId>)
        => |groups, c| c.list(groups, Coder::balise_group);
    64 in 2 "Inhibition of revocable restrictions from balises" InhibitBaliseTsrs;
    65 "Temporary speed restriction" Tsr(Tsr) => Layout::layout;
    66 "Revocation of a temporary speed restriction" TsrRevocation(u8) => |id, c| c.field(NID_TSR, id);
    67 "Big metal masses" BigMetalMasses(BigMetalMasses) => Layout::layout;
    68 "Track condition" TrackConditions(Profile<TrackCondition>) => Layout::layout;
    69 in 2 "Station platforms" Platforms(Profile<Platform>) => Layout::layout;
    70 "Route suitability" RouteSuitability(Profile<SuitabilityChange>)
        => |profile, c| profile.layout_with(c, |c, change| change.layout(c, c.is_version_1()));
    71 "Adhesion factor" Adhesion(Adhesion) => Layout::layout;
    72 "Plain text" PlainText(TextMessage<String>) => Layout::layout;
    76 in 2 "Fixed text" FixedText(TextMessage<crate::FixedText>) => Layout::layout;
    79 "Geographical position" GeographicalPosition(GeographicalPosition) => Layout::layout;
    80 "Mode profile" ModeProfile(ModeProfile) => Layout::layout;
    88 in 2 "Level crossing" LevelCrossing(LevelCrossing) => Layout::layout;
    90 "Track ahead free up to the level 2/3 transition" TrackAheadFree(BaliseGroupId)
        => |group, c| c.balise_group(group);
    131 "RBC transition order" RbcTransition(RbcTransition) => Layout::layout;
    132 "Danger for shunting" DangerForShunting(Aspect) => |aspect, c| c.field(Q_ASPECT, aspect);
    133 "Radio infill area" RadioInfillArea(RadioInfillArea) => Layout::layout;
    134 "End of loop marker" LoopMarker(LoopMarker) => Layout::layout;
    135 "Stop shunting on desk opening" StopShuntingOnDeskOpening;
    136 "Infill location reference" InfillReference(BaliseGroupId) => |group, c| c.balise_group(group);
    137 "Stop if in Staff Responsible" StopIfInSr(Aspect) => |aspect, c| c.field(Q_SRSTOP, aspect);
    138 "Reversing area" ReversingArea(ReversingArea) => Layout::layout;
    139 "Reversing supervision" ReversingSupervision(ReversingSupervision) => Layout::layout;
    140 "Train running number from the RBC" TrainNumber(crate::TrainNumber)
        => |number, c| c.train_number(number);
    141 "Default gradient for temporary restrictions" DefaultGradient(etcs_units::Gradient)
        => |gradient, c| c.gradient(G_TSR, gradient);
    143 in 2 "Session with a neighbouring infill unit" InfillSessionOrder(InfillSessionOrder)
        => Layout::layout;
    145 "Inhibition of the consistency reaction" InhibitConsistencyReaction;
    180 in 2 "Lowest supervised speed display order" LssmaDisplay(Option<etcs_units::Seconds>)

            => |delay, c| c.option(Q_LSSMA, delay, |c, delay| c.measure(T_LSSMA, delay, crate::coder::Round::Down));
    181 in 2 "Generic Limited Supervision marker" GenericLsMarker;
    200 in 1 "Virtual balise cover marker" CoverMarkerV1(u8) => |marker, c| c.field(NID_VBCMK, marker);
    203 in 1 "National values for braking curves" BrakingValuesV1(BrakingValues) => Layout::layout;
    206 in 1 "Track condition" TrackConditionsV1(Profile<TrackCondition>)
        => |profile, c| profile.layout_with(c, |c, condition| condition.layout_with(c, M_TRACKCONDBC));
    207 in 1 "Route suitability" RouteSuitabilityV1(Profile<SuitabilityChange>)
        => |profile, c| profile.layout_with(c, |c, change| change.layout(c, false));
    239 in 1 "Change of traction system" TractionChangeV1(TractionChange)
        => |change, c| change.layout(c, false);
    254 "Default information" DefaultInformation;
}

/// The NID_PACKET that ends a telegram.
pub(crate) const END_OF_INFORMATION: u8 = 255;

impl Default for PacketBody {
    fn default() -> Self {
        Self::Unknown(UnknownPacket::default())
    }
}

impl Packet {
    /// `direction` is a [`Validity`] or a [`crate::Direction`].
    pub fn new(direction: impl Into<Validity>, body: PacketBody) -> Self {
        Self { direction: direction.into(), body }
    }

    /// `allowed` says which of the defined packets may come here.
    pub(crate) fn layout(&mut self, c: &mut Coder, allowed: impl Fn(u8) -> bool) {
        let number = c.exchange(NID_PACKET, self.body.number());
        let name = PacketBody::name(number, c.version);
        c.heading(name.unwrap_or("Unknown packet"));
        if c.reading() {
            self.body = match name {
                Some(_) => PacketBody::blank(number),
                None => PacketBody::Unknown(UnknownPacket { number, data: Vec::new() }),
            };
        }
        let unknown = matches!(self.body, PacketBody::Unknown(_));
        if number == END_OF_INFORMATION || unknown != name.is_none() || !(unknown || allowed(number)) {
            c.flaw(Problem::PacketNotAllowed(number));
        }
        if let PacketBody::CoverMarker(_) = self.body {
            // 7.3.3.5
            return self.body.content(c);
        }
        c.field(Q_DIR, &mut self.direction);
        c.packet(NID_PACKET.bits + Q_DIR.bits, |c| self.body.content(c));
    }
}
