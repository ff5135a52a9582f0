//! Reads which trains are meant to combine, and which remedies a scenario names.

use etcs_hazards::CombiningPlan;
use etcs_proto::remedies::Remedy;
use etcs_railway::Railway;
use etcs_railway::files::Reader;
use etcs_units::Distance;

use super::file::{CombiningRow, Text};

pub(super) fn read_plan(
    row: &CombiningRow,
    railway: &Railway,
    reader: &mut Reader<'_>,
) -> Option<CombiningPlan> {
    let [first, second, coupler] =
        [&row.first, &row.second, &row.coupler].map(|name| reader.find("unit", name, &railway.units));
    let track = reader.find("track", &row.track, &railway.layout.tracks)?;
    let length = railway.layout.tracks[track].length.metres();
    let [one, other] = row.stop_m.each_ref().map(|at| Distance::from_metres(reader.number(at, 0.0..=length)));
    let (pair, coupler) = ([first?, second?], coupler?);
    if pair[0] == pair[1] || !pair.contains(&coupler) {
        return reader.fail(&row.coupler, "`first` and `second` are two units, and `coupler` is one of them");
    }
    Some(CombiningPlan::new(pair, track, (one.min(other), one.max(other)), coupler))
}

pub(super) fn read_remedies(names: &[Text], reader: &mut Reader<'_>) -> Vec<Remedy> {
    let known: Vec<String> = Remedy::all().map(Remedy::name).collect();
    let read = |name: &Text| {
        find_remedy(name.get_ref())
            .or_else(|| reader.unknown("remedy", name, known.iter().map(String::as_str)))
    };
    names.iter().filter_map(read).collect()
}

pub(super) fn find_remedy(name: &str) -> Option<Remedy> {
    Remedy::all().find(|remedy| remedy.name().eq_ignore_ascii_case(name))
}

/// What a remedy is, and whether it is a matter of procedure or of equipment.
pub(crate) fn describe_remedy(remedy: Remedy) -> (&'static str, &'static str) {
    match remedy {
        Remedy::NoPowerInEmergency => {
            ("The drive controller takes no speed order in emergency mode", "equipment")
        }
        Remedy::SlowWhenFast => ("The vehicle brakes whenever it is above its set speed", "equipment"),
        Remedy::SpeedRamp => ("The set speed changes by 1 km/h a step", "equipment"),
        Remedy::ReverseAtRest => ("The direction changes only at rest", "equipment"),
        Remedy::ModeFirst => ("A speed is ordered only once the drive mode is confirmed", "equipment"),
        Remedy::CycleCap => {
            ("A cycle asks for at most 5 km/h more, so obstacles are watched while speeding up", "equipment")
        }
        Remedy::ScoreAveraging => ("Five danger scores are averaged", "equipment"),
        Remedy::DegradedMode => ("A doubtful danger score lowers the speed", "equipment"),
        Remedy::DockingConfirmation => {
            ("Both vehicles confirm a docking, and one that is unfit or taken over aborts it", "equipment")
        }
        Remedy::RangeSensors => ("Range and contact sensors guide the last 50 m of a docking", "equipment"),
        Remedy::SequenceNumbers => {
            ("The drive controller drops an order that a later one has overtaken", "equipment")
        }
        Remedy::StaleData => ("An old speed or partner position is not used", "equipment"),
        Remedy::LinkWatchdog => ("A vehicle brakes when its remote or peer link falls silent", "equipment"),
        Remedy::CrossCheck => ("Speed, direction and gap are checked against a second source", "equipment"),
        Remedy::StandstillCall => {
            ("The driver tells the dispatcher that the train will not move again", "procedure")
        }
        Remedy::MarkedTracks => ("The console marks combining tracks", "equipment"),
        Remedy::SlowRunningSound => {
            ("A sound when the train runs far below the permitted speed", "equipment")
        }
        Remedy::Briefing => ("Driver 1 is told the other train's direction and where to stop", "procedure"),
        Remedy::DmiKeys => ("Keys beside the touch screen", "equipment"),
        Remedy::LiveCabWarning => ("A warning on leaving a live cab", "equipment"),
        Remedy::ReadySignal => ("The drivers signal that they are ready to couple", "procedure"),
        Remedy::CouplingLamp => ("A lamp confirms a good coupling", "equipment"),
        Remedy::LiftByName => ("The console lifts restrictions only one at a time", "equipment"),
        Remedy::DistinctRestrictions => ("The console draws overlapping restrictions apart", "equipment"),
        Remedy::SignalSpokenRestrictions => ("Each spoken restriction is also signalled", "procedure"),
        Remedy::CabLimit => ("The driver enters a spoken limit, which the EVC then supervises", "equipment"),
        Remedy::DoorPullBrake => ("A pull at a door applies the emergency brake", "equipment"),
        Remedy::GapAlarmLock => ("No permission to depart until a gap alarm is cleared", "equipment"),
        Remedy::WholeSectionQuestion => {
            ("The dispatcher asks whether all of a section was examined", "procedure")
        }
        Remedy::GapAlarmDrill => ("Attendants practise alarms at which nobody is to be seen", "procedure"),
        Remedy::SpokenOrdersStand => ("A spoken restriction holds whatever the display shows", "procedure"),
        Remedy::EmergencyStationStop => ("A button calls the dispatcher and locks ATO out", "equipment"),
        Remedy::StopControlAlarm => {
            ("An alarm where a stop is near and stop control is not armed", "equipment")
        }
        Remedy::BrakeWearAlert => ("An alert when ATO keeps needing higher brake notches", "equipment"),
        Remedy::LimitReceipt => ("ATO disengages if it has not received the latest limits", "equipment"),
        Remedy::PlanCheck => ("The cab disengages an ATO whose plan is above the limits", "equipment"),
        Remedy::FlagCheck => ("ATO disengages if a flag of stop control is left set", "equipment"),
        Remedy::ManualPriority => {
            ("ATO's last stage lets any manual command end interstation mode", "equipment")
        }
        Remedy::RouteSettingTraining => {
            ("In an emergency the driver does not wait for a stop to be arranged", "procedure")
        }
        Remedy::StopControlCheck => ("The driver checks stop control before the platform", "procedure"),
        Remedy::ManualUnderSpokenLimits => {
            ("The driver drives by hand under a spoken restriction", "procedure")
        }
        Remedy::Unspecified => ("", ""),
    }
}
