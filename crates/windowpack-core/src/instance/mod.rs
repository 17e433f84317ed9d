//! The problem as a user states it.

mod balance;
mod builder;
mod contradictions;
mod error;
mod fingerprint;
pub(crate) mod joined;
mod label_limits;
mod needs;
pub(crate) mod parts;
mod placement;
mod reserve;
mod resources;
mod serving;
mod setups;
mod tying;

use std::sync::Arc;

use crate::packing::{Packing, Pattern, Slot, bins_used};
use crate::quantity::Quantity;
use crate::ties::Ties;
use crate::{Bin, Groups, Item, Oversize};

use balance::Balance;
pub use builder::InstanceBuilder;
pub use error::InstanceError;
pub use fingerprint::{Difference, Setting};
use joined::Joined;
pub use label_limits::LabelLimit;
pub use needs::Need;
use placement::Placement;

/// The most items in an instance, copies included.
pub const MAX_TOTAL_COUNT: u64 = 1_000_000_000_000_000;

/// A validated bin packing instance. Start with [`Instance::builder`],
/// [`Instance::with_capacities`], [`Instance::with_bins`] or [`Instance::with_bin_count`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    items: Vec<Item>,
    bins: Vec<Bin>,
    has_stock: bool,
    balance: Balance,
    /// The index of the largest kind of bin.
    largest: usize,
    /// The kinds that no other holds in every resource. With one resource, that is the largest.
    outermost: Vec<usize>,
    scales: Vec<Quantity>,
    /// The same among the kinds that are in stock.
    reach: Vec<usize>,
    resource_names: Vec<String>,
    max_items: Option<u64>,
    min_offcut: Option<Quantity>,
    kerf: Quantity,
    oversize: Oversize,
    groups: Groups,
    round_up: Option<Quantity>,
    /// The sizes before they were rounded up, if they were.
    stated_sizes: Vec<Quantity>,
    placement: Placement,
    /// Set where there are placement rules.
    joined: Option<Arc<Joined>>,
    ties: Vec<Arc<Ties>>,
    service: serving::Service,
    reserve: Vec<Quantity>,
}

impl Instance {
    /// Starts an instance with any number of bins of the given capacity.
    pub fn builder(capacity: Quantity) -> InstanceBuilder {
        Self::with_capacities([capacity])
    }

    /// Starts an instance with a stock of bins. Patterns name their kind by its index here.
    pub fn with_bins(bins: impl IntoIterator<Item = Bin>) -> InstanceBuilder {
        InstanceBuilder(Self {
            items: Vec::new(),
            bins: bins.into_iter().collect(),
            has_stock: true,
            balance: Balance::default(),
            largest: 0,
            outermost: Vec::new(),
            scales: Vec::new(),
            reach: Vec::new(),
            resource_names: Vec::new(),
            max_items: None,
            min_offcut: None,
            kerf: Quantity::ZERO,
            oversize: Oversize::Error,
            groups: Groups::default(),
            round_up: None,
            stated_sizes: Vec::new(),
            placement: Placement::default(),
            joined: None,
            ties: Vec::new(),
            service: Default::default(),
            reserve: Vec::new(),
        })
    }

    /// The rows, in the order given, with their sizes [rounded up](InstanceBuilder::round_up).
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The size of `item` before it was rounded up.
    ///
    /// # Panics
    /// If the instance lacks that item.
    pub fn stated_size(&self, item: usize) -> &Quantity {
        self.stated_sizes.get(item).unwrap_or(self.items[item].size())
    }

    /// The multiple that sizes were rounded up to.
    pub fn round_up(&self) -> Option<&Quantity> {
        self.round_up.as_ref()
    }

    /// The items' groups, which are empty if it has none.
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// The group that `bin` is kept for, if it is kept for one; within, `None` if no item has it.
    fn kept_for(&self, bin: usize) -> Option<Option<usize>> {
        self.bins[bin].group().map(|name| self.groups.number(name))
    }

    /// Whether the items of `group` may use bins of the kind `bin`.
    ///
    /// # Panics
    /// If the instance lacks that kind.
    pub fn serves(&self, bin: usize, group: usize) -> bool {
        self.kept_for(bin).is_none_or(|kept_for| kept_for == Some(group))
    }

    /// The kinds of bin, in the order given.
    pub fn bins(&self) -> &[Bin] {
        &self.bins
    }

    /// Whether it was started [with bins](Self::with_bins), and not with a capacity.
    pub fn has_stock(&self) -> bool {
        self.has_stock
    }

    /// The index of the kind with the largest capacity. An oversize item's own bin is of this kind.
    /// Of several resources, the first in which two kinds differ decides.
    pub fn largest_bin(&self) -> usize {
        self.largest
    }

    /// The capacity of a bin; of several kinds, the largest.
    pub fn capacity(&self) -> &Quantity {
        self.bins[self.largest].capacity()
    }

    /// The largest capacity of which a bin is in stock, if any is.
    pub fn largest_in_stock(&self) -> Option<&Quantity> {
        self.reach.first().map(|&bin| self.bins[bin].capacity())
    }

    /// The limit on items per bin.
    pub fn max_items(&self) -> Option<u64> {
        self.max_items
    }

    /// The cost of a bin; of several kinds, that of the largest.
    pub fn bin_cost(&self) -> &Quantity {
        &self.bins[self.largest].cost
    }

    /// The length from which a remainder is kept as an offcut.
    pub fn min_offcut(&self) -> Option<&Quantity> {
        self.min_offcut.as_ref()
    }

    /// The space lost between two neighbours in a bin.
    pub fn kerf(&self) -> &Quantity {
        &self.kerf
    }

    /// Whether any kind of bin loses a [trim](Bin::trim).
    pub fn has_trim(&self) -> bool {
        self.bins.iter().any(|bin| !bin.trim().is_zero())
    }

    /// What happens to items larger than a bin.
    pub fn oversize(&self) -> Oversize {
        self.oversize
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
    fn fits_any(&self, item: &Item, bins: &[usize]) -> bool {
        bins.iter().any(|&bin| item.sizes.are_within(&self.bins[bin].capacities))
    }

    /// Whether the bins that some item needs can run out.
    #[doc(hidden)]
    pub fn can_run_short(&self) -> bool {
        let can_run_out = |bin: usize| !self.bins[bin].is_always_available();
        self.outermost.iter().copied().any(can_run_out)
            || !self.needs().is_empty() && (0..self.bins.len()).any(can_run_out)
    }

    /// The space that `contents` take in one bin, with the kerf between them. With several resources,
    /// it is the largest share that they take of any resource of the largest bin.
    ///
    /// # Panics
    /// If a slot names an item that the instance lacks.
    pub fn load(&self, contents: &[Slot]) -> Quantity {
        match self.has_several_resources() {
            true => self.fullest_share(contents),
            false => self.load_in(0, contents),
        }
    }

    /// The piece that remains of a bin of `pattern`, after one more kerf has parted it from the last
    /// item.
    ///
    /// # Panics
    /// If it names an item or a kind of bin that the instance lacks.
    pub fn remainder(&self, pattern: &Pattern) -> Quantity {
        self.bins[pattern.bin]
            .capacity()
            .saturating_sub(&(&self.load_in(0, &pattern.items) + &self.kerf))
    }

    /// The cost of the bins of `packing` plus the penalties of its rejected items; with a fixed number
    /// of bins, the largest load, or with speeds the longest [time](Self::time).
    ///
    /// # Panics
    /// If a rejected item or a kind of bin is not in the instance.
    pub fn cost(&self, packing: &Packing) -> Quantity {
        if self.speeds().is_some() {
            let used = packing.patterns.iter().filter(|pattern| pattern.repeat > 0);
            return used.map(|pattern| self.time(pattern)).max().unwrap_or(Quantity::ZERO);
        }
        if self.bin_count().is_some() {
            return self.largest_load(packing);
        }
        let rejected = packing.rejected.iter();
        let penalties = rejected.filter_map(|it| Some((self.items[it.item].penalty()?, it.count)));
        let bins =
            self.bins.iter().map(Bin::cost).zip(bins_used(&packing.patterns, self.bins.len()));
        Quantity::total(penalties.chain(bins))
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
}
