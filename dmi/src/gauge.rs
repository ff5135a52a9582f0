//! Areas A and B: the pointer, the circular gauge, the hooks and the distance to target.

use etcs_proto::gauge::Segment;
use etcs_proto::speed_info::{Monitoring, Status};
use etcs_proto::{Colour, Gauge, Mode, SpeedInfo};

/// 8.2.1.1.3.
const DIALS_KMH: [u32; 4] = [140, 180, 250, 400];
/// T_dispTTI, SUBSET-026 A.3.1.
const TIME_TO_INDICATION_SHOWN_S: f32 = 14.0;
/// The digits round up, so that a creeping train does not read zero, but not for less than this.
const SPEED_NOISE_KMH: f32 = 0.05;

/// The smallest dial that leaves room to show an overspeed.
pub(crate) fn dial_for(max_speed_kmh: u32) -> u32 {
    DIALS_KMH.into_iter().find(|&dial| dial > max_speed_kmh).unwrap_or(DIALS_KMH[3])
}

/// The modes in which a touch shows and hides the limits (table 15).
pub(crate) fn can_toggle(mode: Mode) -> bool {
    matches!(mode, Mode::Os | Mode::Sr | Mode::Sh)
}

/// The EVC's figures, fit to draw: none negative or infinite, and target, permitted and intervention in that order.
pub(crate) fn drawable(info: &SpeedInfo) -> Option<SpeedInfo> {
    if !(info.speed_kmh.is_finite()
        && info.front_m.is_finite()
        && info.permitted_kmh.is_none_or(f32::is_finite))
    {
        return None;
    }
    let sound = |value: Option<f32>| value.filter(|value| value.is_finite()).map(|value| value.max(0.0));
    let permitted = sound(info.permitted_kmh);
    Some(SpeedInfo {
        speed_kmh: info.speed_kmh.abs(),
        doubt_m: sound(Some(info.doubt_m)).unwrap_or_default(),
        permitted_kmh: permitted,
        intervention_kmh: sound(info.intervention_kmh).map(|limit| limit.max(permitted.unwrap_or(limit))),
        target_kmh: sound(info.target_kmh).map(|target| target.min(permitted.unwrap_or(target))),
        release_kmh: sound(info.release_kmh),
        target_distance_m: sound(info.target_distance_m),
        time_to_indication_s: sound(info.time_to_indication_s),
        indication_point_m: info.indication_point_m.filter(|point| point.is_finite()),
        ..*info
    })
}

pub(crate) fn gauge(info: &SpeedInfo, mode: Mode, toggled_on: bool, dial_kmh: u32) -> Gauge {
    let mut gauge = Gauge {
        status: info.status,
        monitoring: info.monitoring,
        speed_kmh: info.speed_kmh,
        speed_digits: (info.speed_kmh - SPEED_NOISE_KMH).ceil() as u32,
        dial_kmh,
        pointer: pointer(info, mode).into(),
        ..Gauge::default()
    };
    if can_toggle(mode) && !toggled_on {
        return gauge;
    }
    let ceiling = info.monitoring() == Monitoring::Ceiling;
    // Tables 9 and 10. They leave SN to the national system, whose one limit gets a hook too.
    if matches!(mode, Mode::Fs | Mode::Os | Mode::Sr | Mode::Sh | Mode::Rv | Mode::Sn) {
        gauge.permitted_kmh = info.permitted_kmh;
    }
    // Tables 10 and 15a.
    if matches!(mode, Mode::Fs | Mode::Os | Mode::Sr) {
        gauge.target_kmh = info.target_kmh;
        gauge.time_to_indication_cells = info.time_to_indication_s.filter(|_| ceiling).and_then(square_cells);
    }
    // Table 11.
    if matches!(mode, Mode::Fs | Mode::Os | Mode::Ls) && !ceiling {
        gauge.release_kmh = info.release_kmh;
        gauge.release_digits = info.release_kmh.map(|release| (release + SPEED_NOISE_KMH) as u32);
    }
    // Tables 13 and 14.
    if matches!(mode, Mode::Fs | Mode::Os | Mode::Sr | Mode::Rv) {
        gauge.target_distance_m = info.target_distance_m;
        gauge.distance_digits =
            info.target_distance_m.map(|metres| (metres.min(99_990.0) / 10.0).round() as u32 * 10);
        gauge.distance_bar = info.target_distance_m.is_some() && matches!(mode, Mode::Fs | Mode::Rv);
    }
    // 8.3.1.1.
    if matches!(mode, Mode::Fs | Mode::Os) {
        let ahead = info.indication_point_m.map(|point| (point - info.front_m) as f32);
        gauge.indication_m = ahead.filter(|&ahead| ahead >= 0.0);
    }
    if mode == Mode::Fs {
        draw_circular_gauge(&mut gauge, info);
    } else {
        gauge.permitted_hook = gauge.permitted_kmh.map_or(Colour::None, |_| Colour::White).into();
        gauge.target_hook = gauge.target_kmh.map_or(Colour::None, |_| Colour::MediumGrey).into();
    }
    gauge
}

/// Table 8.
fn pointer(info: &SpeedInfo, mode: Mode) -> Colour {
    match mode {
        Mode::Tr => return Colour::Red,
        Mode::Fs | Mode::Os | Mode::Ls | Mode::Sr | Mode::Un | Mode::Sh | Mode::Rv | Mode::Sn => {}
        _ => return Colour::Grey,
    }
    let releasing = info.monitoring() == Monitoring::Release;
    let limit = if releasing { info.release_kmh } else { info.permitted_kmh };
    let above_target = info.target_kmh.is_some_and(|target| info.speed_kmh >= target);
    match info.status() {
        Status::Overspeed | Status::Warning => Colour::Orange,
        Status::Intervention if limit.is_none_or(|limit| info.speed_kmh > limit) => Colour::Red,
        _ if releasing => Colour::Yellow,
        _ if !above_target || matches!(mode, Mode::Ls | Mode::Sh | Mode::Rv) => Colour::Grey,
        _ if info.monitoring() == Monitoring::Target => Colour::Yellow,
        _ => Colour::White,
    }
}

/// Table 9.
fn draw_circular_gauge(gauge: &mut Gauge, info: &SpeedInfo) {
    let Some(permitted) = info.permitted_kmh else { return };
    let segment = |from_kmh, to_kmh, colour: Colour| Segment { from_kmh, to_kmh, colour: colour.into() };
    let colour = match (info.monitoring(), info.target_kmh) {
        (Monitoring::Target | Monitoring::Release, _) => Colour::Yellow,
        (_, Some(_)) => Colour::White,
        (_, None) => Colour::DarkGrey,
    };
    let over = match info.status() {
        _ if info.monitoring() == Monitoring::Release => None,
        Status::Normal | Status::Indication => None,
        Status::Overspeed | Status::Warning => Some(Colour::Orange),
        Status::Intervention => Some(Colour::Red),
    };
    gauge.below_target = info.target_kmh.map(|target| segment(0.0, target, Colour::DarkGrey));
    gauge.up_to_permitted = Some(segment(info.target_kmh.unwrap_or(0.0), permitted, colour));
    gauge.over_permitted =
        over.zip(info.intervention_kmh).map(|(over, limit)| segment(permitted, limit, over));
    gauge.release = gauge.release_kmh.map(|release| segment(0.0, release, Colour::MediumGrey));
}

/// 8.2.2.5.3: ten steps of five cells.
fn square_cells(seconds: f32) -> Option<u32> {
    let tenths_left = (seconds * 10.0 / TIME_TO_INDICATION_SHOWN_S) as u32;
    (tenths_left < 10).then(|| (10 - tenths_left) * 5)
}
