//! Bounds that need no linear program.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use windowpack_core::internal::{LeafPrices, UNIT_WEIGHT, weighted};
use windowpack_core::{Budget, ItemType, PRICE_SCALE, PriceList, Problem, Rate, Step};

use crate::tuning::{MAX_CHECKED_LIMIT, MAX_LARGE_PER_BIN};

/// Each item is priced at its size.
pub(crate) fn volume_prices(problem: &Problem) -> PriceList {
    let mut prices = PriceList::new(problem.capacity(), problem.capacity(), 0, Vec::new());
    prices.dearest_bins = problem.stock().iter().map(|bin| bin.capacity).collect();
    prices
}

/// What a unit of room would cost if items could be split.
pub(crate) fn room_rate(problem: &Problem) -> Rate {
    if problem.is_uniform() {
        return Rate::new(problem.capacity(), problem.bin_cost());
    }
    volume_prices(problem).cover(problem).relax().map_or(Rate::COSTLESS, |relaxed| relaxed.rate)
}

/// Each item is priced at the sum of its sizes under `weights`.
pub(crate) fn weighted_prices(problem: &Problem, weights: Vec<u64>) -> PriceList {
    let items = problem.size_classes().map(|it| weighted(problem.sizes(it.start), &weights));
    let kinds = problem.stock().len();
    let dearest = (0..kinds).map(|bin| weighted(problem.capacities(bin), &weights));
    let (items, dearest) = (items.collect(), dearest.collect());
    PriceList::of_leaf(LeafPrices {
        items,
        dearest,
        weights: vec![weights; kinds],
        ..LeafPrices::default()
    })
}

/// Prices by volume, by count, by the count of large items, by the largest label, and by the limits on labels.
pub(crate) fn simple_prices(problem: &Problem, budget: &mut Budget) -> Vec<PriceList> {
    let by_count = problem.max_items().map(|limit| match problem.all_ties() {
        [] => PriceList::new(limit, 0, 1, Vec::new()),
        ties => at_most(problem, limit, |ty| ties[ty].places),
    });
    let by_label = labels(problem)
        .first()
        .map(|&label| one_to_a_bin(problem, |ty| problem.ties(ty).tags.contains(&label)));
    let (by_volume, by_large_items) = match problem.has_several_resources() {
        true => (weighted_prices(problem, windowpack_lp::volume_weights(problem, budget)), None),
        false => (volume_prices(problem), by_large_items(problem)),
    };
    let lists = [Some(by_volume), by_count, by_large_items, by_label].into_iter().flatten();
    lists.chain(by_limits(problem)).collect()
}

/// For each limit on different labels, prices by which all items of a label are worth one. For each limit on
/// the items of a label, prices that count those of the largest.
fn by_limits(problem: &Problem) -> Vec<PriceList> {
    let mut lists = Vec::new();
    for is_per_label in [false, true] {
        let labels = |ty: usize| {
            if is_per_label { &problem.ties(ty).caps } else { &problem.ties(ty).classes }
        };
        let first = |ty: usize, limit: usize| {
            labels(ty).iter().find(|it| it.limit == limit).map(|it| it.label)
        };
        let mut members = BTreeMap::<_, BTreeMap<usize, u64>>::new();
        for ty in 0..problem.all_ties().len() {
            for own in labels(ty)
                .iter()
                .filter(|it| it.most <= MAX_CHECKED_LIMIT && first(ty, it.limit) == Some(it.label))
            {
                *members.entry((own.limit, own.most)).or_default().entry(own.label).or_default() +=
                    problem.types()[ty].count;
            }
        }
        for ((limit, most), members) in members {
            let largest = members.iter().max_by_key(|it| it.1).map(|it| *it.0);
            lists.push(match is_per_label {
                true => at_most(problem, most, |ty| (first(ty, limit) == largest).into()),
                false => at_most(problem, most * PRICE_SCALE, |ty| {
                    first(ty, limit).map_or(0, |it| PRICE_SCALE / members[&it])
                }),
            });
        }
    }
    lists
}

/// The labels, those with the most items first.
pub(crate) fn labels(problem: &Problem) -> Vec<usize> {
    let mut members = BTreeMap::<usize, u64>::new();
    for (ties, ty) in problem.all_ties().iter().zip(problem.types()) {
        ties.label().inspect(|&label| *members.entry(label).or_default() += ty.count);
    }
    let mut labels: Vec<usize> = members.keys().copied().collect();
    labels.sort_by_cached_key(|label| Reverse(members[label]));
    labels
}

/// The prices for some item types of which no bin holds two items.
pub(crate) fn one_to_a_bin(problem: &Problem, is_member: impl Fn(usize) -> bool) -> PriceList {
    at_most(problem, 1, |ty| is_member(ty).into())
}

/// The list with a `price` for each item type, where no bin holds more than `most`.
fn at_most(problem: &Problem, most: u64, price: impl Fn(usize) -> u64) -> PriceList {
    let items = problem.size_classes().map(|class| price(class.start)).collect();
    let dearest = vec![most; problem.stock().len()];
    PriceList::of_leaf(LeafPrices { items, dearest, ..LeafPrices::default() })
}

/// The mean load of so many `bins` or the largest item, in the resource where that is most, and prices
/// by which less would need more bins.
pub(crate) fn least_load(problem: &Problem, bins: u64) -> (u128, PriceList) {
    let types = problem.types();
    let in_resource = |size: &dyn Fn(usize) -> u64| {
        let volume: u128 =
            (0..types.len()).map(|ty| u128::from(size(ty)) * u128::from(types[ty].count)).sum();
        (volume.div_ceil(bins.into()), (0..types.len()).map(size).max().unwrap_or(0).into())
    };
    let below = |bound: u128| u64::try_from(bound).unwrap_or(0).saturating_sub(1);
    if problem.has_dominance() {
        let (mean, largest) = in_resource(&|ty| types[ty].size);
        let below = below(mean.max(largest)).max(1);
        return (mean.max(largest), PriceList::new(below, below, 0, Vec::new()));
    }
    let bounds =
        (0..problem.resource_count()).map(|at| (in_resource(&|ty| problem.sizes(ty)[at]), at));
    let ((mean, largest), at) = bounds.max_by_key(|it| it.0.0.max(it.0.1)).unwrap_or_default();
    let sizes = problem.size_classes().map(|class| problem.sizes(class.start)[at]);
    // An item that fits no bin has a price that no number of bins covers.
    let (items, dearest) = match mean > largest {
        true => (sizes.collect(), vec![below(mean)]),
        false => (sizes.map(|size| u64::from(u128::from(size) == largest)).collect(), vec![0]),
    };
    (mean.max(largest), in_one_resource(problem, at, items, dearest))
}

/// Prices for `items` whose maximum values, `dearest`, follow from `resource` alone.
pub(crate) fn in_one_resource(
    problem: &Problem,
    resource: usize,
    items: Vec<u64>,
    dearest: Vec<u64>,
) -> PriceList {
    let weights = (0..problem.resource_count()).map(|at| u64::from(at == resource) * UNIT_WEIGHT);
    let kinds = if problem.has_several_resources() { dearest.len() } else { 0 };
    let weights = vec![weights.collect(); kinds];
    PriceList::of_leaf(LeafPrices { items, dearest, weights, ..LeafPrices::default() })
}

/// Prices that count the items so large that few share a bin.
pub(crate) fn by_large_items(problem: &Problem) -> Option<PriceList> {
    let (types, capacity) = (problem.types(), problem.capacity());
    let size_ends: Vec<usize> = (1..=types.len())
        .filter(|&end| types.get(end).is_none_or(|next| next.size < types[end - 1].size))
        .collect();
    let (mut best, mut items, mut counted) = (None, 0, 0);
    for per_bin in 1..=MAX_LARGE_PER_BIN {
        let sizes =
            size_ends.partition_point(|&end| most_that_fit(&types[..end], capacity) <= per_bin);
        let Some(&end) = size_ends[..sizes].last() else { continue };
        items += types[counted..end].iter().map(|ty| ty.count).sum::<u64>();
        counted = end;
        best = best.max(Some((items.div_ceil(per_bin), per_bin, sizes)));
    }
    best.map(|(_, per_bin, sizes)| {
        // The checker takes every item at the size of its step, so the smallest need their own.
        let smallest = size_ends[..sizes].iter().rev().take(per_bin as usize + 1);
        PriceList::new(
            per_bin,
            0,
            0,
            smallest.map(|&end| Step::new(types[end - 1].size, 1)).collect(),
        )
    })
}

/// Items above half a bin leave gaps, which only items as small as those gaps can fill.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Gaps {
    /// By how much the gaps up to `size` exceed all items up to that size. This room is always lost.
    pub waste: i128,
    pub size: u64,
}

impl Gaps {
    /// The gaps that force the most waste. This holds only with one kind of bin and no penalties.
    pub fn worst(problem: &Problem) -> Self {
        let (types, capacity) = (problem.types(), problem.capacity());
        let (mut fillers, mut waste, mut worst) =
            (types.iter().rev().peekable(), 0, Self::default());
        for large in types.iter().take_while(|ty| ty.size > capacity / 2) {
            let size = capacity - large.size;
            waste += i128::from(size) * i128::from(large.count);
            while let Some(filler) = fillers.next_if(|ty| ty.size <= size) {
                waste -= i128::from(filler.size) * i128::from(filler.count);
            }
            worst = worst.max(Self { waste, size });
        }
        worst
    }
}

/// The most of `types`, sorted by falling size, that fit in `room` together.
pub(crate) fn most_that_fit(types: &[ItemType], mut room: u64) -> u64 {
    let take = |ty: &ItemType| {
        let copies = room.checked_div(ty.size).unwrap_or(u64::MAX).min(ty.count);
        room -= copies * ty.size;
        (copies > 0).then_some(copies)
    };
    types.iter().rev().map_while(take).sum()
}
