//! Checks a list as a whole. `docs/limits.md` gives the figures.

use std::collections::BTreeSet;

use super::{Reader, Spanned};

impl Reader<'_> {
    /// Reports the first that is one too many.
    pub fn at_most<'n>(
        &mut self,
        most: usize,
        what: &str,
        names: impl IntoIterator<Item = &'n Spanned<String>>,
    ) -> Option<()> {
        let Some(name) = names.into_iter().nth(most) else { return Some(()) };
        self.fail(name, format!("there are more than {most} {what}, which is the limit"))
    }

    pub fn once_each<'n>(&mut self, what: &str, names: impl IntoIterator<Item = &'n Spanned<String>>) {
        let mut seen = BTreeSet::new();
        for name in names.into_iter().filter(|name| !seen.insert(name.get_ref())) {
            self.error(name, format!("{what} `{}` is listed twice", name.get_ref()));
        }
    }
}
