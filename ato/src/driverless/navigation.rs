//! Track navigation: what the vehicle's map says of the place where it measures itself to be.

use etcs_proto::vehicle_sensors::End;
use etcs_proto::{Cab, VehicleSensors};
use etcs_railway::{Chainage, Layout};
use etcs_units::{Acceleration, Distance, Seconds, Speed};

/// Well within what the ramp of the set speed gives, and with time for the vehicle to follow it.
const PLANNED_BRAKING: Acceleration = Acceleration::from_mps2(0.4);
const LAG: Seconds = Seconds::from_secs(2.5);
const APPROACH: Distance = Distance::from_metres(1000.0);
/// The vehicle brakes to rest this near its destination.
const ON_THE_SPOT: Distance = Distance::from_metres(1.0);

/// One tick's readings, on the map.
pub(super) struct Fix {
    pub(super) at: Distance,
    pub(super) limit: Speed,
    /// A little under the limit in On Sight.
    pub(super) on_sight: Speed,
    /// The end that faces up the line.
    pub(super) up_end: Cab,
    rise_up: f64,
    ends: [End; 2],
}

impl Fix {
    pub(super) fn new(layout: &Layout, line: &Chainage, sensors: &VehicleSensors) -> Self {
        let at = Distance::from_metres(sensors.at_m);
        let track = &layout.tracks[line.track_at(at)];
        Self {
            at,
            limit: track.speed,
            on_sight: layout.national_values.v_nvonsight - Speed::from_kmh(1.0),
            up_end: if sensors.a_faces_up { Cab::A } else { Cab::B },
            rise_up: track.gradient.permille() / 1000.0,
            ends: [sensors.end_a, sensors.end_b].map(Option::unwrap_or_default),
        }
    }

    pub(super) fn end(&self, cab: Cab) -> End {
        self.ends[usize::from(cab == Cab::B)]
    }

    pub(super) fn end_facing(&self, down: bool) -> Cab {
        if down { self.up_end.opposite() } else { self.up_end }
    }

    pub(super) fn rise(&self, leading: Cab) -> f64 {
        if leading == self.up_end { self.rise_up } else { -self.rise_up }
    }

    /// With this much of the way left.
    pub(super) fn approach_speed(&self, left: Distance) -> Speed {
        if left <= ON_THE_SPOT { Speed::ZERO } else { self.limit * (left / APPROACH).min(1.0).sqrt() }
    }

    pub(super) fn degraded_speed(&self, score: f64) -> Speed {
        self.limit * ((100.0 - score) / 50.0)
    }
}

/// What a vehicle that runs at `speed` may ask for, to be down to `target` within `room`.
pub(super) fn braking_to(target: Speed, room: Distance, speed: Speed) -> Speed {
    let room = (room - speed * LAG).max(Distance::ZERO);
    Speed::from_mps((target.mps() * target.mps() + 2.0 * PLANNED_BRAKING.mps2() * room.metres()).sqrt())
}
