//! The labels in a bin, for the rules that limit them.

use crate::ties::Label;

/// Rising, each with the copies in the bin.
#[derive(Clone, Debug, Default)]
pub(super) struct Labels(pub Vec<Label>);

/// The copies with `label` among `labels`.
#[inline]
pub(super) fn copies_in(labels: &[Label], label: &Label) -> u64 {
    labels.binary_search_by_key(&label.key(), Label::key).map_or(0, |at| labels[at].copies)
}

impl Labels {
    #[inline]
    pub fn add(&mut self, labels: &[Label], times: u64) {
        for label in labels.iter().filter(|_| times > 0) {
            match self.0.binary_search_by_key(&label.key(), Label::key) {
                Ok(at) => self.0[at].copies += times * label.copies,
                Err(at) => self.0.insert(at, Label { copies: times * label.copies, ..*label }),
            }
        }
    }

    #[inline]
    pub fn remove(&mut self, labels: &[Label], times: u64) {
        for label in labels.iter().filter(|_| times > 0) {
            let at = self
                .0
                .binary_search_by_key(&label.key(), Label::key)
                .expect("only what was added is removed");
            self.0[at].copies -= times * label.copies;
            if self.0[at].copies == 0 {
                self.0.remove(at);
            }
        }
    }

    /// Those that the bin would hold after an exchange, in any order.
    #[inline]
    pub fn after(
        &self,
        leaving: &[Label],
        entering: &[Label],
    ) -> impl Iterator<Item = Label> + Clone {
        let changed = move |it: &Label| Label {
            copies: it.copies + copies_in(entering, it) - copies_in(leaving, it),
            ..*it
        };
        let new = entering.iter().filter(|it| copies_in(&self.0, it) == 0);
        self.0.iter().map(changed).filter(|it| it.copies > 0).chain(new.copied())
    }
}
