//! Bins as patterns with repeats.

use crate::neighbours::merge_equal_neighbours;

/// Some copies of one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Slot {
    /// The index of the item.
    pub item: usize,
    /// The number of copies.
    pub count: u64,
}

impl Slot {
    /// `count` copies of `item`.
    pub fn new(item: usize, count: u64) -> Self {
        Self { item, count }
    }
}

/// Bins with the same contents.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Pattern {
    /// The contents of one bin.
    pub items: Vec<Slot>,
    /// The index of their kind of bin.
    pub bin: usize,
    /// The number of such bins.
    pub repeat: u64,
}

impl Pattern {
    /// `repeat` bins of the first kind that each hold `items`.
    pub fn new(repeat: u64, items: Vec<Slot>) -> Self {
        Self { items, bin: 0, repeat }
    }

    /// The same contents in bins of the kind `bin`.
    pub fn in_bin(self, bin: usize) -> Self {
        Self { bin, ..self }
    }

    /// The same pattern with other numbers for its items and for its kind of bin.
    #[doc(hidden)]
    pub fn renumbered(&self, item: impl Fn(usize) -> usize, bin: impl Fn(usize) -> usize) -> Self {
        let items = self.items.iter().map(|it| Slot::new(item(it.item), it.count)).collect();
        Self { items, bin: bin(self.bin), repeat: self.repeat }
    }

    /// The number of items in one bin.
    pub fn item_count(&self) -> u64 {
        self.items.iter().fold(0, |sum, slot| sum.saturating_add(slot.count))
    }

    /// Sorts the contents by item, with one slot for each item that is present.
    pub fn normalize(&mut self) {
        normalize_slots(&mut self.items);
    }
}

pub(crate) fn normalize_slots(slots: &mut Vec<Slot>) {
    slots.retain(|slot| slot.count > 0);
    slots.sort_unstable_by_key(|slot| slot.item);
    merge_equal_neighbours(slots, |a, b| a.item == b.item, |kept, next| kept.count += next.count);
}

/// The number of bins in `patterns`.
pub fn bin_count(patterns: &[Pattern]) -> u64 {
    patterns.iter().fold(0, |sum, pattern| sum.saturating_add(pattern.repeat))
}

/// The number of bins in `patterns` of each of so many `kinds`.
///
/// # Panics
/// If a pattern is of a later kind.
pub fn bins_used(patterns: &[Pattern], kinds: usize) -> Vec<u64> {
    let mut used = vec![0u64; kinds];
    patterns.iter().for_each(|it| used[it.bin] = used[it.bin].saturating_add(it.repeat));
    used
}

/// Where each item of an instance goes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packing {
    /// The bins.
    pub patterns: Vec<Pattern>,
    /// Items left out at their penalty.
    pub rejected: Vec<Slot>,
    /// Oversize items left out under [`Oversize::Skip`](crate::Oversize::Skip).
    pub skipped: Vec<Slot>,
    /// Items that must be packed, but for which the stock had no room.
    pub unplaced: Vec<Slot>,
    /// After an [earlier plan](crate::EarlierPlan), the number of each pattern's first bin, rising. Otherwise it is empty.
    pub numbers: Vec<u64>,
}

impl Packing {
    /// A packing with the given bins and rejected items.
    pub fn new(patterns: Vec<Pattern>, rejected: Vec<Slot>) -> Self {
        Self { patterns, rejected, ..Self::default() }
    }

    /// The number of bins.
    pub fn bin_count(&self) -> u64 {
        bin_count(&self.patterns)
    }

    /// The contents of each pattern, and the lists of what is left out.
    #[doc(hidden)]
    pub fn lists(&mut self) -> impl Iterator<Item = &mut Vec<Slot>> {
        let left_out = [&mut self.rejected, &mut self.skipped, &mut self.unplaced];
        self.patterns.iter_mut().map(|it| &mut it.items).chain(left_out)
    }

    /// Drops empty bins, merges equal patterns and sorts everything by item. The bins lose their numbers.
    pub fn normalize(&mut self) {
        self.numbers.clear();
        self.patterns.iter_mut().for_each(Pattern::normalize);
        self.patterns.retain(|pattern| pattern.repeat > 0 && !pattern.items.is_empty());
        // Sorting by a cached key first spares the full sort most of its pointer chasing.
        self.patterns.sort_by_cached_key(|pattern| pattern.items[0].item);
        let runs =
            self.patterns.chunk_by_mut(|left, right| left.items[0].item == right.items[0].item);
        runs.for_each(<[Pattern]>::sort_unstable);
        merge_equal_neighbours(
            &mut self.patterns,
            |a, b| a.items == b.items && a.bin == b.bin,
            |kept, next| kept.repeat += next.repeat,
        );
        normalize_slots(&mut self.rejected);
        normalize_slots(&mut self.unplaced);
    }
}
