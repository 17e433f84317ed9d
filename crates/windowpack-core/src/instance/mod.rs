//! The problem as a user states it.

mod balance;
mod builder;
mod contradictions;
mod earlier;
mod error;
mod fingerprint;
pub(crate) mod joined;
mod label_limits;
mod loads;
mod needs;
pub(crate) mod parts;
mod placement;
mod reach;
mod reserve;
mod resources;
mod serving;
mod setups;
mod tying;

use std::sync::Arc;

use crate::quantity::Quantity;
use crate::ties::Ties;
use crate::{Bin, Groups, Item, Oversize};

use balance::Balance;
pub use builder::InstanceBuilder;
pub use earlier::{EarlierBin, EarlierPlan};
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
    earlier: Option<Arc<EarlierPlan>>,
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
            earlier: None,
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
}
