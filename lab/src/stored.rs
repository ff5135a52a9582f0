//! What each EVC remembers when a run begins, as if its unit had run to where it stands.

use etcs_onboard::{EvcSetup, OdometerAccuracy, StoredData, StoredPosition};
use etcs_proto::{Cab, Level, Lie};
use etcs_railway::{BaliseGroup, Consist, Position, Railway, Way};
use etcs_units::Distance;

use crate::Scenario;
use crate::scenario::Knowledge;

/// With no balise group this near, a unit does not know where it is.
const FURTHEST_GROUP: Distance = Distance::from_metres(10_000.0);

/// For the unit at this place in a consist.
pub(crate) fn setup(scenario: &Scenario, consist: &Consist, place: usize) -> EvcSetup {
    let Railway { layout, units, .. } = &*scenario.railway;
    let member = consist.members[place];
    let (unit, kind) = (&units[member.unit], &units[member.unit].kind);
    let ahead: Distance = consist.members[..place].iter().map(|other| units[other.unit].kind.length).sum();
    let knowledge = scenario.knowledge[member.unit.index()];

    let last_group = last_group(&scenario.railway, consist, ahead + kind.antenna)
        .filter(|_| knowledge != Knowledge::Unknown);
    let position = last_group.map(|(group, behind_front, faces_forwards)| {
        let leads_with_a = member.leading == Cab::A;
        StoredPosition {
            lrbg: group.identity,
            place: if leads_with_a { ahead - behind_front } else { behind_front - ahead - kind.length },
            nominal_towards_a: faces_forwards == leads_with_a,
            valid: knowledge == Knowledge::Valid,
        }
    });
    let mut under = line(&scenario.railway, layout.turned(consist.front));
    let way = under.find(|(way, begins, _)| *begins + layout.length(*way) >= ahead);
    let track = &layout.tracks[way.map_or(consist.front.way, |(way, ..)| way).track];
    EvcSetup {
        unit: member.unit.0,
        engine: unit.engine,
        length: kind.length,
        antenna_from_end: kind.antenna,
        odometer_accuracy: OdometerAccuracy { fixed: kind.odometer.fixed, share: kind.odometer.share },
        max_speed: kind.max_speed,
        braking: kind.etcs.clone(),
        stored: StoredData {
            level: Some(track.level),
            rbc: (track.level == Level::Two).then(|| layout.rbcs[track.rbc].identity.into()),
            national_values: Some(layout.national_packet()),
            position,
        },
    }
}

/// The ways from a place on, as the points lie at the start. Each comes with the distance at which it begins, and
/// with whether points that no train stands on lie before it.
fn line(railway: &Railway, from: Position) -> impl Iterator<Item = (Way, Distance, bool)> {
    let layout = &railway.layout;
    let held = |points| {
        let mut all = railway.consists.iter().flat_map(|consist| &consist.points);
        all.find(|(under, _)| *under == points).map(|(_, lie)| *lie)
    };
    let next = move |&(way, begins, past_points): &(Way, Distance, bool)| {
        let next = layout.next(way, |points| held(points).unwrap_or(Lie::Normal))?;
        let may_move = layout.lies_for(&[way, next]).iter().any(|(points, _)| held(*points).is_none());
        Some((next, begins + layout.length(way), past_points || may_move))
    };
    std::iter::successors(Some((from.way, -from.along, false)), next).take_while(|way| way.1 < FURTHEST_GROUP)
}

/// The group that an antenna passed last, its distance behind the consist's front, and whether it faces as the
/// consist does.
///
/// That is the nearest one behind it. Where points lie between, which may be moved before the unit reports, it is
/// rather one ahead: the unit came from that side.
fn last_group<'a>(
    railway: &'a Railway,
    consist: &Consist,
    antenna: Distance,
) -> Option<(&'a BaliseGroup, Distance, bool)> {
    let layout = &railway.layout;
    let mut found = Vec::new();
    for (from, backwards) in [(layout.turned(consist.front), true), (consist.front, false)] {
        let before = found.len();
        for (way, begins, past_points) in line(railway, from) {
            for group in layout.tracks[way.track].balise_groups.iter().map(|&id| &layout.balise_groups[id]) {
                let away = begins + layout.along(way, group.position);
                let (behind, faces_forwards) =
                    (if backwards { away } else { -away }, (group.position.way != way) == backwards);
                let span = BaliseGroup::SPACING * f64::from(group.balises - 1);
                let last_balise = if faces_forwards { behind - span } else { behind + span };
                let (is_behind, is_ahead) =
                    (behind.min(last_balise) > antenna, behind.max(last_balise) < antenna);
                if if backwards { is_behind } else { is_ahead } {
                    found.push(((past_points, is_ahead), (group, behind, faces_forwards)));
                }
            }
            if found.len() > before {
                break;
            }
        }
    }
    let gap = |behind: Distance| (behind - antenna).abs();
    found
        .into_iter()
        .min_by(|a, b| a.0.cmp(&b.0).then(gap(a.1.1).total_cmp(&gap(b.1.1))))
        .map(|(_, group)| group)
}
