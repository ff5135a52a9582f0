//! What each EVC remembers when a run begins, as if its unit had run to where it stands.

use etcs_onboard::{EvcSetup, OdometerAccuracy, StoredData, StoredPosition};
use etcs_proto::{Cab, Level};
use etcs_railway::{BaliseGroup, Consist, Layout, Position, Railway};
use etcs_subset026::BaliseGroupId;
use etcs_units::Distance;

use crate::Scenario;
use crate::scenario::Knowledge;

/// With no balise group this near behind it, a unit does not know where it is.
const FURTHEST_GROUP: Distance = Distance::from_metres(10_000.0);

/// For the unit at this place in a consist.
pub(crate) fn setup(scenario: &Scenario, consist: &Consist, place: usize) -> EvcSetup {
    let Railway { layout, units, .. } = &*scenario.railway;
    let member = consist.members[place];
    let (unit, kind) = (&units[member.unit], &units[member.unit].kind);
    let ahead: Distance = consist.members[..place].iter().map(|other| units[other.unit].kind.length).sum();
    let knowledge = scenario.knowledge[member.unit.index()];

    let last_group =
        last_group(layout, consist, ahead + kind.antenna).filter(|_| knowledge != Knowledge::Unknown);
    let position = last_group.map(|(group, behind_front, faces_forwards)| {
        let leads_with_a = member.leading == Cab::A;
        StoredPosition {
            lrbg: BaliseGroupId::new(layout.country, group.number),
            place: if leads_with_a { ahead - behind_front } else { behind_front - ahead - kind.length },
            nominal_towards_a: faces_forwards == leads_with_a,
            valid: knowledge == Knowledge::Valid,
        }
    });
    EvcSetup {
        unit: member.unit.0,
        engine: unit.engine,
        length: kind.length,
        antenna_from_end: kind.antenna,
        odometer_accuracy: OdometerAccuracy { fixed: kind.odometer.fixed, share: kind.odometer.share },
        max_speed: kind.max_speed,
        braking: kind.etcs.clone(),
        stored: StoredData {
            level: Some(Level::Two),
            rbc: Some(layout.rbcs[layout.tracks[consist.front.way.track].rbc].identity.into()),
            national_values: Some(layout.national_packet()),
            position,
        },
    }
}

/// The nearest group that lies wholly behind an antenna, its distance behind the consist's front, and whether
/// it faces as the consist does.
fn last_group<'a>(
    layout: &'a Layout,
    consist: &Consist,
    antenna: Distance,
) -> Option<(&'a BaliseGroup, Distance, bool)> {
    let Position { mut way, along } = layout.turned(consist.front);
    let mut way_begins = -along;
    while way_begins < FURTHEST_GROUP {
        let groups = layout.tracks[way.track].balise_groups.iter().map(|&group| &layout.balise_groups[group]);
        let found = groups
            .map(|group| (group, way_begins + layout.along(way, group.position), group.position.way != way));
        let is_passed = |(group, behind, faces_forwards): &(&BaliseGroup, Distance, bool)| {
            let span = BaliseGroup::SPACING * f64::from(group.balises - 1);
            (if *faces_forwards { *behind - span } else { *behind }) > antenna
        };
        if let Some(nearest) = found.filter(is_passed).min_by(|one, other| one.1.total_cmp(&other.1)) {
            return Some(nearest);
        }
        way_begins += layout.length(way);
        way = layout.exits(way).first()?.way;
    }
    None
}
