//! The units of a run, and where they stand when it begins.

use std::sync::Arc;

use etcs_proto::{Cab, Lie};
use etcs_units::Distance;

use crate::{Layout, PointsId, Position, Table, UnitId, UnitType, Way};

/// A layout with trains on it.
#[derive(Clone, Debug)]
pub struct Railway {
    pub layout: Layout,
    pub units: Table<UnitId, Unit>,
    /// As they stand at the start. Each unit is in one.
    pub consists: Vec<Consist>,
}

/// A multiple unit, with one EVC and a cab at each end.
#[derive(Clone, Debug)]
pub struct Unit {
    pub name: String,
    /// NID_ENGINE.
    pub engine: u32,
    pub kind: Arc<UnitType>,
}

/// Coupled units standing on the track.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Consist {
    /// From the front to the rear.
    pub members: Vec<Member>,
    pub front: Position,
    /// Facing as the front does.
    pub rear: Position,
    /// What it stands on, from the rear to the front.
    pub ways: Vec<Way>,
    /// How the points under it lie. All others start normal.
    pub points: Vec<(PointsId, Lie)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member {
    pub unit: UnitId,
    /// Its end that is nearer the front.
    pub leading: Cab,
}

impl Consist {
    /// Lays a train of this length back from its front, on the normal leg wherever there is a choice.
    /// Gives `None` where a buffer stop is in the way, or where it goes round and round a ring.
    pub fn place(layout: &Layout, members: Vec<Member>, front: Position, length: Distance) -> Option<Self> {
        let (mut ways, mut points) = (vec![front.way], Vec::new());
        let mut rear = Position { along: front.along - length, ..front };
        while rear.along < Distance::ZERO {
            if ways.len() > 2 * layout.tracks.len() {
                return None;
            }
            let exit = layout.exits(rear.way.reversed()).first()?;
            rear = Position { way: exit.way.reversed(), along: rear.along + layout.length(exit.way) };
            ways.push(rear.way);
            points.extend_from_slice(&exit.needs);
        }
        ways.reverse();
        Some(Self { members, front, rear, ways, points })
    }
}
