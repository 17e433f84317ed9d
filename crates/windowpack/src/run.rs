//! A run: its budget, and the settings and the method of its searches.

use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;
use windowpack_core::{Budget, Instance, Problem, Reduction, Solution, Stop};
use windowpack_search::{Counters, Phase, Search, Settings, Tally};

use crate::options::{LpEngine, Method, Options};

/// Translating back, checking and writing take about this long for each item of a pattern.
const FINISH_PER_SLOT: Duration = Duration::from_nanos(350);
/// Where items repeat, patterns have up to about this many items for each item type.
const SLOTS_PER_TYPE: u64 = 12;
/// Ending a part takes as long as this many slots, however small it is.
const SLOTS_PER_PART: u64 = 200;
/// Reading takes about twice as long as the reduction. A run spares that too, and so keeps to its limit
/// as a whole, but gives up no more than a twelfth of the limit for it.
const READING_PER_REDUCTION: u32 = 2;
const MAX_READING_DIVISOR: u32 = 12;
/// Where few patterns are wanted, one part in this many of a limit is for them.
const PATTERNS_DIVISOR: u32 = 10;
/// Counting and checking them takes this many times as long as finishing without them.
const PATTERNS_FINISH: u64 = 4;

/// The search for the fewest bins leaves one part in this many of the time for their loads.
pub(crate) const LOADS_DIVISOR: u32 = 5;
/// After an earlier plan, one part in this many is for the moves.
const MOVES_DIVISOR: u32 = 2;
/// Sparing the rack takes about a tenth of a second at most, which may be past the deadline.
const RACK_WORK: u64 = 100_000_000;
const RACK_GRACE: Duration = Duration::from_millis(100);

/// One call of `solve`.
pub(crate) struct Run<'a> {
    pub options: &'a Options,
    started: Instant,
    counters: Arc<Counters>,
    /// The share of the time that the search for the cost leaves to a later step, other than that for few patterns.
    later: f64,
}

impl<'a> Run<'a> {
    pub fn start(instance: &Instance, options: &'a Options) -> Self {
        let has_loads = instance.is_balanced() && !instance.groups().names().is_empty();
        let divisor =
            instance.earlier().map(|_| MOVES_DIVISOR).or(has_loads.then_some(LOADS_DIVISOR));
        let later = divisor.map_or(0.0, |it| f64::from(it).recip());
        Self { options, started: Instant::now(), counters: Arc::default(), later }
    }

    /// A part of this run with other `options`. One that `is_late` may use the time of the later step.
    pub fn with<'b>(&self, options: &'b Options, is_late: bool) -> Run<'b> {
        let later = if is_late { 0.0 } else { self.later };
        Run { options, started: self.started, counters: self.counters.clone(), later }
    }

    /// The budget for searching these problems, which leaves time to finish within the limit.
    pub fn budget_for(&self, reductions: &[Reduction]) -> Budget {
        let slots = |it: &Problem| it.item_count().min(SLOTS_PER_TYPE * it.types().len() as u64);
        self.budget(reductions.iter().map(|it| slots(it.problem()) + SLOTS_PER_PART).sum())
    }

    /// The same where the patterns will list about so many `slots`.
    pub fn budget(&self, slots: u64) -> Budget {
        let slots = if self.options.few_patterns { (1 + PATTERNS_FINISH) * slots } else { slots };
        self.budget_with(slots, self.later + self.share_of_patterns(), self.options.work_limit)
    }

    fn share_of_patterns(&self) -> f64 {
        if self.options.few_patterns { f64::from(PATTERNS_DIVISOR).recip() } else { 0.0 }
    }

    /// The budget for cutting `solution` in fewer patterns.
    pub fn budget_for_patterns(&self, solution: &Solution) -> Budget {
        self.budget_after(
            solution,
            if solution.stop == Stop::WorkLimit { PATTERNS_DIVISOR } else { 1 },
            0.0,
        )
    }

    pub fn budget_for_loads(&self, solution: &Solution) -> Budget {
        self.budget_after(solution, LOADS_DIVISOR, 0.0)
    }

    pub fn budget_for_moves(&self, solution: &Solution) -> Budget {
        self.budget_after(solution, MOVES_DIVISOR, self.share_of_patterns())
    }

    pub fn budget_for_rack(&self) -> Budget {
        let deadline = self
            .budget(0)
            .time_left()
            .and_then(|it| Instant::now().checked_add(it.saturating_add(RACK_GRACE)));
        Budget::new(deadline, Some(RACK_WORK), self.options.cancel.clone())
    }

    /// For a step after the search for the cost. It gets one part in `divisor` of the work on top of the search's,
    /// since the cost and the bound must not depend on it.
    fn budget_after(&self, solution: &Solution, divisor: u32, spared: f64) -> Budget {
        let slots = solution
            .packing
            .patterns
            .iter()
            .map(|it| PATTERNS_FINISH * it.items.len() as u64)
            .sum();
        self.budget_with(slots, spared, self.options.work_limit.map(|it| it / u64::from(divisor)))
    }

    /// It leaves that share of the time limit which is `spared`.
    fn budget_with(&self, slots: u64, spared: f64, work: Option<u64>) -> Budget {
        let (finish, reading) =
            (FINISH_PER_SLOT.mul_f64(slots as f64), self.started.elapsed() * READING_PER_REDUCTION);
        let reserve = |limit: Duration| {
            finish + reading.min(limit / MAX_READING_DIVISOR) + limit.mul_f64(spared)
        };
        let limit = self.options.effective_time_limit();
        let deadline =
            limit.and_then(|it| self.started.checked_add(it.saturating_sub(reserve(it))));
        Budget::new(deadline, work, self.options.cancel.clone())
    }

    pub fn settings(&self) -> Settings<'_> {
        let (options, mut settings) = (self.options, Settings::default());
        settings.gap = options.gap.unwrap_or_default().0;
        settings.seed = options.seed;
        settings.threads = options.effective_threads();
        settings.proof = options.proof;
        settings.phases = options.phases;
        settings.counters = Some(&self.counters);
        if options.lp_engine == LpEngine::Highs {
            settings.lp.engine = windowpack_lp::Engine::Highs;
        }
        settings
    }

    /// For a search whose costs are not those of the objective.
    pub fn settings_for_part(&self) -> Settings<'_> {
        let mut settings = self.settings();
        (settings.gap, settings.proof, settings.counters) = (0.0, false, None);
        settings
    }

    /// Logs what each phase that ran has done.
    pub fn report(&self) {
        for &phase in Phase::ALL {
            let tally @ Tally { work, packings, bounds, .. } = self.counters.of(phase);
            if tally != Tally::default() {
                tracing::info!(work, packings, bounds, "phase {}:", phase.name());
            }
        }
    }
}

pub(crate) fn reduce(parts: &[Instance]) -> Vec<Reduction> {
    tracing::info_span!("reduce").in_scope(|| parts.iter().map(Reduction::relaxed).collect())
}

pub(crate) fn run_search(search: &mut Search, options: &Options, budget: &mut Budget) -> Stop {
    if options.method == Method::Greedy {
        search.try_all_heuristics(budget)
    } else {
        search.improve(budget)
    }
}
