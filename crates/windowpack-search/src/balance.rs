//! A fixed number of bins: a search on the capacity.
//!
//! Longest-first and levelling give the first packing. A [`Search`] then decides whether the bins
//! suffice at one capacity after another, and each search passes its columns on to the next.
//!
//! Coffman, Garey and Johnson (1978), "An application of bin-packing to multiprocessor scheduling".

use std::sync::Arc;

use windowpack_core::internal::{ProofNode, growing_turns};
use windowpack_core::{Budget, Pattern, PriceList, Problem, Stop};
use windowpack_fill::{level, longest_first, mend, spread};
use windowpack_lp::Contents;

use crate::phase::{Phase, Tally};
use crate::search::{Search, goal};
use crate::settings::Settings;
use crate::tuning::balance::*;
use crate::tuning::greedy::GRACE;
use crate::{bounds, certify};

/// The best packing into a fixed number of bins so far, and the best bound on its largest load.
/// Loads are sums of the problem's sizes; with several resources, in the fullest. Its capacity caps them,
/// and its stock plays no part.
pub struct Balancer<'a> {
    problem: &'a Problem,
    bins: u64,
    /// The most that a load may be.
    cap: u64,
    /// For each of several resources, a divisor of all its loads.
    grains: Vec<u64>,
    settings: Settings<'a>,
    patterns: Vec<Pattern>,
    /// Above the capacity until a packing fits.
    largest: u128,
    longest_first: Option<u128>,
    bound: u128,
    certified: u128,
    prices: PriceList,
    proof: Arc<[ProofNode]>,
    columns: Arc<[Contents]>,
}

impl<'a> Balancer<'a> {
    /// Starts from longest-first, levelled, and from the mean load and the largest item as bounds.
    ///
    /// # Panics
    /// If `bins` is zero.
    pub fn start(
        problem: &'a Problem,
        bins: u64,
        settings: Settings<'a>,
        budget: &mut Budget,
    ) -> Self {
        let _span = tracing::info_span!("longest first").entered();
        let (bound, prices) = bounds::least_load(problem, bins);
        let sizes = |at: usize| (0..problem.types().len()).map(move |ty| problem.sizes(ty)[at]);
        let capacities = problem.largest_capacities();
        let grain = |at: usize| sizes(at).fold(0, num_integer::gcd);
        let grains = (0..capacities.len()).map(grain).filter(|&it| it > 0).collect();
        let mut balancer = Self {
            problem,
            bins,
            cap: capacities.into_iter().max().unwrap_or(problem.capacity()),
            grains,
            settings,
            patterns: Vec::new(),
            largest: u128::MAX,
            longest_first: None,
            bound,
            certified: bound,
            prices,
            proof: Arc::default(),
            columns: Arc::default(),
        };
        if let Some(patterns) = longest_first(problem, bins, budget) {
            balancer.longest_first = Some(largest_load(problem, &patterns));
            balancer.offer(patterns, budget);
        }
        balancer
    }

    /// Spreads `patterns` over all bins, levels them, and keeps them if their largest load is the least
    /// so far. They must hold all items in no more bins than there are.
    pub fn offer(&mut self, patterns: Vec<Pattern>, budget: &mut Budget) {
        let slots: usize = patterns.iter().map(|it| it.items.len()).sum();
        let work = LEVELLING_WORK + LEVELLING_WORK_PER_SLOT * slots as u64;
        let tolerance = if self.is_measured() { self.bound / LEVELLED_PARTS } else { 1 };
        let mut patterns = spread(patterns, self.bins);
        if self.settings.phases.suited_to(self.problem).contains(Phase::Levelling) {
            let before = largest_load(self.problem, &patterns).min(self.largest);
            let level = |it: &mut Budget| level(self.problem, patterns, tolerance as u64, it);
            patterns = self.settings.measure(Phase::Levelling, budget, |budget| {
                budget.in_grace(GRACE, |budget| budget.lend(work, level))
            });
            if largest_load(self.problem, &patterns) < before {
                self.settings.count(Phase::Levelling, Tally::PACKING);
            }
        }
        let largest = largest_load(self.problem, &patterns);
        if largest < self.largest {
            (self.patterns, self.largest) = (patterns, largest);
            self.report();
        }
    }

    /// Whether the best packing keeps to the capacity. If not, only [`offer`](Self::offer) can mend that.
    pub fn fits(&self) -> bool {
        self.largest <= self.cap.into()
    }

    /// Whether the sizes have so many digits that a proof is neither likely nor of use.
    fn is_measured(&self) -> bool {
        self.problem.types().first().is_some_and(|it| it.size / self.grain() >= MEASURED_SIZE)
    }

    /// The least difference between two loads of one resource.
    fn grain(&self) -> u64 {
        self.grains.iter().copied().min().unwrap_or(1)
    }

    /// The largest capacity that holds no more than `capacity` does.
    fn widened(&self, capacity: u128) -> u128 {
        let next = |&grain: &u64| (capacity + 1).next_multiple_of(grain.into()) - 1;
        self.grains.iter().map(next).min().unwrap_or(capacity)
    }

    /// Why the search may stop with no more work, if it may.
    pub fn goal(&self) -> Option<Stop> {
        goal(self.largest, self.bound, self.settings.gap)
    }

    /// As [`improve`](Self::improve), but with sizes of many digits it stops where a gain would not be seen.
    pub fn improve_visibly(&mut self, budget: &mut Budget) -> Stop {
        if !self.is_measured() {
            return self.improve(budget);
        }
        self.settings.gap = NEAR_GAP;
        let stop = self.improve(budget);
        self.settings.gap = MEASURED_GAP;
        if stop != Stop::Gap {
            return stop;
        }
        match budget.lend(NEAR_WORK, |budget| self.improve(budget)) {
            Stop::WorkLimit => Stop::Gap,
            stop => stop,
        }
    }

    /// Tries capacities, with more work in each round, until the goal is reached or `budget` runs out.
    pub fn improve(&mut self, budget: &mut Budget) -> Stop {
        let first = FIRST_TRY_WORK + TRY_WORK_PER_TYPE * self.problem.types().len() as u64;
        let end =
            growing_turns(first).map(|work| self.round(work, budget)).find(|it| *it != Ok(true));
        self.goal().or(end.and_then(Result::err)).unwrap_or(Stop::Finished)
    }

    /// Goes up from the bound in growing strides. Returns whether more work could decide a capacity.
    fn round(&mut self, work: u64, budget: &mut Budget) -> Result<bool, Stop> {
        let finest = ((self.settings.gap * self.bound as f64) as u128 / 2).max(1);
        let (mut from, mut stride, mut is_open) = (self.bound, finest, false);
        if self.fits() && self.problem.has_several_resources() {
            stride = stride.max((self.largest - from.min(self.largest)) / FIRST_STRIDE_DIVISOR);
        }
        while self.fits() && from + finest <= self.largest {
            self.goal().map_or_else(|| budget.check(), Err)?;
            let capacity = self.widened((from + stride - 1).min((from + self.largest - 1) / 2));
            let work = if self.widened(self.bound) + 1 == self.largest { u64::MAX } else { work };
            is_open |=
                budget.lend(work, |it| self.try_capacity(capacity as u64, it)) == Stop::WorkLimit;
            from = self.bound.max(if capacity < self.largest { capacity + 1 } else { from });
            stride = stride.saturating_mul(STRIDE_GROWTH).min(self.largest);
        }
        self.goal().map_or_else(|| budget.check(), Err).map(|()| is_open)
    }

    /// Lowers the largest load to `capacity` or raises the bound above it, unless the search is stopped.
    fn try_capacity(&mut self, capacity: u64, budget: &mut Budget) -> Stop {
        let _span = tracing::info_span!("capacity", capacity).entered();
        let (problem, bins) = (self.problem.at_capacity(capacity), u128::from(self.bins));
        let seed = self.settings.seed ^ budget.spent();
        let settings = Settings { gap: 0.0, seed, observer: None, ..self.settings };
        let mut search = Search::start(&problem, settings).in_steps(bins, u64::MAX.into());
        search.columns = self.columns.clone();
        if search.goal().is_none() {
            search.offer(None, mend(&problem, self.patterns.clone(), budget));
        }
        let stop = search.improve(budget);
        self.columns = search.columns.clone();
        if search.cost() <= bins {
            self.offer(search.patterns().to_vec(), budget);
        } else if search.certified > bins {
            let prices = search.prices();
            let larger =
                certify::at_larger_capacity(&problem, prices, self.bins, self.largest, budget);
            let (capacity, prices) = larger.unwrap_or((capacity, prices.clone()));
            (self.certified, self.prices) = (u128::from(capacity) + 1, prices);
            self.bound = self.certified;
        } else if search.bound() > bins {
            (self.bound, self.proof) = (u128::from(capacity) + 1, search.proof().clone());
        }
        self.report();
        stop
    }

    fn report(&self) {
        tracing::debug!(largest = self.largest, bound = self.bound);
        self.settings.observer.filter(|_| self.fits()).inspect(|it| it(self.largest, self.bound));
    }

    /// The bins of the best packing. None is empty, so they are fewer only if the items are.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// The bins of longest-first have this largest load.
    pub fn longest_first(&self) -> Option<u128> {
        self.longest_first
    }

    /// Every packing has a bin with this load or more.
    pub fn bound(&self) -> u128 {
        self.bound
    }

    /// The part of the bound that is certified, and prices by which one unit less needs more bins.
    pub fn certified(&self) -> (u128, &PriceList) {
        (self.certified, &self.prices)
    }

    /// With [`Settings::proof`], the tree by which one unit below the bound needs more bins, unless
    /// the whole bound is certified.
    #[doc(hidden)]
    pub fn proof(&self) -> &[ProofNode] {
        &self.proof
    }
}

fn largest_load(problem: &Problem, patterns: &[Pattern]) -> u128 {
    let load =
        |it: &Pattern| problem.loads(&it.items).max().unwrap_or_else(|| problem.load(&it.items));
    patterns.iter().map(load).max().unwrap_or(0)
}
