//! Views travel as changes. Whoever watches one folds them into a whole.

mod ahead;
mod cab;
mod console;

/// Older replies and calls scroll out of view.
const LINES_KEPT: usize = 50;

#[inline]
fn replace<T: Clone>(part: &mut Option<T>, update: &Option<T>) {
    if update.is_some() {
        part.clone_from(update);
    }
}

fn scroll<T: Clone>(lines: &mut Vec<T>, new: &[T]) {
    if !new.is_empty() {
        lines.extend_from_slice(new);
        lines.drain(..lines.len().saturating_sub(LINES_KEPT));
    }
}
