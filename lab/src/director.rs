//! Fits a scenario's remedies, and starts and ends its faults.

use etcs_bus::{Address, Chance, Envelope};
use etcs_proto::{Fault, Remedies};
use etcs_units::{Seconds, Tick};

use crate::scenario::PlannedFault;
use crate::{Event, Scenario, assemble};

#[derive(Clone, Copy)]
enum Stage {
    AwaitingEvent,
    Due(Tick),
    /// Until this tick.
    Active(Tick),
    Over,
}

struct Directed {
    fault: PlannedFault,
    stage: Stage,
    chance: Chance,
}

impl Directed {
    /// Its next start, if it may come from this time on.
    fn due(&mut self, from: Tick) -> Stage {
        Stage::Due(
            from + self
                .fault
                .mean_gap
                .map_or(Seconds::ZERO, |gap| Seconds::from_secs(self.chance.interval(gap.secs()))),
        )
    }

    /// Says whether it has started or ended.
    fn advance(&mut self, now: Tick, events: &[Event]) -> bool {
        let happened = |sentence: &Option<String>| {
            events.iter().any(|event| sentence.as_ref().is_some_and(|it| event.is(it)))
        };
        if matches!(self.stage, Stage::AwaitingEvent) && happened(&self.fault.when) {
            self.stage = self.due(now + self.fault.delay);
        }
        let (is_called_off, recurs) = (happened(&self.fault.until), self.fault.mean_gap.is_some());
        let was_active = self.is_active();
        self.stage = match self.stage {
            Stage::Due(_) if is_called_off && recurs => Stage::Over,
            Stage::Due(start) if start <= now => {
                let duration = self
                    .fault
                    .duration_s
                    .map_or(f64::INFINITY, |(least, most)| self.chance.between(least, most));
                Stage::Active(now + Seconds::from_secs(duration))
            }
            Stage::Active(end) if end <= now && recurs && !is_called_off => self.due(now),
            Stage::Active(end) if end <= now || is_called_off => Stage::Over,
            stage => stage,
        };
        was_active != self.is_active()
    }

    fn is_active(&self) -> bool {
        matches!(self.stage, Stage::Active(_))
    }
}

#[derive(Default)]
pub(crate) struct Director {
    seed: u64,
    /// By id.
    faults: Vec<Directed>,
    #[cfg_attr(not(feature = "stack"), expect(dead_code))]
    fitting: Vec<Envelope>,
    /// For the next tick.
    waiting: Vec<Envelope>,
}

impl Director {
    pub(crate) fn new(scenario: &Scenario) -> Self {
        let remedies = Remedies { remedies: scenario.remedies.iter().map(|&remedy| remedy.into()).collect() };
        let nodes = assemble::addresses(scenario).into_iter().filter(|_| !scenario.remedies.is_empty());
        let fitting: Vec<_> = nodes.map(|node| Envelope::new(Address::LAB, node, remedies.clone())).collect();
        let mut director =
            Self { seed: scenario.spec.seed, faults: Vec::new(), waiting: fitting.clone(), fitting };
        scenario.faults.iter().for_each(|fault| director.add(fault.clone(), Tick::ZERO));
        director
    }

    pub(crate) fn add(&mut self, fault: PlannedFault, now: Tick) {
        let chance = Chance::new(self.seed, &format!("fault {}", fault.name));
        let added = self.faults.push_mut(Directed { fault, stage: Stage::AwaitingEvent, chance });
        if added.fault.when.is_none() {
            added.stage = added.due(now + added.fault.delay);
        }
    }

    /// Whether an event could still start or end a fault.
    pub(crate) fn awaits_events(&self) -> bool {
        self.faults.iter().any(|directed| match directed.stage {
            Stage::AwaitingEvent => true,
            Stage::Due(_) | Stage::Active(_) => directed.fault.until.is_some(),
            Stage::Over => false,
        })
    }

    /// Sends what is due now, given the events of the tick before.
    pub(crate) fn direct(&mut self, now: Tick, events: &[Event], mail: &mut Vec<Envelope>) {
        mail.append(&mut self.waiting);
        for (id, directed) in (0..).zip(&mut self.faults) {
            if !directed.advance(now, events) {
                continue;
            }
            let (active, fault) = (directed.is_active(), &directed.fault);
            let mut label = (fault.name.clone(), fault.words.clone());
            for &target in &fault.targets {
                let (name, words) = std::mem::take(&mut label);
                mail.push(Envelope::new(
                    Address::LAB,
                    target,
                    Fault { id, active, cause: Some(fault.cause.clone()), name, words },
                ));
            }
        }
    }
}

#[cfg(feature = "stack")]
impl Director {
    /// By id.
    pub(crate) fn faults(&self) -> impl ExactSizeIterator<Item = &PlannedFault> {
        self.faults.iter().map(|directed| &directed.fault)
    }

    /// It goes by mail, so that a recording has it.
    pub(crate) fn remark(&mut self, text: String) {
        self.waiting.push(Envelope::new(Address::LAB, Address::LAB, etcs_proto::Remark { text }));
    }

    /// Tells nodes that have been away the remedies, and which faults are in force.
    pub(crate) fn remind(&mut self, was_away: impl Fn(Address) -> bool) {
        self.waiting.extend(self.fitting.iter().filter(|mail| was_away(mail.to)).cloned());
        for (id, directed) in (0..).zip(&self.faults) {
            let cause = Some(directed.fault.cause.clone());
            let fault = Fault { id, active: directed.is_active(), cause, ..Fault::default() };
            let has_begun = !matches!(directed.stage, Stage::AwaitingEvent);
            let targets = directed.fault.targets.iter().filter(|&&target| has_begun && was_away(target));
            self.waiting.extend(targets.map(|&target| Envelope::new(Address::LAB, target, fault.clone())));
        }
    }

    /// Those that are not over, each with its id and whether it is in force.
    pub(crate) fn open(&self) -> impl Iterator<Item = (usize, &PlannedFault, bool)> {
        let open = self.faults.iter().enumerate().filter(|(_, it)| !matches!(it.stage, Stage::Over));
        open.map(|(id, it)| (id, &it.fault, it.is_active()))
    }

    /// For good, even if it has a rate. One that has not begun is called off.
    pub(crate) fn end(&mut self, id: usize) {
        if let Some(directed) = self.faults.get_mut(id) {
            directed.stage = if directed.is_active() { Stage::Active(Tick::ZERO) } else { Stage::Over };
            directed.fault.mean_gap = None;
        }
    }
}
