//! A fixed number of bins, even loads, and a multiple of bins.

use super::{Instance, InstanceBuilder, InstanceError};
use crate::{Bin, Item, Objective, Oversize, Quantity};

/// The rules that are about the number of bins or their loads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Balance {
    bin_count: Option<u64>,
    /// Set where no capacity was stated.
    is_uncapped: bool,
    is_wanted: bool,
    multiple: Option<u64>,
}

impl InstanceBuilder {
    /// Uses `count` bins, and makes the largest load as small as possible. That load is then the cost,
    /// and the capacity is a cap on it. With several resources, a bin's load is its fullest share of any.
    /// Default: as few bins as possible.
    pub fn bin_count(mut self, count: impl Into<Option<u64>>) -> Self {
        self.0.balance.bin_count = count.into();
        self
    }

    /// Among the packings with the fewest bins, looks for one with the least largest load in each group.
    pub fn balance(mut self, is_wanted: bool) -> Self {
        self.0.balance.is_wanted = is_wanted;
        self
    }

    /// Makes the number of bins a multiple of `multiple`, with none of them empty. Default: any.
    pub fn bin_multiple(mut self, multiple: impl Into<Option<u64>>) -> Self {
        self.0.balance.multiple = multiple.into();
        self
    }
}

impl Instance {
    /// Starts an instance with [`count` bins](InstanceBuilder::bin_count) of any capacity.
    pub fn with_bin_count(count: u64) -> InstanceBuilder {
        let mut builder = Self::builder(Quantity::ONE).bin_count(count);
        builder.0.balance.is_uncapped = true;
        builder
    }

    /// The number of bins, if it is fixed.
    pub fn bin_count(&self) -> Option<u64> {
        self.balance.bin_count
    }

    /// What the number of bins must be a multiple of.
    pub fn bin_multiple(&self) -> Option<u64> {
        self.balance.multiple
    }

    /// Whether the largest load is to be as small as the number of bins allows.
    pub fn is_balanced(&self) -> bool {
        self.balance.is_wanted || self.balance.bin_count.is_some()
    }

    /// Whether a capacity was stated. If not, [`capacity`](Self::capacity) is one that is never in the way.
    pub fn has_capacity(&self) -> bool {
        !self.balance.is_uncapped
    }

    /// What its costs and bounds measure.
    pub fn objective(&self) -> Objective {
        self.bin_count().map_or(Objective::Cost, |_| Objective::LargestLoad)
    }

    /// Refuses what these rules cannot go with, and puts a fixed number of bins in stock.
    pub(super) fn settle_balance(&mut self) -> Result<(), InstanceError> {
        self.balance.bin_count = self.placement.settle(self.items.len(), self.balance.bin_count)?;
        let Balance { bin_count, multiple, is_wanted, .. } = self.balance;
        let rule = match (bin_count, multiple) {
            (Some(0), _) | (_, Some(0)) => return Err(InstanceError::ZeroBins),
            (Some(_), _) => "a fixed number of bins",
            (_, Some(_)) => "a multiple of bins",
            _ if is_wanted => "balancing",
            _ => return Ok(()),
        };
        let is_fixed = bin_count.is_some();
        let others = [
            ("several kinds of bin", self.has_stock),
            ("penalties", self.items.iter().any(|item| item.penalty.is_some())),
            ("groups", !self.groups.names().is_empty() && bin_count.or(multiple).is_some()),
            ("keeping offcuts", self.min_offcut.is_some()),
            ("a multiple of bins", is_fixed && multiple.is_some()),
            ("the oversize policy own-bin", is_fixed && self.oversize == Oversize::OwnBin),
            ("a bin cost", is_fixed && self.bins.iter().any(|bin| bin.cost != Quantity::ONE)),
        ];
        if let Some((other, _)) = others.into_iter().find(|it| it.1) {
            return Err(InstanceError::Unsupported { rule, other });
        }
        bin_count.into_iter().for_each(|count| self.stock_bins(count));
        Ok(())
    }

    /// Makes a fixed number of bins those that are left in stock, or one if none is.
    pub(super) fn recount_bins(&mut self) {
        let Some(_) = self.balance.bin_count else { return };
        let mut left =
            Vec::from_iter((0..self.bins.len()).filter(|&it| self.bins[it].count != Some(0)));
        left.extend(left.is_empty().then_some(0));
        let count = self.bins[left[0]].count.unwrap_or(1).max(left.len() as u64);
        let placement = &mut self.placement;
        placement.speeds =
            left.iter().filter_map(|&it| placement.speeds.get(it).cloned()).collect();
        for pin in &mut placement.pins {
            *pin = pin.and_then(|it| Some(left.binary_search(&(it as usize)).ok()? as u64));
        }
        (self.balance.bin_count, self.largest, self.outermost) = (Some(count), 0, vec![0]);
        self.stock_bins(count);
    }

    fn stock_bins(&mut self, count: u64) {
        let bin = match self.balance.is_uncapped {
            true => Bin::new(self.ample_capacity(count)),
            false => self.bins[0].clone(),
        };
        let kinds = self.placement.speeds.len().max(1);
        self.bins = vec![bin.with_cost(Quantity::ZERO).with_count(count / kinds as u64); kinds];
    }

    /// Dealing the sorted items in turn keeps to any count limit that can be kept, and loads no bin above
    /// the mean plus the largest item. Longest-first stays within twice the optimum. Under placement
    /// rules, one bin may have to hold everything.
    fn ample_capacity(&self, bins: u64) -> Quantity {
        let bins = if self.placement.is_empty() { bins } else { 1 };
        let items = || self.items.iter().filter(|item| item.count > 0);
        let total =
            Quantity::total(items().flat_map(|it| [(it.size(), it.count), (&self.kerf, it.count)]));
        let mean = total.checked_div(&bins.into()).unwrap_or(total);
        let dealt =
            &(&mean + items().map(Item::size).max().unwrap_or(&Quantity::ZERO)) + &self.kerf;
        if dealt.is_zero() { Quantity::ONE } else { &dealt * &2.into() }
    }
}
