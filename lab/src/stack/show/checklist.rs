//! A lesson as a seat or the trainer sees it.

use etcs_bus::Address;
use serde::Serialize;

use super::path_of;
use crate::checklist::Standing;
use crate::stack::attempt::Attempt;

/// `Lesson` in `page/checklist.js`.
#[derive(Serialize)]
pub(super) struct LessonPanel<'a> {
    title: &'a str,
    /// What all are told, and then what this seat is.
    briefings: Vec<&'a str>,
    steps: Vec<StepRow<'a>>,
}

#[derive(Serialize)]
struct StepRow<'a> {
    /// Its page's path.
    seat: String,
    words: &'a str,
    standing: Standing,
    /// When it was done.
    clock: String,
    hint: &'a str,
}

/// For one seat, or else for the trainer. Absent where the scenario is no lesson.
pub(super) fn panel<'a>(
    attempt: &'a Attempt<'_>,
    seat: Option<Address>,
    hints: bool,
) -> Option<LessonPanel<'a>> {
    let lesson = attempt.scenario.lesson.as_ref()?;
    let own = attempt.run.checklist.steps.iter().filter(|it| seat.is_none_or(|seat| it.step.seat == seat));
    let steps = own.map(|progress| {
        let standing = progress.standing(attempt.run.now);
        let is_hinted = hints && matches!(standing, Standing::Due | Standing::Overdue);
        StepRow {
            seat: path_of(progress.step.seat),
            words: &progress.step.words,
            standing,
            clock: progress.done.map(|tick| tick.to_string()).unwrap_or_default(),
            hint: if is_hinted { &progress.step.hint } else { "" },
        }
    });
    let briefings = [Some(&lesson.briefing), seat.and_then(|seat| lesson.briefings.get(&seat))];
    Some(LessonPanel {
        title: attempt.scenario.title(),
        briefings: briefings.into_iter().flatten().map(String::as_str).collect(),
        steps: steps.collect(),
    })
}
