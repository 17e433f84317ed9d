//! The master program as plain data.

use std::ops::RangeInclusive;
use std::sync::Arc;

use smallvec::SmallVec;
use windowpack_core::internal::{FREE, OpenBin, Piece, Ties, Total, fits, fitting};
use windowpack_core::{PRICE_SCALE, Problem, Residual, Slot};
use windowpack_rounding::{Grouping, SizeClass, Tier};

use crate::program::{BasisStatus, RowState};
use crate::supply::{BinLimit, Supply};
use crate::tuning::OPTIMALITY;

/// The large items of one bin, as slots for [`Master::large`] in rising order of index.
pub type Contents = SmallVec<[Slot; 4]>;

/// Pairs of a block and a number of items. A best filling never needs more than two.
pub(crate) type Filling = SmallVec<[(usize, f64); 2]>;

/// Items of one type, each to be packed or rejected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// The size of one item.
    pub size: u64,
    /// The places that one item takes under the count limit.
    pub slots: u64,
    /// The number of items.
    pub count: u64,
    /// Those that may be rejected, cheapest first.
    pub tiers: Vec<Tier>,
    /// How many the last solution rejected.
    pub rejected: f64,
    sizes: Option<Arc<[u64]>>,
    pub(crate) ties: Option<Arc<Ties>>,
    pub(crate) state: RowState,
    /// The column that gives its slots to the next type like it.
    pub(crate) exchange: BasisStatus,
}

impl Demand {
    fn of_class(problem: &Problem, class: &SizeClass) -> Self {
        let first = class.members.first().filter(|_| problem.has_unranked_kinds());
        let ties = class.members.first().and_then(|it| problem.all_ties().get(it.item));
        let (tiers, state) = (class.tiers.clone(), RowState { dual: 0.0, tight: true });
        Self {
            size: class.size,
            sizes: first.map(|it| problem.sizes(it.item).into()),
            slots: ties.map_or(1, |it| it.places),
            ties: ties.filter(|it| !it.tags.is_empty() || it.is_choosy()).cloned(),
            count: class.count(),
            tiers,
            rejected: 0.0,
            state,
            exchange: BasisStatus::Zero,
        }
    }

    /// The size of one item in each resource, if the kinds of bin are unranked.
    pub(crate) fn sizes(&self) -> &[u64] {
        self.sizes.as_deref().unwrap_or_default()
    }

    pub(crate) fn piece(&self) -> Piece<'_> {
        let sizes = self.sizes.as_deref().unwrap_or(std::slice::from_ref(&self.size));
        Piece { sizes, places: self.slots, ties: self.ties() }
    }

    pub(crate) fn ties(&self) -> &Ties {
        self.ties.as_deref().unwrap_or(&FREE)
    }

    /// Where this is equal and there is one resource, the smaller of two items can take the place of the other.
    #[doc(hidden)]
    pub fn likeness(&self) -> (u64, Option<&Ties>) {
        (self.slots, self.ties.as_deref())
    }

    /// How many of these their ties let one bin take.
    pub(crate) fn most_in_a_bin(&self) -> u64 {
        let Some(ties) = &self.ties else { return self.count };
        let by_labels = ties.caps.iter().map(|it| it.most / it.copies).fold(self.count, u64::min);
        if by_labels > 1 && ties.clashes_with(ties) { 1 } else { by_labels }
    }

    /// The tiers for which rejecting `per_bin` items costs no more than the bin that holds them. The
    /// others are never used, and their costs would upset the simplex.
    pub(crate) fn useful_tiers(&self, per_bin: f64) -> impl Iterator<Item = &Tier> {
        self.tiers.iter().take_while(move |tier| tier.in_bins() * per_bin <= 1.0)
    }

    /// The number of items that must be packed.
    pub(crate) fn mandatory(&self) -> u64 {
        self.count - self.tiers.iter().map(|tier| tier.count).sum::<u64>()
    }

    /// One item that must be packed, made of one of this type and one of `other`.
    pub fn merged_with(&self, other: &Self) -> Self {
        let (size, slots) = (self.size + other.size, self.slots + other.slots);
        let state = RowState { dual: self.state.dual + other.state.dual, tight: true };
        let sums = |own: &[u64]| own.iter().zip(other.sizes()).map(|(a, b)| a + b).collect();
        Self {
            size,
            sizes: self.sizes.as_deref().map(sums),
            ties: match (&self.ties, &other.ties) {
                (Some(own), Some(others)) => Some(Ties::joined([&**own, others]).into()),
                (own, others) => own.clone().or(others.clone()),
            },
            slots,
            count: 1,
            tiers: Vec::new(),
            rejected: 0.0,
            state,
            exchange: BasisStatus::Zero,
        }
    }
}

/// A subset-row cut. Every bin counts half the weight of its members, rounded down, and all bins
/// together count at most half the weight of all members, rounded down.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cut {
    /// Pairs of an index into [`Master::large`] and a weight.
    pub members: Vec<(usize, u64)>,
    pub(crate) state: RowState,
}

impl Cut {
    /// A cut on `members`.
    pub fn new(members: Vec<(usize, u64)>) -> Self {
        Self { members, state: RowState::default() }
    }

    /// Whether the cut had a price in the last solution.
    pub fn is_binding(&self) -> bool {
        self.state.tight && self.state.dual > OPTIMALITY
    }

    pub(crate) fn limit(&self, large: &[Demand]) -> u64 {
        self.members.iter().map(|&(member, weight)| weight * large[member].count).sum::<u64>() / 2
    }
}

/// A limit on the number of rejected large items from some size up.
#[derive(Clone, Debug)]
pub struct Quota {
    min_size: u64,
    /// `sign * rejected >= floor`.
    sign: i64,
    pub(crate) floor: i64,
    pub(crate) state: RowState,
}

impl Quota {
    /// At least `count` items of `min_size` or more are rejected.
    pub fn at_least(count: u64, min_size: u64) -> Self {
        Self { min_size, sign: 1, floor: count as i64, state: RowState::default() }
    }

    /// At most `count` items of `min_size` or more are rejected.
    pub fn at_most(count: u64, min_size: u64) -> Self {
        Self { min_size, sign: -1, floor: -(count as i64), state: RowState::default() }
    }

    /// Counts `copies` of `demand` that were rejected and have left the master.
    pub fn count_rejected(&mut self, demand: &Demand, copies: u64) {
        self.floor -= self.coefficient(demand) * copies as i64;
    }

    /// What it limits, and whether from below.
    pub(crate) fn total(&self) -> (Total, bool) {
        (Total::Rejected(self.min_size), self.sign > 0)
    }

    pub(crate) fn coefficient(&self, demand: &Demand) -> i64 {
        if demand.size >= self.min_size { self.sign } else { 0 }
    }
}

/// One way to fill a bin.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Column {
    /// Its large items.
    pub contents: Contents,
    /// Its kind of bin, as an index into [`Master::stock`].
    pub bin: usize,
    /// The number of such bins in the last solution.
    pub bins: f64,
    pub(crate) filling: Filling,
    /// Large items in fractions, in a column that only serves a bound.
    pub(crate) split: Option<Arc<[(usize, f64)]>>,
    pub(crate) status: BasisStatus,
}

impl Column {
    /// A column of large items alone.
    pub fn new(contents: Contents) -> Self {
        Self { contents, ..Self::default() }
    }

    /// The same contents in a bin of the kind `bin`.
    pub fn in_bin(self, bin: usize) -> Self {
        Self { bin, ..self }
    }

    /// Whether it was basic in the last solution.
    pub fn is_basic(&self) -> bool {
        self.status == BasisStatus::Basic
    }

    /// What its window holds: pairs of an index into [`Master::small`] and a number of items.
    pub fn filled(&self) -> impl Iterator<Item = (usize, f64)> {
        self.filling.iter().copied()
    }
}

/// Cover all demands with bins and rejections at the least cost.
///
/// Edit it freely between solves: what remains of the last basis is the next one's start.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Master {
    /// The capacity of the largest bin.
    pub capacity: u64,
    /// The kinds of bin, largest first.
    pub stock: Vec<Supply>,
    /// The limit on items per bin.
    pub max_items: Option<u64>,
    /// Items that columns hold in whole numbers.
    pub large: Vec<Demand>,
    /// Items that fill the columns' windows like a fluid, largest first.
    pub small: Vec<Demand>,
    /// How many units of a small item's size make one unit of the capacity. Default: 1.
    pub small_scale: u64,
    /// Pairs of large types that may not share a bin. A type paired with itself goes one to a bin.
    pub conflicts: Vec<(usize, usize)>,
    /// Cuts on the large types.
    pub cuts: Vec<Cut>,
    /// Limits on the number of bins.
    pub bin_range: Option<RangeInclusive<u64>>,
    /// Limits on the number of bins from some capacity up.
    pub bin_limits: Vec<BinLimit>,
    /// Limits on rejections.
    pub quotas: Vec<Quota>,
    /// The columns found so far.
    pub columns: Vec<Column>,
    pub(crate) range_states: [RowState; 2],
}

impl Master {
    /// The program for `grouping`, with no columns yet. Without dominance that must be
    /// [`Grouping::by_size`], and only the [`ExactPricer`](crate::ExactPricer) serves it.
    pub fn new(problem: &Problem, grouping: &Grouping) -> Self {
        Self {
            capacity: problem.capacity(),
            stock: (0..problem.stock().len()).map(|bin| Supply::new(problem, bin)).collect(),
            bin_limits: Vec::new(),
            max_items: problem.max_items(),
            large: grouping.large.iter().map(|class| Demand::of_class(problem, class)).collect(),
            small: grouping.small.iter().map(|class| Demand::of_class(problem, class)).collect(),
            small_scale: 1,
            conflicts: Vec::new(),
            cuts: Vec::new(),
            bin_range: None,
            quotas: Vec::new(),
            columns: Vec::new(),
            range_states: Default::default(),
        }
    }

    /// Deletes the columns in which a pricer has [split](crate::ExactPricer::set_splitting) items. False if
    /// there were none.
    #[doc(hidden)]
    pub fn drop_split_columns(&mut self) -> bool {
        let count = self.columns.len();
        self.columns.retain(|column| column.split.is_none());
        self.columns.len() < count
    }

    /// Whether there is one kind of bin, which is unlimited and costs [`PRICE_SCALE`].
    pub(crate) fn is_uniform(&self) -> bool {
        matches!(self.stock[..], [Supply { count: None, cost: PRICE_SCALE, .. }])
    }

    /// The capacity of the kind `bin`.
    pub fn capacity_of(&self, bin: usize) -> u64 {
        self.capacity.saturating_sub(self.stock[bin].shortfall)
    }

    /// The most items of large type `index` that the largest bin can hold.
    pub fn most_per_bin(&self, index: usize) -> u64 {
        let kinds = if self.has_unranked_kinds() { self.stock.len() } else { 1 };
        (0..kinds).map(|bin| self.most_within(index, bin)).max().unwrap_or(0)
    }

    /// As [`Problem::has_unranked_kinds`].
    pub(crate) fn has_unranked_kinds(&self) -> bool {
        self.stock.first().is_some_and(|supply| !supply.capacities().is_empty())
    }

    /// Whether the kind `bin` has room for one item of large type `index`.
    pub(crate) fn holds(&self, bin: usize, index: usize) -> bool {
        let demand = &self.large[index];
        demand.size <= self.capacity_of(bin)
            && fits(demand.sizes(), self.stock[bin].capacities())
            && self.stock[bin].offers.meet(&demand.ties().needs)
    }

    /// The kinds that have no count.
    pub(crate) fn unlimited(&self) -> Vec<usize> {
        (0..self.stock.len()).filter(|&bin| self.stock[bin].count.is_none()).collect()
    }

    /// The most items of large type `index` that the kind `bin` can hold.
    pub(crate) fn most_within(&self, index: usize, bin: usize) -> u64 {
        let demand = &self.large[index];
        let by_size = self.capacity_of(bin).checked_div(demand.size).unwrap_or(u64::MAX);
        let served = self.stock[bin].offers.meet(&demand.ties().needs);
        let most = (demand.most_in_a_bin() * u64::from(served))
            .min(by_size)
            .min(self.max_items.unwrap_or(u64::MAX) / demand.slots);
        let most = fitting(demand.sizes(), self.stock[bin].capacities(), most);
        if most > 1 && self.conflicts.contains(&(index, index)) { 1 } else { most }
    }

    /// What `contents` leave of a bin of the kind `bin`, unless they do not fit.
    pub fn residual(&self, bin: usize, contents: &[Slot]) -> Option<Residual> {
        let empty = Residual::new(self.capacity_of(bin), self.max_items.unwrap_or(u64::MAX));
        let left = contents.iter().try_fold(empty, |left, slot| {
            let demand = &self.large[slot.item];
            left.after(demand.size.checked_mul(slot.count)?, demand.slots * slot.count)
        })?;
        (!self.has_unranked_kinds() || !self.open_bin(bin, contents).is_overfull()).then_some(left)
    }

    /// A bin of the kind `bin` that holds `contents`.
    pub(crate) fn open_bin(&self, bin: usize, contents: &[Slot]) -> OpenBin {
        let (only, several) = ([self.capacity_of(bin)], self.stock[bin].capacities());
        let capacities = if several.is_empty() { &only } else { several };
        let mut open = OpenBin::new(capacities, self.max_items.unwrap_or(u64::MAX))
            .offering(self.stock[bin].offers.clone());
        contents.iter().for_each(|it| open.add(self.large[it.item].piece(), it.count));
        open
    }

    /// The kinds of bin that cost nothing, and that no count or limit holds back.
    pub(crate) fn free_bins(&self) -> Vec<usize> {
        let is_limited = |bin| self.bin_limits.iter().any(|limit| limit.coefficient(bin) != 0);
        let is_free = |&bin: &usize| self.stock[bin].cost == 0 && !is_limited(bin);
        self.unlimited().into_iter().filter(is_free).collect()
    }

    /// The large types, then the blocks, as their rows come.
    pub(crate) fn demands(&self) -> impl Iterator<Item = &Demand> {
        self.large.iter().chain(&self.small)
    }

    /// The size of an item of `block`, in the capacity's units.
    pub(crate) fn small_size(&self, block: &Demand) -> f64 {
        block.size as f64 / self.small_scale as f64
    }

    /// The places of an empty bin's window; without a limit, as many as there are small items.
    pub(crate) fn window_places(&self) -> u64 {
        self.max_items
            .unwrap_or_else(|| self.small.iter().map(|block| block.count).sum::<u64>().max(1))
    }

    /// The items of each small block that fill one bin: the unit of its row.
    pub(crate) fn block_units(&self) -> Vec<f64> {
        let places = self.window_places() as f64;
        self.small
            .iter()
            .map(|block| places.min(self.capacity as f64 / self.small_size(block)))
            .collect()
    }
}
