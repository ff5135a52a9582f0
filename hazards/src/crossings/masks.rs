//! A start detector may be masked only for a train that has reached the crossing and has yet to leave over it.

use std::collections::BTreeMap;

use etcs_proto::CrossingReport;
use etcs_railway::{Direction, LevelCrossingId, Position};
use etcs_units::{Distance, Seconds, Tick};

use super::passages::{Line, unit_within};
use super::{Court, Unsafe};

/// A mask may be set for a train that is this near the road.
const AT_THE_ROAD: Distance = Distance::from_metres(10.0);
/// A mask may outlast its train by this long.
const LIFTING: Seconds = Seconds::from_secs(3.0);

#[derive(Debug, Default)]
struct Detector {
    masks: usize,
    /// The trains that are truly to leave over it.
    leaving: usize,
    /// Those that left over it before their mask came.
    unmasked: usize,
    is_covered: bool,
    lifting_due: Option<Tick>,
}

/// By crossing and by the number of the start detector.
#[derive(Debug, Default)]
pub(super) struct Masks(BTreeMap<(LevelCrossingId, usize), Detector>);

fn side(number: usize) -> &'static str {
    ["up", "down"][number % 2]
}

impl Masks {
    pub(super) fn note_entry(&mut self, court: &Court<'_>, ((id, line), direction): (Line, Direction)) {
        if court.scene.railway.layout.level_crossings[id].control.is_closed_loop() {
            return;
        }
        let behind = 2 * line + direction as usize;
        self.0.entry((id, behind ^ 1)).or_default().leaving += 1;
        // A train that has turned back will not leave over the detector that was masked for it.
        if let Some(detector) = self.0.get_mut(&(id, behind)).filter(|detector| detector.leaving > 0) {
            (detector.leaving, detector.lifting_due) =
                (detector.leaving - 1, Some(court.scene.tick + LIFTING));
        }
    }

    pub(super) fn read(&mut self, court: &mut Court<'_>, report: &CrossingReport) {
        let crossings = &court.scene.railway.layout.level_crossings;
        let Some(id) =
            crossings.checked(report.crossing).filter(|&id| !crossings[id].control.is_closed_loop())
        else {
            return;
        };
        for number in 0..2 * crossings[id].lines.len() {
            let masks = report.masked.iter().filter(|&&masked| masked as usize == number).count();
            let detector = self.0.entry((id, number)).or_default();
            let arriving = usize::from(unit_within(court.scene, (id, number / 2), AT_THE_ROAD).is_some());
            if masks > std::mem::replace(&mut detector.masks, masks).max(detector.leaving + arriving) {
                let (what, why) = if detector.unmasked > 0 {
                    (Unsafe::LateMask, "after its train has left")
                } else {
                    (Unsafe::StrayMask, "with no train leaving")
                };
                detector.unmasked = detector.unmasked.saturating_sub(1);
                court.raise_at(
                    what,
                    id,
                    &format!("the start detector for {} trains is masked {why}", side(number)),
                );
            }
        }
    }

    pub(super) fn judge(&mut self, court: &mut Court<'_>) {
        let (scene, layout) = (court.scene, &court.scene.railway.layout);
        let is_covered = |place: &Position| {
            let at = Distance::from_metres(layout.to_message(*place).at_m);
            scene
                .whereabouts
                .covers_on(place.way.track)
                .iter()
                .any(|cover| cover.low <= at && at <= cover.high)
        };
        for (&(id, number), detector) in
            self.0.iter_mut().filter(|(_, it)| it.leaving > 0 || it.lifting_due.is_some())
        {
            let places = &layout.level_crossings[id].lines[number / 2].start_detectors[number % 2];
            let was_covered = std::mem::replace(
                &mut detector.is_covered,
                detector.leaving > 0 && places.iter().any(is_covered),
            );
            if was_covered && !detector.is_covered && detector.leaving > 0 {
                detector.unmasked += usize::from(detector.masks == 0);
                detector.leaving -= 1;
                detector.lifting_due = (detector.masks > 0).then(|| scene.tick + LIFTING);
            }
            if detector.lifting_due.take_if(|due| *due <= scene.tick).is_some()
                && detector.masks > detector.leaving
            {
                let sentence =
                    format!("the start detector for {} trains stays masked behind its train", side(number));
                court.raise_at(Unsafe::LingeringMask, id, &sentence);
            }
        }
    }
}
