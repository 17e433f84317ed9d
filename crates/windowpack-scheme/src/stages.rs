//! The schemes, stage by stage.

use tracing::info_span;
use windowpack_core::{Budget, Instance, Ledger, Pattern, Problem, SchemeCase, Slot, Stop};
use windowpack_fill::{ItemPool, Rule};
use windowpack_lp::solve_window_program;
use windowpack_rounding::Grouping;
use windowpack_windows::{repair, round_robin, round_up, settle};

use crate::ledger::Accounts;
use crate::refill::cheapest_refill;

/// The one of the paper's three schemes that suits an instance.
#[derive(Clone, Copy, Debug)]
pub struct Scheme<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) case: SchemeCase,
    pub(crate) inverse_epsilon: u32,
}

/// A scheme's packing, and how its cost came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The bins, over the problem's item types. What they leave out is rejected.
    pub bins: Vec<Pattern>,
    /// The stages, in the instance's money.
    pub ledger: Ledger,
}

impl<'a> Scheme<'a> {
    /// The scheme for `instance` with epsilon = 1/`inverse_epsilon`. The paper has none for a count
    /// limit together with penalties.
    ///
    /// # Panics
    /// Unless `inverse_epsilon` is from 3 to a million.
    pub fn new(instance: &'a Instance, inverse_epsilon: u32) -> Option<Self> {
        assert!((3..=1_000_000).contains(&inverse_epsilon));
        let has_penalties = instance.items().iter().any(|item| item.penalty().is_some());
        let case = match (instance.max_items(), has_penalties) {
            (Some(_), true) => return None,
            (None, true) => SchemeCase::Rejection,
            (Some(limit), false) if limit <= u64::from(inverse_epsilon).pow(2) => {
                SchemeCase::SmallK
            }
            (_, false) => SchemeCase::Windows,
        };
        Some(Self { instance, case, inverse_epsilon })
    }

    /// Packs `problem`, the instance's [reduction](windowpack_core::Reduction). `lower_bound` is one
    /// on its cost, at least the volume and the count bound. `budget` can end the linear program;
    /// the stages after it always finish.
    pub fn run(
        &self,
        problem: &Problem,
        lower_bound: u128,
        budget: &mut Budget,
    ) -> Result<Outcome, Stop> {
        let n = self.inverse_epsilon;

        let grouping = info_span!("group").in_scope(|| Grouping::for_scheme(problem, self.case, n));

        let known_bound = problem.in_bins(lower_bound);
        let solution = info_span!("linear program")
            .in_scope(|| solve_window_program(problem, &grouping, n, known_bound, budget))?;
        let mut accounts = Accounts::open(self, problem, &grouping, &solution);

        let rounded = info_span!("round up").in_scope(|| round_up(problem, &grouping, &solution));
        let fractional = first_fit(problem, &rounded.fractional, budget);
        accounts.round_up(&rounded, &fractional);
        accounts.true_penalties(&rounded);

        let largest_class = first_fit(problem, &grouping.set_aside, budget);
        accounts.largest_class(&largest_class, lower_bound);

        let span = info_span!("allocate and repair").entered();
        let allocated =
            rounded.windows.iter().flat_map(|load| round_robin(&load.bins, &load.small));
        let repaired = repair(problem, allocated);
        let [largest, misfits, excess] = [&repaired.largest, &repaired.misfits, &repaired.excess]
            .map(|evicted| settle(problem, evicted, n.into()));
        accounts.first_repair(&rounded, &largest);
        accounts.second_repair(&rounded, [&misfits, &excess]);
        span.exit();

        // The paper's scheme ends here. Refilling can only lower the cost.
        let new_bins =
            [fractional, largest_class, largest.bins, misfits.bins, excess.bins].concat();
        let cost = problem.cost(&[&repaired.bins[..], &new_bins].concat());
        let bins = info_span!("refill").in_scope(|| {
            cheapest_refill(problem, &grouping, &solution, [repaired.bins, new_bins], budget)
        });
        accounts.refill(cost, &bins);

        Ok(Outcome { bins, ledger: accounts.close() })
    }
}

fn first_fit(problem: &Problem, items: &[Slot], budget: &mut Budget) -> Vec<Pattern> {
    ItemPool::of_items(problem, items.iter().copied()).pack(Rule::FirstFit, budget)
}
