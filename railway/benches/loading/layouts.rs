//! Layout files of any size.

use std::collections::BTreeMap;

/// On each line: the blocks between two stations. A station adds two throats, a main track and a loop.
const BLOCKS: usize = 21;
const SECTIONS_A_STATION: usize = 2 * (BLOCKS + 4);
const STATIONS_AN_RBC: usize = 10;

#[derive(Default)]
struct File(BTreeMap<&'static str, Vec<String>>);

impl File {
    fn add(&mut self, key: &'static str, row: String) {
        self.0.entry(key).or_default().push(format!("  {{ {row} }},\n"));
    }

    fn track(&mut self, id: &str, [from, to]: [&str; 2], length_m: u32, more: &str) {
        let row =
            format!("id = '{id}', from = '{from}', to = '{to}', length_m = {length_m}, speed_kmh = 140");
        self.add("tracks", row + more);
    }

    fn board(&mut self, track: &str, at_m: u32, direction: &str) {
        let row =
            format!("id = '{track}{direction}', track = '{track}', at_m = {at_m}, direction = '{direction}'");
        self.add("boards", row);
    }

    /// A section with a board for each direction, too near its ends for an overlap to fit in.
    fn block(&mut self, id: &str, joints: [&str; 2], length_m: u32, more: &str) {
        self.track(id, joints, length_m, more);
        self.board(id, length_m - 20, "up");
        self.board(id, 20, "down");
    }

    /// Points that lead from the line to the main track and the loop, and those of a crossover in the line.
    fn throat(&mut self, id: &str, [line, main, side, across]: [&str; 4], rbc: &str) {
        let more = format!(", section = '{id}'{rbc}");
        let (outer, inner) = (format!("{id}1"), format!("{id}2"));
        let legs: [(_, [&str; 2]); 5] = [
            ("a", [line, &outer]),
            ("b", [&outer, &inner]),
            ("x", [&outer, across]),
            ("m", [&inner, main]),
            ("l", [&inner, side]),
        ];
        for (leg, joints) in legs {
            self.track(&format!("{id}{leg}"), joints, 50, &more);
        }
        // The two ends of a crossover face each other.
        let (toe, normal) = if id.starts_with('U') { ("a", "b") } else { ("b", "a") };
        self.add(
            "points",
            format!("id = '{outer}', toe = '{id}{toe}', normal = '{id}{normal}', reverse = '{id}x'"),
        );
        self.add("points", format!("id = '{inner}', toe = '{id}b', normal = '{id}m', reverse = '{id}l'"));
    }

    fn text(self) -> String {
        let lists = self.0.into_iter().map(|(key, rows)| format!("{key} = [\n{}]\n", rows.concat()));
        format!("kind = 'layout'\nversion = 1\n{}", lists.collect::<String>())
    }
}

/// Signalled both ways. Each station has a loop on each line, a crossover at each end, and a level crossing.
pub(crate) fn double_track(sections: usize) -> String {
    let mut file = File::default();
    for station in 0..sections / SECTIONS_A_STATION {
        let area = station / STATIONS_AN_RBC;
        if station % STATIONS_AN_RBC == 0 {
            file.add("rbcs", format!("id = 'R{area}', number = {area}"));
        }
        let rbc = format!(", rbc = 'R{area}'");
        for line in ["U", "D"] {
            let name = |part: &str| format!("{line}{station}{part}");
            for block in 0..BLOCKS {
                let joints = [block, block + 1].map(|joint| name(&format!("j{joint}")));
                file.block(&name(&format!("-{block}")), [&joints[0], &joints[1]], 1200, &rbc);
            }
            let ends = [("W", name(&format!("j{BLOCKS}"))), ("E", format!("{line}{}j0", station + 1))];
            for (end, outer) in ends {
                let (main, side) = (name(&format!("M{end}")), name(&format!("L{end}")));
                file.throat(&name(end), [&outer, &main, &side, &format!("X{station}{end}")], &rbc);
            }
            for track in [name("M"), name("L")] {
                file.block(
                    &track,
                    [&format!("{track}W"), &format!("{track}E")],
                    500,
                    &format!("{rbc}, platform = true"),
                );
            }
        }
        let places = format!("U{station}-0 = 100, D{station}-0 = 100");
        file.add(
            "level_crossings",
            format!("id = 'C{station}', control = 'conventional', at_m = {{ {places} }}"),
        );
    }
    file.text()
}

pub(crate) fn one_way(sections: usize) -> String {
    let mut file = File::default();
    for block in 0..sections {
        let id = format!("T{block}");
        file.track(&id, [&format!("j{block}"), &format!("j{}", block + 1)], 1500, "");
        file.board(&id, 1450, "up");
    }
    file.text()
}

pub(crate) fn misspelt(sections: usize) -> String {
    one_way(sections).replace("track = 'T", "track = 'Q")
}
