//! The variables of 7.5, and those of system version 1 (6.5.1.5).

use super::Kind::{self, *};
use super::Variable;
use crate::codes::*;

/// A row is `NAME width "title" kind`, then the highest ordinary value where spare ones follow it, then the
/// special values.
macro_rules! variables {
    ($(
        $name:ident $bits:literal $title:literal $kind:expr
        $(, max $max:literal)? $(, $raw:literal $text:literal)*;
    )*) => {$(
        pub(crate) const $name: &Variable =
            &Variable::new(stringify!($name), $bits, $title, $kind, &[$(($raw, $text)),*])$(.up_to($max))?;
    )*};
}

const SPEED: Kind = Steps(500, "km/h");
const SECONDS: Kind = Steps(100, "s");
const METRES: Kind = Steps(100, "m");
const PERMILLE: Kind = Steps(100, "‰");
const DECELERATION: Kind = Steps(5, "m/s²");
const NO_YES: Kind = Names(&["no", "yes"]);
const SESSION_ORDER: Kind = Names(&["terminate", "establish"]);
const OPPOSITE_SAME: Kind = Names(&["opposite", "same"]);

variables! {
    A_NVMAXREDADH1 6 "Slippery rail limit, passenger with special brakes" DECELERATION,
        61 "none, show target", 62 "none, show time to indication", 63 "none";
    A_NVP12 6 "Lower deceleration for Kv" DECELERATION;
    A_NVP23 6 "Upper deceleration for Kv" DECELERATION;
    D_ADHESION 15 "Distance to adhesion area" Scaled;
    D_AXLELOAD 15 "Increment to axle load restriction" Scaled;
    D_CURRENT 15 "Distance to change of current" Scaled;
    D_CYCLOC 15 "Distance between reports" Scaled, 32767 "no cyclic report";
    D_DP 15 "End of authority to danger point" Scaled;
    D_EMERGENCYSTOP 15 "Distance to stop location" Scaled;
    D_ENDTIMERSTARTLOC 15 "End timer start to end of authority" Scaled;
    D_GRADIENT 15 "Increment to gradient change" Scaled;
    D_INFILL 15 "Distance to infill connection" Scaled;
    D_LEVELTR 15 "Distance to level transition" Scaled, 32767 "now";
    D_LINK 15 "Increment to linked group" Scaled;
    D_LOC 15 "Increment to report location" Scaled;
    D_LOOP 15 "Distance to loop" Scaled, 32767 "unknown";
    D_LRBG 15 "LRBG to estimated front end" Scaled, 32767 "unknown";
    D_LX 15 "Distance to level crossing" Scaled;
    D_MAMODE 15 "Increment to mode area" Scaled;
    D_NVOVTRP 15 "Override distance" Scaled;
    D_NVPOTRP 15 "Reversing distance in Post Trip" Scaled;
    D_NVROLL 15 "Roll-away distance" Scaled, 32767 "infinite";
    D_NVSTFF 15 "Staff Responsible distance" Scaled, 32767 "infinite";
    D_OL 15 "End of authority to end of overlap" Scaled;
    D_PBD 15 "Permitted braking distance" Scaled;
    D_PBDSR 15 "Increment to braking distance area" Scaled;
    D_POSOFF 15 "Offset to kilometre reference" Scaled;
    D_RBCTR 15 "Distance to RBC transition" Scaled;
    D_REF 16 "Shift of the location reference" SignedScaled;
    D_REVERSE 15 "Reversing distance" Scaled, 32767 "infinite";
    D_SECTIONTIMERSTOPLOC 15 "Section start to timer stop" Scaled;
    D_SR 15 "Staff Responsible distance" Scaled, 32767 "infinite";
    D_STARTOL 15 "Overlap timer start to end of authority" Scaled;
    D_STARTREVERSE 15 "Distance to reversing area" Scaled;
    D_STATIC 15 "Increment to speed change" Scaled;
    D_SUITABILITY 15 "Increment to suitability change" Scaled;
    D_TAFDISPLAY 15 "Distance to request display" Scaled;
    D_TEXTDISPLAY 15 "Distance to text display" Scaled, 32767 "not limited by distance";
    D_TRACKCOND 15 "Increment to track condition" Scaled;
    D_TRACKINIT 15 "Distance to initial state" Scaled;
    D_TRACTION 15 "Distance to change of traction" Scaled;
    D_TSR 15 "Distance to restriction" Scaled;
    D_VALIDNV 15 "Distance to validity" Scaled, 32767 "now";
    G_A 8 "Gradient" PERMILLE, 255 "end of profile";
    G_PBDSR 8 "Gradient for the braking distance" PERMILLE;
    G_TSR 8 "Default gradient" PERMILLE;
    L_ACKLEVELTR 15 "Length of acknowledgement area" Scaled;
    L_ACKMAMODE 15 "Length of acknowledgement area" Scaled;
    L_ADHESION 15 "Length of adhesion area" Scaled;
    L_AXLELOAD 15 "Length of axle load restriction" Scaled;
    L_DOUBTOVER 15 "Over-reading amount" Scaled, 32767 "unknown";
    L_DOUBTUNDER 15 "Under-reading amount" Scaled, 32767 "unknown";
    L_ENDSECTION 15 "Length of end section" Scaled;
    L_LOOP 15 "Length of loop" Scaled, 32767 "unknown";
    L_LX 15 "Length of level crossing" Scaled;
    L_MAMODE 15 "Length of mode area" Scaled, 32767 "infinite";
    L_MESSAGE 10 "Message length" Steps(100, "bytes");
    L_NVKRINT 5 "Train length step for Kr" TrainLengthStep;
    L_PACKET 13 "Packet length" Steps(100, "bits");
    L_PBDSR 15 "Length of braking distance area" Scaled;
    L_REVERSEAREA 15 "Length of reversing area" Scaled;
    L_SECTION 15 "Length of section" Scaled;
    L_STOPLX 15 "Length of stopping area" Scaled;
    L_TAFDISPLAY 15 "Length of request display" Scaled;
    L_TEXT 8 "Number of characters" Number;
    L_TEXTDISPLAY 15 "Length of text display" Scaled, 32767 "not limited by distance";
    L_TRACKCOND 15 "Length of track condition" Scaled;
    L_TRAIN 12 "Train length" METRES;
    L_TRAININT 15 "Safe train length" METRES;
    L_TSR 15 "Length of restriction" Scaled;
    M_ACK 1 "Acknowledgement required" NO_YES;
    M_ADHESION 1 "Adhesion" Names(&["slippery", "not slippery"]);
    M_AIRTIGHT 2 "Airtight system" NO_YES;
    M_AXLELOAD 7 "Axle load" Steps(50, "t"), max 80, 126 "above 40 t";
    M_AXLELOADCAT 7 "Axle load category" Names(AxleLoadCategory::NAMES);
    M_CURRENT 10 "Allowed current" Steps(1000, "A"), max 1000, 1023 "no restriction";
    M_DUP 2 "Duplicate" Names(Duplicate::NAMES);
    M_ERROR 8 "Error" Names(ReportedError::NAMES), max 8;
    M_LEVEL 3 "Level" Names(Level::NAMES);
    M_LEVELTEXTDISPLAY 3 "Level for text display" Names(Level::NAMES), 5 "not limited by level";
    M_LEVELTR 3 "Required level" Names(Level::NAMES);
    M_LINEGAUGE 8 "Line gauges" Flags(&["G1", "GA", "GB", "GC"]);
    M_LOADINGGAUGE 8 "Loading gauge" Names(LoadingGauge::NAMES);
    M_LOC 3 "Report" Names(ReportTrigger::NAMES);
    M_MAMODE 2 "Required mode" Names(ProfileMode::NAMES);
    M_MCOUNT 8 "Message counter" Number, 254 "fits no telegram", 255 "fits every telegram";
    M_MODE 4 "Mode" Names(Mode::NAMES);
    M_MODETEXTDISPLAY 4 "Mode for text display" Names(Mode::NAMES), max 14, 15 "not limited by mode";
    M_NVAVADH 5 "Weight of available adhesion" Steps(5, ""), max 20;
    M_NVCONTACT 2 "Reaction to radio silence" Names(Reaction::NAMES);
    M_NVDERUN 1 "Driver ID entry while running" NO_YES;
    M_NVEBCL 4 "Emergency brake confidence" Names(&[
        "50 %", "90 %", "99 %", "99.9 %", "99.99 %", "99.999 %", "99.9999 %", "99.99999 %", "99.999999 %",
        "99.9999999 %",
    ]);
    M_NVKRINT 5 "Correction factor Kr" Steps(5, "");
    M_NVKTINT 5 "Correction factor Kt" Steps(5, "");
    M_NVKVINT 7 "Correction factor Kv" Steps(2, "");
    M_PLATFORM 4 "Platform height" Names(PlatformHeight::NAMES);
    M_POSITION 24 "Track kilometre reference" METRES, max 9_999_999, 16_777_215 "end of positions";
    M_TRACKCOND 4 "Track condition" Names(TrackConditionKind::NAMES);
    M_TRACKCONDBC 4 "Track condition" Names(TrackConditionKind::NAMES);
    M_TRACTION 8 "Traction system" Number;
    M_VERSION 7 "System version" SystemVersion;
    M_VOLTAGE 4 "Traction voltage" Names(Voltage::NAMES);
    N_AXLE 10 "Axles of the engine" Number, 1023 "unknown";
    N_ITER 5 "Iterations" Number;
    N_PIG 3 "Position in group" FromOne;
    N_TOTAL 3 "Balises in group" FromOne;
    NC_CDDIFF 4 "Cant deficiency" Names(CantDeficiency::NAMES);
    NC_CDTRAIN 4 "Cant deficiency" Names(CantDeficiency::NAMES);
    NC_DIFF 4 "Train category" Names(TrainCategory::NAMES);
    NC_TRAIN 15 "Train categories" Flags(TrainCategory::NAMES);
    NID_BG 14 "Balise group" Number, 16383 "unknown";
    NID_C 10 "Country or region" Number;
    NID_CTRACTION 10 "Country of the traction system" Number;
    NID_EM 4 "Emergency message" Number;
    NID_ENGINE 24 "On-board unit" Number;
    NID_LOOP 14 "Loop" Number;
    NID_LRBG 24 "Last relevant balise group" BaliseGroup, 16_777_215 "unknown";
    NID_LTRBG 24 "Level transition balise group" BaliseGroup;
    NID_LX 8 "Level crossing" Number;
    NID_MESSAGE 8 "Message" Number;
    NID_MN 24 "Radio network" Digits;
    NID_NTC 8 "National system" Number;
    NID_OPERATIONAL 32 "Train running number" Digits, max 0xFFFF_FFFE;
    NID_PACKET 8 "Packet" Number;
    NID_PRVLRBG 24 "Previous LRBG" BaliseGroup, 16_777_215 "unknown";
    NID_RADIO 64 "Radio number" Digits, 0xFFFF_FFFF_FFFF_FFFF "use the short number";
    NID_RBC 14 "RBC" Number, 16383 "last known RBC";
    NID_RIU 14 "Radio infill unit" Number;
    NID_TEXTMESSAGE 8 "Text message" Number;
    NID_TSR 8 "Restriction" Number, 255 "not revocable";
    NID_VBCMK 6 "Virtual balise cover" Number;
    NID_XUSER 9 "User system" Number;
    Q_ASPECT 1 "Order in Shunting" Names(Aspect::NAMES);
    Q_CONFTEXTDISPLAY 1 "Acknowledgement" Names(&["ends the display", "is one more end condition"]);
    Q_DANGERPOINT 1 "Danger point follows" NO_YES;
    Q_DIFF 2 "Kind of category" Names(&[
        "cant deficiency", "other, replaces cant deficiency", "other, beside cant deficiency",
    ]);
    Q_DIR 2 "Valid direction" Names(Validity::NAMES);
    Q_DIRLRBG 2 "Train orientation" Names(Direction::NAMES), 2 "unknown";
    Q_DIRTRAIN 2 "Direction of movement" Names(Direction::NAMES), 2 "unknown";
    Q_DLRBG 2 "Side of the LRBG" Names(Direction::NAMES), 2 "unknown";
    Q_EMERGENCYSTOP 2 "Emergency stop" Names(EmergencyStopOutcome::NAMES);
    Q_ENDTIMER 1 "End section timer follows" NO_YES;
    Q_FRONT 1 "Speed holds until" Names(&["the rear has left", "the front has left"]);
    Q_GDIR 1 "Slope" Names(&["downhill", "uphill"]);
    Q_INFILL 1 "Infill area" Names(&["enter", "exit"]);
    Q_LENGTH 2 "Train integrity" Names(Integrity::NAMES);
    Q_LGTLOC 1 "Report when passed by" Names(TrainEnd::NAMES);
    Q_LINK 1 "Linked" NO_YES;
    Q_LINKORIENTATION 1 "Group is passed in direction" Names(Direction::NAMES);
    Q_LINKREACTION 2 "Linking reaction" Names(Reaction::NAMES);
    Q_LOCACC 6 "Location accuracy" METRES;
    Q_LOOPDIR 1 "Loop direction" OPPOSITE_SAME;
    Q_LSSMA 1 "Show lowest supervised speed" NO_YES;
    Q_LXSTATUS 1 "Level crossing" Names(&["protected", "not protected"]);
    Q_MAMODE 1 "Start is the supervised location" NO_YES;
    Q_MARQSTREASON 5 "Reason for request" Flags(&[
        "start selected", "perturbation location ahead", "timer about to expire", "track description deleted",
        "track ahead free to level transition",
    ]);
    Q_MEDIA 1 "Medium" Names(&["balise", "loop"]);
    Q_MPOSITION 1 "Counting direction" OPPOSITE_SAME;
    Q_NEWCOUNTRY 1 "Country follows" NO_YES;
    Q_NVDRIVER_ADHES 1 "Driver may change adhesion" NO_YES;
    Q_NVEMRRLS 1 "Emergency brake released" Names(&["at standstill", "at permitted speed"]);
    Q_NVGUIPERM 1 "Guidance curve allowed" NO_YES;
    Q_NVINHSMICPERM 1 "Speed inaccuracy may be ignored" NO_YES;
    Q_NVKINT 1 "Correction factors follow" NO_YES;
    Q_NVKVINTSET 2 "Kv set" Names(&["freight", "conventional passenger"]);
    Q_NVLOCACC 6 "Default location accuracy" METRES;
    Q_NVSBFBPERM 1 "Service brake feedback allowed" NO_YES;
    Q_NVSBTSMPERM 1 "Service brake towards a target" NO_YES;
    Q_NVSRBKTRG 1 "Service brake towards a target" NO_YES;
    Q_ORIENTATION 1 "Assigned orientation" Names(Direction::NAMES);
    Q_OVERLAP 1 "Overlap follows" NO_YES;
    Q_PBDSR 1 "Brake" Names(&["emergency", "service"]);
    Q_PLATFORM 2 "Platform side" Names(PlatformSide::NAMES);
    Q_RBC 1 "Session order" SESSION_ORDER;
    Q_RIU 1 "Session order" SESSION_ORDER;
    Q_SCALE 2 "Distance scale" Names(Scale::NAMES);
    Q_SECTIONTIMER 1 "Section timer follows" NO_YES;
    Q_SLEEPSESSION 1 "Also for sleeping units" NO_YES;
    Q_SRSTOP 1 "Order in Staff Responsible" Names(Aspect::NAMES);
    Q_SSCODE 4 "Spread spectrum code" Number, 15 "for tests";
    Q_STATUS 2 "Stored position" Names(PositionStatus::NAMES);
    Q_STOPLX 1 "Stop required" NO_YES;
    Q_SUITABILITY 2 "Kind of suitability" Names(&["loading gauge", "axle load", "traction system"]);
    Q_TEXT 8 "Fixed text" Names(FixedText::NAMES);
    Q_TEXTCLASS 2 "Text class" Names(TextClass::NAMES);
    Q_TEXTCONFIRM 2 "Confirmation" Names(TextConfirmation::NAMES);
    Q_TEXTDISPLAY 1 "Events needed" Names(&["any", "all"]);
    Q_TEXTREPORT 1 "Report the acknowledgement" NO_YES;
    Q_TRACKDEL 1 "Track description deleted" NO_YES;
    Q_TRACKINIT 1 "Resume initial state" NO_YES;
    Q_UPDOWN 1 "Link" Names(&["train to track", "track to train"]);
    Q_VBCO 1 "Cover order" Names(&["remove", "set"]);
    T_CYCLOC 8 "Time between reports" SECONDS, 255 "infinite";
    T_CYCRQST 8 "Time between requests" SECONDS, 255 "no repetition";
    T_EMA 10 "Validity of the target speed" SECONDS, 1023 "infinite";
    T_ENDTIMER 10 "Validity of the end section" SECONDS, 1023 "infinite";
    T_LSSMA 8 "Delay of the display" SECONDS;
    T_MAR 8 "Request before perturbation" SECONDS, 255 "no request";
    T_NVCONTACT 8 "Longest radio silence" SECONDS, 255 "infinite";
    T_NVOVTRP 8 "Override time" SECONDS;
    T_OL 10 "Validity of the overlap" SECONDS, 1023 "infinite";
    T_SECTIONTIMER 10 "Validity of the section" SECONDS, 1023 "infinite";
    T_TEXTDISPLAY 10 "Duration of text display" SECONDS, 1023 "not limited by time";
    T_TIMEOUTRQST 10 "Request before a timer expires" SECONDS, 1023 "no request";
    T_TRAIN 32 "Train clock" Steps(1, "s"), 0xFFFF_FFFF "unknown";
    T_VBC 8 "Validity of the cover" Steps(100, "days");
    V_AXLELOAD 7 "Speed for the axle load" SPEED, max 120;
    V_DIFF 7 "Speed for the category" SPEED, max 120;
    V_EMA 7 "Speed at end of authority" SPEED, max 120;
    V_LX 7 "Speed over the crossing" SPEED, max 120;
    V_MAIN 7 "Signalled speed, 0 trips" SPEED, max 120;
    V_MAMODE 7 "Speed in the mode" SPEED, max 120, 127 "national value";
    V_MAXTRAIN 7 "Maximum train speed" SPEED, max 120;
    V_NVALLOWOVTRP 7 "Highest speed to select override" SPEED, max 120;
    V_NVKVINT 7 "Speed step for Kv" SPEED, max 120;
    V_NVLIMSUPERV 7 "Limited Supervision speed" SPEED, max 120;
    V_NVONSIGHT 7 "On Sight speed" SPEED, max 120;
    V_NVREL 7 "Release speed" SPEED, max 120;
    V_NVSHUNT 7 "Shunting speed" SPEED, max 120;
    V_NVSTFF 7 "Staff Responsible speed" SPEED, max 120;
    V_NVSUPOVTRP 7 "Override speed" SPEED, max 120;
    V_NVUNFIT 7 "Unfitted speed" SPEED, max 120;
    V_RELEASEDP 7 "Release speed" SPEED, max 120, 126 "calculated on board", 127 "national value";
    V_REVERSE 7 "Reversing speed" SPEED, max 120;
    V_STATIC 7 "Line speed" SPEED, max 120, 127 "end of profile";
    V_TRAIN 7 "Train speed" SPEED, max 120;
    V_TSR 7 "Restricted speed" SPEED, max 120;
    X_TEXT 8 "Character" Character;
    // The standard has no name for the content of packet 44, or of an unknown packet.
    OTHER_DATA 8 "Uninterpreted bits" Number;
}

pub(crate) const A_NVMAXREDADH2: &Variable =
    &Variable { name: "A_NVMAXREDADH2", title: "Slippery rail limit, other passenger", ..*A_NVMAXREDADH1 };
pub(crate) const A_NVMAXREDADH3: &Variable =
    &Variable { name: "A_NVMAXREDADH3", title: "Slippery rail limit, freight", ..*A_NVMAXREDADH1 };
pub(crate) const V_RELEASEOL: &Variable = &Variable { name: "V_RELEASEOL", ..*V_RELEASEDP };

/// The variables whose values differ in system version 1 (6.5.1.5.26 to 6.5.1.5.35).
pub(crate) mod v1 {
    use super::*;

    const CATEGORIES: &[&str] = &[
        "275 mm",
        "80 mm",
        "100 mm",
        "130 mm",
        "150 mm",
        "165 mm",
        "180 mm",
        "225 mm",
        "300 mm",
        "freight in P",
        "freight in G",
        "passenger",
        "245 mm",
        "210 mm",
    ];

    variables! {
        D_VALIDNV 15 "Distance to validity" Scaled;
        M_ERROR 8 "Error" Names(&[
            "linking consistency", "message of a linked balise group", "message of an unlinked balise group",
            "radio message consistency", "radio sequence", "safe radio connection",
            "non safety critical fault",
            "safety critical fault",
        ]);
        M_LOADINGGAUGE 8 "Loading gauge" Number;
        M_MAMODE 2 "Required mode" Names(ProfileMode::NAMES), max 1;
        M_MODE 4 "Mode" Names(Mode::NAMES), max 14;
        M_POSITION 20 "Track kilometre reference" METRES, 1_048_575 "end of positions";
        M_TRACKCOND 4 "Track condition" Names(TrackConditionKind::NAMES), max 9,
            0 "non stopping area, tunnel", 1 "non stopping area, bridge", 2 "non stopping area, other";
        NC_DIFF 4 "Cant deficiency or train category" Names(CATEGORIES);
        NC_TRAIN 15 "Cant deficiency and train categories" Flags(CATEGORIES);
        NID_OPERATIONAL 32 "Train running number" Digits, 0xFFFF_FFFF "unknown";
        Q_EMERGENCYSTOP 2 "Emergency stop" Names(&["accepted", "rejected", "unconditional stop"]);
        Q_TEXTCONFIRM 2 "Confirmation" Names(TextConfirmation::NAMES), max 2;
    }
}
