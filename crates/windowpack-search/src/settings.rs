//! How a search runs.

use windowpack_core::Budget;

use crate::phase::{Counters, Phase, Phases, Tally};

/// Told the cost and the lower bound whenever one of them improves.
pub type Observer<'a> = &'a (dyn Fn(u128, u128) + Sync);

/// How a [`Search`](crate::Search) runs. The result does not depend on `threads`.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Settings<'a> {
    /// Stop once the bound is within this share of the cost. Default: 0.
    pub gap: f64,
    /// Seeds the random choices. Default: 0.
    pub seed: u64,
    /// The most threads to use; two are enough for one search. Default: 1.
    pub threads: usize,
    /// The engine and iteration limit of the linear programs.
    pub lp: windowpack_lp::Settings,
    /// Default: none.
    pub observer: Option<Observer<'a>>,
    /// Whether to keep what proves the bound. It changes no result. Default: off.
    pub proof: bool,
    /// The phases that may run. Default: all.
    pub phases: Phases,
    /// Where the phases count their work and their finds. Default: nowhere.
    pub counters: Option<&'a Counters>,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        let (lp, phases) = Default::default();
        Self {
            gap: 0.0,
            seed: 0,
            threads: 1,
            lp,
            observer: None,
            proof: false,
            phases,
            counters: None,
        }
    }
}

impl Settings<'_> {
    /// The settings for solving a part of the problem. They have no observer and no counters, since
    /// the part's costs are not those of the whole.
    pub(crate) fn for_part(&self) -> Settings<'static> {
        let Self { gap, seed, threads, lp, phases, .. } = *self;
        Settings { gap, seed, threads, lp, phases, ..Settings::default() }
    }

    pub(crate) fn count(&self, phase: impl Into<Option<Phase>>, tally: Tally) {
        if let (Some(counters), Some(phase)) = (self.counters, phase.into()) {
            counters.add(phase, tally);
        }
    }

    /// Runs `task`, and counts its work as that of `phase`.
    pub(crate) fn measure<T>(
        self,
        phase: Phase,
        budget: &mut Budget,
        task: impl FnOnce(&mut Budget) -> T,
    ) -> T {
        let (start, result) = (budget.spent(), task(budget));
        self.count(phase, Tally { work: budget.spent() - start, ..Tally::default() });
        result
    }
}
