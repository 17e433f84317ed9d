//! Which kinds of bin an item can go to, and what becomes of those with none. The checker works this out for itself.

use std::cmp::Reverse;

use super::Instance;
use crate::dominated::dominated;
use crate::{Item, Oversize, Packing, Pattern, Quantity, Slot};

impl Instance {
    /// The group that `bin` is kept for, if it is kept for one; within, `None` if no item has it.
    pub(super) fn kept_for(&self, bin: usize) -> Option<Option<usize>> {
        self.bins[bin].group().map(|name| self.groups.number(name))
    }

    /// Whether the items of `group` may use bins of the kind `bin`.
    ///
    /// # Panics
    /// If the instance lacks that kind.
    pub fn serves(&self, bin: usize, group: usize) -> bool {
        self.kept_for(bin).is_none_or(|kept_for| kept_for == Some(group))
    }

    /// The largest capacity of which a bin is in stock, if any is.
    pub fn largest_in_stock(&self) -> Option<&Quantity> {
        self.reach.first().map(|&bin| self.bins[bin].capacity())
    }

    /// Whether `item` is ordered at least once and fits no kind of bin.
    #[inline]
    pub fn is_oversize(&self, item: &Item) -> bool {
        item.count > 0 && !self.fits_any(item, &self.outermost)
    }

    /// Whether `item` is ordered at least once and fits some bin that is in stock.
    #[inline]
    pub fn is_packable(&self, item: &Item) -> bool {
        item.count > 0 && self.fits_any(item, &self.reach)
    }

    #[inline]
    pub(super) fn fits_any(&self, item: &Item, bins: &[usize]) -> bool {
        bins.iter().any(|&bin| item.sizes.are_within(&self.bins[bin].capacities))
    }

    /// Whether the bins that some item needs can run out.
    #[doc(hidden)]
    pub fn can_run_short(&self) -> bool {
        let can_run_out = |bin: usize| !self.bins[bin].is_always_available();
        self.outermost.iter().copied().any(can_run_out)
            || !self.needs().is_empty() && (0..self.bins.len()).any(can_run_out)
    }

    /// The packing of just the items that fit no bin in stock, which leaves a solver nothing to decide.
    pub fn oversize_packing(&self) -> Packing {
        if let Some(joined) = &self.joined {
            return joined.expand(self.joined().oversize_packing());
        }
        let mut packing = Packing::default();
        let rows = self.items.iter().enumerate();
        for (item, row) in rows.filter(|&(item, it)| it.count > 0 && !self.has_a_bin_for(item)) {
            let bin_pays = row.penalty().is_none_or(|penalty| penalty >= self.bin_cost());
            if self.oversize == Oversize::OwnBin && bin_pays && self.is_oversize(row) {
                let alone = Pattern::new(row.count, vec![Slot::new(item, 1)]);
                packing.patterns.push(alone.in_bin(self.largest));
            } else if row.penalty.is_some() {
                packing.rejected.push(Slot::new(item, row.count));
            } else if self.is_oversize(row) || self.placement.unserved.get(item) == Some(&true) {
                packing.skipped.push(Slot::new(item, row.count));
            } else {
                packing.unplaced.push(Slot::new(item, row.count));
            }
        }
        packing
    }

    /// For each resource, the largest capacity that is in stock, or 1 if that is 0. A solver and a
    /// proof measure the resource in shares of this.
    #[doc(hidden)]
    pub fn scales(&self) -> &[Quantity] {
        &self.scales
    }

    /// Works out the kinds in stock that no other holds, and the scales.
    pub(super) fn update_reach(&mut self) {
        let in_stock = (0..self.bins.len()).filter(|&bin| self.bins[bin].count != Some(0));
        self.reach = self.undominated(in_stock);
        let largest =
            |at: usize| self.reach.iter().map(|&bin| &self.bins[bin].capacities[at]).max();
        let scale = |at| largest(at).filter(|it| !it.is_zero()).map_or(Quantity::ONE, Clone::clone);
        self.scales = (0..self.resource_count()).map(scale).collect();
    }

    /// One number for how large `sizes` or capacities are. With several resources, it is the sum of their
    /// shares of the [scales](Self::scales).
    #[doc(hidden)]
    pub fn bulk(&self, sizes: &[Quantity]) -> Quantity {
        if let [size] = sizes {
            return size.clone();
        }
        let shares =
            sizes.iter().zip(self.scales()).filter_map(|(size, scale)| size.checked_div(scale));
        shares.fold(Quantity::ZERO, |sum, share| &sum + &share)
    }

    /// The kinds among `bins` that no other holds in every resource, the largest first. Of equal ones,
    /// that which is easiest to get stays.
    pub(super) fn undominated(&self, bins: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut bins: Vec<usize> = bins.collect();
        bins.sort_by_key(|&bin| {
            let bin = &self.bins[bin];
            (Reverse(bin.capacities()), !bin.is_always_available(), &bin.cost)
        });
        // With one resource, this leaves just the first.
        bins.dedup_by(|next, kept| {
            self.bins[*next].capacities.are_within(&self.bins[*kept].capacities)
        });
        let capacities: Vec<_> = bins.iter().map(|&bin| self.bins[bin].capacities()).collect();
        let marks = dominated(&capacities, (0..bins.len()).collect());
        bins.into_iter().zip(marks).filter(|it| !it.1).map(|it| it.0).collect()
    }

    /// The resources in which `item` is too large for some of the largest kinds of bin.
    pub(super) fn lacking(&self, item: &Item) -> String {
        let is_lacking = |&at: &usize| {
            self.outermost.iter().any(|&bin| item.sizes[at] > self.bins[bin].capacities[at])
        };
        let lacking = (0..self.resource_count()).filter(is_lacking);
        lacking.map(|at| self.resource_name(at)).collect::<Vec<_>>().join(" or ")
    }
}
