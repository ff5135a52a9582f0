//! Orders points over, and waits for their detection.

use etcs_bus::Address;
use etcs_proto::{FieldCommand, Lie, field_command, field_state};
use etcs_railway::{PointsId, RouteId};
use etcs_units::{Seconds, Tick};

use crate::state::{CommandId, Cycle, Timer, Verdict};

/// How much longer than their throw time points may take.
const THROW_MARGIN: Seconds = Seconds::from_secs(5.0);

/// An order that the field has not carried out yet.
#[derive(Clone)]
pub(crate) struct Movement {
    pub(crate) to: Lie,
    deadline: Tick,
    waiting: Vec<CommandId>,
}

pub(crate) fn lie_name(lie: Lie) -> &'static str {
    match lie {
        Lie::Normal => "normal",
        Lie::Reverse => "reverse",
        Lie::Unknown => "unknown",
    }
}

impl Cycle<'_> {
    pub(crate) fn move_points(&mut self, command: CommandId, points: PointsId, lie: Lie) -> Verdict {
        if lie == Lie::Unknown {
            return Err("points can be moved only to normal or to reverse".into());
        }
        self.may_have(points, lie, None)?;
        self.throw(points, lie);
        match &mut self.state.change_points(points).movement {
            Some(movement) => movement.waiting.push(command),
            None => self.state.answer(command, Ok(())),
        }
        Ok(())
    }

    /// Orders points over, unless they lie right or are on their way. The caller has checked the locks.
    pub(crate) fn throw(&mut self, points: PointsId, to: Lie) {
        let state = self.state.points(points);
        if state.movement.is_some() {
            return;
        }
        if state.detected == to {
            self.state.change_points(points).failed = false;
            return;
        }
        let deadline = self.now + self.layout.points[points].throw_time + THROW_MARGIN;
        self.state.change_points(points).movement = Some(Movement { to, deadline, waiting: Vec::new() });
        self.state.timers.insert((deadline, Timer::Points(points)));
        self.order(points, to);
    }

    fn order(&mut self, points: PointsId, lie: Lie) {
        let order = field_state::Points { points: points.0, lie: lie.into() };
        let command = Some(field_command::Command::MovePoints(order));
        self.state.send(Address::WORLD, FieldCommand { command });
    }

    pub(crate) fn points_detected(&mut self, points: PointsId, lie: Lie) {
        let state = self.state.change_points(points);
        state.detected = lie;
        state.failed = lie == Lie::Unknown && (state.failed || state.movement.is_none());
        if let Some(movement) = state.movement.take_if(|movement| movement.to == lie) {
            for command in movement.waiting {
                self.state.answer(command, Ok(()));
            }
        }
        // An overlap that could not swing back while they moved can do so now.
        for route in
            self.routes_needing(points).into_iter().chain(self.index.points(points).overlap_of.clone())
        {
            self.supervise(route);
        }
    }

    /// The routes that hold points in their track, on their flank or in their overlap.
    pub(crate) fn routes_needing(&self, points: PointsId) -> Vec<RouteId> {
        let uses = self.index.points(points);
        let holders = self.state.section(self.layout.points[points].section).holders.iter().copied();
        let flanked = uses.flank_of.iter().filter(|&&(route, _, guarded)| self.state.holds(route, guarded));
        let overlapping = (uses.overlap_of.iter().copied())
            .filter(|&route| self.overlap_held(route).points.iter().any(|&(own, _)| own == points));
        holders.chain(flanked.map(|&(route, ..)| route)).chain(overlapping).collect()
    }

    pub(crate) fn points_due(&mut self, id: PointsId) {
        if self.state.points(id).movement.as_ref().is_none_or(|movement| movement.deadline > self.now) {
            return;
        }
        let state = self.state.change_points(id);
        state.failed = true;
        let (detected, Some(movement)) = (state.detected, state.movement.take()) else { return };
        // Points that never left their lie must not obey the order later, under a route.
        if detected != Lie::Unknown {
            self.order(id, detected);
        }
        let points = &self.layout.points[id];
        let why = format!("points {} did not reach {} in time", points.name, lie_name(movement.to));
        for command in movement.waiting {
            self.state.answer(command, Err(why.clone()));
        }
        for route in self.routes_needing(id) {
            self.give_up_setting(route, why.clone());
            self.supervise(route);
        }
    }
}
