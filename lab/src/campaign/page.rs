//! The hazard log as one page.

use super::log::arguments;
use super::tables::{self, PER, Table, figure};
use super::{Estimate, HazardLog};
use crate::Scenario;
use crate::html::{Axis, Page, Svg};
use crate::scenario::Assumptions;

const BARS: usize = 20;
const SHORTEST_AXIS: f64 = 0.001;
const ROW: f64 = 21.0;
const LONGEST_LABEL: usize = 72;

fn with_interval(estimate: Estimate, scale: f64) -> String {
    let [value, low, high] = [estimate.value, estimate.low, estimate.high].map(|it| figure(it * scale));
    format!("{value} ({low} to {high})")
}

fn add_table(page: &mut Page, title: &str, words: &str, table: Table) {
    page.add("h2", title);
    page.add("p", words);
    page.table(table.heads, table.classes, table.rows);
}

pub(super) fn write(
    log: &HazardLog,
    scenario: &Scenario,
    assumptions: &Assumptions,
    wanted_runs: u64,
) -> String {
    let mut page = Page::new(&format!("Hazard log: {}", scenario.title()));
    page.add("p", "Every figure rests on the assumptions at the end of this page, which are not measurements. Intervals are at 95%, and cover only the chance in the sampling.");
    page.add(
        "pre",
        format!("etcs-lab campaign {} --runs {wanted_runs} --seed {}", arguments(scenario), log.seed),
    );
    if (log.runs as u64) < wanted_runs {
        page.add("p", format!("Only {} of those runs are here. The other shards have the rest.", log.runs));
    }
    page.table(&["In 1000 runs of the scenario", "Expected"], "tn", summary(log, assumptions));
    page.add("p", format!(
        "Of the {} runs made, {} had no cause, and the monitor raised a finding in {} of those. {} reached the time limit, so their delay is at least what was counted.",
        log.runs, log.runs_without_cause, log.false_alarms, log.unfinished_runs
    ));
    if log.delay_min.high * PER >= SHORTEST_AXIS {
        page.add("h2", "The causes that cost most");
        page.markup(&bars(log));
    }
    add_table(
        &mut page,
        "All causes, by expected delay",
        "A cause's delay is what it adds to the same run without it, summed over the trains. The shares say how its runs end.",
        tables::ranking(log),
    );
    if !log.remedies.is_empty() {
        add_table(
            &mut page,
            "Remedies",
            "Each run with a cause that a remedy is aimed at was made again on the same seed, with that remedy.",
            tables::remedies(log),
        );
    }
    add_table(
        &mut page,
        "Risk control table",
        "Severity and frequency are those of the cause's outcome that carries the most risk. The priority goes by risk category, severity, frequency, the number of accidents and then expected delay.",
        tables::risk_control(log),
    );
    if !assumptions.left_out.is_empty() {
        page.add("h2", "Causes that do not fit this scenario");
        page.table(
            &["Cause", "Why"],
            "kt",
            assumptions.left_out.iter().map(|(name, why)| vec![name.clone(), why.clone()]),
        );
    }
    page.add("h2", "Assumptions");
    for (place, source) in assumptions.sources.iter().rev().enumerate() {
        page.add(
            "h3",
            if place == 0 {
                source.name.clone()
            } else {
                format!("For what that leaves out: {}", source.name)
            },
        );
        page.add("pre", &source.text);
    }
    page.finish()
}

fn summary(log: &HazardLog, assumptions: &Assumptions) -> Vec<Vec<String>> {
    let (major, significant) = (assumptions.risk.major_from_min, assumptions.risk.significant_over_min);
    let runs = |share: f64| figure(share * log.probability.value * PER);
    let rows = [
        ("Delay minutes".into(), with_interval(log.delay_min, PER)),
        ("Runs with a cause".into(), with_interval(log.probability, PER)),
        (format!("Minor: under {major} minutes"), runs(log.split.minor)),
        (format!("Major: {major} to {significant} minutes"), runs(log.split.major)),
        (format!("Significant: over {significant} minutes"), runs(log.split.significant)),
        ("Accidents".into(), runs(log.split.accident)),
    ];
    rows.into_iter().map(|(what, value)| vec![what, value]).collect()
}

fn bars(log: &HazardLog) -> String {
    let causes = &log.causes[..log.causes.len().min(BARS)];
    let x = Axis {
        values: (0.0, causes.iter().map(|it| it.delay_min.high * PER).fold(SHORTEST_AXIS, f64::max)),
        pixels: (500.0, 1070.0),
    };
    let bottom = (causes.len() as f64 + 0.6) * ROW;
    let mut svg = Svg::new(1100.0, bottom + 44.0, "Expected delay by cause");
    for mark in x.marks() {
        svg.line("grid", [(x.at(mark), 6.0), (x.at(mark), bottom)]);
        svg.text("middle", (x.at(mark), bottom + 16.0), mark);
    }
    svg.text(
        "middle",
        ((x.pixels.0 + x.pixels.1) / 2.0, bottom + 36.0),
        "delay minutes in 1000 runs of the scenario",
    );
    for (row, cause) in (1..).zip(causes) {
        let (y, delay, label) =
            (f64::from(row) * ROW, cause.delay_min, format!("{}  {}", cause.name, cause.title));
        let more = if label.chars().count() > LONGEST_LABEL { "\u{2026}" } else { "" };
        svg.text("start", (0.0, y + 4.0), label.chars().take(LONGEST_LABEL).collect::<String>() + more);
        svg.line("bar", [(x.pixels.0, y), (x.at(delay.value * PER), y)]);
        svg.line("", [(x.at(delay.low * PER), y), (x.at(delay.high * PER), y)]);
    }
    svg.finish()
}
