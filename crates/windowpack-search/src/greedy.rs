//! The O(n log n) heuristics, on a whole problem or on what other methods leave over.

use std::time::Duration;

use windowpack_core::{Budget, Kind, Pattern, Problem, Slot, Stop};
use windowpack_windows::{Rule, Stock};

use crate::Search;
use crate::parallel::join;

/// The heuristics finish on all but huge problems even when the time is up.
const GRACE: Duration = Duration::from_millis(50);
/// Below this many kinds, a second thread costs more than it saves.
const MIN_KINDS_FOR_THREADS: usize = 5000;
const RULES: [[Rule; 2]; 2] = [[Rule::Balanced, Rule::Tight], [Rule::Even, Rule::FirstFit]];

/// Whether `kind` must be packed, or its penalty is at least its share of a bin. The share counts
/// the slot it takes too, if `by_count` is set.
fn worth_packing(problem: &Problem, kind: &Kind, by_count: bool) -> bool {
    let bin_cost = u128::from(problem.bin_cost());
    kind.penalty.map(u128::from).is_none_or(|penalty| {
        penalty * u128::from(problem.capacity()) >= u128::from(kind.size) * bin_cost
            && (!by_count
                || problem.max_items().is_none_or(|limit| penalty * u128::from(limit) >= bin_cost))
    })
}

/// `counts` without the items that are not worth packing.
pub(crate) fn worthwhile(problem: &Problem, counts: &[u64], by_count: bool) -> Vec<u64> {
    let kinds = problem.kinds().iter().zip(counts);
    kinds
        .map(|(kind, &count)| if worth_packing(problem, kind, by_count) { count } else { 0 })
        .collect()
}

/// First-fit decreasing, after rejecting what is worth less than its share of a bin.
pub(crate) fn first_fit_decreasing(problem: &Problem) -> Vec<Pattern> {
    Stock::new(problem, &worthwhile(problem, &problem.counts(), false)).pack(Rule::FirstFit)
}

/// Offers the packing of each rule.
pub(crate) fn run(search: &mut Search, budget: &Budget) -> Result<(), Stop> {
    let (problem, budget) = (search.problem, budget.with_grace(GRACE));
    let parallel = search.settings.threads > 1 && problem.kinds().len() >= MIN_KINDS_FOR_THREADS;
    let pack = |rule: Rule| {
        if rule == Rule::FirstFit && !problem.has_penalties() {
            return None;
        }
        let mut stock =
            Stock::new(problem, &worthwhile(problem, &problem.counts(), rule != Rule::FirstFit));
        let bins = stock.pack_while(rule, &mut || budget.check().is_ok());
        budget.check().ok().map(|()| use_penalties(problem, bins))
    };
    for [first, second] in RULES {
        search.proceed(&budget)?;
        let packings: [_; 2] = join(parallel, || pack(first), || pack(second)).into();
        packings.into_iter().flatten().for_each(|bins| search.offer(bins));
    }
    budget.check()
}

/// Adds rejected items to `bins` where they fit, and gives up bins that cost more than they save.
pub(crate) fn use_penalties(problem: &Problem, mut bins: Vec<Pattern>) -> Vec<Pattern> {
    let pays = |bin: &Pattern| {
        problem.penalty(&bin.items).is_none_or(|saved| saved >= problem.bin_cost().into())
    };
    while problem.has_penalties() {
        bins = Stock::new(problem, &problem.unpacked(&bins)).top_up(bins, Rule::FirstFit);
        let before = bins.len();
        bins.retain(pays);
        if bins.len() == before {
            break;
        }
    }
    bins
}

/// The cheapest way found to add `wanted[i]` copies of each kind `i` to `bins` and to new bins.
pub(crate) fn complete(
    problem: &Problem,
    bins: &[Pattern],
    wanted: &[u64],
    rules: &[Rule],
) -> Vec<Pattern> {
    let packings = rules.iter().map(|&rule| {
        let mut stock = Stock::new(problem, wanted);
        let mut bins = stock.top_up(bins.to_vec(), rule);
        bins.extend(stock.pack(rule));
        use_penalties(problem, bins)
    });
    packings.min_by_key(|bins| problem.cost(bins)).expect("there is a rule")
}

/// Adds the contents of `extra` to the room left in `bins` and to new bins, unless keeping `extra`
/// as it is costs less.
pub fn refill(problem: &Problem, mut bins: Vec<Pattern>, extra: Vec<Pattern>) -> Vec<Pattern> {
    let wanted = Stock::of_bins(problem, &extra);
    let refilled = complete(problem, &bins, wanted.counts(), &[Rule::Balanced, Rule::Tight]);
    bins.extend(extra);
    if problem.cost(&refilled) < problem.cost(&bins) { refilled } else { bins }
}

/// Moves the smallest items out of the `bins` that exceed the capacity, and packs them again.
pub fn mend(problem: &Problem, mut bins: Vec<Pattern>) -> Vec<Pattern> {
    let mut evicted = vec![0; problem.kinds().len()];
    for bin in &mut bins {
        bin.normalize();
        let mut room = problem.capacity();
        for Slot { item, count, .. } in &mut bin.items {
            let size = problem.kinds()[*item].size;
            let kept = room.checked_div(size).unwrap_or(u64::MAX).min(*count);
            evicted[*item] += (*count - kept) * bin.repeat;
            (room, *count) = (room - kept * size, kept);
        }
        bin.normalize();
    }
    complete(problem, &bins, &evicted, &[Rule::FirstFit])
}
