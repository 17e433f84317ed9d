//! Finishing a packing that other methods began.

use windowpack_core::{Budget, Pattern, Problem, Slot};

use crate::{ItemPool, Opening, Rule, choose_bins};

/// Moves `bins` to the cheapest kinds, adds rejected items where they fit, and gives up bins that cost
/// more than they save.
pub fn use_penalties(
    problem: &Problem,
    mut bins: Vec<Pattern>,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let pays = |bin: &Pattern| {
        problem
            .penalty(&bin.items)
            .is_none_or(|saved| saved >= problem.stock()[bin.bin].cost.into())
    };
    if !problem.is_uniform() {
        bins = choose_bins(problem, bins);
        // Bins that were too small for the items worth packing may suit the others.
        let left = problem.unpacked(&bins);
        if left.iter().any(|&count| count > 0) {
            bins = choose_bins(problem, add(problem, bins, &left, Rule::FirstFit, budget));
        }
    }
    while problem.has_penalties() {
        bins =
            ItemPool::new(problem, &problem.unpacked(&bins)).top_up(bins, Rule::FirstFit, budget);
        let before = bins.len();
        bins.retain(pays);
        if bins.len() == before {
            break;
        }
        bins = choose_bins(problem, bins);
    }
    bins
}

/// Adds `wanted[i]` copies of each item type `i` to `bins` and to new bins, as far as the stock lasts.
pub fn complete(
    problem: &Problem,
    bins: Vec<Pattern>,
    wanted: &[u64],
    rule: Rule,
    budget: &mut Budget,
) -> Vec<Pattern> {
    use_penalties(problem, add(problem, bins, wanted, rule, budget), budget)
}

fn add(
    problem: &Problem,
    bins: Vec<Pattern>,
    wanted: &[u64],
    rule: Rule,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let mut pool = ItemPool::new(problem, wanted);
    pool.open_beside(&bins, Opening::Cheapest);
    let mut bins = pool.top_up(bins, rule, budget);
    bins.extend(pool.pack(rule, budget));
    bins
}

/// Adds the contents of `extra` to the room left in `bins` and to new bins, unless keeping `extra`
/// as it is costs less.
pub fn refill(
    problem: &Problem,
    bins: Vec<Pattern>,
    extra: Vec<Pattern>,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let wanted = ItemPool::of_bins(problem, &extra);
    let refilled = [Rule::Balanced, Rule::Tight]
        .map(|rule| complete(problem, bins.clone(), wanted.counts(), rule, budget));
    let kept = bins.into_iter().chain(extra).collect();
    let packings = std::iter::once(kept).chain(refilled);
    packings.min_by_key(|bins| problem.cost(bins)).expect("there are three")
}

/// Moves the smallest items out of the `bins` that exceed the capacity, and packs them again.
pub fn mend(problem: &Problem, mut bins: Vec<Pattern>, budget: &mut Budget) -> Vec<Pattern> {
    let mut evicted = vec![0; problem.types().len()];
    for bin in &mut bins {
        bin.normalize();
        let mut open = problem.open_bin(bin.bin, &[]);
        for Slot { item, count, .. } in &mut bin.items {
            let kept = open.admit(problem.piece(*item), *count);
            evicted[*item] += (*count - kept) * bin.repeat;
            *count = kept;
        }
        bin.normalize();
    }
    complete(problem, bins, &evicted, Rule::FirstFit, budget)
}
