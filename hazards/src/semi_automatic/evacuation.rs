//! Whether a train with a cabin emergency stops at the first platform that it can.

use etcs_proto::ato_status::State;
use etcs_railway::{Position, Structure};
use etcs_units::{Distance, Seconds, Speed};

use super::Subject;

/// A platform is within reach if the driver has this long to decide, and needs this share of the service brake.
const WITHIN_REACH: (Seconds, f64) = (Seconds::from_secs(10.0), 0.5);
const RANGE: Distance = Distance::from_metres(100_000.0);

#[derive(Debug, Default)]
pub(super) struct Evacuation {
    has_begun: bool,
    /// The stop mark to be reached, until the train has stood on its track or left it behind.
    refuge: Option<Position>,
}

impl Evacuation {
    pub(super) fn check(&mut self, it: &mut Subject<'_>, scheduled: Option<Position>) -> Option<()> {
        let (layout, stands) = (&it.scene.railway.layout, it.speed == Speed::ZERO);
        if !it.controls.cabin_alarm {
            *self = Self::default();
            return None;
        }
        let is_at_platform = stands && layout.tracks[it.front.way.track].platform;
        if !std::mem::replace(&mut self.has_begun, true) {
            let needed = it.speed * WITHIN_REACH.0 + it.braking_distance(WITHIN_REACH.1);
            let marks = layout.stop_marks().filter_map(|mark| Some((it.distance_to(mark, RANGE)?, mark)));
            let reachable = marks.filter(|(distance, _)| *distance >= needed);
            self.refuge = reachable.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, mark)| mark);
        }
        let mut under = it.scene.whereabouts.covers_of(it.unit).iter().filter(|_| stands);
        if let Some(structure) = under.find_map(|cover| layout.tracks[cover.track].structure) {
            let place = if structure == Structure::Tunnel { "in a tunnel" } else { "on a bridge" };
            it.raise("ato/H-6", format!("stands {place} with a cabin emergency"));
        }
        self.refuge.take_if(|_| is_at_platform);
        let (mark, platform) = self.refuge.map(|mark| (mark, it.platform(mark).to_owned()))?;
        match it.distance_to(mark, RANGE) {
            None => {
                it.raise(
                    "ato/H-6",
                    format!("has not stopped at platform {platform} for its cabin emergency"),
                );
                self.refuge = None;
            }
            Some(to_go)
                if to_go < it.braking_distance(1.0)
                    && it.controls.state == State::Interstation
                    && scheduled != Some(mark) =>
            {
                let words = format!(
                    "has a cabin emergency, and its ATO is on at the last braking point for platform {platform}"
                );
                it.raise("ato/UCA-29", words);
            }
            Some(_) => {}
        }
        Some(())
    }
}
