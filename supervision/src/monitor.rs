//! What is remembered from tick to tick: the type of monitoring (table 16) and the displayed target.

use etcs_units::{Distance, Speed, Tick};

use crate::commands::{Excess, Latches};
use crate::feedback::{DisplayLock, Feedback};
use crate::fixed::{T_DISPLAY_TTI, sbi_speed};
use crate::limits::{Target, TargetKind};
use crate::model::Model;
use crate::national::ReducedAdhesion;
use crate::outlook::Outlook;
use crate::signals::{DisplayedTarget, Monitoring, Motion, Supervision};

#[derive(Clone, Debug, Default)]
pub(crate) struct Monitor {
    monitoring: Monitoring,
    latches: Latches,
    /// The most relevant displayed target. There is one except in ceiling speed monitoring.
    displayed: Option<Sighting>,
    targets_are_new: bool,
    feedback: Feedback,
    /// The feedback has shortened the build-up times in this tick.
    limits_moved: bool,
    locks: Locks,
}

#[derive(Clone, Copy, Debug, Default)]
struct Locks {
    permitted: DisplayLock<Speed>,
    sbi: DisplayLock<Speed>,
    distance: DisplayLock<Distance>,
}

/// Enough of a target to know it again in a new plan.
#[derive(Clone, Copy, Debug)]
struct Sighting {
    index: usize,
    kind: TargetKind,
    speed: Speed,
    ahead: Distance,
    /// How far a relocation and the train's own movement can change `ahead` by the next tick.
    play: Distance,
}

impl Sighting {
    fn new(index: usize, outlook: &Outlook) -> Self {
        let (target, motion) = (&outlook.plan.targets[index], outlook.motion);
        Self {
            index,
            kind: target.kind,
            speed: target.speed,
            ahead: target.place() - motion.estimated_front,
            play: motion.confidence_interval()
                + motion.speed * Tick::LENGTH * 2.0
                + Distance::from_metres(1.0),
        }
    }

    fn find(&self, outlook: &Outlook) -> Option<usize> {
        let shift = |target: &Target| (target.place() - outlook.motion.estimated_front - self.ahead).abs();
        let alike = |target: &Target| target.kind == self.kind && target.speed == self.speed;
        let targets = outlook.plan.targets.iter().enumerate();
        let candidates = targets.filter(|(_, target)| alike(target) && shift(target) <= self.play);
        candidates.min_by(|a, b| shift(a.1).total_cmp(&shift(b.1))).map(|(index, _)| index)
    }
}

impl Monitor {
    pub(crate) fn note_new_targets(&mut self) {
        self.targets_are_new = true;
    }

    pub(crate) fn feedback(&self) -> Feedback {
        self.feedback
    }

    /// A.3.10.4
    pub(crate) fn read_brake_pipe(&mut self, model: &Model, motion: &Motion) -> Feedback {
        let before = self.feedback;
        let in_use = self.monitoring != Monitoring::Ceiling && model.has_feedback();
        self.feedback = if in_use { before.after(motion.brake_pipe_drop_kpa) } else { Feedback::Idle };
        self.limits_moved = self.feedback.remaining_share() < before.remaining_share();
        self.feedback
    }

    pub(crate) fn step(&mut self, outlook: &Outlook) -> Supervision {
        let first_indication = outlook.first_indication();
        let target_changed = self.change_over(outlook, first_indication.map(|it| it.1));
        let (speed, ceiling) = (outlook.motion.speed, outlook.ceiling);
        let excess = match self.monitoring {
            Monitoring::Ceiling => Excess::over_ceiling(speed, ceiling),
            Monitoring::Target => outlook.excess(),
            Monitoring::Release => Excess::over_release(speed, outlook.release_speed()),
        };
        self.latches.update(outlook.model, self.monitoring, excess, outlook.motion.is_standstill());

        let mut shown = Supervision {
            monitoring: self.monitoring,
            status: self.latches.status,
            commands: self.latches.commands(),
            ceiling_speed: ceiling,
            permitted_speed: ceiling,
            intervention_speed: sbi_speed(ceiling),
            target_changed,
            ..Supervision::default()
        };
        match self.displayed {
            Some(sighting) => self.show_braking(outlook, &outlook.plan.targets[sighting.index], &mut shown),
            None => show_what_comes(outlook, first_indication, &mut shown),
        }
        shown
    }

    /// Chooses the type of monitoring and the target to display, and says whether that is a new one.
    fn change_over(&mut self, outlook: &Outlook, to_indication: Option<Distance>) -> bool {
        let targets = &outlook.plan.targets;
        let updated = std::mem::take(&mut self.targets_are_new);
        let kept = self.displayed.and_then(|it| if updated { it.find(outlook) } else { Some(it.index) });
        let kept = kept.filter(|&index| outlook.is_supervised(&targets[index]));
        // Conditions 1 and 2
        let indicated =
            !outlook.motion.is_standstill() && to_indication.is_some_and(|it| it < Distance::ZERO);
        let stays_released =
            self.monitoring == Monitoring::Release && kept.is_some() && !(updated && indicated);
        let released = outlook.release_start().filter(|it| it.1 < Distance::ZERO || stays_released);

        let chosen = if let Some((end_of_authority, _)) = released {
            self.monitoring = Monitoring::Release;
            Some(end_of_authority)
        } else {
            // 3.13.10.4.5
            let supersedes = |&new: &usize| kept.is_none_or(|old| targets[new].speed <= targets[old].speed);
            let chosen = indicated.then(|| outlook.most_relevant()).flatten().filter(supersedes).or(kept);
            self.monitoring = if chosen.is_some() { Monitoring::Target } else { Monitoring::Ceiling };
            chosen
        };
        self.displayed = chosen.map(|index| Sighting::new(index, outlook));
        if chosen != kept {
            self.locks = Locks::default();
        }
        chosen != kept
    }

    /// 3.13.10.4.3 to 3.13.10.4.8.1, 3.13.10.5.1 to 3.13.10.5.3
    fn show_braking(&mut self, outlook: &Outlook, target: &Target, shown: &mut Supervision) {
        let (permitted, sbi) = match self.monitoring {
            Monitoring::Release => (outlook.displayed_speeds(target).0, outlook.release_speed()),
            _ => outlook.lowest_displayed_speeds(),
        };
        let Locks { permitted: permitted_lock, sbi: sbi_lock, distance: distance_lock } = &mut self.locks;
        shown.permitted_speed = permitted_lock.show(permitted.min(shown.permitted_speed), self.limits_moved);
        shown.intervention_speed =
            sbi_lock.show(sbi.min(shown.intervention_speed), self.limits_moved).max(shown.permitted_speed);
        let distance = distance_lock.show(target.displayed_distance(outlook.motion), self.limits_moved);
        show_target(outlook, target, distance, shown);
    }
}

fn show_target(outlook: &Outlook, target: &Target, distance: Distance, shown: &mut Supervision) {
    shown.target = Some(DisplayedTarget { speed: target.speed, distance });
    shown.release_speed =
        outlook.release.filter(|_| target.kind == TargetKind::EndOfAuthority).map(|it| it.speed);
}

/// 3.13.10.3.8 to 3.13.10.3.10
fn show_what_comes(outlook: &Outlook, indication: Option<(usize, Distance)>, shown: &mut Supervision) {
    let motion = outlook.motion;
    let release_start = outlook.release_start().filter(|_| motion.speed < outlook.release_speed());
    let first = indication.into_iter().chain(release_start).min_by(|a, b| a.1.total_cmp(&b.1));
    let Some((index, distance)) = first else { return };
    let distance = distance.max(Distance::ZERO);
    shown.indication_distance = Some(distance);
    shown.indication_target = Some(outlook.plan.targets[index].place());
    match outlook.model.reduced_adhesion() {
        ReducedAdhesion::ShowTarget => {
            let target = &outlook.plan.targets[index];
            show_target(outlook, target, target.displayed_distance(motion), shown);
        }
        ReducedAdhesion::ShowTimeToIndication => {
            shown.time_to_indication = Some(distance / motion.speed).filter(|&time| time < T_DISPLAY_TTI);
        }
        _ => {}
    }
}
