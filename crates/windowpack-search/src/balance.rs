//! A fixed number of bins: a search on the capacity.
//!
//! Longest-first and levelling give the first packing. A [`Search`] then decides whether the bins
//! suffice at one capacity after another, and each search passes its columns on to the next.
//! With speeds or pins the search is on the time, which gives each bin a capacity of its own.
//!
//! Coffman, Garey and Johnson (1978), "An application of bin-packing to multiprocessor scheduling".

use std::sync::Arc;

use windowpack_core::internal::{ProofNode, growing_turns};
use windowpack_core::{Budget, Pattern, PriceList, Problem, Stop};
use windowpack_fill::{arrange, level, longest_first, mend};
use windowpack_lp::Contents;

use crate::certify;
use crate::loads::Loads;
use crate::phase::{Phase, Tally};
use crate::search::{Search, goal};
use crate::settings::Settings;
use crate::tuning::balance::*;
use crate::tuning::greedy::GRACE;

/// The best packing into a fixed number of bins so far, and the best bound on its largest load.
/// Loads are sums of the problem's sizes; with several resources, in the fullest. Its capacity caps them,
/// and its stock plays no part. Where the bins are unlike, a time stands in place of the largest load.
pub struct Balancer<'a> {
    problem: &'a Problem,
    bins: u64,
    loads: Loads<'a>,
    settings: Settings<'a>,
    patterns: Vec<Pattern>,
    largest: u128,
    fits: bool,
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
        let loads = Loads::new(problem);
        let (bound, prices) = loads.least(bins);
        let mut balancer = Self {
            problem,
            bins,
            loads,
            settings,
            patterns: Vec::new(),
            largest: u128::MAX,
            fits: false,
            longest_first: None,
            bound,
            certified: bound,
            prices,
            proof: Arc::default(),
            columns: Arc::default(),
        };
        if let Some(patterns) = longest_first(problem, bins, budget) {
            balancer.longest_first = Some(balancer.loads.largest(&patterns));
            let is_arranged = problem.clock().is_some();
            balancer.keep(
                if is_arranged { patterns } else { arrange(problem, patterns, bins) },
                budget,
            );
        }
        balancer
    }

    /// Spreads `patterns` over all bins, levels them, and keeps them if their largest load is the least
    /// so far. They must hold all items in no more bins than there are.
    pub fn offer(&mut self, patterns: Vec<Pattern>, budget: &mut Budget) {
        self.keep(arrange(self.problem, patterns, self.bins), budget);
    }

    /// The same for patterns that are in their bins already.
    fn keep(&mut self, mut patterns: Vec<Pattern>, budget: &mut Budget) {
        let slots: usize = patterns.iter().map(|it| it.items.len()).sum();
        let work = LEVELLING_WORK + LEVELLING_WORK_PER_SLOT * slots as u64;
        let tolerance = match self.is_measured() {
            true => {
                self.loads.capacities(self.bound).into_iter().map(|it| it.1).max().unwrap_or(0)
                    / LEVELLED_PARTS
            }
            false => 1,
        };
        let mut largest = self.loads.largest(&patterns);
        if self.settings.phases.suited_to(self.problem).contains(Phase::Levelling) {
            // Between unlike bins only floats compare the times, and they leave out the kerf.
            let given = self.problem.clock().map(|_| patterns.clone());
            let level = |it: &mut Budget| level(self.problem, patterns, tolerance, it);
            patterns = self.settings.measure(Phase::Levelling, budget, |budget| {
                budget.in_grace(GRACE, |budget| budget.lend(work, level))
            });
            let levelled = self.loads.largest(&patterns);
            if levelled < largest.min(self.largest) {
                self.settings.count(Phase::Levelling, Tally::PACKING);
            }
            match given {
                Some(given) if largest < levelled => patterns = given,
                _ => largest = levelled,
            }
        }
        let fits = self.loads.fit(&patterns);
        if (!fits, largest) < (!self.fits, self.largest) {
            (self.patterns, self.fits, self.largest) = (patterns, fits, largest);
            self.report();
        }
    }

    /// Whether the best packing keeps to the capacity. If not, only [`offer`](Self::offer) can mend that.
    pub fn fits(&self) -> bool {
        self.fits
    }

    /// Whether the sizes have so many digits that a proof is neither likely nor of use.
    fn is_measured(&self) -> bool {
        self.problem.types().first().is_some_and(|it| it.size / self.loads.grain() >= MEASURED_SIZE)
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
            let capacity =
                self.loads.widened((from + stride - 1).min((from + self.largest - 1) / 2));
            let work =
                if self.loads.widened(self.bound) + 1 == self.largest { u64::MAX } else { work };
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
        let with_bases = self.loads.with_bases(capacity.into());
        let alike = with_bases.is_none().then(|| self.problem.at_capacity(capacity));
        let problem =
            with_bases.iter().map(|it| &it.problem).chain(&alike).next().expect("one is set");
        let (seed, bins) = (self.settings.seed ^ budget.spent(), u128::from(self.bins));
        let settings = Settings { gap: 0.0, seed, observer: None, ..self.settings };
        let mut search = Search::start(problem, settings).in_steps(bins, u64::MAX.into());
        search.columns = self.columns.clone();
        if search.goal().is_none() {
            let best = with_bases.as_ref().map(|it| it.to_patterns(&self.patterns));
            search
                .offer(None, mend(problem, best.unwrap_or_else(|| self.patterns.clone()), budget));
        }
        let stop = search.improve(budget);
        // The bases change with the time, so no column of one search suits the next.
        self.columns = if alike.is_some() { search.columns.clone() } else { Arc::default() };
        if search.cost() <= bins {
            match &with_bases {
                Some(with_bases) => self.keep(with_bases.to_bins(search.patterns()), budget),
                None => self.offer(search.patterns().to_vec(), budget),
            }
        } else if search.certified > bins {
            let prices = search.prices();
            let larger = alike.as_ref().and_then(|problem| {
                certify::at_larger_capacity(problem, prices, self.bins, self.largest, budget)
            });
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

    /// The bins of the best packing. None is empty, so they are fewer only if the items are. Unlike bins
    /// each have a pattern, which may be empty.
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
