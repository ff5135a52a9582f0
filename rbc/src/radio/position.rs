//! What a position report changes: the train's mode, place and movement.

use etcs_bus::Outbox;
use etcs_proto::{Level, Mode};
use etcs_railway::Layout;
use etcs_subset026::{self as language, Direction, PositionReport, PositionStatus};
use etcs_units::{Distance, Speed};

use super::Duty;
use crate::authority::Scene;
use crate::location::{Fix, Location};
use crate::path::Stretch;
use crate::train::Train;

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
    (train.level, train.has_news) = (level_of(report.level), true);
    // Trip accepts no parameters, and Post Trip none before its recognition (SUBSET-026 4.8.4).
    let needs_parameters = is_first || (mode == Mode::Pt && train.mode != Mode::Pt);
    if mode != train.mode || start.is_some() {
        change_mode(train, mode, fix, outbox);
    }
    if needs_parameters {
        train.owe(Duty::Parameters);
    }
    place(scene, train, fix, outbox);
}

fn change_mode(train: &mut Train, mode: Mode, fix: Option<Fix>, outbox: &mut Outbox) {
    train.mode = mode;
    if !matches!(mode, Mode::Fs | Mode::Os) {
        (train.authority, train.started, train.has_asked) = (None, false, false);
    }
    if let Some(session) = &mut train.session {
        session.waive(|duty| matches!(duty, Duty::StaffResponsible | Duty::TripExit));
    }
    match mode {
        Mode::Sr => train.staff_responsible_from = fix.map(|fix| fix.lrbg),
        Mode::Tr => {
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
    if !on_path {
        let known = train.location.as_ref().map(|location| &location.path);
        train.location = fix.and_then(|fix| Location::find(layout, signalling, fix, known));
        if train.authority.take().is_some() {
            outbox.remark(format!("Train {} reports a position that is not on its authority", train.engine));
        }
    }
    let length = train.length_or_least();
    let Some(location) = &mut train.location else { return };
    // Without an authority nothing says which way it will go, but a tripped train slides on along the old one.
    let is_sliding = train.mode == Mode::Tr && train.motion.speed > Speed::ZERO;
    if train.authority.is_none() && !is_sliding {
        location.path.drop_beyond(location.front());
    }
    location.fit(layout, signalling, length);
}

/// Whether a front end lies where this engine's train stood when last heard, in a section occupied ever since.
fn was_left_there(scene: Scene<'_>, train: &Train, fix: Fix) -> bool {
    let Some(old) = &train.location else { return false };
    Location::find(scene.layout, scene.signalling, fix, Some(&old.path)).is_some_and(|new| {
        let front = Stretch { from: new.min_safe_front(), to: new.max_safe_front() };
        new.path.overlaps(front, &old.path, train.body(old))
    })
}

/// `None` unless the report is whole and refers to one of this layout's groups, whose orientation the train knows.
fn fix_of(layout: &Layout, report: &PositionReport) -> Option<Fix> {
    let lrbg = report.lrbg.filter(|lrbg| lrbg.country == layout.country && report.previous_lrbg.is_none())?;
    let known = |distance: Option<Distance>| distance.filter(|distance| distance.is_finite());
    let distance = known(report.distance)?;
    Some(Fix {
        lrbg: layout.balise_groups.find(&lrbg.group.to_string())?,
        offset: if report.side? == Direction::Nominal { distance } else { -distance },
        nominal: report.orientation? == Direction::Nominal,
        over_reading: known(report.over_reading)?,
        under_reading: known(report.under_reading)?,
    })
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
