//! Raises an alarm when something has needed the dispatcher for long enough, and drops it when its cause is gone.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::alarm::Kind;
use etcs_proto::call::Report;
use etcs_proto::route_state::Phase;
use etcs_proto::{Alarm, Call, ConsoleView, Mode, TrainReport};
use etcs_railway::{Railway, SectionId, UnitId};
use etcs_units::{Seconds, Tick};

use crate::picture::{Picture, is_level_two};
use crate::traffic::Traffic;

/// Detection runs ahead of a train's reports, so what they do not explain must last this long.
const PERSISTENCE: Seconds = Seconds::from_secs(20.0);
/// By then a cancellation has had its effect, if it can have any.
const CANCELLING: Seconds = Seconds::from_secs(300.0);

pub(crate) fn alarm(kind: Kind, subject: &str, text: String) -> Alarm {
    Alarm { kind: kind.into(), subject: subject.into(), text, ..Alarm::default() }
}

#[derive(Default)]
pub(crate) struct Alarms {
    /// Each cause that stands, since when, and its row once it is shown.
    causes: BTreeMap<(Kind, String), (Tick, Option<Alarm>)>,
    without_radio: BTreeSet<UnitId>,
    tripped: BTreeSet<UnitId>,
    /// What drivers have reported, and has not been dealt with.
    reports: BTreeMap<UnitId, (Report, Call)>,
}

impl Alarms {
    /// With no report, the unit's session has ended.
    pub(crate) fn hear(&mut self, unit: UnitId, report: Option<&TrainReport>) {
        self.without_radio.remove(&unit);
        self.tripped.remove(&unit);
        self.without_radio.extend(report.filter(|report| !report.connected).map(|_| unit));
        self.tripped
            .extend(report.filter(|report| matches!(report.mode(), Mode::Tr | Mode::Pt)).map(|_| unit));
    }

    pub(crate) fn take_report(&mut self, unit: UnitId, report: Report, call: &Call) {
        self.reports.insert(unit, (report, call.clone()));
    }

    pub(crate) fn close_report(&mut self, unit: UnitId) {
        self.reports.remove(&unit);
    }

    /// `found` holds the causes that are not about a train.
    pub(crate) fn review(
        &mut self,
        now: Tick,
        railway: &Railway,
        picture: &Picture,
        mut found: Vec<Alarm>,
        update: &mut ConsoleView,
    ) {
        found.extend(self.trains(railway, picture));
        let mut before = std::mem::take(&mut self.causes);
        for mut alarm in found {
            let key = (alarm.kind(), alarm.subject.clone());
            let (since, mut shown) = before.remove(&key).unwrap_or((now, None));
            alarm.since_tick = since.0;
            let must_last = matches!(key.0, Kind::UnexplainedOccupation | Kind::ResidualRoute);
            if (!must_last || now >= since + PERSISTENCE) && shown.as_ref() != Some(&alarm) {
                update.alarms.push(shown.insert(alarm).clone());
            }
            self.causes.insert(key, (since, shown));
        }
        update
            .alarms
            .extend(before.into_values().filter_map(|(_, shown)| Some(Alarm { gone: true, ..shown? })));
    }

    fn trains<'a>(&'a self, railway: &'a Railway, picture: &'a Picture) -> impl Iterator<Item = Alarm> {
        let about = |unit: &UnitId, kind, what: &str| {
            let name = &railway.units[*unit].name;
            alarm(kind, name, format!("{name} {what}"))
        };
        let reports = self.reports.iter().map(move |(unit, (report, Call { board, crossing, .. }))| {
            let words = report.as_str_name().trim_start_matches("REPORT_").replace('_', " ").to_lowercase();
            let boards = &railway.layout.boards;
            let mut routes = boards.find(board).into_iter().flat_map(|board| &boards[board].routes);
            Alarm {
                has_route: routes.any(|&route| picture.phase(route) == Phase::Locked),
                report: (*report).into(),
                board: board.clone(),
                crossing: crossing.clone(),
                ..about(unit, Kind::DriverReport, format!("reports: {words} {crossing}").trim_end())
            }
        });
        let silent =
            self.without_radio.iter().map(move |unit| about(unit, Kind::RadioLost, "has lost its radio"));
        reports
            .chain(silent)
            .chain(self.tripped.iter().map(move |unit| about(unit, Kind::Tripped, "is tripped")))
    }
}

/// `explained` holds the sections in which trains may be.
pub(crate) fn trackside(
    now: Tick,
    railway: &Railway,
    picture: &Picture,
    explained: &[SectionId],
    traffic: Option<&Traffic>,
) -> Vec<Alarm> {
    let (layout, mut found) = (&railway.layout, Vec::new());
    let mut has_train = vec![false; layout.sections.len()];
    explained.iter().for_each(|section| has_train[section.index()] = true);
    // Outside Level 2 a train can be followed only along the routes of a timetable.
    let has_no_train = |section: SectionId| {
        !has_train[section.index()] && (traffic.is_some() || is_level_two(layout, section))
    };
    for &section in picture.occupied.iter().filter(|&&section| has_no_train(section)) {
        let name = &layout.sections[section].name;
        found.push(alarm(
            Kind::UnexplainedOccupation,
            name,
            format!("section {name} shows occupied, and no train is known in it"),
        ));
    }
    for &points in &picture.failed_points {
        let name = &layout.points[points].name;
        found.push(alarm(Kind::PointsFailed, name, format!("points {name} have failed")));
    }
    for (&id, state) in &picture.routes {
        let (name, sections) = (&layout.routes[id].name, &layout.routes[id].sections);
        let is_awaited = traffic.is_some_and(|traffic| traffic.is_awaited(id));
        let is_over = match state.phase() {
            Phase::InUse => true,
            Phase::Held => {
                found.push(alarm(
                    Kind::RouteHeld,
                    name,
                    format!("route {name} is held: {}", state.held_because),
                ));
                !is_awaited || now >= picture.changed(id) + CANCELLING
            }
            _ => false,
        };
        if !is_over {
            continue;
        }
        let held = || sections.iter().filter(|&&section| picture.section(section).route == Some(id.0));
        // A train that stands in the last section, clear of the rest, should have released it.
        let mut before_last = held().filter(|&section| is_awaited || Some(section) != sections.last());
        let approach = layout.tracks[layout.routes[id].ways[0].track].section;
        let is_entering =
            sections.len() == 1 && !has_no_train(approach) && held().any(|&only| !has_no_train(only));
        if !is_entering && before_last.all(|&section| has_no_train(section)) {
            found.push(alarm(
                Kind::ResidualRoute,
                name,
                format!("route {name} was not released, and no train is known in it"),
            ));
        }
    }
    found
}
