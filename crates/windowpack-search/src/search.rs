//! The state of a search, and its phases.

use windowpack_core::{Budget, Pattern, PriceList, Problem, Stop};

use crate::tuning::{EXACT_AT_ALL, EXACT_AT_ONCE};
use crate::{bounds, exact, greedy, grouped, local};

/// Told the cost and the lower bound whenever one of them improves.
pub type Observer<'a> = &'a (dyn Fn(u128, u128) + Sync);

/// How a [`Search`] runs. The result does not depend on `threads`.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Settings<'a> {
    /// Stop once the bound is within this share of the cost. Default: 0.
    pub gap: f64,
    /// Seeds the random choices. Default: 0.
    pub seed: u64,
    /// The most threads to use; two are enough. Default: 1.
    pub threads: usize,
    /// The engine and iteration limit of the linear programs.
    pub lp: windowpack_lp::Settings,
    /// Default: none.
    pub observer: Option<Observer<'a>>,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self { gap: 0.0, seed: 0, threads: 1, lp: Default::default(), observer: None }
    }
}

/// What decides the cost of an exact linear program.
pub(crate) struct Shape {
    pub sizes: usize,
    pub kinds: usize,
    pub per_bin: u64,
}

impl Shape {
    fn of(problem: &Problem) -> Self {
        let sizes = problem.kinds().chunk_by(|left, right| left.size == right.size).count();
        let per_bin =
            bounds::most_that_fit(problem.kinds(), problem.capacity()).min(problem.slots());
        Self { sizes, kinds: problem.kinds().len(), per_bin }
    }

    fn within(&self, limit: &Self) -> bool {
        self.sizes <= limit.sizes && self.kinds <= limit.kinds && self.per_bin <= limit.per_bin
    }
}

/// The best packing and the best bound so far.
#[derive(Clone)]
pub struct Search<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) settings: Settings<'a>,
    patterns: Vec<Pattern>,
    cost: u128,
    prices: PriceList,
    certified: u128,
    bound: u128,
    /// That of first-fit decreasing, which runs before there is a budget.
    uncharged_work: u64,
    /// Whether the heuristics have all run, so that a search that is resumed skips them.
    has_tried_heuristics: bool,
}

impl<'a> Search<'a> {
    /// Starts from first-fit decreasing and the bounds that need no linear program.
    pub fn start(problem: &'a Problem, settings: Settings<'a>) -> Self {
        let _span = tracing::info_span!("first fit").entered();
        let mut budget = Budget::default();
        let patterns = greedy::first_fit_decreasing(problem, &mut budget);
        let (cost, prices) = (problem.cost(&patterns), PriceList::default());
        let mut search = Self {
            problem,
            settings,
            patterns,
            cost,
            prices,
            certified: 0,
            bound: 0,
            uncharged_work: budget.spent(),
            has_tried_heuristics: false,
        };
        bounds::simple_prices(problem).into_iter().for_each(|prices| search.offer_prices(prices));
        search.report();
        search
    }

    /// Tries the other O(n log n) heuristics. They count towards a work limit, but do not stop at it.
    pub fn try_heuristics(&mut self, budget: &mut Budget) -> Stop {
        let _span = tracing::info_span!("greedy").entered();
        budget.spend(std::mem::take(&mut self.uncharged_work));
        let result = if self.has_tried_heuristics { Ok(()) } else { greedy::run(self, budget) };
        self.has_tried_heuristics = result.is_ok();
        self.conclude(result)
    }

    /// Tries the heuristics, then everything else until the goal is reached or `budget` runs out.
    pub fn improve(&mut self, budget: &mut Budget) -> Stop {
        self.try_heuristics(budget);
        let result = self.run_phases(budget);
        self.conclude(result)
    }

    fn run_phases(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        self.proceed(budget)?;
        let shape = Shape::of(self.problem);
        let exact_follows = shape.within(&EXACT_AT_ALL);
        if !shape.within(&EXACT_AT_ONCE) {
            grouped::refine(
                self,
                if exact_follows { shape.sizes / 2 } else { usize::MAX },
                budget,
            )?;
        }
        if exact_follows { exact::solve(self, budget) } else { local::polish(self, budget) }
    }

    fn conclude(&self, result: Result<(), Stop>) -> Stop {
        self.goal().or(result.err()).unwrap_or(Stop::Finished)
    }

    /// The problem being solved.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The bins of the best packing.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// The cost of the best packing.
    pub fn cost(&self) -> u128 {
        self.cost
    }

    /// No packing costs less. Exact search may raise this above the bound of the prices.
    pub fn bound(&self) -> u128 {
        self.bound
    }

    /// The prices with the best bound.
    pub fn prices(&self) -> &PriceList {
        &self.prices
    }

    /// Why the search may stop, once it may.
    pub(crate) fn goal(&self) -> Option<Stop> {
        if self.cost <= self.bound {
            return Some(Stop::Proved);
        }
        ((self.cost - self.bound) as f64 <= self.settings.gap * self.cost as f64)
            .then_some(Stop::Gap)
    }

    /// `Err` once the goal is reached or the budget is spent.
    pub(crate) fn proceed(&self, budget: &Budget) -> Result<(), Stop> {
        self.goal().map_or_else(|| budget.check(), Err)
    }

    /// Keeps `patterns` if they are the cheapest so far. They must hold every mandatory item.
    pub(crate) fn offer(&mut self, patterns: Vec<Pattern>) {
        debug_assert!(patterns.iter().all(|pattern| self.problem.fits(pattern)));
        let cost = self.problem.cost(&patterns);
        if cost < self.cost {
            (self.patterns, self.cost) = (patterns, cost);
            self.report();
        }
    }

    /// Keeps `prices` if they prove more than the present ones.
    pub(crate) fn offer_prices(&mut self, prices: PriceList) {
        let bound = prices.bound(self.problem);
        if bound > self.certified {
            (self.prices, self.certified) = (prices, bound);
            self.raise_bound(bound);
        }
    }

    pub(crate) fn raise_bound(&mut self, bound: u128) {
        if bound > self.bound {
            self.bound = bound;
            self.report();
        }
    }

    /// Settings for solving a part of the problem, whose costs mean nothing to the observer.
    pub(crate) fn quiet_settings(&self) -> Settings<'static> {
        let Settings { gap, seed, threads, lp, .. } = self.settings;
        Settings { gap, seed, threads, lp, observer: None }
    }

    fn report(&self) {
        tracing::debug!(cost = self.cost, bound = self.bound);
        self.settings.observer.inspect(|observer| observer(self.cost, self.bound));
    }
}
