//! The part of a report that says how the people did.

use std::collections::BTreeSet;

use etcs_units::{Seconds, Tick};

use crate::event::Happening;
use crate::html::Page;
use crate::run::Run;
use crate::{Event, Outcome, Scenario};

fn add_table(page: &mut Page, title: &str, heads: &[&str], classes: &str, rows: Vec<Vec<String>>) {
    page.add("h2", format!("{title}: {}", rows.len()));
    if !rows.is_empty() {
        page.table(heads, classes, rows);
    }
}

pub(super) fn add_checklist(page: &mut Page, scenario: &Scenario, run: &Run<'_>) {
    let (steps, mut in_time) = (&run.checklist.steps, 0);
    let rows = steps.iter().map(|progress| {
        let (seat, shortfall) = (progress.step.seat, progress.shortfall(run.now));
        in_time += usize::from(shortfall.is_none());
        let is_by_person = run.observer.was_held_by_person(seat, progress.done.unwrap_or(run.now));
        let cells = [
            progress.done.or(progress.due()).map(|tick| tick.to_string()).unwrap_or_default(),
            scenario.seat_name(seat).unwrap_or_default(),
            if is_by_person { "a person" } else { "the simulation" }.into(),
            progress.step.words.clone(),
        ];
        let result = shortfall.map_or("\u{2713} done".into(), |words| format!("\u{2717} {words}"));
        cells.into_iter().chain([result]).collect()
    });
    let rows: Vec<_> = rows.collect();
    page.add("h2", format!("Checklist: {in_time} of {} steps done in time", steps.len()));
    page.table(&["Done, or due", "Seat", "Held by", "Step", "Result"], "mkktk", rows);

    let mistakes = run.checklist.mistakes(run.observer.events()).into_iter();
    let rows = mistakes.map(|(tick, says)| vec![tick.to_string(), says.into()]).collect();
    add_table(page, "Mistakes", &["Time", "What"], "xt", rows);
}

/// Each with the reasons that its EVC gave in the same tick.
pub(super) fn add_interventions(page: &mut Page, scenario: &Scenario, events: &[Event]) {
    let mut rows = Vec::new();
    for unit in scenario.railway.units.values() {
        let kinds = [Happening::Warns, Happening::ServiceBrake, Happening::EmergencyBrake];
        let (sentences, speaker) =
            (BTreeSet::from(kinds.map(|it| it.with(&[&unit.name]))), format!("{}: ", unit.name));
        for moment in events.chunk_by(|one, next| one.tick == next.tick) {
            for event in moment.iter().filter(|event| !event.is_remark && sentences.contains(&event.what)) {
                let remarks =
                    moment.iter().filter(|it| it.is_remark).filter_map(|it| it.what.strip_prefix(&speaker));
                let why: Vec<_> =
                    remarks.chain([event.detail.as_str()]).filter(|it| !it.is_empty()).collect();
                rows.push((event.tick, vec![event.tick.to_string(), event.what.clone(), why.join("; ")]));
            }
        }
    }
    rows.sort();
    let rows = rows.into_iter().map(|(_, row)| row).collect();
    add_table(page, "Warnings and interventions by ETCS", &["Time", "What", "Why"], "xkt", rows);
}

pub(super) fn add_findings(page: &mut Page, outcome: &Outcome) {
    let row = |time_s: f64, what: &str, words: &str| {
        vec![(Tick::ZERO + Seconds::from_secs(time_s)).to_string(), what.into(), words.into()]
    };
    let findings = outcome.finding_details.iter().map(|it| row(it.time_s, &it.id, &it.description));
    let accidents = outcome.accidents.iter().map(|it| row(it.time_s, &it.kind, &it.description));
    add_table(
        page,
        "Findings and accidents",
        &["Time", "What", "Why"],
        "xkt",
        findings.chain(accidents).collect(),
    );
}
