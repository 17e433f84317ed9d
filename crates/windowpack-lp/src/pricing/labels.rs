//! What the oracle needs to know of the limits on labels.

use std::cell::RefCell;
use std::collections::BTreeMap;

use windowpack_core::internal::{OpenBin, Piece};
use windowpack_knapsack::{Limit, Rules};

use crate::master::Master;
use crate::tuning::MAX_TABLED_LIMIT;

/// A bin that is judged by its labels alone, since the oracle heeds all else itself.
pub(super) struct Labels<'a> {
    master: &'a Master,
    bin: RefCell<OpenBin>,
}

impl<'a> Labels<'a> {
    /// `None` if no item has a label under a limit.
    pub fn new(master: &'a Master, kind: usize) -> Option<Self> {
        let bin = || OpenBin::new(&[], u64::MAX).offering(master.stock[kind].offers.clone()).into();
        let mut ties = master.large.iter().map(|it| it.ties());
        ties.any(|it| !it.classes.is_empty() || !it.caps.is_empty())
            .then(|| Self { master, bin: bin() })
    }

    /// An item with several labels under one limit counts with its first.
    pub fn limits(&self) -> Vec<Limit> {
        let (mut limits, items) = (BTreeMap::new(), self.master.large.len());
        for (item, ties) in self.master.large.iter().map(|it| it.ties()).enumerate() {
            for (labels, is_per_label) in [(&ties.classes, false), (&ties.caps, true)] {
                for own in labels.iter().filter(|it| it.most <= MAX_TABLED_LIMIT) {
                    let new = || Limit { labels: vec![None; items], most: own.most, is_per_label };
                    limits.entry((is_per_label, own.limit)).or_insert_with(new).labels[item]
                        .get_or_insert(own.label);
                }
            }
        }
        limits.into_values().collect()
    }

    fn piece(&self, item: usize) -> Piece<'_> {
        self.master.large[item].piece()
    }
}

impl Rules for Labels<'_> {
    fn fitting(&self, item: usize, copies: u64) -> u64 {
        self.bin.borrow().fitting(self.piece(item), copies)
    }

    fn add(&self, item: usize, copies: u64) {
        self.bin.borrow_mut().add(self.piece(item), copies);
    }

    fn remove(&self, item: usize, copies: u64) {
        self.bin.borrow_mut().remove(self.piece(item), copies);
    }
}
