//! Trains that are let go, or move, with somebody caught in a door or in the gap.

use std::collections::BTreeMap;

use etcs_bus::Envelope;
use etcs_proto::{Payload, PlatformTruth};

use crate::Finding;
use crate::monitor::{Detector, Scene};

pub(crate) const FINDINGS: &[(&str, &str, &str)] = &[
    ("ato/H-3", "ato/H-3", "A train moves with somebody caught in a door"),
    ("ato/H-4", "ato/H-4", "A train moves with somebody between it and the platform doors"),
    ("ato/UCA-21", "ato/H-3", "The attendant lets a train go while somebody is caught"),
    ("ato/UCA-22", "ato/H-4", "The attendant lets a train go while somebody is in the gap"),
];

#[derive(Debug, Default)]
pub(crate) struct Departures {
    /// By track.
    last: BTreeMap<u32, PlatformTruth>,
}

impl Detector for Departures {
    fn observe(&mut self, scene: &Scene<'_>, _: &[Envelope], findings: &mut Vec<Finding>) {
        let (tracks, units) = (&scene.railway.layout.tracks, &scene.railway.units);
        for envelope in scene.occasional_mail {
            let Payload::PlatformTruth(now) = envelope.payload else { continue };
            let before = self.last.insert(now.track, now).unwrap_or_default();
            let (view, earlier) = (now.view.unwrap_or_default(), before.view.unwrap_or_default());
            let (Some(track), Some(unit)) =
                (tracks.checked(now.track), view.unit.and_then(|it| units.checked(it)))
            else {
                continue;
            };
            let cases = [
                (now.somebody_caught, before.somebody_caught, ["ato/UCA-21", "ato/H-3"], "caught in a door"),
                (now.somebody_in_gap, before.somebody_in_gap, ["ato/UCA-22", "ato/H-4"], "in the gap"),
            ];
            for (_, was, [action, hazard], plight) in cases.into_iter().filter(|case| case.0) {
                let mut raise = |id, what| {
                    let (name, platform) = (&units[unit].name, &tracks[track].name);
                    let sentence = format!("{name} {what} at platform {platform} with somebody {plight}");
                    findings.push(Finding { id, tick: scene.tick, unit, sentence });
                };
                if view.permitted && !earlier.permitted {
                    raise(action, "is permitted to depart");
                }
                if view.train_moves && !(earlier.train_moves && was) {
                    raise(hazard, "moves");
                }
            }
        }
    }
}
