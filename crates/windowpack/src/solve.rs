//! The way in: refuse what cannot be done, solve for the objective, and seal the solution.

use windowpack_core::{Instance, Pattern, Proof, SearchProof, Solution};

use crate::error::Error;
use crate::options::{LpEngine, Method, Options};
use crate::run::Run;
use crate::{balance, few_patterns, least_cost, rack, replan};

/// Packs `instance`. The packing is checked exactly before it is returned.
///
/// Where a limited stock does not hold all items, that is no error: the solution's status says so, and
/// its packing lists the unplaced ones.
///
/// After [an earlier plan](Instance::starting_from), few items change bins. A [gap](Options::gap) is then the share of the
/// least cost found that may be paid for fewer moves.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, Error> {
    match options.method {
        Method::Scheme if instance.has_several_resources() => {
            return Err(Error::SchemeWithResources);
        }
        Method::Scheme if instance.has_placement_rules() => return Err(Error::SchemeWithPlacement),
        Method::Scheme if instance.has_stock() => return Err(Error::SchemeWithStock),
        Method::Scheme if is_about_loads(instance) => return Err(Error::SchemeWithBalance),
        Method::Scheme if instance.earlier().is_some() => return Err(Error::SchemeWithEarlierPlan),
        _ => {}
    }
    if options.few_patterns {
        few_patterns::ensure_possible(instance)?;
    }
    let needs_highs = options.method == Method::Scheme || options.lp_engine == LpEngine::Highs;
    if needs_highs && !windowpack_lp::HAS_HIGHS {
        return Err(Error::NeedsHighs);
    }
    let run = Run::start(instance, options);
    let mut solution = if instance.earlier().is_some() {
        replan::solve(instance, &run)?
    } else {
        for_objective(instance, &[], &run)?
    };
    if options.few_patterns {
        few_patterns::apply(instance, &mut solution, &run)?;
    }
    run.report();
    solution.resources = instance.fills(&solution.packing.patterns);
    debug_assert_eq!(
        windowpack_check::check(instance, &solution).map(|it| it >= solution.certificate.bound),
        Ok(true)
    );

    solution.setting = instance.setting();
    solution.fingerprint = Some(instance.fingerprint());
    Ok(solution)
}

fn is_about_loads(instance: &Instance) -> bool {
    instance.is_balanced() || instance.bin_multiple().is_some()
}

/// Each objective reduces the instance to integers, searches, and translates the result back. That for the cost
/// goes on from the patterns of a packing to `start` with, if there are any.
pub(crate) fn for_objective(
    instance: &Instance,
    start: &[Pattern],
    run: &Run,
) -> Result<Solution, Error> {
    let has_groups = !instance.groups().names().is_empty();
    let mut solution = if is_about_loads(instance) && !has_groups {
        balance::solve(instance, run)?
    } else if let Some(parted) = instance.parted_by_label() {
        // Each label's bound is then rounded up on its own.
        let mut solution = least_cost::solve(&parted, start, run)?;
        solution.groups.clear();
        solution
    } else {
        least_cost::solve(instance, start, run)?
    };
    if instance.is_balanced() && has_groups {
        balance::within_groups(instance, &mut solution, run)?;
    }
    rack::spare(instance, &mut solution, run)?;
    if run.options.proof {
        // A tree that adds nothing to the certificate is dropped.
        let tree = solution.search_proof.take().filter(|_| solution.proof == Proof::Search);
        solution.search_proof =
            Some(SearchProof::new(instance.fingerprint(), tree.unwrap_or_default().nodes));
    }
    Ok(solution)
}
