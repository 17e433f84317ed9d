//! The stages of a run.

use std::time::{Duration, Instant};

use tracing::info_span;
use windowpack_check::{check_certificate, check_packing};
use windowpack_core::{Budget, Reduction};
use windowpack_fill::mend;
use windowpack_scheme::Scheme;
use windowpack_search::{Search, Settings};

use crate::{Error, Instance, LpEngine, Method, Options, Packing, Pattern, Progress, Quantity};
use crate::{Refutation, Solution, Stop};

/// Translating back, checking and writing take about this many times as long as the reduction.
const FINISH_PER_REDUCTION: u32 = 2;
/// Reading takes about twice as long as finishing. A run spares that too, and so keeps to its limit
/// as a whole, but gives up no more than a twelfth of the limit for it.
const READING_PER_FINISH: u32 = 2;
const MAX_READING_DIVISOR: u32 = 12;

/// Packs `instance`. The packing is checked exactly before it is returned.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, Error> {
    let started = Instant::now();
    let scheme = (options.method == Method::Scheme)
        .then(|| Scheme::new(instance, options.epsilon.0).ok_or(Error::SchemeWithLimitAndPenalties))
        .transpose()?;
    let reduction = info_span!("reduce").in_scope(|| Reduction::relaxed(instance));
    let mut budget = budget(options, started);

    let report = |cost, bound| {
        let progress =
            || Progress { cost: reduction.to_cost(cost), lower_bound: reduction.to_cost(bound) };
        options.observer.iter().for_each(|observer| observer(&progress()));
    };
    let mut search = Search::start(reduction.problem(), search_settings(options, &report));
    let first_fit_cost = reduction.to_cost(search.cost());
    let by_scheme = scheme.map(|it| it.run(search.problem(), search.bound(), &mut budget));
    let (by_scheme, stop) = match by_scheme {
        Some(Ok(outcome)) => (Some(outcome), Stop::Finished),
        Some(Err(stop)) => {
            search.try_heuristics(&mut budget);
            (None, stop)
        }
        None if options.method == Method::Greedy => (None, search.try_heuristics(&mut budget)),
        None => (None, search.improve(&mut budget)),
    };

    let patterns = by_scheme.as_ref().map_or(search.patterns(), |outcome| &outcome.bins);
    let (packing, cost) = checked_packing(instance, &reduction, patterns)?;
    let (bound, certificate) =
        (reduction.to_cost(search.bound()), reduction.to_certificate(search.prices().clone()));
    debug_assert_eq!(check_certificate(instance, &certificate), Ok(certificate.bound.clone()));
    // Where the reduction had to round, a proof for the problem may fall short for the instance.
    let stop = if stop == Stop::Proved && cost != bound { Stop::Finished } else { stop };
    let ledger = by_scheme.map(|mut outcome| {
        outcome.enter_lost_digits(&reduction.to_cost(search.problem().cost(&outcome.bins)), &cost);
        outcome.ledger
    });
    let mut solution = Solution::new(packing, cost, bound, certificate, stop);
    solution.fingerprint = Some(instance.fingerprint());
    solution.first_fit_cost = Some(first_fit_cost);
    solution.scheme = ledger;
    Ok(solution)
}

fn budget(options: &Options, started: Instant) -> Budget {
    let finish = started.elapsed() * FINISH_PER_REDUCTION;
    let reserve =
        |limit: Duration| finish + (finish * READING_PER_FINISH).min(limit / MAX_READING_DIVISOR);
    let deadline = options
        .effective_time_limit()
        .and_then(|limit| started.checked_add(limit.saturating_sub(reserve(limit))));
    Budget::new(deadline, options.work_limit, options.cancel.clone())
}

fn search_settings<'a>(
    options: &Options,
    observer: windowpack_search::Observer<'a>,
) -> Settings<'a> {
    let mut settings = Settings::default();
    (settings.gap, settings.seed, settings.threads) =
        (options.gap.0, options.seed, options.effective_threads());
    settings.observer = Some(observer);
    if options.lp_engine == LpEngine::Highs {
        settings.lp.engine = windowpack_lp::Engine::Highs;
    }
    settings
}

fn checked_packing(
    instance: &Instance,
    reduction: &Reduction,
    patterns: &[Pattern],
) -> Result<(Packing, Quantity), Error> {
    let _span = info_span!("check").entered();
    let mut packing = reduction.to_packing(patterns);
    let mut verdict = check_packing(instance, &packing);
    if matches!(verdict, Err(Refutation::Overfull { .. })) {
        // Sizes that span more than 18 digits were rounded down, and the lost digits mattered.
        let restricted = Reduction::restricted(instance);
        let patterns = restricted.to_patterns(&packing);
        packing =
            restricted.to_packing(&mend(restricted.problem(), patterns, &mut Budget::default()));
        verdict = check_packing(instance, &packing);
    }
    Ok((packing, verdict.map_err(|refutation| Error::Internal(Box::new(refutation)))?))
}
