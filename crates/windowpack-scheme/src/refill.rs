//! A last stage that is not in the paper: using the room that its bins have left.

use windowpack_core::{Budget, Pattern, Problem, Slot, bin_count};
use windowpack_fill::{ItemPool, Rule, complete, refill};
use windowpack_rounding::Grouping;
use windowpack_windows::{FractionalBins, FractionalPacking, place_large};

/// Bins with more than a half, and then more than a tenth, of their room free are poured out. The
/// emptiest go first, since their items can fill the others.
const WASTE_DIVISORS: [u64; 2] = [2, 10];
/// One rule suits a count limit that binds, and the other the rest.
const RULES: [Rule; 2] = [Rule::Balanced, Rule::Tight];

/// A packing that costs no more than the `repaired` bins and the `new_bins` together.
pub(crate) fn cheapest_refill(
    problem: &Problem,
    grouping: &Grouping,
    solution: &FractionalPacking,
    [repaired, new_bins]: [Vec<Pattern>; 2],
    budget: &mut Budget,
) -> Vec<Pattern> {
    let rejected = problem.unpacked(&[&repaired[..], &new_bins].concat());
    let poured = pour_out(problem, repaired, new_bins, budget);
    let with_large = round_down(problem, grouping, solution, &rejected, budget);
    // The repairs evict the largest small items, which fit none of the gaps that they leave. Placing
    // those first, by the bins' true room, leaves the gaps to the smallest.
    let mut small = problem.unpacked(&with_large);
    small.iter_mut().zip(&rejected).for_each(|(count, rejected)| *count -= rejected);
    let dealt_anew = RULES.into_iter().map(|rule| {
        let bins = complete(problem, with_large.clone(), &small, rule, budget);
        pour_out(problem, bins, Vec::new(), budget)
    });
    let packings = std::iter::once(poured).chain(dealt_anew);
    packings.min_by_key(|bins| problem.cost(bins)).expect("there are three")
}

/// Bins for the large items that are not `rejected`: the whole ones of `solution`, and others for the
/// rest. Rounding up would add slots that draw each item into a larger one, and so spread the
/// waste over all bins, where nothing can win it back.
fn round_down(
    problem: &Problem,
    grouping: &Grouping,
    solution: &FractionalPacking,
    rejected: &[u64],
    budget: &mut Budget,
) -> Vec<Pattern> {
    let mut kept: Vec<u64> =
        problem.counts().iter().zip(rejected).map(|(all, out)| all - out).collect();
    grouping.small.iter().flat_map(|block| &block.members).for_each(|small| kept[small.item] = 0);
    let large = kept.into_iter().enumerate().map(|(item, count)| Slot::new(item, count));
    let whole = |bins: &FractionalBins| Pattern::new(bins.bins as u64, bins.configuration.clone());
    let whole: Vec<Pattern> = solution.bins.iter().map(whole).collect();
    let (placed, left) = place_large(problem, &grouping.large, &whole, large.collect());
    let left = ItemPool::of_items(problem, left);
    let others = RULES.map(|rule| left.clone().pack(rule, budget));
    placed
        .into_iter()
        .chain(others.into_iter().min_by_key(|bins| bin_count(bins)))
        .flatten()
        .collect()
}

/// Pours `new_bins`, and those that rounding up left with few of their places taken, into the room
/// of the others where that is cheaper.
fn pour_out(
    problem: &Problem,
    mut bins: Vec<Pattern>,
    mut new_bins: Vec<Pattern>,
    budget: &mut Budget,
) -> Vec<Pattern> {
    bins.retain(|bin| !bin.items.is_empty());
    for divisor in WASTE_DIVISORS {
        let least_load = problem.capacity() - problem.capacity() / divisor;
        let is_roomy = |bin: &mut Pattern| {
            problem.load(&bin.items) < least_load.into() && bin.item_count() < problem.places()
        };
        new_bins.extend(bins.extract_if(.., is_roomy));
        bins = refill(problem, bins, std::mem::take(&mut new_bins), budget);
    }
    bins
}
