//! The bins of a master program.

use std::sync::Arc;

use windowpack_core::internal::{Offers, Total};
use windowpack_core::{PRICE_SCALE, Problem};

use crate::program::RowState;

/// Bins of one kind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Supply {
    /// How much less than [`Master::capacity`](crate::Master::capacity) one holds.
    pub shortfall: u64,
    /// The cost of one, where the problem's bin cost is [`PRICE_SCALE`], rounded down.
    pub cost: u64,
    /// The number in stock, if it is limited.
    pub count: Option<u64>,
    capacities: Option<Arc<[u64]>>,
    pub(crate) offers: Offers,
    pub(crate) state: RowState,
}

impl Supply {
    pub(crate) fn new(problem: &Problem, index: usize) -> Self {
        let bin = problem.stock()[index];
        let capacities = problem.has_unranked_kinds().then(|| problem.capacities(index).into());
        let cost = u128::from(bin.cost) * u128::from(PRICE_SCALE) / u128::from(problem.bin_cost());
        let shortfall = problem.capacity() - bin.capacity;
        Self {
            shortfall,
            cost: cost as u64,
            count: bin.count,
            capacities,
            offers: problem.offers(index),
            state: RowState::default(),
        }
    }

    /// Its capacity in each resource, if there are several.
    pub(crate) fn capacities(&self) -> &[u64] {
        self.capacities.as_deref().unwrap_or_default()
    }

    pub(crate) fn in_bins(&self) -> f64 {
        self.cost as f64 / PRICE_SCALE as f64
    }
}

/// A limit on the number of bins of the first, and so the largest, kinds.
#[derive(Clone, Debug)]
pub struct BinLimit {
    kinds: usize,
    /// `sign * bins >= floor`.
    sign: i64,
    pub(crate) floor: i64,
    pub(crate) state: RowState,
}

impl BinLimit {
    /// At least `count` bins are of the first so many `kinds`.
    pub fn at_least(count: u64, kinds: usize) -> Self {
        Self { kinds, sign: 1, floor: count as i64, state: RowState::default() }
    }

    /// At most `count` bins are of the first so many `kinds`.
    pub fn at_most(count: u64, kinds: usize) -> Self {
        Self { kinds, sign: -1, floor: -(count as i64), state: RowState::default() }
    }

    /// Whether it limits the same bins as `other`, from the same side.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.kinds, self.sign) == (other.kinds, other.sign)
    }

    /// Whether every solution that keeps to it keeps to `other`.
    pub fn implies(&self, other: &Self) -> bool {
        self.is_like(other) && self.floor >= other.floor
    }

    /// Counts `count` bins of the kind `bin` that were fixed and have left the master.
    pub fn count_fixed(&mut self, bin: usize, count: u64) {
        self.floor -= self.coefficient(bin) * count as i64;
    }

    /// What it limits, and whether from below.
    pub(crate) fn total(&self) -> (Total, bool) {
        (Total::Bins(self.kinds), self.sign > 0)
    }

    pub(crate) fn coefficient(&self, bin: usize) -> i64 {
        if bin < self.kinds { self.sign } else { 0 }
    }
}
