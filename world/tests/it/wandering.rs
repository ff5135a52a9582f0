//! Random driving, coupling and throwing of points, watched by the monitor.

use std::collections::BTreeSet;
use std::sync::Arc;

use etcs_bus::Chance;
use etcs_hazards::Monitor;
use etcs_proto::{Cab, Desk, Lie};

use crate::rig::*;

fn wander(seed: u64) -> Rig {
    let trains = [
        ("west", 1990.0, Up, &[Cab::A, Cab::B][..]),
        ("main", 0.0, Down, B),
        ("main", 203.0, Up, A),
        ("loop", 2.0, Down, A),
    ];
    let (mut rig, mut chance) = (Rig::with(LOOP, &[UNIT], &trains, seed), Chance::new(seed, "wandering"));
    for _ in 0..60 {
        let mut pick = |count: u32| chance.between(0.0, count.into()) as u32;
        let (unit, cab) = (pick(5), [Cab::A, Cab::B][pick(2) as usize]);
        match pick(20) {
            0 => rig.throw(pick(2), [Lie::Normal, Lie::Reverse][pick(2) as usize]),
            1..5 => rig.desk(unit, Desk { uncouple: true, ..off(cab) }),
            _ => {
                (0..5).for_each(|unit| [Cab::A, Cab::B].into_iter().for_each(|cab| rig.desk(unit, off(cab))));
                rig.hold(unit, live(cab, 0.3), 5.0);
                rig.desk(unit, live(cab, 0.0));
            }
        }
        rig.run(chance.between(0.1, 15.0));
    }
    rig
}

#[test]
fn nothing_ever_passes_through_anything() {
    let mut met = BTreeSet::new();
    for seed in 0..20 {
        let rig = wander(seed);
        let mut monitor = Monitor::new(Arc::clone(&rig.railway));
        rig.sent.iter().for_each(|(tick, envelope)| monitor.observe(*tick, std::slice::from_ref(envelope)));
        let overlap = monitor.accidents().iter().find(|accident| accident.sentence.contains("overlaps"));
        assert_eq!(overlap, None, "seed {seed}");

        let layout = &rig.railway.layout;
        for (unit, cab) in (0..5).flat_map(|unit| [(unit, Cab::A), (unit, Cab::B)]) {
            let (track, at_m) = rig.place(unit, cab);
            let track = &layout.tracks[layout.tracks.find(track).unwrap()];
            let inside = 0.01 < at_m && at_m < track.length.metres() - 0.01;
            assert!(
                !inside || rig.occupied().contains(&&*layout.sections[track.section].name),
                "seed {seed}"
            );
        }
        met.extend(rig.incident_kinds());
    }
    assert!(met.len() >= 5, "the runs met only {met:?}");
}

#[test]
fn a_seed_repeats_its_run() {
    assert!(wander(1).sent == wander(1).sent);
}
