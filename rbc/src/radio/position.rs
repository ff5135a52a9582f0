//! What a position report changes: the train's mode, place and movement.

use etcs_bus::Outbox;
use etcs_proto::{Level, Mode};
use etcs_railway::{BaliseGroupId, Layout, Position};
use etcs_subset026::{self as language, Direction, PositionReport, PositionStatus};
use etcs_units::{Distance, Speed};

use super::{Duty, order_termination};
use crate::authority::Scene;
use crate::crossings::Notices;
use crate::handover;
use crate::location::{Fix, Location};
use crate::path::Stretch;
use crate::train::{Override, Train};

/// How far back, and over how many ways, the group before a single balise is looked for.
const PREVIOUS_GROUP_RANGE: Distance = Distance::from_metres(10_000.0);
const SEARCH_STEPS: usize = 2000;

/// `start` is the status that a start of mission gives the position.
pub(super) fn take_report(
    scene: Scene<'_>,
    train: &mut Train,
    report: &PositionReport,
    start: Option<PositionStatus>,
    outbox: &mut Outbox,
) {
    let (fix, mode) = (fix_of(scene.layout, report), mode_of(report.mode));
    let answer = match start {
        None | Some(PositionStatus::Valid) => None,
        Some(PositionStatus::Invalid) if fix.is_some_and(|fix| was_left_there(scene, train, fix)) => {
            Some(Duty::PositionConfirmed)
        }
        Some(_) => Some(Duty::TrainAccepted),
    };
    let Some(session) = &mut train.session else { return };
    if let Some(answer) = answer {
        session.owe(answer);
    }
    // Until the train hears that it is accepted, it still reports the position that was not confirmed.
    let is_trusted = !(session.owes(Duty::TrainAccepted) && mode == Mode::Sb);
    let fix = fix.filter(|_| is_trusted);
    session.lrbg = report.lrbg.filter(|_| is_trusted);
    let is_first = start.is_some() || !session.has_reported();
    train.motion.report(scene.now, session.time_report(), report.speed, fix);
    let onwards = fix.filter(|fix| !fix.is_oriented).zip(report.orientation).map(|(fix, facing)| {
        if fix.nominal == (facing == Direction::Nominal) { Direction::Nominal } else { Direction::Reverse }
    });
    match onwards.filter(|_| !matches!(mode, Mode::Fs | Mode::Os)) {
        Some(onwards) => session.owe_while(Duty::Orientation(onwards), true),
        None => session.waive(|duty| matches!(duty, Duty::Orientation(_))),
    }
    if train.inbound.is_some() && start.is_none() {
        // Until it arrives, what the train reports is the neighbour's business.
        if !handover::has_arrived(scene, train, fix) {
            train.mode = mode;
            return;
        }
        train.mode = Mode::Unspecified;
    } else if train.inbound.take().is_some() {
        train.location = None;
    }
    let level = level_of(report.level);
    let has_left_level_2 = !is_first && train.level == Level::Two && level != Level::Two;
    let has_entered = std::mem::replace(&mut train.level, level) != level;
    (train.has_news, train.is_level_announced) = (true, train.is_level_announced && !has_entered);
    // Trip accepts no parameters, and Post Trip none before its recognition (SUBSET-026 4.8.4).
    let needs_parameters =
        is_first || (has_entered && level == Level::Two) || (mode == Mode::Pt && train.mode != Mode::Pt);
    let overridden = train.authority.as_ref().and_then(|authority| authority.last().board);
    let overrides = mode == Mode::Sr && !matches!(train.mode, Mode::Sr | Mode::Unspecified);
    train.stops.take_report(train.mode, mode);
    if mode != train.mode || start.is_some() {
        change_mode(train, mode, outbox);
    }
    if needs_parameters {
        train.owe(Duty::Parameters);
    }
    if has_entered {
        train.owe(Duty::Authority);
    }
    place(scene, train, fix, outbox);
    if overrides {
        train.overriding = train.place(scene.layout).map(|place| Override { place, board: overridden });
    }
    // At a standstill within Level 2 that is the driver's doing, and ends the session (SUBSET-026 5.10.3.15.3).
    let is_within = |it: &Location| scene.is_level_2(it.path.piece_at(it.front()).way);
    if has_left_level_2 && report.speed == Speed::ZERO && train.location.as_ref().is_none_or(is_within) {
        order_termination(train);
    }
}

fn change_mode(train: &mut Train, mode: Mode, outbox: &mut Outbox) {
    (train.mode, train.may_be_responsible) = (mode, false);
    train.overriding = train.overriding.filter(|_| mode == Mode::Sr);
    train.stops.change_mode(mode);
    train.restrictions.change_mode(mode);
    if !matches!(mode, Mode::Fs | Mode::Os) {
        (train.authority, train.started, train.has_asked) = (None, false, false);
        train.notices = Notices::default();
    }
    if let Some(session) = &mut train.session {
        session.waive(|duty| matches!(duty, Duty::StaffResponsible | Duty::TripExit));
    }
    match mode {
        Mode::Tr if !train.is_handed_over => {
            outbox.remark(format!("Train {} reports a trip, and has lost its authority", train.engine))
        }
        Mode::Pt => train.owe(Duty::TripExit),
        _ => {}
    }
}

fn place(scene: Scene<'_>, train: &mut Train, fix: Option<Fix>, outbox: &mut Outbox) {
    let Scene { layout, signalling, .. } = scene;
    let has_authority = train.authority.is_some();
    let on_path = match (&mut train.location, fix) {
        (Some(location), Some(fix)) => location.follow(layout, fix, has_authority),
        _ => false,
    };
    let mut former = None;
    if !on_path {
        let known = train.location.as_ref().map(|location| &location.path);
        let found = fix.and_then(|fix| Location::find(layout, signalling, fix, known));
        former = std::mem::replace(&mut train.location, found);
        if train.authority.take().is_some() {
            outbox.remark(format!("Train {} reports a position that is not on its authority", train.engine));
            train.stops.is_astray = matches!(train.mode, Mode::Fs | Mode::Os);
        }
    }
    let (length, is_sliding) = (train.length_or_least(), train.is_sliding());
    let Some(location) = &mut train.location else { return };
    // Without an authority nothing says which way it will go, but a tripped train slides on along the old one.
    if train.authority.is_none() && !is_sliding {
        location.path.drop_beyond(location.front());
    }
    location.fit(layout, signalling, length);
    // So that restrictions and level crossings stay where they are on its path.
    if let Some(former) = former {
        location.lrbg_at += location.path.take_scale_of(&former.path);
    }
}

/// Whether a front end lies where this engine's train stood when last heard, in a section occupied ever since.
fn was_left_there(scene: Scene<'_>, train: &Train, fix: Fix) -> bool {
    let Some(old) = &train.location else { return false };
    Location::find(scene.layout, scene.signalling, fix, Some(&old.path)).is_some_and(|new| {
        let front = Stretch { from: new.min_safe_front(), to: new.max_safe_front() };
        new.path.overlaps(front, &old.path, train.body(old))
    })
}

/// `None` unless the report is whole, and refers to this layout's groups.
fn fix_of(layout: &Layout, report: &PositionReport) -> Option<Fix> {
    let find = |identity| layout.balise_group(identity);
    let lrbg = find(report.lrbg?)?;
    // In packet 1, "nominal" is the direction from the group before to the LRBG (SUBSET-026 3.4.2.3.3).
    let nominal = match report.previous_lrbg {
        Some(previous) => direction_from(layout, find(previous)?, lrbg)?,
        None => Direction::Nominal,
    };
    let known = |distance: Option<Distance>| distance.filter(|distance| distance.is_finite());
    let distance = known(report.distance)?;
    Some(Fix {
        lrbg,
        offset: if report.side? == nominal { distance } else { -distance },
        nominal: report.orientation? == nominal,
        is_oriented: report.previous_lrbg.is_none(),
        over_reading: known(report.over_reading)?,
        under_reading: known(report.under_reading)?,
    })
}

/// The direction in which a group is passed by a train that comes from another, unless it can be either.
fn direction_from(layout: &Layout, previous: BaliseGroupId, group: BaliseGroupId) -> Option<Direction> {
    let (target, position) = (layout.balise_groups[previous].position, layout.balise_groups[group].position);
    let lies_ahead = |from: Position| {
        let mut open = std::collections::VecDeque::from([(from.way, -from.along)]);
        for _ in 0..SEARCH_STEPS {
            let Some((way, start)) = open.pop_front() else { break };
            if way.track == target.way.track && start + layout.along(way, target) > Distance::ZERO {
                return true;
            }
            let end = start + layout.length(way);
            open.extend(
                layout.exits(way).iter().filter(|_| end < PREVIOUS_GROUP_RANGE).map(|exit| (exit.way, end)),
            );
        }
        false
    };
    match (lies_ahead(layout.turned(position)), lies_ahead(position)) {
        (true, false) => Some(Direction::Nominal),
        (false, true) => Some(Direction::Reverse),
        _ => None,
    }
}

fn mode_of(mode: language::Mode) -> Mode {
    use language::Mode::*;
    match mode {
        FullSupervision => Mode::Fs,
        OnSight => Mode::Os,
        StaffResponsible => Mode::Sr,
        Shunting => Mode::Sh,
        Unfitted => Mode::Un,
        Sleeping => Mode::Sl,
        StandBy => Mode::Sb,
        Trip => Mode::Tr,
        PostTrip => Mode::Pt,
        SystemFailure => Mode::Sf,
        Isolation => Mode::Is,
        NonLeading => Mode::Nl,
        LimitedSupervision => Mode::Ls,
        NationalSystem => Mode::Sn,
        Reversing => Mode::Rv,
        PassiveShunting => Mode::Ps,
    }
}

fn level_of(level: language::Level) -> Level {
    match level {
        language::Level::Zero => Level::Zero,
        language::Level::Ntc(_) => Level::Ntc,
        language::Level::Two => Level::Two,
        language::Level::One | language::Level::Three => Level::Unspecified,
    }
}
