//! Outcomes as JUnit XML, which CI servers read.

use std::time::Duration;

use crate::Outcome;
use crate::html::Escaped;

/// XML 1.0 has no way to write most control characters.
fn text(words: &str) -> Escaped<String> {
    let is_barred =
        |letter: char| (letter.is_control() && letter != '\n') || matches!(letter, '\u{fffe}' | '\u{ffff}');
    Escaped(words.replace(is_barred, "\u{fffd}"))
}

/// One run of a scenario.
pub struct TestCase {
    pub scenario: String,
    pub took: Duration,
    /// Or why it could not be run to its end.
    pub outcome: Result<Outcome, String>,
}

impl TestCase {
    fn xml(&self) -> String {
        let body = match &self.outcome {
            Err(why) => format!("<error message=\"{}\"/>\n", text(why)),
            Ok(Outcome { seed, digest, failures, timeline, .. }) => {
                let all = text(&failures.join("\n"));
                let failure = failures
                    .first()
                    .map(|first| format!("<failure message=\"{}\">{all}</failure>\n", text(first)));
                let lines: String = timeline.iter().map(|event| format!("{event}\n")).collect();
                format!(
                    "{}<system-out>seed {seed}, digest {digest}\n{}</system-out>\n",
                    failure.unwrap_or_default(),
                    text(&lines)
                )
            }
        };
        let (name, time) = (text(&self.scenario), self.took.as_secs_f64());
        format!("<testcase classname=\"etcs-lab\" name=\"{name}\" time=\"{time:.3}\">\n{body}</testcase>\n")
    }
}

pub fn junit(cases: &[TestCase]) -> String {
    let failures = cases.iter().filter(|case| case.outcome.as_ref().is_ok_and(|it| !it.passed)).count();
    let errors = cases.iter().filter(|case| case.outcome.is_err()).count();
    let time = cases.iter().map(|case| case.took).sum::<Duration>().as_secs_f64();
    let counts =
        format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\" time=\"{time:.3}\"", cases.len());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite name=\"etcs-lab\" {counts}>\n\
         {}</testsuite>\n</testsuites>\n",
        cases.iter().map(TestCase::xml).collect::<String>()
    )
}
