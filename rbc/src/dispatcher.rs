//! What the dispatcher is told of a train.

use etcs_proto::TrainReport;
use etcs_units::Tick;

use crate::authority::{Scene, on_sight_areas};
use crate::path::Stretch;
use crate::train::Train;

/// A report, if there is anything new to say of a train that this RBC supervises.
pub(crate) fn report(scene: Scene<'_>, train: &mut Train) -> Option<TrainReport> {
    let Scene { layout, now, .. } = scene;
    let is_own = train.inbound.is_none() && !train.is_handed_over;
    // A train that is only being sent away may be another RBC's.
    let session = train
        .session
        .as_ref()
        .filter(|it| is_own && it.has_reported() && (train.is_shown || !it.is_ending()))?;
    let standstill = train.standstill(now).is_ok();
    if !train.has_news && standstill == train.shown_standing {
        return None;
    }
    (train.has_news, train.shown_standing, train.is_shown) = (false, standstill, true);
    let mut report = TrainReport {
        engine: train.engine,
        running_number: train.running_number.clone(),
        mode: train.mode.into(),
        level: train.level.into(),
        speed_kmh: train.motion.speed.kmh().round() as u32,
        standstill,
        length_m: train.length.map_or(0, |length| length.metres().round() as u32),
        reported_tick: train.motion.reported.0,
        connected: session.is_connected(),
        held_because: match train.held {
            Some(reason) => reason.words(scene),
            None if train.location.is_none() => "its position is not known".into(),
            None => String::new(),
        },
        ..TrainReport::default()
    };
    let Some(location) = &train.location else { return Some(report) };
    let place = |at| layout.to_message(location.path.position(at));
    report.front = Some(place(location.front()));
    if let Some(authority) = &train.authority {
        let ahead = Stretch { from: location.front(), to: authority.end_in_force() };
        let held = authority.hold.and_then(|hold| Some((hold.end, hold.crossing?))).into_iter();
        if let Some((_, id)) = held.chain(train.passages.withdrawals()).find(|&(end, _)| end == ahead.to) {
            report.awaited_crossing.clone_from(&layout.level_crossings[id].name);
            report.held_because =
                format!("level crossing {} is not reported closed and clear", report.awaited_crossing);
        }
        report.end_of_authority = Some(place(ahead.to));
        report.authority_tracks = location.path.within(ahead).map(|piece| piece.way.track.0).collect();
        let on_sight =
            on_sight_areas(&authority.legs, location.min_safe_front()).find(|area| area.from < ahead.to);
        report.on_sight_from = on_sight.map(|area| place(area.from.max(ahead.from)));
    }
    Some(report)
}

/// Whether the dispatcher is to hear that a session has ended.
pub(crate) fn has_ended(train: &mut Train) -> bool {
    train.session.is_none() && std::mem::take(&mut train.is_shown)
}

/// When a standstill that the dispatcher was shown lapses for want of a report.
pub(crate) fn next_due(now: Tick, train: &Train) -> Tick {
    Some(train.motion.stale_from())
        .filter(|&stale| train.shown_standing && stale > now)
        .unwrap_or(Tick::NEVER)
}
