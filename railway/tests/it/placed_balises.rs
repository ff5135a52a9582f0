use etcs_railway::Layout;
use etcs_subset026::BaliseGroupId as Identity;

use crate::{JUNCTION, STATION, layout};

fn groups_on(layout: &Layout, track: &str) -> Vec<f64> {
    let groups = &layout.tracks[layout.tracks.find(track).unwrap()].balise_groups;
    let mut places: Vec<f64> =
        groups.iter().map(|&id| layout.to_message(layout.balise_groups[id].position).at_m).collect();
    places.sort_by(f64::total_cmp);
    places
}

#[test]
fn groups_are_placed_before_boards_and_along_the_line() {
    let junction = layout(JUNCTION);
    assert_eq!(groups_on(&junction, "N1"), [80.0, 333.0, 1000.0, 1667.0, 1830.0]);
    assert_eq!(groups_on(&junction, "N2"), [200.0, 310.0]);
    assert_eq!(groups_on(&junction, "Pn"), [0.0; 0]);
}

#[test]
fn a_layout_with_its_own_groups_gets_more_only_at_a_border() {
    assert_eq!(groups_on(&layout(STATION), "W3"), [100.0, 480.0]);
    let border = layout(&STATION.replace("{ id = \"W3\",", "{ id = \"W3\", level = \"NTC\","));
    assert_eq!(groups_on(&border, "W3"), [100.0, 480.0, 594.0]);
    assert_eq!(groups_on(&border, "W2")[..2], [6.0, 120.0]);
}

#[test]
fn groups_beyond_one_country_go_on_in_the_next() {
    let track = |n| {
        format!("{{ id = 'T{n}', from = 'j{n}', to = 'j{}', length_m = 70000, speed_kmh = 100 }},", n + 1)
    };
    let tracks: String = (0..170).map(track).collect();
    let line = layout(&format!("kind = 'layout'\nversion = 1\ncountry = 1023\ntracks = [{tracks}]"));
    let identity = |name| line.balise_groups[line.balise_groups.find(name).unwrap()].identity;
    assert_eq!([identity("16382"), identity("16383")], [Identity::new(1023, 16382), Identity::new(0, 0)]);
    assert_eq!(line.national_packet().countries, [1023, 0]);
    for (id, group) in line.balise_groups.iter() {
        assert_eq!(line.balise_group(group.identity), Some(id));
    }
    for stranger in [Identity::UNKNOWN, Identity::new(1023, 0), Identity::new(1, 5)] {
        assert_eq!(line.balise_group(stranger), None);
    }
}
