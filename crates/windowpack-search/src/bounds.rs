//! Bounds that need no linear program.

use windowpack_core::{Kind, PriceList, Problem, Step};

use crate::tuning::MAX_LARGE_PER_BIN;

/// Prices by volume, by count, and by the count of items so large that few share a bin.
pub(crate) fn simple_prices(problem: &Problem) -> Vec<PriceList> {
    let (kinds, capacity) = (problem.kinds(), problem.capacity());
    let mut prices = vec![PriceList::new(capacity, capacity, 0, Vec::new())];
    prices.extend(problem.max_items().map(|limit| PriceList::new(limit, 0, 1, Vec::new())));

    let size_ends: Vec<usize> = (1..=kinds.len())
        .filter(|&end| kinds.get(end).is_none_or(|next| next.size < kinds[end - 1].size))
        .collect();
    let (mut best, mut items, mut counted) = (None, 0, 0);
    for per_bin in 1..=MAX_LARGE_PER_BIN {
        let sizes =
            size_ends.partition_point(|&end| most_that_fit(&kinds[..end], capacity) <= per_bin);
        let Some(&end) = size_ends[..sizes].last() else { continue };
        items += kinds[counted..end].iter().map(|kind| kind.count).sum::<u64>();
        counted = end;
        best = best.max(Some((items.div_ceil(per_bin), per_bin, sizes)));
    }
    prices.extend(best.map(|(_, per_bin, sizes)| {
        // The checker takes every item at the size of its step, so the smallest need their own.
        let smallest = size_ends[..sizes].iter().rev().take(per_bin as usize + 1);
        PriceList::new(
            per_bin,
            0,
            0,
            smallest.map(|&end| Step::new(kinds[end - 1].size, 1)).collect(),
        )
    }));
    prices
}

/// The most of `kinds`, sorted by falling size, that fit in `room` together.
pub(crate) fn most_that_fit(kinds: &[Kind], mut room: u64) -> u64 {
    let take = |kind: &Kind| {
        let copies = room.checked_div(kind.size).unwrap_or(u64::MAX).min(kind.count);
        room -= copies * kind.size;
        (copies > 0).then_some(copies)
    };
    kinds.iter().rev().map_while(take).sum()
}
