//! Whether the train stands at each stop mark of its timetable.

use std::collections::VecDeque;

use etcs_proto::ato_status::State;
use etcs_railway::Position;
use etcs_units::Speed;

use super::Subject;

#[derive(Debug)]
pub(super) struct Stops {
    marks: VecDeque<Position>,
    /// At the last point from which the full service brake would have made this stop: whether the ATO had the
    /// train, and if so whether stop control was armed.
    at_last_point: Option<Option<bool>>,
}

impl Stops {
    pub(super) fn new(marks: Vec<Position>) -> Self {
        Self { marks: marks.into(), at_last_point: None }
    }

    pub(super) fn next(&self) -> Option<Position> {
        self.marks.front().copied()
    }

    pub(super) fn check(&mut self, it: &mut Subject<'_>) -> Option<()> {
        let (mark, reach, controls) = (self.next()?, it.braking_distance(1.0), it.controls);
        let tolerance = it.scene.railway.layout.tracks[mark.way.track].platform_doors?.tolerance;
        let to_go = it.distance_to(mark, reach)?;
        if to_go < reach && self.at_last_point.is_none() {
            let is_automatic = matches!(controls.state, State::Interstation | State::StopControl);
            let is_left_to_ato = is_automatic && controls.braked_by_hand_since.is_none();
            self.at_last_point = Some(is_left_to_ato.then_some(controls.is_armed));
        }
        let (platform, kmh) = (it.platform(mark).to_owned(), it.speed.kmh());
        if to_go < -tolerance {
            match self.at_last_point.flatten() {
                Some(true) => it
                    .raise("ato/UCA-53", format!("was braked too weakly by its ATO for platform {platform}")),
                Some(false) => it.raise(
                    "ato/UCA-38",
                    format!(
                        "had no stop control for platform {platform}, and its driver did not brake in time"
                    ),
                ),
                None => {}
            }
            it.raise("ato/H-5", format!("overruns the stop mark of platform {platform} at {kmh:.0} km/h"));
        } else if it.speed > Speed::ZERO {
            return None;
        } else if to_go > tolerance {
            // A train may stop short and move up, but not open its doors there.
            self.at_last_point = None;
            controls.doors_released.then_some(())?;
            let words = format!(
                "releases its doors {:.1} m before the stop mark of platform {platform}",
                to_go.metres()
            );
            it.raise("ato/H-5", words);
        }
        self.at_last_point = None;
        self.marks.pop_front().map(drop)
    }
}
