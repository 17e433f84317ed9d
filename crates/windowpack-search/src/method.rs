//! The default method: the order of its phases.

use windowpack_core::{Budget, Stop};

use crate::phase::Phase;
use crate::phases::{
    clique, exact, forced, grids, heuristics, l2, local, projection, shortage, squeeze,
};
use crate::search::{Search, Solvers};

/// `Err` ends the search, with the reason.
type Step = fn(&mut Search, &mut Budget) -> Result<(), Stop>;

/// What follows the heuristics. A step is skipped if its phase is switched off or does not suit the
/// problem. The other phases run within these.
const STEPS: [(Phase, Step); 9] = [
    (Phase::Shortage, |search, budget| shortage::settle(search, SOLVERS, budget)),
    (Phase::ForcedBins, |search, budget| forced::shorten(search, SOLVERS, budget)),
    (Phase::L2Bound, l2::raise_bound),
    (Phase::Cliques, clique::raise_bound),
    (Phase::ResourceBounds, projection::raise_bound),
    (Phase::Squeezing, squeeze::from_random_bins),
    (Phase::Grids, |search, budget| grids::refine(search, SOLVERS, budget)),
    (Phase::ColumnGeneration, exact::solve),
    (Phase::LocalSearch, local::improve),
];

const SOLVERS: Solvers = Solvers {
    heuristics: |search, budget| search.try_heuristics(budget),
    whole_method: |search, budget| search.improve(budget),
};

impl Search<'_> {
    /// Tries the O(n log n) heuristics, or of a huge problem only the one that mostly does best.
    /// They count towards a work limit, but do not stop at it.
    pub fn try_heuristics(&mut self, budget: &mut Budget) -> Stop {
        let _span = tracing::info_span!("greedy").entered();
        budget.spend(std::mem::take(&mut self.uncharged_work));
        let mut result = Ok(());
        if !self.has_tried_heuristics {
            result = heuristics::run_quick(self, budget);
            if !self.is_complete() && self.runs(Phase::Shortage) {
                shortage::find_room(self, SOLVERS.heuristics, budget);
            }
        }
        self.has_tried_heuristics = result.is_ok();
        self.conclude(result)
    }

    /// As [`try_heuristics`](Self::try_heuristics), and then the slower ones, which are worth their
    /// time only if no other phase follows.
    pub fn try_all_heuristics(&mut self, budget: &mut Budget) -> Stop {
        let stop = self.try_heuristics(budget);
        if stop != Stop::Finished {
            return stop;
        }
        let result = heuristics::run_slow(self, budget);
        self.conclude(result)
    }

    /// Tries the heuristics, then everything else until the goal is reached or `budget` runs out.
    pub fn improve(&mut self, budget: &mut Budget) -> Stop {
        self.try_heuristics(budget);
        let result = STEPS.iter().try_for_each(|&(phase, step)| {
            self.proceed(budget)?;
            // The later phases improve on a packing that holds all items.
            if !self.runs(phase) || self.is_complete() == (phase == Phase::Shortage) {
                return Ok(());
            }
            self.settings.measure(phase, budget, |budget| step(self, budget))
        });
        self.conclude(result)
    }

    fn conclude(&self, result: Result<(), Stop>) -> Stop {
        self.goal().or(result.err()).unwrap_or(Stop::Finished)
    }
}
