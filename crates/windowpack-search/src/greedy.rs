//! The O(n log n) heuristics on a whole problem.

use windowpack_core::{Budget, Kind, Pattern, Problem, Stop};
use windowpack_fill::{ItemPool, Rule, use_penalties};

use crate::Search;
use crate::parallel::side_by_side;
use crate::tuning::greedy::{GRACE, MIN_KINDS_FOR_THREADS};

/// In pairs for two threads, the two that most often reach the bound first.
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
pub(crate) fn first_fit_decreasing(problem: &Problem, budget: &mut Budget) -> Vec<Pattern> {
    ItemPool::new(problem, &worthwhile(problem, &problem.counts(), false))
        .pack(Rule::FirstFit, budget)
}

/// Offers the packing of each rule.
pub(crate) fn run(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    budget.in_grace(GRACE, |budget| {
        let problem = search.problem;
        let parallel =
            search.settings.threads > 1 && problem.kinds().len() >= MIN_KINDS_FOR_THREADS;
        for [first, second] in RULES {
            search.proceed(budget)?;
            let packings: [_; 2] = side_by_side(
                parallel,
                budget,
                |it| pack(problem, first, it),
                |it| pack(problem, second, it),
            )
            .into();
            packings.into_iter().flatten().for_each(|bins| search.offer(bins));
        }
        budget.check()
    })
}

/// The packing of `rule`, unless it is known already or the time runs out.
fn pack(problem: &Problem, rule: Rule, budget: &mut Budget) -> Option<Vec<Pattern>> {
    if rule == Rule::FirstFit && !problem.has_penalties() {
        return None;
    }
    let mut pool =
        ItemPool::new(problem, &worthwhile(problem, &problem.counts(), rule != Rule::FirstFit));
    let bins = pool.pack_while(rule, budget, &mut |budget| budget.check().is_ok());
    budget.check().ok().map(|()| use_penalties(problem, bins, budget))
}
