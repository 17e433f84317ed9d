//! The last step for [`Options::few_patterns`](crate::Options::few_patterns): the same items, cut anew group by group.

use windowpack_core::internal::Part;
use windowpack_core::{Budget, Instance, Packing, Reduction, Solution, Stop};
use windowpack_patterns::{Settings, fewer_patterns};

use crate::error::Error;
use crate::options::Options;
use crate::rework::{Offer, by_group};
use crate::run::Run;
use crate::translate::min_room;

/// All groups together get about twice as much as one may use.
const MAX_WORK: u64 = 1_500_000_000;

/// A group is offered so many kinds of bin that it does not use yet, of perhaps thousands.
const MAX_SPARE_KINDS: usize = 32;

pub(crate) fn ensure_possible(instance: &Instance) -> Result<(), Error> {
    if instance.is_balanced() { Err(Error::FewPatternsWithBalance) } else { Ok(()) }
}

/// The step alone, for a front end that shows the cost and its proof before the patterns are ready.
pub fn with_few_patterns(
    instance: &Instance,
    mut solution: Solution,
    options: &Options,
) -> Result<Solution, Error> {
    ensure_possible(instance)?;
    apply(instance, &mut solution, &Run::start(instance, options))?;
    Ok(solution)
}

pub(crate) fn apply(instance: &Instance, solution: &mut Solution, run: &Run) -> Result<(), Error> {
    let _span = tracing::info_span!("few patterns").entered();
    // Fewer patterns must not draw more from the rack.
    let offer = Offer { is_open: &|bin| !instance.is_in_rack(bin), max_kinds: MAX_SPARE_KINDS };
    let recut = |part: &Part, own: &Packing, budget: &mut Budget| {
        recut(&part.instance, own, run.options.seed, budget)
    };
    run.budget_for_patterns(solution)
        .lend(MAX_WORK, |budget| by_group(instance, solution, offer, budget, recut))?;
    solution.pattern_count = Some(instance.pattern_count(&solution.packing.patterns));
    if run.options.cancel.is_cancelled() {
        solution.stop = Stop::Cancelled;
    }
    Ok(())
}

/// A packing of one group in fewer patterns than its `own`, if one is found.
fn recut(part: &Instance, own: &Packing, seed: u64, budget: &mut Budget) -> Option<Packing> {
    let before = part.pattern_count(&own.patterns);
    if before.count == before.lower_bound {
        return None;
    }

    let reduction = Reduction::restricted(part);
    let (problem, start) = (reduction.problem(), reduction.to_patterns(own));
    // Sizes of over 18 digits are rounded up, and a kind of bin that another beats is dropped.
    let is_whole = problem.unpacked(&start).iter().all(|&left| left == 0);
    if !is_whole || !start.iter().all(|it| problem.fits(it)) {
        return None;
    }
    let mut settings = Settings::default();
    settings.seed = seed;
    settings.lower_bound =
        (before.lower_bound as usize).saturating_sub(own.patterns.len() - start.len());
    settings.min_room = min_room(part, &reduction);
    let found = reduction.to_packing(&fewer_patterns(problem, start, settings, budget));
    // The search counts patterns of item types, which placement rules or equal kinds of bin may part.
    let is_fewer = (part.setups(&found.patterns).len() as u64) < before.count;
    (is_fewer && part.cost(&found) == part.cost(own)).then_some(found)
}
