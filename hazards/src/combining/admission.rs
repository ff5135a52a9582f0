//! Letting the second train in: UCA-1 to UCA-3 by the dispatcher, UCA-24 and UCA-25 by the trackside, and H-2.

use etcs_bus::{Address, Envelope};
use etcs_proto::call::Content;
use etcs_proto::console_input::{Command, SetRoute};
use etcs_proto::{ConsoleInput, Mode, Payload, RouteKind, TrainReport, instruction};
use etcs_railway::{BoardId, Layout, RouteId, TrackId};
use etcs_units::Distance;

use super::{Case, H_1, H_2, Spell};

/// A train that stands this near a board waits at it.
const AT_BOARD: Distance = Distance::from_metres(100.0);
/// What each may take, in seconds: the dispatcher to ask, the trackside to answer, and both together.
const ASKING_S: f64 = 30.0;
const ANSWERING_S: f64 = 30.0;
const ADMITTING_S: f64 = 60.0;

#[derive(Debug, Default)]
pub(super) struct Admission {
    is_asked: bool,
    /// The RBC has issued the right on-sight authority.
    is_issued: bool,
    is_in: bool,
    waiting: Spell,
    unasked: Spell,
    unanswered: Spell,
}

fn end_of(layout: &Layout, route: RouteId) -> TrackId {
    layout.boards[layout.routes[route].to].position.way.track
}

/// The board before the second train from which a route leads into the combining track, and how far off it is.
fn entry(case: &Case<'_>) -> Option<(BoardId, Distance)> {
    let (layout, front) = (&case.scene.railway.layout, case.witnesses[1].front(case.scene)?);
    let leads_in = |board: &BoardId| {
        layout.boards[*board].routes.iter().any(|&it| end_of(layout, it) == case.plan.track)
    };
    let board = layout.boards_on(front.way).find(leads_in)?;
    Some((board, layout.boards[board].position.along - front.along))
}

impl Admission {
    pub(super) fn read(&mut self, case: &mut Case<'_>, envelope: &Envelope) {
        let second = case.plan.second;
        match &envelope.payload {
            _ if self.is_in => {}
            Payload::ConsoleInput(ConsoleInput { command: Some(command) })
                if envelope.to == Address::DISPATCHER =>
            {
                let (name, track) = (case.name(second), case.track_name());
                match command {
                    Command::SetRoute(order) => self.read_route(case, order),
                    Command::Call(call) if call.unit_name == name && entry(case).is_some() => {
                        let kind = instruction::Kind::PassEndOfAuthority;
                        if matches!(&call.content, Some(Content::Instruction(it)) if it.kind() == kind) {
                            let sentence = || {
                                format!(
                                    "{name} was sent past its board to track {track}, with no on-sight route"
                                )
                            };
                            case.raise("combining/UCA-2", second, sentence);
                        }
                    }
                    _ => {}
                }
            }
            Payload::TrainReports(reports) => {
                let engine = case.witnesses[1].engine;
                reports
                    .trains
                    .iter()
                    .filter(|it| it.engine == engine)
                    .for_each(|it| self.read_report(case, it));
            }
            _ => {}
        }
    }

    fn read_route(&mut self, case: &mut Case<'_>, order: &SetRoute) {
        let (layout, second) = (&case.scene.railway.layout, case.plan.second);
        let Some(route) = layout.routes.find(&order.route) else { return };
        let is_planned_track = end_of(layout, route) == case.plan.track;
        self.is_asked |= is_planned_track && order.kind() == RouteKind::OnSight;
        if entry(case).is_none_or(|(board, _)| board != layout.routes[route].from)
            || !case.witnesses[0].is_on(case.scene, case.plan.track)
        {
            return;
        }
        let (name, track, asked) = (case.name(second), case.track_name(), &order.route);
        match order.kind() {
            RouteKind::OnSight if is_planned_track => {}
            RouteKind::OnSight => case.raise("combining/UCA-3", second, || {
                format!("the dispatcher asked for on-sight route {asked}, though {name} is to combine on track {track}")
            }),
            _ => case.raise("combining/UCA-2", second, || {
                format!("the dispatcher asked for route {asked}, and not on sight, though {name} is to combine")
            }),
        }
    }

    fn read_report(&mut self, case: &mut Case<'_>, report: &TrainReport) {
        let (layout, second) = (&case.scene.railway.layout, case.plan.second);
        let (Some(_), Some(end)) = (report.on_sight_from, report.end_of_authority) else { return };
        let Some((board, _)) = entry(case) else { return };
        self.is_issued |= end.track == case.plan.track.0;
        let mut ends = layout.boards[board].routes.iter().map(|&route| end_of(layout, route));
        if let Some(wrong) = ends.find(|track| track.0 == end.track && *track != case.plan.track) {
            let (name, wrong, right) = (case.name(second), &layout.tracks[wrong].name, case.track_name());
            let sentence = || {
                format!("{name} was given an on-sight authority to track {wrong}, in place of track {right}")
            };
            // Where the dispatcher asked for that track, the trackside did as it was told.
            if self.is_asked {
                case.raise("combining/UCA-25", second, sentence);
            }
            case.raise(H_2, second, sentence);
        }
    }

    pub(super) fn judge(&mut self, case: &mut Case<'_>) {
        let (scene, [first, second]) = (case.scene, case.witnesses);
        let (now, unit, name, track) = (scene.tick, second.unit, case.name(second.unit), case.track_name());
        for train in case.witnesses.iter().filter(|train| train.mode == Mode::Tr) {
            let name = case.name(train.unit);
            case.raise(H_2, train.unit, || format!("{name} did not keep to its authority, and was tripped"));
        }
        if self.is_in {
            return;
        }
        self.is_in = second.is_on(scene, case.plan.track);
        if self.is_in && second.mode != Mode::Os && first.is_on(scene, case.plan.track) {
            case.raise(H_2, unit, || format!("{name} entered track {track} without an on-sight authority"));
        }
        let is_ready = first.stands(scene)
            && first.is_on(scene, case.plan.track)
            && second.stands(scene)
            && entry(case).is_some_and(|(_, ahead)| ahead <= AT_BOARD);
        if self.unasked.lasts(now, is_ready && !self.is_asked, ASKING_S) {
            let sentence = || {
                format!(
                    "{name} was ready for track {track} for {ASKING_S} s, and no on-sight route was asked for"
                )
            };
            case.raise("combining/UCA-1", unit, sentence);
        }
        if self.unanswered.lasts(now, is_ready && self.is_asked && !self.is_issued, ANSWERING_S) {
            let sentence = || {
                format!(
                    "the trackside gave {name} no on-sight authority in {ANSWERING_S} s, though all was ready"
                )
            };
            case.raise("combining/UCA-24", unit, sentence);
        }
        if self.waiting.lasts(now, is_ready, ADMITTING_S) {
            case.raise(H_1, unit, || {
                format!("{name} stood before track {track} for {ADMITTING_S} s, ready to go in")
            });
            if second.mode != Mode::Os {
                case.raise(H_2, unit, || {
                    format!("{name} was not running on sight {ADMITTING_S} s after it was ready to")
                });
            }
        }
    }
}
