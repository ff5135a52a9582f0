//! The track ahead as the estimated front end will meet it, given the doubt about its place (SUBSET-026 3.15.10.2).

use etcs_proto::Planning;
use etcs_proto::planning::SpeedStep;

/// The doubt grows with every tick. It is followed in steps of this size, so that the area is seldom built again.
const DOUBT_STEP_M: f32 = 5.0;

#[derive(Default)]
pub(crate) struct Prospect {
    pub(crate) planning: Planning,
    pub(crate) doubt_m: f64,
}

impl Prospect {
    pub(crate) fn new(planning: &Planning, doubt_m: f32) -> Self {
        let doubt_m = stepped(doubt_m);
        let Planning { speeds, gradients, announcements } = planning;
        let (speeds, gradients, announcements) =
            (widened(speeds, doubt_m), gradients.clone(), announcements.clone());
        Self { planning: Planning { speeds, gradients, announcements }, doubt_m }
    }

    pub(crate) fn holds_for(&self, doubt_m: f32) -> bool {
        (f64::from(doubt_m) - self.doubt_m).abs() <= f64::from(DOUBT_STEP_M / 2.0)
    }
}

fn stepped(doubt_m: f32) -> f64 {
    f64::from((doubt_m / DOUBT_STEP_M).round()) * f64::from(DOUBT_STEP_M)
}

/// A speed holds from the max safe front end to the min safe one. Only an end of authority counts from the estimated.
fn widened(speeds: &[SpeedStep], doubt_m: f64) -> Vec<SpeedStep> {
    let Some((end, steps)) = speeds.split_last() else { return Vec::new() };
    let end_m = end.from_m - if end.speed_kmh > 0.0 { doubt_m } else { 0.0 };
    let untils = steps.iter().skip(1).map(|next| next.from_m + doubt_m).chain([f64::INFINITY]);
    let stretches =
        steps.iter().zip(untils).map(|(step, until)| (step.from_m - doubt_m..until, step.speed_kmh));
    let step_at = |from_m: f64| {
        let holding = stretches.clone().filter(|(stretch, _)| stretch.contains(&from_m));
        Some(SpeedStep { from_m, speed_kmh: holding.map(|(_, kmh)| kmh).reduce(f32::min)? })
    };
    let places = stretches.clone().flat_map(|(stretch, _)| [stretch.start, stretch.end]);
    let mut widened = Vec::with_capacity(2 * speeds.len());
    widened.extend(places.filter(|&place| place < end_m).filter_map(step_at));
    widened.sort_by(|one, other| one.from_m.total_cmp(&other.from_m));
    widened.dedup_by_key(|step| step.speed_kmh);
    widened.push(SpeedStep { from_m: end_m, ..*end });
    widened
}
