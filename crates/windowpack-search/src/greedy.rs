//! The O(n log n) heuristics on a whole problem.

use windowpack_core::{Budget, Kind, Pattern, Problem, Rate, Slot, Stop};
use windowpack_fill::{ItemPool, Opening, Rule, choose_bins, use_penalties};

use crate::Search;
use crate::parallel::side_by_side;
use crate::tuning::greedy::{GRACE, HUGE_KINDS, MIN_ITEMS_PER_BIN, MIN_KINDS_FOR_THREADS};

type Tries = [(Rule, Opening); 2];

/// These pay under a count limit, but take longer than the first grid, which does better.
const SLOW_TRIES: Tries = [(Rule::Drawn, Opening::Cheapest), (Rule::Crowded, Opening::Cheapest)];

/// In pairs for two threads, the two that most often reach the bound first.
const RULES: [[Rule; 2]; 2] = [[Rule::Balanced, Rule::Tight], [Rule::Even, Rule::FirstFit]];

/// Whether `kind` must be packed, or its penalty pays for its room at `rate`. If `by_count` is set, it
/// must pay for its slot too.
fn worth_packing(problem: &Problem, kind: &Kind, rate: Rate, by_count: bool) -> bool {
    kind.penalty.is_none_or(|penalty| {
        let paid = u128::from(penalty) * u128::from(rate.price);
        let pays_for = |room: u64, parts: u64| {
            paid.saturating_mul(parts.into()) >= u128::from(room) * u128::from(rate.cost)
        };
        let limit = problem.max_items().filter(|_| by_count);
        pays_for(kind.size, 1) && limit.is_none_or(|limit| pays_for(problem.capacity(), limit))
    })
}

/// `counts` without the items that are not worth packing.
pub(crate) fn worthwhile(
    problem: &Problem,
    counts: &[u64],
    rate: Rate,
    by_count: bool,
) -> Vec<u64> {
    let kinds = problem.kinds().iter().zip(counts);
    kinds
        .map(|(kind, &count)| if worth_packing(problem, kind, rate, by_count) { count } else { 0 })
        .collect()
}

/// A pool of the items that are worth packing, which opens bins in `order`.
fn pool_of(problem: &Problem, rate: Rate, by_count: bool, order: Opening) -> ItemPool<'_> {
    let kinds = problem.kinds().iter().enumerate();
    let wanted = kinds.filter(|(_, kind)| worth_packing(problem, kind, rate, by_count));
    let mut pool = ItemPool::of_items(problem, wanted.map(|(item, it)| Slot::new(item, it.count)));
    pool.open_beside(&[], order);
    pool
}

/// First-fit decreasing, after rejecting what is worth less than its share of a bin. It opens the
/// largest bins first, and then moves each one's contents to the cheapest that holds them.
pub(crate) fn first_fit_decreasing(
    problem: &Problem,
    rate: Rate,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let mut pool = pool_of(problem, rate, false, Opening::Largest);
    choose_bins(problem, pool.pack(Rule::FirstFit, budget))
}

/// Whether a grid gives a better packing in the time of a few rules.
fn is_huge(problem: &Problem) -> bool {
    problem.is_uniform() && problem.kinds().len() >= HUGE_KINDS
}

/// The rules that pay before any other phase.
pub(crate) fn run_first(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let (problem, rate) = (search.problem, search.room_rate);
    if !is_huge(problem) {
        return run(search, &tries(problem), budget);
    }
    budget.in_grace(GRACE, |budget| {
        let is_crowded =
            problem.item_count() as f64 >= MIN_ITEMS_PER_BIN * problem.in_bins(search.bound());
        if search.goal().is_none() && is_crowded {
            let bins = pack(problem, rate, (Rule::Balanced, Opening::Cheapest), budget);
            bins.into_iter().for_each(|bins| search.offer(bins));
        }
        budget.check()
    })
}

/// Those that pay only if nothing follows.
pub(crate) fn run_others(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let mut tries = if is_huge(search.problem) { tries(search.problem) } else { Vec::new() };
    tries.extend(search.problem.max_items().map(|_| SLOW_TRIES));
    run(search, &tries, budget)
}

/// Offers the packing of each of `tries`.
fn run(search: &mut Search, tries: &[Tries], budget: &mut Budget) -> Result<(), Stop> {
    budget.in_grace(GRACE, |budget| {
        let (problem, rate) = (search.problem, search.room_rate);
        let parallel =
            search.settings.threads > 1 && problem.kinds().len() >= MIN_KINDS_FOR_THREADS;
        for &[first, second] in tries {
            search.proceed(budget)?;
            let packings: [_; 2] = side_by_side(
                parallel,
                budget,
                |it| pack(problem, rate, first, it),
                |it| pack(problem, rate, second, it),
            )
            .into();
            packings.into_iter().flatten().for_each(|bins| search.offer(bins));
        }
        budget.check()
    })
}

/// Each rule, in each order of opening bins.
fn tries(problem: &Problem) -> Vec<Tries> {
    let orders = [Opening::Cheapest, Opening::Largest].into_iter().take(problem.stock().len());
    let mut tries: Vec<_> =
        orders.flat_map(|order| RULES.map(|pair| pair.map(|rule| (rule, order)))).collect();
    tries.extend(
        (!problem.is_uniform())
            .then_some([Opening::Cheapest, Opening::Smallest].map(|order| (Rule::Drawn, order))),
    );
    tries
}

/// The packing of `rule`, unless it is known already or the time runs out.
pub(crate) fn pack(
    problem: &Problem,
    rate: Rate,
    (rule, order): (Rule, Opening),
    budget: &mut Budget,
) -> Option<Vec<Pattern>> {
    if rule == Rule::FirstFit && problem.is_uniform() && !problem.has_penalties() {
        return None;
    }
    let mut pool = pool_of(problem, rate, rule != Rule::FirstFit, order);
    let bins = pool.pack_while(rule, budget, &mut |budget| budget.check().is_ok());
    drop(pool);
    budget.check().ok().map(|()| use_penalties(problem, bins, budget))
}
