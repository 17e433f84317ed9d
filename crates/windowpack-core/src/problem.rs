//! The problem as a solver sees it.

use std::cmp::Reverse;

use crate::neighbours::merge_equal_neighbours;
use crate::packing::{Pattern, Slot, bin_count};
use crate::{MAX_TOTAL_COUNT, MAX_UNITS};

/// Copies of an item in a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Kind {
    /// The size of one copy, kerf included.
    pub size: u64,
    /// The number of copies.
    pub count: u64,
    /// The cost of leaving one copy out; in a [`Problem`], always below the cost of a bin.
    pub penalty: Option<u64>,
}

impl Kind {
    /// `count` copies of an item.
    pub fn new(size: u64, count: u64, penalty: Option<u64>) -> Self {
        Self { size, count, penalty }
    }

    /// Largest first and, among equal sizes, dearest to reject first.
    pub(crate) fn order(&self) -> impl Ord + use<> {
        Reverse((self.size, self.penalty.unwrap_or(u64::MAX)))
    }
}

/// A bin packing problem in integers.
///
/// Its kinds are distinct, fit a bin, and are sorted by falling size and then by falling penalty.
/// A solution is a list of [`Pattern`]s over kind indices; whatever they leave out is rejected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    kinds: Vec<Kind>,
    capacity: u64,
    max_items: u64,
    bin_cost: u64,
}

impl Problem {
    /// Sorts and merges `kinds`. A penalty of a bin's cost or more is dropped, since a bin of its
    /// own serves such an item at least as well.
    ///
    /// # Panics
    /// If an item exceeds the capacity, if `capacity`, `max_items` or `bin_cost` is zero, or past
    /// [`MAX_UNITS`] or [`MAX_TOTAL_COUNT`]. An [`Instance`](crate::Instance) checks user input.
    pub fn new(capacity: u64, max_items: Option<u64>, bin_cost: u64, mut kinds: Vec<Kind>) -> Self {
        assert!((1..=MAX_UNITS).contains(&capacity) && (1..=MAX_UNITS).contains(&bin_cost));
        assert!(max_items != Some(0) && kinds.iter().all(|kind| kind.size <= capacity));
        let total: u128 = kinds.iter().map(|kind| u128::from(kind.count)).sum();
        assert!(total <= MAX_TOTAL_COUNT.into());
        kinds.retain(|kind| kind.count > 0);
        for kind in &mut kinds {
            kind.penalty = kind.penalty.filter(|&penalty| penalty < bin_cost);
        }
        kinds.sort_unstable_by_key(Kind::order);
        merge_equal_neighbours(
            &mut kinds,
            |a, b| a.order() == b.order(),
            |kept, next| kept.count += next.count,
        );
        let max_items = max_items.filter(|&limit| u128::from(limit) < total).unwrap_or(u64::MAX);
        Self { kinds, capacity, max_items, bin_cost }
    }

    /// The problem of packing `counts[i]` copies of each kind `i`, and the index here of each of
    /// its kinds.
    pub fn part(&self, counts: &[u64]) -> (Self, Vec<usize>) {
        let origin: Vec<usize> = (0..self.kinds.len()).filter(|&kind| counts[kind] > 0).collect();
        let kinds = origin.iter().map(|&kind| Kind { count: counts[kind], ..self.kinds[kind] });
        (Self::new(self.capacity, self.max_items(), self.bin_cost, kinds.collect()), origin)
    }

    /// The kinds of items, largest first.
    pub fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    /// The capacity of a bin.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The limit on items per bin, unless all items together keep within it.
    pub fn max_items(&self) -> Option<u64> {
        Some(self.max_items).filter(|&limit| limit < u64::MAX)
    }

    /// The limit on items per bin, or `u64::MAX`.
    pub fn slots(&self) -> u64 {
        self.max_items
    }

    /// The cost of a bin.
    pub fn bin_cost(&self) -> u64 {
        self.bin_cost
    }

    /// `cost` as a number of bins, for steering and display.
    pub fn in_bins(&self, cost: u128) -> f64 {
        cost as f64 / self.bin_cost as f64
    }

    /// Whether any item may be rejected.
    pub fn has_penalties(&self) -> bool {
        self.kinds.iter().any(|kind| kind.penalty.is_some())
    }

    /// The number of items, copies included.
    pub fn item_count(&self) -> u64 {
        self.kinds.iter().map(|kind| kind.count).sum()
    }

    /// The count of each kind.
    pub fn counts(&self) -> Vec<u64> {
        self.kinds.iter().map(|kind| kind.count).collect()
    }

    /// The total size of `contents`.
    pub fn load(&self, contents: &[Slot]) -> u128 {
        let size = |slot: &Slot| u128::from(self.kinds[slot.item].size) * u128::from(slot.count);
        contents.iter().map(size).sum()
    }

    /// The cost of rejecting `contents`, or `None` if one of them must be packed.
    pub fn penalty(&self, contents: &[Slot]) -> Option<u128> {
        let penalty = |slot: &Slot| self.kinds[slot.item].penalty.map(u128::from);
        contents.iter().map(|slot| Some(penalty(slot)? * u128::from(slot.count))).sum()
    }

    /// Whether one bin of `pattern` keeps to the capacity and the count limit.
    pub fn fits(&self, pattern: &Pattern) -> bool {
        self.load(&pattern.items) <= self.capacity.into() && pattern.item_count() <= self.max_items
    }

    /// The copies of each kind that `patterns` leave out.
    ///
    /// # Panics
    /// If they hold more copies than exist.
    pub fn unpacked(&self, patterns: &[Pattern]) -> Vec<u64> {
        let mut left = self.counts();
        for pattern in patterns {
            for slot in &pattern.items {
                left[slot.item] = left[slot.item]
                    .checked_sub(slot.count.saturating_mul(pattern.repeat))
                    .expect("no item is packed more often than it was ordered");
            }
        }
        left
    }

    /// The cost of the bins plus the penalties of what they leave out. An item that must be packed
    /// and is left out counts as a bin of its own.
    pub fn cost(&self, patterns: &[Pattern]) -> u128 {
        let left = self.kinds.iter().zip(self.unpacked(patterns));
        let penalties = left.map(|(kind, count)| {
            u128::from(kind.penalty.unwrap_or(self.bin_cost)) * u128::from(count)
        });
        u128::from(bin_count(patterns)) * u128::from(self.bin_cost) + penalties.sum::<u128>()
    }
}
