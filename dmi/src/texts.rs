//! Area E: the order of text messages, and their lines.

use std::cmp::Reverse;

use etcs_proto::prompt::Subject;
use etcs_proto::{EvcState, TextLine, TextMessage};

use crate::language::Language;

/// E5 to E9.
pub(crate) const LINES_SHOWN: usize = 5;
/// What fits beside the time in 234 cells.
const LINE_LENGTH: usize = 24;

/// The messages that may be shown, from the top down.
pub(crate) fn listed(state: &EvcState, offered: Option<Subject>) -> Vec<TextMessage> {
    // 5.4.1.10 and 8.2.3.4.8: one that is to be acknowledged stands alone, in its turn.
    if state.prompts.iter().any(|prompt| matches!(prompt.subject, Some(Subject::Text(_)))) {
        return state.texts.iter().filter(|text| offered == Some(Subject::Text(text.id))).cloned().collect();
    }
    // 8.2.3.4.7.
    let mut texts = state.texts.clone();
    texts.sort_by_key(|text| Reverse((text.important, text.tick, text.id)));
    texts
}

pub(crate) fn lines(texts: &[TextMessage], language: Language) -> Vec<TextLine> {
    let mut lines = Vec::new();
    for message in texts {
        // 5.5.1.3.
        let words = if message.plain { &message.text } else { language.say(&message.text) };
        lines.extend(wrap(words).into_iter().enumerate().map(|(number, text)| TextLine {
            tick: (number == 0).then_some(message.tick),
            text,
            bold: message.important,
        }));
    }
    lines
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        for piece in word.chars().collect::<Vec<_>>().chunks(LINE_LENGTH) {
            match lines.last_mut() {
                Some(line) if line.chars().count() + piece.len() < LINE_LENGTH => {
                    line.push(' ');
                    line.extend(piece);
                }
                _ => lines.push(piece.iter().collect()),
            }
        }
    }
    lines
}
