//! The speeds between which a train on its way into the combining track should run.

use etcs_proto::Mode;
use etcs_railway::{Direction, UnitType};
use etcs_units::{Acceleration, Distance, Seconds, Speed};

use super::Case;
use super::witness::Witness;

/// Trains that stand this near can be coupled.
pub(super) const COUPLING_RANGE: Distance = Distance::from_metres(10.0);
const RANGE: Distance = Distance::from_metres(2000.0);
/// No driver needs to brake more gently than this, or to begin earlier than this before it is due,
const GENTLE: (Acceleration, Seconds) = (Acceleration::from_mps2(0.33), Seconds::from_secs(3.0));
/// or to draw nearer than this to an end of authority,
const SHORT_OF_AUTHORITY: Distance = Distance::from_metres(40.0);
/// or to run faster than this on sight.
const ON_SIGHT: Speed = Speed::from_kmh(30.0);
/// A train that would need more than this to stop in its place is too fast.
const FIRM: Acceleration = Acceleration::from_mps2(0.5);
const NEEDS_BRAKE: Acceleration = Acceleration::from_mps2(0.38);
/// The share of its tractive effort that a well driven train can be held to.
const USUAL_POWER: f64 = 0.6;

pub(super) struct Reference {
    /// The best permitted speed.
    pub(super) best: Speed,
    /// The permitted speed, or less where the place to stop is nearer than ETCS knows.
    pub(super) most: Speed,
    /// Above this a train that has begun to stop still needs its brake.
    pub(super) stopping: Speed,
    /// To the near end of the place to stop, if it lies ahead on the way that is set.
    pub(super) to_go: Option<Distance>,
}

fn curve(target: Speed, braking: Acceleration, room: Distance) -> Speed {
    Speed::from_mps((target.mps() * target.mps() + 2.0 * braking.mps2() * room.metres().max(0.0)).sqrt())
}

/// To the near and the far end of the place where this train is to stop.
fn place(case: &Case<'_>, train: &Witness) -> Option<(Distance, Distance)> {
    let (scene, layout) = (case.scene, &case.scene.railway.layout);
    if train.unit == case.plan.second {
        return train.gap(scene, RANGE).map(|gap| (gap - COUPLING_RANGE, gap));
    }
    let mut ahead = scene.whereabouts.line_ahead(layout, train.front(scene)?, RANGE);
    let (way, start) = ahead.find(|(way, _)| way.track == case.plan.track)?;
    let (low, high) = case.plan.stop;
    Some(match way.direction {
        Direction::Up => (start + low, start + high),
        Direction::Down => (start + layout.length(way) - high, start + layout.length(way) - low),
    })
}

impl Reference {
    pub(super) fn of(case: &Case<'_>, train: &Witness) -> Self {
        let permitted = Speed::from_kmh(train.shown.permitted_kmh.unwrap_or(0.0).into());
        let most = permitted.max(Speed::from_kmh(train.shown.release_kmh.unwrap_or(0.0).into()));
        let (place, lead) = (place(case, train), train.speed(case.scene) * GENTLE.1);
        let targets = train.limits.iter().filter_map(|&(from_m, speed)| {
            let ahead = Distance::from_metres(from_m - train.shown.front_m);
            let is_end = speed == Speed::ZERO;
            (is_end || ahead > Distance::ZERO)
                .then(|| (speed, if is_end { ahead - SHORT_OF_AUTHORITY } else { ahead }))
        });
        // The dial counts down to where the permitted speed reaches the target's, which is before the target itself.
        let on_dial = train.shown.target_kmh.zip(train.shown.target_distance_m);
        let on_dial =
            on_dial.map(|(kmh, metres)| (Speed::from_kmh(kmh.into()), Distance::from_metres(metres.into())));
        let targets = targets.chain(on_dial).chain(place.map(|(near, _)| (Speed::ZERO, near)));
        let ceiling = if train.mode == Mode::Os { permitted.min(ON_SIGHT) } else { permitted };
        Self {
            best: targets
                .map(|(speed, ahead)| curve(speed, GENTLE.0, ahead - lead))
                .fold(ceiling, Speed::min),
            most: place.map_or(most, |(_, far)| most.min(curve(Speed::ZERO, FIRM, far))),
            stopping: place.map_or(Speed::INFINITY, |(_, far)| curve(Speed::ZERO, NEEDS_BRAKE, far)),
            to_go: place.map(|(near, _)| near),
        }
    }
}

/// What a sound and well driven unit gains at this speed.
pub(super) fn usual_acceleration(kind: &UnitType, speed: Speed) -> Acceleration {
    let force_kn = kind.tractive_effort_kn(speed) * USUAL_POWER - kind.resistance_kn(speed);
    Acceleration::from_mps2(force_kn.max(0.0) / (kind.mass_t * (1.0 + kind.rotating_mass)))
}
