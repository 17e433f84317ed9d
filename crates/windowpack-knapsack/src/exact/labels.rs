//! Limits on the labels in a selection, which the table of bounds can heed one at a time.
//!
//! The items then come label by label, and the table's layers count what the limit still allows.
//!
//! Borges, Miyazawa, Schouery and Xavier (2020), "Exact algorithms for class-constrained packing problems".

/// Further rules on a selection, which the caller keeps track of.
#[doc(hidden)]
pub trait Rules {
    /// How many of so many `copies` of `item` may join the selection.
    fn fitting(&self, item: usize, copies: u64) -> u64;
    fn add(&self, item: usize, copies: u64);
    fn remove(&self, item: usize, copies: u64);
}

/// A limit that the [`Rules`] imply.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Limit {
    /// For each item.
    pub labels: Vec<Option<usize>>,
    pub most: u64,
    /// Whether it counts the items with each label, and not the different labels.
    pub is_per_label: bool,
}

/// How much of a limit a selection has used, and the label of its last item.
#[derive(Clone, Copy, Default)]
pub(super) struct Used {
    pub count: u64,
    label: Option<usize>,
}

impl Limit {
    /// What is `used` after so many `copies` of `item`. With none, it is what the items from that one on start with.
    #[inline]
    pub(super) fn after(&self, used: Used, item: usize, copies: u64) -> Used {
        let label = self.labels[item];
        let count = match (self.is_per_label, label == used.label) {
            (true, _) if label.is_none() => 0,
            (true, is_same) => used.count * u64::from(is_same) + copies,
            (false, is_same) => used.count + u64::from(!is_same && label.is_some() && copies > 0),
        };
        Used { count, label }
    }
}
