//! Events of platforms with platform doors, from the truth.

use std::collections::BTreeMap;

use etcs_proto::PlatformTruth;
use etcs_proto::departure_lamps::Order;
use etcs_proto::platform_view::Doors;
use etcs_railway::Railway;

use super::Timeline;
use crate::event::Happening;

#[derive(Default)]
pub(super) struct Platforms {
    /// By track.
    last: BTreeMap<u32, PlatformTruth>,
}

impl Platforms {
    pub(super) fn note(
        &mut self,
        railway: &Railway,
        now: PlatformTruth,
        timeline: &mut Timeline,
    ) -> Option<()> {
        use Happening::*;
        let before = self.last.insert(now.track, now).unwrap_or_default();
        let (view, earlier) = (now.view?, before.view.unwrap_or_default());
        let platform = &*railway.layout.tracks[railway.layout.tracks.checked(now.track)?].name;
        let unit = &*railway.units[railway.units.checked(view.unit.or(earlier.unit)?)?].name;
        // Each state, with whom it is about and the events at which it begins and ends.
        let states = |truth: PlatformTruth| {
            let view = truth.view.unwrap_or_default();
            [
                (view.platform_doors() == Doors::Open, platform, PlatformOpens, None),
                (view.platform_doors() == Doors::Shut, platform, PlatformShuts, None),
                (view.boarding_over, platform, BoardingEnds, None),
                (truth.somebody_caught, platform, Caught, Some(Freed)),
                (truth.somebody_in_gap, platform, InGap, Some(OutOfGap)),
                (view.gap_alarm, platform, GapAlarm, Some(GapAlarmEnds)),
                (view.emergency_stop, platform, PlatformStop, Some(PlatformRelease)),
                (truth.order() == Order::OpenDoors, unit, ToldToOpen, None),
                (truth.order() == Order::CloseDoors, unit, ToldToClose, None),
                (truth.order() == Order::Depart, unit, PermittedToDepart, None),
                (truth.door_pull, unit, DoorPull, None),
            ]
        };
        for ((was, ..), (is, name, begins, ends)) in states(before).into_iter().zip(states(now)) {
            let Some(happening) = if is { Some(begins) } else { ends }.filter(|_| is != was) else {
                continue;
            };
            let detail = timeline.add(happening, &[name]);
            if happening == Freed {
                *detail = format!("dragged {:.2} m", now.dragged_m);
            }
            if matches!(happening, Freed | OutOfGap) && view.unit.is_none() {
                *detail = "the train has left the platform".into();
            }
        }
        Some(())
    }
}
