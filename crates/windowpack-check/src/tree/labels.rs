//! The limits on labels, for a leaf's search.

use std::collections::BTreeSet;

use super::case::Type;
use super::table::MAX_LAYERS;
use crate::ties::{Label, Ties};

/// A limit that the table heeds. The pieces then come label by label, each by its first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Limit {
    pub is_per_label: bool,
    rule: usize,
    pub most: u64,
}

impl Limit {
    /// Those that `types` are under.
    pub fn all(types: &[Type]) -> BTreeSet<Self> {
        let of = |is_per_label: bool| {
            let labels =
                types.iter().flat_map(move |it| &it.ties.labels[usize::from(is_per_label)]);
            labels.map(move |it| Self { is_per_label, rule: it.key.0, most: it.most })
        };
        of(false).chain(of(true)).filter(|it| it.most <= MAX_LAYERS).collect()
    }

    pub fn label(&self, ties: &Ties) -> Option<usize> {
        ties.labels[usize::from(self.is_per_label)]
            .iter()
            .find(|it| it.key.0 == self.rule)
            .map(|it| it.key.1)
    }

    /// How much of it is used once `copies` with `label` follow a piece with the label `last`.
    pub fn used(
        &self,
        (last, used): (Option<usize>, u64),
        label: Option<usize>,
        copies: u64,
    ) -> u64 {
        match self.is_per_label {
            true => label.map_or(0, |_| copies + if label == last { used } else { 0 }),
            false => used + u64::from(copies > 0 && label.is_some() && label != last),
        }
    }
}

/// Whether the pieces of a bin, each with its copies, keep to the limits that the last of them is under.
pub(super) fn are_allowed(pieces: &[(&Ties, u64)]) -> bool {
    let Some((last, _)) = pieces.last() else { return true };
    let held = |at: usize| {
        pieces
            .iter()
            .flat_map(move |&(ties, copies)| ties.labels[at].iter().map(move |it| (it, copies)))
    };
    let different = |own: &Label| {
        BTreeSet::from_iter(held(0).map(|it| it.0.key).filter(|key| key.0 == own.key.0)).len()
            as u64
    };
    let copies = |own: &Label| {
        held(1)
            .filter(|it| it.0.key == own.key)
            .map(|it| it.0.copies.saturating_mul(it.1))
            .fold(0, u64::saturating_add)
    };
    last.labels[0].iter().all(|it| different(it) <= it.most)
        && last.labels[1].iter().all(|it| copies(it) <= it.most)
}
