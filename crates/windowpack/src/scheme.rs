//! Epstein and Levin's schemes as a list of stages, each entered in the ledger beside the most that
//! the paper's analysis lets it add. `docs/algorithm.md` derives the allowances.

use tracing::info_span;
use windowpack_core::{Budget, bin_count};
use windowpack_lp::solve_window_program;
use windowpack_rounding::Grouping;
use windowpack_search::{Search, refill};
use windowpack_windows::{Rule, Stock, repair, round_robin, round_up, settle};

use crate::{Epsilon, Error, Instance, Ledger, Pattern, SchemeCase, Slot, Stage, Stop};

pub(crate) struct Outcome {
    pub bins: Vec<Pattern>,
    pub ledger: Ledger,
}

pub(crate) fn case(instance: &Instance, Epsilon(n): Epsilon) -> Result<SchemeCase, Error> {
    let has_penalties = instance.items().iter().any(|item| item.penalty().is_some());
    match (instance.max_items(), has_penalties) {
        (Some(_), true) => Err(Error::SchemeWithLimitAndPenalties),
        (None, true) => Ok(SchemeCase::Rejection),
        (Some(limit), false) if limit <= u64::from(n).pow(2) => Ok(SchemeCase::SmallK),
        (_, false) => Ok(SchemeCase::Windows),
    }
}

/// Runs a scheme on the problem of `search`, of which it uses the lower bound alone. Costs are in
/// bins until they enter the ledger.
pub(crate) fn run(
    instance: &Instance,
    search: &Search,
    case: SchemeCase,
    Epsilon(n): Epsilon,
    budget: &mut Budget,
) -> Result<Outcome, Stop> {
    let problem = search.problem();

    let (epsilon, lower_bound) = (1.0 / f64::from(n), problem.in_bins(search.bound()));
    let first_fit =
        |items: &[Slot]| Stock::of_items(problem, items.iter().copied()).pack(Rule::FirstFit);

    let grouping = info_span!("group").in_scope(|| Grouping::for_scheme(problem, case, n));
    let solution = info_span!("linear program")
        .in_scope(|| solve_window_program(problem, &grouping, n, lower_bound, budget))?;
    let types = grouping.large.len() as u64;
    let windows = if grouping.small.is_empty() { 0 } else { solution.windows.len() as u64 };
    let bin_cost = instance.bin_cost().to_f64();
    let mut ledger = Ledger::new(case, solution.value * bin_cost, types, windows);
    let mut enter = |name: &str, added: f64, allowed: f64| {
        ledger.stages.push(Stage::new(name, added * bin_cost, allowed * bin_cost));
    };

    // Lemma 1: a basic solution has one fractional variable for each type and each window row.
    let rounded = info_span!("round up").in_scope(|| round_up(problem, &grouping, &solution));
    let mut extra = first_fit(&rounded.fractional);
    let window_bins: u64 = rounded.windows.iter().map(|load| bin_count(&load.bins)).sum();
    let window_rows = if problem.max_items().is_some() { 2 * windows } else { windows };
    let integral = (window_bins + bin_count(&extra)) as f64 + rounded.rounded_penalty;
    enter("round up", integral - solution.value, (types + window_rows) as f64);
    if case == SchemeCase::Rejection {
        enter(
            "true penalties",
            problem.in_bins(rounded.penalty) - rounded.rounded_penalty,
            epsilon * rounded.rounded_penalty,
        );
    }
    let largest_class = first_fit(&grouping.set_aside);
    let allowed = epsilon * lower_bound + f64::from(u8::from(case == SchemeCase::SmallK));
    enter("largest class", bin_count(&largest_class) as f64, allowed);
    extra.extend(largest_class);

    let span = info_span!("allocate and repair").entered();
    let repaired = repair(
        problem,
        rounded.windows.iter().flat_map(|load| round_robin(&load.bins, &load.small)),
    );
    if case != SchemeCase::SmallK {
        let [largest, misfits, excess] = [&repaired.largest, &repaired.misfits, &repaired.excess]
            .map(|it| settle(problem, it, n.into()));
        let one_in_n = epsilon * window_bins as f64 + 1.0;
        enter("first repair", problem.in_bins(largest.cost(problem)), one_in_n);
        enter(
            "second repair",
            problem.in_bins(misfits.cost(problem) + excess.cost(problem)),
            2.0 * one_in_n,
        );
        extra.extend([largest, misfits, excess].into_iter().flat_map(|settled| settled.bins));
    }
    span.exit();

    let mut bins = repaired.bins;
    let before = problem.cost(&[&bins[..], &extra[..]].concat());
    bins.retain(|bin| !bin.items.is_empty());
    let span = info_span!("refill").entered();
    // Rounding up leaves bins with few of their slots taken. The emptiest are poured out first.
    for waste in [problem.capacity() / 2, problem.capacity() / 10] {
        let roomy = |bin: &mut Pattern| {
            problem.load(&bin.items) < (problem.capacity() - waste).into()
                && bin.item_count() < problem.slots()
        };
        extra.extend(bins.extract_if(.., roomy));
        bins = refill(problem, bins, std::mem::take(&mut extra));
    }
    span.exit();
    enter("refill", problem.in_bins(problem.cost(&bins)) - problem.in_bins(before), 0.0);
    let oversize = instance.cost(&instance.oversize_packing()).to_f64();
    ledger
        .stages
        .extend((oversize > 0.0).then(|| Stage::new("oversize items", oversize, oversize)));
    Ok(Outcome { bins, ledger })
}
