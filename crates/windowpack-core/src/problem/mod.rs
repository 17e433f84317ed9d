//! The problem as a solver sees it.

mod resources;
pub(crate) mod unlike;

use std::cmp::Reverse;
use std::sync::Arc;

use crate::neighbours::merge_equal_neighbours;
use crate::packing::{Pattern, Slot, bins_used};
use crate::residual::Residual;
use crate::stock::{BinKind, Stock};
use crate::ties::Ties;
use crate::vectors::Vectors;
use crate::{MAX_TOTAL_COUNT, MAX_UNITS};
use unlike::Clock;

/// Copies of an item in a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ItemType {
    /// The size of one copy, kerf included; of several resources, the sum of their shares.
    pub size: u64,
    /// The number of copies.
    pub count: u64,
    /// The cost of leaving one copy out; in a [`Problem`], below that of any unlimited bin that
    /// holds it.
    pub penalty: Option<u64>,
}

impl ItemType {
    /// `count` copies of an item.
    pub fn new(size: u64, count: u64, penalty: Option<u64>) -> Self {
        Self { size, count, penalty }
    }

    /// Largest first and, among equal sizes, the highest penalty first.
    pub(crate) fn order(&self) -> impl Ord + use<> {
        Reverse((self.size, self.penalty.unwrap_or(u64::MAX)))
    }
}

/// A bin packing problem in integers.
///
/// Its item types are distinct, fit a bin, and are sorted by falling size and then by falling penalty.
/// A solution is a list of [`Pattern`]s over item type indices; whatever they leave out is rejected,
/// or unplaced if it has no penalty.
///
/// A [`Reduction`](crate::Reduction) may give it [several resources](Self::resource_count) and placement
/// rules. It then lacks [dominance](Self::has_dominance).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    types: Vec<ItemType>,
    sizes: Vectors,
    /// Empty, or for each item type.
    ties: Vec<Arc<Ties>>,
    pub(crate) clock: Option<Arc<Clock>>,
    stock: Stock,
    max_items: u64,
    bin_cost: u64,
    item_count: u64,
    has_penalties: bool,
}

/// Unlimited bins of cost 1, with `capacity` in each of `width` resources, or in the only one if that is 0.
fn like_bins(capacity: u64, width: usize) -> Stock {
    let kind = BinKind::new(capacity.saturating_mul(width.max(1) as u64), 1, None);
    Stock::new(vec![kind], Vectors { width, values: vec![capacity; width] })
}

impl Problem {
    /// Sorts and merges `types`. A penalty of a bin's cost or more is dropped, since a bin of its
    /// own serves such an item at least as well.
    ///
    /// # Panics
    /// If an item exceeds the capacity, if `capacity`, `max_items` or `bin_cost` is zero, or past
    /// [`MAX_UNITS`] or [`MAX_TOTAL_COUNT`]. An [`Instance`](crate::Instance) checks user input.
    pub fn new(capacity: u64, max_items: Option<u64>, bin_cost: u64, types: Vec<ItemType>) -> Self {
        assert!(bin_cost > 0);
        Self::with_stock(vec![BinKind::new(capacity, bin_cost, None)], max_items, types)
    }

    /// As [`new`](Self::new), with several kinds of bin. They may cost nothing, and a penalty is
    /// dropped only for a kind that is unlimited.
    ///
    /// # Panics
    /// As `new`, and unless `stock` comes by falling capacity.
    pub fn with_stock(
        stock: Vec<BinKind>,
        max_items: Option<u64>,
        mut types: Vec<ItemType>,
    ) -> Self {
        let stock = Stock::new(stock, Vectors::default());
        let capacity = stock.kinds[0].capacity;
        assert!(max_items != Some(0) && types.iter().all(|ty| ty.size <= capacity));
        let total: u128 = types.iter().map(|ty| u128::from(ty.count)).sum();
        assert!(total <= MAX_TOTAL_COUNT.into());
        types.retain(|ty| ty.count > 0);
        for ty in &mut types {
            ty.penalty = stock.useful_penalty(ty.size, &[], &[], ty.penalty);
        }
        types.sort_unstable_by_key(ItemType::order);
        merge_equal_neighbours(
            &mut types,
            |a, b| a.order() == b.order(),
            |kept, next| kept.count += next.count,
        );
        Self::of_sorted(stock, max_items, types, Vectors::default(), Vec::new())
    }

    /// The problem of `types` that are distinct and in order, and that have no needless penalty.
    pub(crate) fn of_sorted(
        stock: Stock,
        max_items: Option<u64>,
        types: Vec<ItemType>,
        sizes: Vectors,
        ties: Vec<Arc<Ties>>,
    ) -> Self {
        let (capacity, item_count) =
            (stock.kinds[0].capacity, types.iter().map(|it| it.count).sum());
        let max_items =
            max_items.filter(|&limit| limit < item_count || !ties.is_empty()).unwrap_or(u64::MAX);
        let binful = |(index, ty): (usize, &ItemType)| {
            let needs = || ties.get(index).map_or(&[][..], |it| &it.needs);
            let penalty = ty
                .penalty
                .filter(|_| stock.own_bin(ty.size, sizes.get(index), needs()).is_none())?;
            let fitting = capacity.checked_div(ty.size).unwrap_or(u64::MAX);
            Some(penalty.saturating_mul(fitting.min(ty.count).min(max_items)))
        };
        let binfuls = types.iter().enumerate().filter_map(binful);
        let costs = stock.kinds.iter().map(|bin| bin.cost).chain(binfuls);
        let bin_cost = costs.fold(1, u64::max).min(MAX_UNITS);
        let has_penalties = types.iter().any(|ty| ty.penalty.is_some());
        Self {
            types,
            sizes,
            ties,
            clock: None,
            stock,
            max_items,
            bin_cost,
            item_count,
            has_penalties,
        }
    }

    /// The problem of packing `counts[i]` copies of each item type `i`, and the index here of each of
    /// its item types.
    pub fn part(&self, counts: &[u64]) -> (Self, Vec<usize>) {
        self.part_beside(&[], counts)
    }

    /// As [`part`](Self::part), with the stock that the bins of `patterns` leave.
    pub fn part_beside(&self, patterns: &[Pattern], counts: &[u64]) -> (Self, Vec<usize>) {
        let origin: Vec<usize> = (0..self.types.len()).filter(|&ty| counts[ty] > 0).collect();
        let types = origin.iter().map(|&ty| ItemType { count: counts[ty], ..self.types[ty] });
        let stock = self.stock.pick(self.stock_beside(patterns).into_iter().enumerate());
        (self.derived(stock, types.collect(), &origin), origin)
    }

    /// The problem of packing just these `items`, with just these `kinds` of bin and so many of each. Both
    /// are in rising order, and its own are numbered alike.
    #[doc(hidden)]
    pub fn among(&self, items: &[Slot], kinds: &[(usize, Option<u64>)]) -> Self {
        let stock = kinds.iter().map(|&(bin, count)| (bin, BinKind { count, ..self.stock()[bin] }));
        let types = items.iter().map(|it| ItemType { count: it.count, ..self.types[it.item] });
        let origin: Vec<usize> = items.iter().map(|it| it.item).collect();
        self.derived(self.stock.pick(stock), types.collect(), &origin)
    }

    /// A problem with the same count limit, whose `types` have the sizes and ties of those at `origin`.
    fn derived(&self, stock: Stock, types: Vec<ItemType>, origin: &[usize]) -> Self {
        let ties = origin.iter().filter_map(|&ty| self.ties.get(ty).cloned()).collect();
        Self::of_sorted(
            stock,
            self.max_items(),
            types,
            self.sizes.pick(origin.iter().copied()),
            ties,
        )
    }

    /// The problem of finding room for the items that must be packed and that no unlimited bin holds:
    /// bins cost nothing, and an item may be rejected at its size. Also returns the index here of each
    /// of its item types, and of each of its kinds of bin.
    #[doc(hidden)]
    pub fn shortage(&self) -> (Self, Vec<usize>, Vec<usize>) {
        let is_scarce = |&bin: &usize| {
            self.stock
                .own_bin(self.stock()[bin].capacity, self.capacities(bin), self.offers(bin).all())
                .is_none()
        };
        let kinds: Vec<usize> = (0..self.stock().len()).filter(is_scarce).collect();
        let stock = self
            .stock
            .pick(kinds.iter().map(|&bin| (bin, BinKind { cost: 0, ..self.stock()[bin] })));
        let is_at_risk =
            |&ty: &usize| self.types[ty].penalty.is_none() && self.own_bin_of(ty).is_none();
        let origin: Vec<usize> = (0..self.types.len()).filter(is_at_risk).collect();
        let types = origin.iter().map(|&ty| self.types[ty]);
        let types = types.map(|ty| ItemType { penalty: Some(ty.size.max(1)), ..ty });
        (self.derived(stock, types.collect(), &origin), origin, kinds)
    }

    /// The same items, for any number of bins of `capacity` that cost 1. With several resources, that
    /// is the capacity of each, and no item may have a penalty.
    ///
    /// # Panics
    /// As [`new`](Self::new).
    pub fn at_capacity(&self, capacity: u64) -> Self {
        let width = self.sizes.width;
        if width == 0 {
            return Self::new(capacity, self.max_items(), 1, self.types.clone());
        }
        assert!(!self.has_penalties && self.sizes.values.iter().all(|&size| size <= capacity));
        Self::of_sorted(
            like_bins(capacity, width),
            self.max_items(),
            self.types.clone(),
            self.sizes.clone(),
            self.ties.clone(),
        )
    }

    /// The stock that the bins of `patterns` leave.
    pub fn stock_beside(&self, patterns: &[Pattern]) -> Vec<BinKind> {
        let stock = self.stock().iter().zip(bins_used(patterns, self.stock().len()));
        let left = |(bin, used): (&BinKind, u64)| BinKind {
            count: bin.count.map(|count| count.saturating_sub(used)),
            ..*bin
        };
        stock.map(left).collect()
    }

    /// The kinds of bin, largest first.
    pub fn stock(&self) -> &[BinKind] {
        &self.stock.kinds
    }

    /// Whether there is one kind of bin, which is unlimited and costs something.
    pub fn is_uniform(&self) -> bool {
        matches!(self.stock(), [BinKind { count: None, cost: 1.., .. }])
    }

    /// The cheapest unlimited kind of bin that holds an item of `size`, where there is one resource.
    pub fn own_bin(&self, size: u64) -> Option<usize> {
        self.stock.own_bin(size, &[], &[])
    }

    /// The cheapest unlimited kind of bin that holds an item of the type `ty`.
    pub fn own_bin_of(&self, ty: usize) -> Option<usize> {
        self.stock.own_bin(self.types[ty].size, self.sizes(ty), &self.ties(ty).needs)
    }

    /// The item types, largest first.
    pub fn types(&self) -> &[ItemType] {
        &self.types
    }

    /// The capacity of the largest bin.
    pub fn capacity(&self) -> u64 {
        self.stock()[0].capacity
    }

    /// The limit on items per bin, unless all items together keep within it.
    pub fn max_items(&self) -> Option<u64> {
        Some(self.max_items).filter(|&limit| limit < u64::MAX)
    }

    /// The limit on items per bin, or `u64::MAX`.
    pub fn places(&self) -> u64 {
        self.max_items
    }

    /// The cost of a bin. With a stock it is the scale of costs: the cost of the most expensive
    /// bin, or of rejecting a bin's worth of one item if that is more.
    pub fn bin_cost(&self) -> u64 {
        self.bin_cost
    }

    /// Whether any item may be rejected.
    pub fn has_penalties(&self) -> bool {
        self.has_penalties
    }

    /// The number of items, copies included.
    pub fn item_count(&self) -> u64 {
        self.item_count
    }

    /// The count of each item type.
    pub fn counts(&self) -> Vec<u64> {
        self.types.iter().map(|ty| ty.count).collect()
    }

    /// The total size of `contents`.
    pub fn load(&self, contents: &[Slot]) -> u128 {
        let size = |slot: &Slot| u128::from(self.types[slot.item].size) * u128::from(slot.count);
        contents.iter().map(size).sum()
    }

    /// The cost of rejecting `contents`, or `None` if one of them must be packed.
    pub fn penalty(&self, contents: &[Slot]) -> Option<u128> {
        let penalty = |slot: &Slot| self.types[slot.item].penalty.map(u128::from);
        contents.iter().map(|slot| Some(penalty(slot)? * u128::from(slot.count))).sum()
    }

    /// Whether one bin of `pattern` keeps to every capacity, the count limit and the ties.
    pub fn fits(&self, pattern: &Pattern) -> bool {
        !self.open_bin(pattern.bin, &pattern.items).is_overfull()
    }

    /// The room left in one bin of `pattern`, which must fit.
    pub fn room(&self, pattern: &Pattern) -> u64 {
        self.stock()[pattern.bin].capacity - self.load(&pattern.items) as u64
    }

    /// What is left of an empty bin of the kind `bin`.
    pub fn empty_bin(&self, bin: usize) -> Residual {
        Residual::new(self.stock()[bin].capacity, self.max_items)
    }

    /// What is left of one bin of `pattern`, which must fit.
    pub fn residual(&self, pattern: &Pattern) -> Residual {
        Residual::new(self.room(pattern), self.max_items - self.places_of(&pattern.items))
    }

    /// The copies of each item type that `patterns` leave out.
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

    /// Whether `patterns` hold as many items as there are, which is quicker to tell than what they lack.
    pub(crate) fn is_packed_by(&self, patterns: &[Pattern]) -> bool {
        let packed = patterns.iter().map(|it| it.item_count().saturating_mul(it.repeat));
        let is_whole = packed.fold(0, u64::saturating_add) == self.item_count;
        debug_assert_eq!(is_whole, self.unpacked(patterns).iter().all(|&left| left == 0));
        is_whole
    }

    /// The cost of the bins plus the penalties of what they leave out. An item that must be packed
    /// and is left out counts as a bin of its own, if an unlimited kind holds it.
    pub fn cost(&self, patterns: &[Pattern]) -> u128 {
        let own_bin = |ty: usize| self.own_bin_of(ty).map_or(0, |it| self.stock()[it].cost);
        let unpacked =
            if self.is_packed_by(patterns) { Vec::new() } else { self.unpacked(patterns) };
        let left = unpacked.into_iter().enumerate().filter(|it| it.1 > 0);
        let left =
            left.map(|(ty, count)| (self.types[ty].penalty.unwrap_or_else(|| own_bin(ty)), count));
        let bins = patterns.iter().map(|it| (self.stock()[it.bin].cost, it.repeat));
        left.chain(bins).map(|(cost, count)| u128::from(cost) * u128::from(count)).sum()
    }

    /// The total size of the items that must be packed and that `patterns` leave out. One of size
    /// zero counts as 1.
    pub fn unplaced_size(&self, patterns: &[Pattern]) -> u128 {
        let left = self.types.iter().zip(self.unpacked(patterns));
        let unplaced = left.filter(|(ty, _)| ty.penalty.is_none());
        unplaced.map(|(ty, count)| u128::from(ty.size.max(1)) * u128::from(count)).sum()
    }
}
