//! The view through the windscreen, with the names that are painted on things.

use std::mem::take;

use etcs_proto::landmark::Kind;
use etcs_proto::view_ahead::Item;
use etcs_proto::{Approach, CabView, Landmark, Sight, ViewAhead};
use etcs_railway::Railway;

/// Things whose spacing has changed by less than this have moved alike.
const ALIKE_M: f64 = 0.001;

#[derive(Default)]
pub(crate) struct Windscreen {
    /// As they lay when their spacing last changed.
    landmarks: Vec<Landmark>,
    approach: Approach,
    named: bool,
    moved: bool,
}

impl Windscreen {
    pub(crate) fn see(&mut self, sight: &Sight) {
        let distances = sight.landmarks.iter().map(|landmark| landmark.distance_m);
        if !distances.chain([sight.ground_speed_mps]).all(f64::is_finite) {
            return;
        }
        let approach =
            Approach { ground_speed_mps: sight.ground_speed_mps, nearest_m: nearest(&sight.landmarks) };
        let shift = approach.nearest_m - nearest(&self.landmarks);
        let alike = |(old, new): (&Landmark, &Landmark)| {
            (old.kind, old.index, old.proceed) == (new.kind, new.index, new.proceed)
                && (old.distance_m + shift - new.distance_m).abs() < ALIKE_M
        };
        if self.landmarks.len() != sight.landmarks.len()
            || !self.landmarks.iter().zip(&sight.landmarks).all(alike)
        {
            self.landmarks.clone_from(&sight.landmarks);
            self.named = false;
        }
        self.moved |= approach != self.approach;
        self.approach = approach;
    }

    /// The first that the driver can see, or whose obstacle signal is lit.
    pub(crate) fn crossing_in_sight<'a>(&self, railway: &'a Railway) -> Option<&'a String> {
        let mut landmarks = self.landmarks.iter();
        name(landmarks.find(|it| matches!(it.kind(), Kind::LevelCrossing | Kind::ObstacleSignal))?, railway)
    }

    pub(crate) fn show_afresh(&mut self) {
        self.named = false;
    }

    pub(crate) fn show(&mut self, view: &mut CabView, railway: &Railway) {
        let moved = take(&mut self.moved);
        if self.named {
            view.approach = moved.then_some(self.approach);
            return;
        }
        self.named = true;
        let shift = self.approach.nearest_m - nearest(&self.landmarks);
        let items = self.landmarks.iter().map(|landmark| Item {
            kind: landmark.kind,
            name: name(landmark, railway).cloned().unwrap_or_default(),
            distance_m: landmark.distance_m + shift,
            proceed: landmark.proceed,
        });
        view.ahead =
            Some(ViewAhead { ground_speed_mps: self.approach.ground_speed_mps, items: items.collect() });
    }
}

fn nearest(landmarks: &[Landmark]) -> f64 {
    landmarks.first().map_or(0.0, |landmark| landmark.distance_m)
}

fn name<'a>(landmark: &Landmark, Railway { layout, units, .. }: &'a Railway) -> Option<&'a String> {
    let index = landmark.index;
    Some(match landmark.kind() {
        Kind::MarkerBoard => &layout.boards[layout.boards.checked(index)?].name,
        Kind::Vehicle => &units[units.checked(index)?].name,
        Kind::Debris | Kind::Obstruction | Kind::DoorMark => {
            &layout.tracks[layout.tracks.checked(index)?].name
        }
        Kind::PlatformStart | Kind::PlatformEnd => &layout.tracks[layout.tracks.checked(index)?].name,
        Kind::Points => &layout.points[layout.points.checked(index)?].name,
        Kind::LevelCrossing | Kind::ObstacleSignal | Kind::RoadVehicle => {
            &layout.level_crossings[layout.level_crossings.checked(index)?].name
        }
        Kind::BufferStop | Kind::Unspecified => return None,
    })
}
