//! The items that still need a place.

use windowpack_core::{Pattern, Problem, Slot};

use crate::index_set::IndexSet;
use crate::size_index::SizeIndex;

/// Unpacked items, searchable by size. It fills bins in time that does not depend on the counts.
#[derive(Clone, Debug)]
pub struct Stock<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) sizes: SizeIndex,
    pub(crate) counts: Vec<u64>,
    pub(crate) present: IndexSet,
    pub(crate) item_count: u64,
    pub(crate) volume: u128,
}

impl<'a> Stock<'a> {
    /// A stock of `counts[i]` copies of each kind `i`.
    pub fn new(problem: &'a Problem, counts: &[u64]) -> Self {
        Self::of_items(
            problem,
            counts.iter().enumerate().map(|(kind, &count)| Slot::new(kind, count)),
        )
    }

    /// A stock of `items`.
    pub fn of_items(problem: &'a Problem, items: impl IntoIterator<Item = Slot>) -> Self {
        let kinds = problem.kinds();
        let mut stock = Self {
            problem,
            sizes: SizeIndex::new(kinds.iter().map(|kind| kind.size).collect()),
            counts: vec![0; kinds.len()],
            present: IndexSet::new(kinds.len()),
            item_count: 0,
            volume: 0,
        };
        stock.extend(items);
        stock
    }

    /// A stock of the contents of `bins`.
    pub fn of_bins(problem: &'a Problem, bins: &[Pattern]) -> Self {
        let contents = bins
            .iter()
            .flat_map(|bin| bin.items.iter().map(|it| Slot::new(it.item, it.count * bin.repeat)));
        Self::of_items(problem, contents)
    }

    /// The copies of each kind in stock.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    pub(crate) fn put(&mut self, kind: usize, copies: u64) {
        if self.counts[kind] == 0 && copies > 0 {
            self.present.insert(kind);
        }
        self.counts[kind] += copies;
        self.item_count += copies;
        self.volume += u128::from(self.sizes[kind]) * u128::from(copies);
    }

    pub(crate) fn take(&mut self, kind: usize, copies: u64) {
        self.counts[kind] -= copies;
        self.item_count -= copies;
        self.volume -= u128::from(self.sizes[kind]) * u128::from(copies);
        if self.counts[kind] == 0 {
            self.present.remove(kind);
        }
    }

    /// The largest kind in stock that fits `room`.
    pub(crate) fn largest_within(&self, room: u64) -> Option<usize> {
        self.present.at_or_after(self.sizes.first_within(room))
    }

    /// The smallest kind in stock.
    pub(crate) fn smallest(&self) -> Option<usize> {
        self.present.before(self.sizes.len())
    }
}

impl Extend<Slot> for Stock<'_> {
    fn extend<I: IntoIterator<Item = Slot>>(&mut self, items: I) {
        items.into_iter().for_each(|slot| self.put(slot.item, slot.count));
    }
}
