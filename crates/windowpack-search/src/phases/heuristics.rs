//! The O(n log n) heuristics: each packs the whole problem by one greedy rule.

use windowpack_core::{Budget, Pattern, Problem, Stop};
use windowpack_fill::{Opening, Rule, longest_first, mend};

use crate::greedy;
use crate::parallel::side_by_side;
use crate::phase::Phase;
use crate::search::Search;
use crate::tuning::greedy::{GRACE, HUGE_TYPES, MIN_ITEMS_PER_BIN, MIN_TYPES_FOR_THREADS};

/// A rule, and the order in which it opens the kinds of bin.
type Heuristic = (Rule, Opening);

/// The rules that most often reach the bound come first.
const RULES: [Rule; 3] = [Rule::Balanced, Rule::Tight, Rule::FirstFit];

/// The heuristics that are worth their time before any other phase.
pub fn run_quick(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let problem = search.problem;
    if search.runs(Phase::SpreadFill) && search.goal().is_none() {
        let bins = search.settings.measure(Phase::SpreadFill, budget, |it| spread(search, it));
        bins.into_iter().for_each(|bins| search.offer(Phase::SpreadFill, bins));
    }
    if !is_huge(problem) {
        return run(search, &usual(problem), budget);
    }
    let has_many_per_bin =
        problem.item_count() as f64 >= MIN_ITEMS_PER_BIN * problem.in_bins(search.bound());
    run(search, has_many_per_bin.then_some((Rule::Balanced, Opening::Cheapest)).as_slice(), budget)
}

/// A rule that fills one bin after another leaves the last members of a label a bin each. Longest-first
/// gives every bin its share of them.
fn spread(search: &Search, budget: &mut Budget) -> Option<Vec<Pattern>> {
    let count = u64::try_from(search.floor() / u128::from(search.problem.bin_cost())).ok()?;
    let bins = longest_first(search.problem, count, budget)?;
    Some(mend(search.problem, bins, budget))
}

/// The heuristics that `run_quick` leaves out. Random draws help under a count limit, but a grid
/// does better in less time.
pub fn run_slow(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let mut heuristics = if is_huge(search.problem) { usual(search.problem) } else { Vec::new() };
    if search.problem.max_items().is_some() {
        heuristics.extend([Rule::Drawn, Rule::Crowded].map(|rule| (rule, Opening::Cheapest)));
    }
    run(search, &heuristics, budget)
}

/// Whether a grid gives a better packing in the time that a few rules take.
fn is_huge(problem: &Problem) -> bool {
    problem.is_uniform() && problem.has_dominance() && problem.types().len() >= HUGE_TYPES
}

fn usual(problem: &Problem) -> Vec<Heuristic> {
    let orders = [Opening::Cheapest, Opening::Largest].into_iter().take(problem.stock().len());
    if !problem.has_dominance() {
        return vec![(Rule::Aligned, Opening::Cheapest), (Rule::FirstFit, Opening::Cheapest)];
    }
    let mut heuristics: Vec<_> = orders.flat_map(|order| RULES.map(|rule| (rule, order))).collect();
    if !problem.is_uniform() {
        heuristics.extend([Opening::Cheapest, Opening::Smallest].map(|it| (Rule::Drawn, it)));
    }
    heuristics
}

/// Offers the packing of each of `heuristics`, which run two at a time.
fn run(search: &mut Search, heuristics: &[Heuristic], budget: &mut Budget) -> Result<(), Stop> {
    let parallel =
        search.settings.threads > 1 && search.problem.types().len() >= MIN_TYPES_FOR_THREADS;
    budget.in_grace(GRACE, |budget| {
        for pair in heuristics.chunks(2) {
            search.proceed(budget)?;
            let (first, second) = side_by_side(
                parallel && pair.len() == 2,
                budget,
                |budget| pack(search, pair[0], budget),
                |budget| pack(search, *pair.get(1)?, budget),
            );
            first.into_iter().chain(second).for_each(|(phase, bins)| search.offer(phase, bins));
        }
        budget.check()
    })
}

/// The packing of `heuristic` and its phase, unless that is switched off or the time runs out.
pub fn pack(
    search: &Search,
    heuristic: Heuristic,
    budget: &mut Budget,
) -> Option<(Phase, Vec<Pattern>)> {
    let phase = match heuristic.0 {
        Rule::Balanced => Phase::BalancedFill,
        Rule::Tight => Phase::TightFill,

        Rule::Drawn => Phase::DrawnFill,
        Rule::Crowded => Phase::CrowdedFill,
        Rule::Aligned => Phase::AlignedFill,
        _ => Phase::FirstFit,
    };
    let pack =
        |budget: &mut Budget| greedy::pack(search.problem, search.room_rate, heuristic, budget);
    let bins = search.runs(phase).then(|| search.settings.measure(phase, budget, pack))??;
    Some((phase, bins))
}
