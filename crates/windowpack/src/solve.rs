//! The way in: refuse what cannot be done, solve for the objective, and seal the solution.

use windowpack_core::{Instance, Proof, SearchProof, Solution};

use crate::error::Error;
use crate::options::{LpEngine, Method, Options};
use crate::run::Run;
use crate::{balance, few_patterns, least_cost};

/// Packs `instance`. The packing is checked exactly before it is returned.
///
/// Where a limited stock does not hold all items, that is no error: the solution's status says so, and
/// its packing lists the unplaced ones.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, Error> {
    let is_about_loads = instance.is_balanced() || instance.bin_multiple().is_some();
    match options.method {
        Method::Scheme if instance.has_several_resources() => {
            return Err(Error::SchemeWithResources);
        }
        Method::Scheme if instance.has_placement_rules() => return Err(Error::SchemeWithPlacement),
        Method::Scheme if instance.has_stock() => return Err(Error::SchemeWithStock),
        Method::Scheme if is_about_loads => return Err(Error::SchemeWithBalance),
        _ => {}
    }
    if options.few_patterns {
        few_patterns::ensure_possible(instance)?;
    }
    let needs_highs = options.method == Method::Scheme || options.lp_engine == LpEngine::Highs;
    if needs_highs && !windowpack_lp::HAS_HIGHS {
        return Err(Error::NeedsHighs);
    }
    // Each objective reduces the instance to integers, searches, and translates the result back.
    let run = Run::start(options);
    let mut solution = if is_about_loads {
        balance::solve(instance, &run)?
    } else if let Some(parted) = instance.parted_by_label() {
        // Each label's bound is then rounded up on its own.
        let mut solution = least_cost::solve(&parted, &run)?;
        solution.groups.clear();
        solution
    } else {
        least_cost::solve(instance, &run)?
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
    let fingerprint = *solution.fingerprint.insert(instance.fingerprint());
    if options.proof {
        // A tree that adds nothing to the certificate is dropped.
        let tree = solution.search_proof.take().filter(|_| solution.proof == Proof::Search);
        solution.search_proof = Some(SearchProof::new(fingerprint, tree.unwrap_or_default().nodes));
    }
    Ok(solution)
}
