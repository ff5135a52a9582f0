use etcs_lab_core::{Scenario, built_in_scenarios, built_in_text};

use crate::{assert_passed, run_variant, variant};

fn failures(lines: &str) -> Vec<String> {
    run_variant(&format!("time_limit_s = 900\nlesson.briefing = ''\n{lines}")).failures
}

fn step(event: &str, more: &str) -> String {
    format!("[[lesson.steps]]\nseat = 'driver 1'\ndo = 'it'\ndone_when = '{event}'\n{more}\n")
}

#[test]
fn every_procedure_has_a_lesson_with_a_briefing_and_hinted_steps() {
    let procedures = built_in_scenarios().into_iter().filter_map(|name| name.strip_prefix("procedures/"));
    for name in
        procedures.chain(["combine-opposite", "combine-same-direction"]).map(|name| format!("lessons/{name}"))
    {
        Scenario::load(&name).unwrap();
        let text = built_in_text(&name).unwrap();
        assert!(text.contains("briefing =") && text.contains("hint ="), "{name}");
    }
}

#[test]
fn a_step_is_late_after_its_time_which_counts_from_the_step_before() {
    let steps = |limit| step("4074 starts moving", "") + &step("4074 stops", &format!("within_s = {limit}"));
    let timeline = run_variant("").timeline;
    let at = |what| timeline.iter().find(|event| event.what == what).unwrap().tick;
    let took_s = (at("4074 stops") - at("4074 starts moving")).secs();
    assert_eq!(failures(&steps(took_s)), [""; 0]);
    let late = failures(&steps(took_s - 0.1));
    assert!(late.len() == 1 && late[0].contains(&format!("was late: {took_s:.1} s")), "{late:?}");
}

#[test]
fn a_step_that_a_later_one_overtakes_is_late_or_missed() {
    let failures = failures(
        &["4074 changes to mode TR", "4074 stops", "4074 starts moving"].map(|it| step(it, "")).concat(),
    );
    assert!(
        failures.len() == 2 && failures[0].ends_with("missed") && failures[1].ends_with("after a later step")
    );
}

#[test]
fn an_event_before_a_step_is_open_does_not_tick_it_off() {
    let failures = failures(&step("4074 enters track W2", "after = '4074 changes to mode TR'"));
    assert!(failures.len() == 1 && failures[0].ends_with("not reached"), "{failures:?}");
}

#[test]
fn a_mistake_is_told_in_the_lesson_s_words_only_if_it_is_made() {
    let mistake = |event| format!("lesson.mistakes = [{{ event = '{event}', says = 'Too soon' }}]");
    assert_eq!(failures(&mistake("4074 couples with 4206, before 4074 stops")), [""; 0]);
    assert!(failures(&mistake("4074 stops, before 4074 couples with 4206"))[0].ends_with("Too soon"));
}

#[test]
fn a_wrong_seat_or_event_is_reported_on_its_line() {
    let errors =
        variant(&format!("lesson.briefing = ''\n{}", step("4074 flies", "").replace("driver 1", "driver 3")));
    let errors = errors.unwrap_err();
    assert!(errors.contains("mine.toml:6:") && errors.contains("unknown seat `driver 3`"), "{errors}");
    assert!(errors.contains("mine.toml:8:") && errors.contains("`4074 flies` is not an event"), "{errors}");
}

#[test]
fn typed_words_count_whatever_their_case_and_punctuation() {
    let text = built_in_text("procedures/shunting").unwrap();
    let outcome =
        crate::run_files(&[("mine.toml", &text.replace("\"pull forward\"'", "\"Pull forward!\"'"))]);
    assert!(outcome.timeline.iter().any(|event| event.what == "2401 is told Pull forward!"));
    assert_passed(&outcome);
}

#[test]
fn a_dispatcher_who_waits_for_a_report_is_not_moved_by_another_call() {
    let told = |report| {
        let plan = format!("dispatcher.plan = ['wait until 4074 reports {report}', 'tell 4074 \"yes\"']");
        let outcome =
            run_variant(&format!("time_limit_s = 60\n{plan}\ndrivers.1.duty = ['report ready to shunt']"));
        outcome.timeline.iter().any(|event| event.what == "4074 is told yes")
    };
    assert_eq!(["ready to shunt", "a trip"].map(told), [true, false]);
}
