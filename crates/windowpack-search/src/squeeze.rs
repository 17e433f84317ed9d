//! Squeezing bins out of a packing of many.

use windowpack_core::{Budget, Pattern, Problem, bin_count};
use windowpack_fill::{Opening, Rule, squeeze};

use crate::{Search, greedy};

/// With penalties or a stock, the cost does not fall by whole bins.
pub(crate) fn applies(problem: &Problem) -> bool {
    problem.is_uniform() && !problem.has_penalties()
}

/// Offers a packing by random draws, squeezed. Where the other rules put like items together it mixes
/// them, so that an excess soon gets from any bin to any other.
pub(crate) fn draw_and_squeeze(search: &mut Search, budget: &mut Budget) {
    let (problem, rule) = (search.problem, (Rule::Crowded, Opening::Cheapest));
    if applies(problem)
        && search.proceed(budget).is_ok()
        && let Some(bins) = greedy::pack(problem, search.room_rate, rule, budget)
    {
        search.offer(squeezed(search, bins, search.settings.seed, budget));
    }
}

/// `bins`, made fewer until they reach the goal of `search`, that stalls or `budget` runs out.
pub(crate) fn squeezed(
    search: &Search,
    bins: Vec<Pattern>,
    seed: u64,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let problem = search.problem;
    if !applies(problem) || budget.check().is_err() {
        return bins;
    }
    let _span = tracing::info_span!("squeeze").entered();
    let enough = search.enough() / u128::from(problem.bin_cost());
    let goal = enough.min(bin_count(&bins).into()) as u64;
    squeeze(problem, bins, goal, seed, budget)
}
