//! Asks the interlocking for a train's routes, in good time and again after a refusal.

use etcs_bus::Outbox;
use etcs_proto::RouteKind;
use etcs_proto::interlocking_command::{Command, SetRoute};
use etcs_proto::route_state::Phase;
use etcs_railway::RouteId;
use etcs_railway::timetable::MoveId;
use etcs_units::{Acceleration, Seconds, Speed, Tick};

use super::Traffic;
use super::hindrance::Hindrance;
use super::progress::Scene;
use crate::commands::Commands;
use crate::picture::Picture;

/// A train's first route is asked for this long before its departure.
const BEFORE_DEPARTURE: Seconds = Seconds::from_secs(15.0);
/// Routes are set as far ahead as gentle braking takes, after this long for points, radio and the indication.
const GENTLE_BRAKING: Acceleration = Acceleration::from_mps2(0.4);
const FOREWARNING: Seconds = Seconds::from_secs(35.0);
/// A train goes out of turn only before one that is expected this much later.
const HEAD_START: Seconds = Seconds::from_secs(60.0);
const AFTER_REFUSAL: Seconds = Seconds::from_secs(5.0);
const AFTER_SILENCE: Seconds = Seconds::from_secs(60.0);
/// A report is this much older than its arrival, at most.
const RADIO_DELAY: Seconds = Seconds::from_secs(2.0);

#[derive(Default)]
pub(super) struct Request {
    /// Since when the next move has been due and not granted.
    wanted_since: Option<Tick>,
    not_before: Tick,
    refusal: String,
}

impl Request {
    pub(super) fn conclude(&mut self, now: Tick, refusal: &str) {
        self.not_before = if refusal.is_empty() { now } else { now + AFTER_REFUSAL };
        self.refusal = refusal.into();
    }
}

impl Traffic {
    /// Takes routes that are locked, by whomever, as this train's where they are its next.
    pub(super) fn adopt_routes(&mut self, scene: Scene<'_>, working: usize) {
        let from = self.runners[working].progress.completed(scene);
        for (index, step) in scene.working.moves.iter().enumerate().skip(from) {
            let is_granted = index < self.schedule.granted(working);
            if scene.picture.is_locked(step.route)
                && self.owner(step.route).is_none()
                && (is_granted || self.is_first_at(scene, working, index))
            {
                self.owners[step.route.index()] = Some(MoveId { working, index });
                if !is_granted {
                    self.schedule.concede(working);
                }
                let runner = &mut self.runners[working];
                runner.progress.secured = runner.progress.secured.max(index + 1);
                runner.request.refusal.clear();
            } else if !is_granted {
                break;
            }
        }
    }

    /// Whether a route that was not granted to this train is for it, and not for one that is still ahead of it.
    fn is_first_at(&self, scene: Scene<'_>, working: usize, index: usize) -> bool {
        let completed = self.runners[working].progress.completed(scene);
        !self.schedule.is_granted_to_another(MoveId { working, index })
            && self.first_unset(scene, working, completed) == index
    }

    pub(super) fn owns(&self, scene: Scene<'_>, working: usize, index: usize) -> bool {
        scene.working.moves.get(index).is_some_and(|step| {
            self.owner(step.route) == Some(MoveId { working, index }) && scene.picture.is_locked(step.route)
        })
    }

    pub(super) fn first_unset(&self, scene: Scene<'_>, working: usize, completed: usize) -> usize {
        let granted = self.schedule.granted(working);
        (completed..granted).find(|&index| !self.owns(scene, working, index)).unwrap_or(granted)
    }

    pub(super) fn set_next_route(
        &mut self,
        scene: Scene<'_>,
        working: usize,
        commands: &mut Commands,
        outbox: &mut Outbox,
    ) -> Result<(), Hindrance> {
        let index = self.first_unset(scene, working, self.runners[working].progress.completed(scene));
        if index == self.schedule.granted(working) {
            if !self.is_due(scene, working, index) {
                return Ok(());
            }
            self.take_turn(scene.now, working)?;
        }
        let route = scene.working.moves[index].route;
        self.check(scene, working, index)?;
        let request = &mut self.runners[working].request;
        if request.not_before <= scene.now && scene.picture.phase(route) == Phase::Free {
            request.not_before = scene.now + AFTER_SILENCE;
            let set = SetRoute { route: route.0, kind: RouteKind::Normal.into() };
            self.asked.insert(commands.send(Command::SetRoute(set), outbox), working);
        }
        if request.refusal.is_empty() { Ok(()) } else { Err(Hindrance::Refused(request.refusal.clone())) }
    }

    /// The interlocking never sees a train enter a route that was set over it, or behind it.
    pub(super) fn cancel_passed_routes(
        &self,
        picture: &Picture,
        commands: &mut Commands,
        outbox: &mut Outbox,
    ) {
        for &route in picture.routes.keys().filter(|&&route| picture.phase(route) == Phase::Locked) {
            let Some(owner) = self.owner(route) else { continue };
            let runner = &self.runners[owner.working];
            let sections = &self.railway.layout.routes[route].sections;
            let is_in_last =
                sections.len() > 1 || runner.progress.entered > owner.index + 1 || runner.progress.stands();
            if owner.index < runner.completed && is_in_last && self.automatic && !runner.by_hand {
                commands.send(Command::CancelRoute(route.0), outbox);
            }
        }
    }

    fn is_due(&self, scene: Scene<'_>, working: usize, index: usize) -> bool {
        let (runner, Some(step)) = (&self.runners[working], scene.working.moves.get(index)) else {
            return false;
        };
        let leg = &scene.working.legs[step.leg()];
        if index == leg.moves.start {
            return runner.timekeeping.legs_done == step.leg()
                && scene.now + BEFORE_DEPARTURE >= leg.departure;
        }
        let ahead =
            (runner.progress.entered.max(leg.moves.start)..index).map(|set| scene.route(set).length).sum();
        let ways = (runner.progress.entered.saturating_sub(1)..index).flat_map(|set| &scene.route(set).ways);
        let line = ways.map(|way| scene.layout.tracks[way.track].speed).fold(Speed::ZERO, Speed::max);
        let speed = line.min(scene.working.max_speed);
        runner.progress.to_go(scene).0 + ahead < speed * (speed / GENTLE_BRAKING / 2.0 + FOREWARNING)
    }

    fn take_turn(&mut self, now: Tick, working: usize) -> Result<(), Hindrance> {
        let since = *self.runners[working].request.wanted_since.get_or_insert(now);
        let workings = &self.timetable.workings;
        // A move comes as much after its time as its train's next move does. One's own waiting does not count.
        let expected = |id: MoveId, next: usize, at: Tick| {
            let moves = &workings[id.working].moves;
            moves[id.index].due + (at - moves[next].due)
        };
        let may_precede = |(own, own_next), (other, other_next)| {
            expected(own, own_next, since) + HEAD_START < expected(other, other_next, now)
        };
        match self.schedule.grant(working, may_precede) {
            Ok(()) => {
                self.runners[working].request.wanted_since = None;
                Ok(())
            }
            Err(other) => Err(Hindrance::Turn(other)),
        }
    }

    /// Looks for what the console shows to be in the route's way, so as not to ask in vain.
    fn check(&self, scene: Scene<'_>, working: usize, index: usize) -> Result<(), Hindrance> {
        let picture = scene.picture;
        let (id, route, progress) =
            (scene.working.moves[index].route, scene.route(index), &self.runners[working].progress);
        match picture.phase(id) {
            Phase::Free => {}
            Phase::Setting => return Ok(()),
            Phase::Held => return Err(Hindrance::RouteHeld),
            Phase::Locked | Phase::InUse => return Err(Hindrance::RouteInUse),
        }
        if index < progress.secured && !progress.is_known_since(scene, picture.changed(id) + RADIO_DELAY) {
            return Err(Hindrance::MayHavePassed);
        }
        let is_inside = progress.entered > index;
        for &section in &route.sections {
            let state = picture.section(section);
            let is_foreign =
                |route: &u32| self.owner(RouteId(*route)).is_some_and(|owner| owner.working != working);
            if let Some(other) = state.route.or(state.overlap_of.filter(is_foreign)) {
                return Err(Hindrance::HeldBy(RouteId(other), section));
            } else if state.blocked {
                return Err(Hindrance::Blocked(section));
            } else if state.occupied && !(is_inside && progress.may_occupy(scene, section)) {
                return Err(Hindrance::Occupied(section));
            }
        }
        if is_inside {
            return Err(Hindrance::StandsIn(id));
        }
        let overlap = route.overlap.iter().flat_map(|overlap| &overlap.sections);
        let mut beside = overlap.chain(route.fouling.iter().map(|(foul, _)| foul));
        if let Some(&section) = beside.find(|&&section| picture.section(section).occupied) {
            return Err(Hindrance::Occupied(section));
        }
        let unswept = route.sections.iter().find(|&&section| picture.section(section).unswept);
        unswept.map_or(Ok(()), |&section| Err(Hindrance::Unswept(id, section)))
    }
}
