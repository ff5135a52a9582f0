//! `campaign`.

use std::io::{self, Write};

use etcs_lab_core::{CampaignOptions, HazardLog};

use crate::arguments::Campaign;
use crate::failure::Failure;
use crate::output::{json_line, progress_bar};

/// The report has them all.
const CAUSES_SHOWN: usize = 10;

pub(crate) fn campaign(arguments: &Campaign) -> Result<(), Failure> {
    let log = match &arguments.open {
        Some(folder) => etcs_lab_core::open_campaign(folder)?,
        None => make_runs(arguments)?,
    };
    let out = &mut io::stdout().lock();
    Ok(if arguments.json { json_line(out, &log) } else { print(out, &log) }?)
}

fn make_runs(arguments: &Campaign) -> Result<HazardLog, Failure> {
    let name = arguments.scenario.as_deref().unwrap_or_default();
    let scenario = crate::run::load(name, arguments.seed, &arguments.variant)?;
    let mut options = CampaignOptions::default();
    (options.runs, options.shard, options.folder) =
        (arguments.runs, arguments.shard, arguments.output.clone());
    options.threads = arguments.threads.map_or(0, usize::from);
    let bar = progress_bar(options.runs);
    Ok(etcs_lab_core::campaign(&scenario, &options, |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    })?)
}

fn print(out: &mut impl Write, log: &HazardLog) -> io::Result<()> {
    writeln!(
        out,
        "Expected delay minutes in 1000 runs of {}, from {} runs and on stated assumptions:\n",
        log.scenario, log.runs
    )?;
    // A rare accident costs no delay to speak of, and is listed below.
    let causes = log
        .causes
        .iter()
        .filter(|cause| cause.split.accident == 0.0 || cause.delay_min.value * 1000.0 >= 0.01)
        .take(CAUSES_SHOWN)
        .map(|cause| (cause.delay_min, format!("{}  {}", cause.name, cause.title)));
    for (delay, words) in [(log.delay_min, "all causes".into())].into_iter().chain(causes) {
        let [value, low, high] = [delay.value, delay.low, delay.high].map(|minutes| minutes * 1000.0);
        writeln!(out, "{value:9.2}  {:20}  {words}", format!("({low:.2} to {high:.2})"))?;
    }
    let risks = log.causes.iter().filter_map(|cause| Some((cause, cause.risk.as_ref()?)));
    let mut accidents: Vec<_> = risks.filter(|(_, risk)| !risk.accidents.is_empty()).collect();
    accidents.sort_by(|one, other| other.1.per_year.total_cmp(&one.1.per_year));
    if !accidents.is_empty() {
        writeln!(out, "\nAccidents a year, on the same assumptions:\n")?;
    }
    for (cause, risk) in accidents.into_iter().take(CAUSES_SHOWN) {
        let kinds = risk.accidents.join(", ");
        writeln!(
            out,
            "{:9.1e}  {:20}  {}  {kinds}: {}",
            risk.per_year, risk.category, cause.name, risk.severity
        )?;
    }
    if !log.left_out.is_empty() {
        writeln!(
            out,
            "\n{} causes do not fit this scenario, and were left out. The report says why.",
            log.left_out.len()
        )?;
    }
    writeln!(out, "\nThe hazard log is {}/report.html, with CSV files beside it.", log.folder)
}
