//! The bins as a solver sees them.

use crate::MAX_UNITS;
use crate::ties::Offers;
use crate::vectors::{Vectors, fits};

/// Bins of one kind in a [`Problem`](crate::Problem).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BinKind {
    /// The capacity of one bin, with one kerf added; of several resources, the sum of their shares.
    pub capacity: u64,
    /// The cost of one bin.
    pub cost: u64,
    /// The number in stock, if it is limited.
    pub count: Option<u64>,
}

impl BinKind {
    /// `count` bins.
    pub fn new(capacity: u64, cost: u64, count: Option<u64>) -> Self {
        Self { capacity, cost, count }
    }
}

/// Kinds of bin by falling capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stock {
    pub kinds: Vec<BinKind>,
    pub capacities: Vectors,
    /// Empty, or for each kind.
    pub offers: Vec<Offers>,
    /// The unlimited kinds by falling cost. With one resource, only those that cost less than every
    /// larger one.
    unlimited: Vec<usize>,
}

impl Stock {
    pub fn new(kinds: Vec<BinKind>, capacities: Vectors) -> Self {
        assert!(kinds.first().is_some_and(|it| (1..=MAX_UNITS).contains(&it.capacity)));
        assert!(kinds.is_sorted_by(|left, right| left.capacity >= right.capacity));
        assert!(kinds.iter().all(|kind| kind.cost <= MAX_UNITS));
        let mut unlimited: Vec<usize> =
            (0..kinds.len()).filter(|&it| kinds[it].count.is_none()).collect();
        if capacities.width == 0 {
            unlimited.dedup_by(|next, kept| kinds[*next].cost >= kinds[*kept].cost);
        }
        unlimited.sort_by_key(|&it| std::cmp::Reverse(kinds[it].cost));
        Self { kinds, capacities, offers: Vec::new(), unlimited }
    }

    /// A stock of some of these kinds, each by its index here and with its new cost and count.
    pub fn pick(&self, kinds: impl Iterator<Item = (usize, BinKind)>) -> Self {
        let (indices, kinds): (Vec<usize>, _) = kinds.unzip();
        let offers = indices.iter().filter_map(|&it| self.offers.get(it).cloned()).collect();
        Self { offers, ..Self::new(kinds, self.capacities.pick(indices.into_iter())) }
    }

    #[inline]
    pub fn meets(&self, bin: usize, needs: &[usize]) -> bool {
        needs.is_empty() || self.offers[bin].meet(needs)
    }

    /// The cheapest unlimited kind that holds an item of `size` and, without dominance, `sizes` and `needs`.
    pub fn own_bin(&self, size: u64, sizes: &[u64], needs: &[usize]) -> Option<usize> {
        if !sizes.is_empty() {
            return self
                .unlimited
                .iter()
                .copied()
                .rfind(|&it| fits(sizes, self.capacities.get(it)) && self.meets(it, needs));
        }
        let holding = self.unlimited.partition_point(|&it| self.kinds[it].capacity >= size);
        self.unlimited[..holding].last().copied()
    }

    /// `penalty`, unless a bin of its own is always to be had and serves the item at least as well.
    pub fn useful_penalty(
        &self,
        size: u64,
        sizes: &[u64],
        needs: &[usize],
        penalty: Option<u64>,
    ) -> Option<u64> {
        penalty.filter(|&it| {
            self.own_bin(size, sizes, needs).is_none_or(|bin| it < self.kinds[bin].cost)
        })
    }
}
