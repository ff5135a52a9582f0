//! What stands along the tracks of a plan.

use etcs_proto::landmark::Kind;
use etcs_proto::scenery::{self, Fixture, Platform};
use etcs_proto::{Lie, Scenery};
use etcs_railway::{Direction, Layout, Position};
use etcs_units::Distance;

use crate::World;
use crate::line::{Line, Stretch};
use crate::plan::{Plan, SPACING_M, side};

impl World {
    pub(crate) fn scenery(&self, plan: &Plan) -> Scenery {
        let layout = &self.railway.layout;
        let lines = |own| plan.lines.iter().filter(move |line| line.own == own);
        let platforms = plan.stretches().filter(|(_, stretch)| layout.tracks[stretch.way.track].platform);
        let mut fixtures = Vec::new();
        for (line, stretch) in plan.stretches() {
            self.add_fixtures(line, stretch, &mut fixtures);
        }
        Scenery {
            own_line: Some(scenery::Line { path: lines(true).flat_map(Line::whole_path).collect() }),
            other_lines: lines(false)
                .map(|line| scenery::Line { path: line.whole_path().collect() })
                .collect(),
            platforms: platforms.map(|(line, stretch)| platform(layout, plan, line, stretch)).collect(),
            fixtures,
        }
    }

    fn add_fixtures(&self, line: &Line, stretch: Stretch, fixtures: &mut Vec<Fixture>) {
        let layout = &self.railway.layout;
        let fixture = |kind: Kind, name: &str, along_m| Fixture {
            kind: kind.into(),
            name: name.into(),
            spot: Some(line.spot(along_m)),
            own: line.own,
            ..Fixture::default()
        };
        for id in layout.boards_on(stretch.way) {
            let (board, proceed) = (&layout.boards[id], self.signals.shows_proceed(layout, id));
            let along_m = stretch.along_m(layout, board.position);
            fixtures.push(Fixture { proceed, ..fixture(Kind::MarkerBoard, &board.name, along_m) });
        }
        for (kind, id, along) in self.crossings.fixtures_on(layout, stretch.way) {
            let crossing = &layout.level_crossings[id];
            let width = if kind == Kind::LevelCrossing { crossing.width } else { Distance::ZERO };
            let along_m = stretch.along_m(layout, Position { way: stretch.way, along: along + width / 2.0 });
            fixtures.push(Fixture {
                crossing: Some(self.crossings.truth(id)),
                road_width_m: width.metres(),
                ..fixture(kind, &crossing.name, along_m)
            });
        }
        if layout.exits(stretch.way).is_empty() {
            fixtures.push(fixture(Kind::BufferStop, "", stretch.to_m));
        }
        for (arriving, along_m) in [(stretch.way, stretch.to_m), (stretch.way.reversed(), stretch.from_m)] {
            for fork in &layout.joints[layout.end_of(arriving)].forks {
                let Some(points) = fork.points else { continue };
                let name = &layout.points[points].name;
                if fixtures.iter().any(|known| known.kind() == Kind::Points && known.name == *name) {
                    continue;
                }
                let is_facing = fork.legs.contains(&arriving.reversed()) != (arriving == stretch.way);
                let branch = match self.field.lie(points) {
                    Lie::Unknown => None,
                    Lie::Normal => Some(0),
                    Lie::Reverse => Some(if (side(layout, fork) > 0.0) == is_facing { 1 } else { -1 }),
                };
                fixtures.push(Fixture { branch, ..fixture(Kind::Points, name, along_m) });
            }
        }
    }
}

/// It lies on the side of its platform doors, on the one that has no line next to it, or else on the right of a train that runs up.
fn platform(layout: &Layout, plan: &Plan, line: &Line, Stretch { way, from_m, to_m }: Stretch) -> Platform {
    let right_m = line.spot(from_m.midpoint(to_m)).right_m;
    let [left, right] = [-SPACING_M, SPACING_M].map(|beside| plan.is_taken(right_m + beside, [from_m, to_m]));
    Platform {
        name: layout.tracks[way.track].name.clone(),
        path: line.path_within([from_m, to_m]).collect(),
        on_left: match layout.tracks[way.track].platform_doors {
            Some(doors) => doors.on_left == (doors.direction == way.direction),
            None if left == right => way.direction == Direction::Down,
            None => right,
        },
        narrow: left && right,
        own: line.own,
    }
}
