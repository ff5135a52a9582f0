//! Whatever is joined to whatever, and wherever the objects stand, the result loads.

use crate::Network;

struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

fn tangle(dice: &mut Dice) -> Network {
    let ids = &["a", "b", "c", "a.1", "e", "f"][..1 + dice.below(6)];
    let tracks: Vec<_> = ids.iter().map(|&id| (id, dice.pick(&[0.001, 3.0, 50.0, 2000.0]))).collect();
    let mut network = Network::new(&tracks);
    let mut free: Vec<_> = ids.iter().flat_map(|&id| [(id, false), (id, true)]).collect();
    for id in ["P", "Pa", "a", "Q"] {
        let four: &[&str] = &["A1", "A2", "B1", "B2"];
        let (kind, ports) = dice.pick(&[
            ("link", &["A", "B"][..]),
            ("point_switch", &["A", "B1", "B2"]),
            ("crossing", four),
            ("double_slip_switch", four),
        ]);
        if ports.len() <= free.len() {
            let ends = ports.iter().map(|&port| (port, free.swap_remove(dice.below(free.len()))));
            let ports: Vec<_> = ends.map(|(port, (track, end))| (port, track, end)).collect();
            network = network.switch(id, kind, &ports);
        }
    }
    for number in 0..2 + dice.below(10) {
        let (track, length) = dice.pick(&tracks);
        let (id, at) = (format!("o{number}"), length * dice.pick(&[0.0, 0.01, 0.3, 0.5, 0.99, 1.0]));
        network = match if number < 2 { number } else { dice.below(6) } {
            0 | 2 | 3 => network.signal(&id, track, at, dice.below(2) == 0),
            1 | 4 => network.detector(&id, track, at),
            _ => network.buffer_stop(&id, track, at),
        };
    }
    network
}

#[test]
fn every_signal_becomes_a_board_or_is_reported() {
    let mut dice = Dice(1);
    for _ in 0..400 {
        let network = tangle(&mut dice);
        let (layout, report) = network.import();
        let repeated = report.lines().find(|line| line.contains("signals at the place")).unwrap_or_default();
        for signal in network.0["signals"].as_array().unwrap() {
            let id = signal["id"].as_str().unwrap();
            assert!(layout.boards.find(id).is_some() || repeated.contains(id), "{id} in {}", network.0);
        }
    }
}
