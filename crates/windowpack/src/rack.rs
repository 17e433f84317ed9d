//! Among the packings of one cost, one that draws little length from the bins that cost nothing.

use windowpack_core::internal::Part;
use windowpack_core::{Budget, Instance, Packing, Quantity, Reduction, Solution};
use windowpack_fill::choose_bins;
use windowpack_search::Search;

use crate::error::Error;
use crate::rework::{Offer, by_group};
use crate::run::{Run, run_search};
use crate::translate::gather_offcuts;

/// The bins that are bought become free, and no more of them are to be had. Those of the rack cost their length, and
/// the usual search does the rest.
pub(crate) fn spare(instance: &Instance, solution: &mut Solution, run: &Run) -> Result<(), Error> {
    if instance.drawn(&solution.packing.patterns).is_zero() {
        return Ok(());
    }
    let _span = tracing::info_span!("rack").entered();
    let offer = Offer { is_open: &|bin| instance.is_in_rack(bin), max_kinds: usize::MAX };
    let lighter = |part: &Part, own: &Packing, budget: &mut Budget| {
        let before = Some(part.instance.drawn(&own.patterns)).filter(|it| !it.is_zero())?;
        let length = |bin: usize| {
            if instance.is_in_rack(bin) {
                instance.bins()[bin].length().clone()
            } else {
                Quantity::ZERO
            }
        };
        let priced = part.with_costs(length);
        let reduction = Reduction::restricted(&priced);
        let mut search = Search::start_within(reduction.problem(), run.settings_for_part(), budget);
        search.resume_from(choose_bins(reduction.problem(), reduction.to_patterns(own)));
        run_search(&mut search, run.options, budget);
        let found =
            reduction.to_packing(&gather_offcuts(&priced, &reduction, search.patterns(), budget));
        let is_as_good =
            found.unplaced.is_empty() && part.instance.cost(&found) <= part.instance.cost(own);
        (is_as_good && part.instance.drawn(&found.patterns) < before).then_some(found)
    };
    by_group(instance, solution, offer, &mut run.budget_for_rack(), lighter)
}
