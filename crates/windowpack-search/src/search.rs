//! The state of a search: its best packing and its best bound.

use std::sync::Arc;

use windowpack_core::internal::ProofNode;
use windowpack_core::{
    Budget, MAX_UNITS, Pattern, PriceList, Problem, Rate, Stop, bin_count, bins_used,
};
use windowpack_lp::Contents;

use crate::phase::{Phase, Phases, Tally};
use crate::settings::Settings;
use crate::tuning::{COVER_WORK, FEW_PER_BIN};
use crate::{bounds, greedy};

pub(crate) type Solver = fn(&mut Search, &mut Budget) -> Stop;

/// What a phase is given to solve a part of the problem with.
#[derive(Clone, Copy)]
pub(crate) struct Solvers {
    pub heuristics: Solver,
    pub whole_method: Solver,
}

/// The best packing and the best bound so far.
#[derive(Clone)]
pub struct Search<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) settings: Settings<'a>,
    phases: Phases,
    patterns: Vec<Pattern>,
    cost: u128,
    /// The size of the items that must be packed, and that `patterns` leave out.
    unplaced: u128,
    is_infeasible: bool,
    prices: PriceList,
    pub(crate) certified: u128,
    bound: u128,
    /// What proves the bound up to `proof_goal`, or that no packing is complete.
    proof: Arc<[ProofNode]>,
    /// No proof is kept of a bound above this.
    pub(crate) proof_goal: u128,
    /// The cost of a unit of room. An item whose penalty is less than the cost of its room is
    /// hardly worth packing.
    pub(crate) room_rate: Rate,
    /// A cost counts as the next that differs from `anchor` by a multiple of `step`.
    anchor: u128,
    step: u128,
    /// The root's columns, over the problem's sizes, for a search at another capacity.
    pub(crate) columns: Arc<[Contents]>,
    /// The work of first-fit decreasing, which runs before there is a budget to charge.
    pub(crate) uncharged_work: u64,
    /// Whether the heuristics have all run, so that a search that is resumed skips them.
    pub(crate) has_tried_heuristics: bool,
}

impl<'a> Search<'a> {
    /// Starts from first-fit decreasing and the bounds that need no linear program.
    pub fn start(problem: &'a Problem, settings: Settings<'a>) -> Self {
        Self::start_within(problem, settings, &Budget::default())
    }

    /// As [`start`](Self::start), but the bounds of a stock may be weaker where `limits` end the work on
    /// them. First fit always finishes, and the next step is charged with the work of both.
    pub fn start_within(problem: &'a Problem, settings: Settings<'a>, limits: &Budget) -> Self {
        let _span = tracing::info_span!("first fit").entered();
        let (mut budget, mut fitting) = (limits.clone(), Budget::default());
        let room_rate = bounds::room_rate(problem);
        let patterns = greedy::first_fit_decreasing(problem, room_rate, &mut fitting);
        let mut search = Self {
            problem,
            settings,
            phases: settings.phases.suited_to(problem),
            cost: problem.cost(&patterns),
            unplaced: unplaced_size(problem, &patterns),
            patterns,
            is_infeasible: false,
            prices: PriceList::default(),
            certified: 0,
            bound: 0,
            proof: [ProofNode::List(Arc::default())].into(),
            proof_goal: if settings.proof { u128::MAX } else { 0 },
            room_rate,
            anchor: 0,
            step: 1,
            columns: Arc::default(),
            uncharged_work: 0,
            has_tried_heuristics: false,
        };
        for prices in bounds::simple_prices(problem, &mut budget) {
            search.offer_prices(None, prices, &mut budget);
        }
        search.uncharged_work = fitting.spent() + budget.spent() - limits.spent();
        search.report();
        search
    }

    /// Makes only the costs matter that differ from `anchor` by a multiple of `step`. Any other counts
    /// as the next of those, so the search ends once its cost and its bound have the same next.
    ///
    /// # Panics
    /// If `step` is zero.
    pub fn in_steps(self, anchor: u128, step: u128) -> Self {
        Self { anchor: anchor % step, step, ..self }
    }

    /// A search for what is left of the problem beside bins that cost `paid`, with the same steps.
    pub(crate) fn beside<'b>(&self, rest: &'b Problem, paid: u128) -> Search<'b> {
        let search =
            Search::start(rest, Settings { proof: self.wants_proof(), ..self.settings.for_part() });
        search.in_steps(self.anchor + self.step - paid % self.step, self.step)
    }

    fn next_step(&self, cost: u128) -> u128 {
        cost + (self.anchor + self.step - cost % self.step) % self.step
    }

    /// A packing must cost less than this to be better than the best.
    pub(crate) fn cutoff(&self) -> u128 {
        (self.next_step(self.cost) + 1).saturating_sub(self.step)
    }

    /// The bound, rounded up to the next cost that counts.
    pub(crate) fn floor(&self) -> u128 {
        self.next_step(self.bound)
    }

    /// About the highest cost that reaches the goal.
    pub(crate) fn enough(&self) -> u128 {
        let allowed = self.floor() as f64 * self.settings.gap / (1.0 - self.settings.gap).max(0.0);
        let cost =
            self.floor().saturating_add(allowed as u128).min(self.cutoff().saturating_sub(1));
        (self.next_step(cost + 1).saturating_sub(self.step)).max(self.floor()).min(self.cost)
    }

    /// Whether `phase` is switched on, and suits the problem.
    pub(crate) fn runs(&self, phase: Phase) -> bool {
        self.phases.contains(phase)
    }

    /// Whether the average bin holds so few items that each of them matters for how well it fills.
    pub(crate) fn has_few_per_bin(&self) -> bool {
        self.problem.item_count() as f64 <= FEW_PER_BIN * bin_count(&self.patterns) as f64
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

    /// Whether the best packing holds every item that has no penalty. Only a limited stock can keep
    /// it from that, and it then holds the most by size that was found to fit.
    pub fn is_complete(&self) -> bool {
        self.unplaced == 0
    }

    /// Whether it is proved that no packing is complete. The prices show it if their rate is
    /// [`Rate::COSTLESS`], and otherwise it rests on exact search.
    pub fn is_infeasible(&self) -> bool {
        self.is_infeasible
    }

    /// No complete packing costs less. Exact search may raise this above the bound of the prices.
    pub fn bound(&self) -> u128 {
        self.bound
    }

    /// The prices with the best bound.
    pub fn prices(&self) -> &PriceList {
        &self.prices
    }

    /// With [`Settings::proof`], the tree that proves the bound, or that no packing is complete.
    #[doc(hidden)]
    pub fn proof(&self) -> &Arc<[ProofNode]> {
        &self.proof
    }

    /// Whether a higher bound would have to be proved.
    pub(crate) fn wants_proof(&self) -> bool {
        self.bound < self.proof_goal
    }

    /// Why the search may stop, once it may.
    pub(crate) fn goal(&self) -> Option<Stop> {
        if !self.is_complete() {
            return None;
        }
        goal(self.next_step(self.cost), self.floor(), self.settings.gap)
    }

    /// `Err` once the goal is reached or the budget is spent.
    pub(crate) fn proceed(&self, budget: &Budget) -> Result<(), Stop> {
        self.goal().map_or_else(|| budget.check(), Err)
    }

    /// Keeps `patterns` if they place more than the best packing, or as much at a lower cost. The
    /// find is counted for the phase `finder`, as in the methods below.
    pub(crate) fn offer(&mut self, finder: impl Into<Option<Phase>>, patterns: Vec<Pattern>) {
        debug_assert!(patterns.iter().all(|pattern| self.problem.fits(pattern)));
        let (unplaced, cost) =
            (unplaced_size(self.problem, &patterns), self.problem.cost(&patterns));
        if (unplaced, cost) < (self.unplaced, self.cost) {
            (self.patterns, self.unplaced, self.cost) = (patterns, unplaced, cost);
            self.settings.count(finder, Tally::PACKING);
            self.report();
        }
    }

    /// Goes on from `patterns`, if they keep to the rules and the stock, hold all that must be packed, and cost
    /// no more than the best packing.
    ///
    /// # Panics
    /// If they hold more copies than exist.
    pub fn resume_from(&mut self, patterns: Vec<Pattern>) {
        let (problem, cost) = (self.problem, self.problem.cost(&patterns));
        let mut stock = problem.stock().iter().zip(bins_used(&patterns, problem.stock().len()));
        if stock.all(|(kind, used)| kind.count.is_none_or(|count| used <= count))
            && patterns.iter().all(|pattern| problem.fits(pattern))
            && problem.unplaced_size(&patterns) == 0
            && (0, cost) <= (self.unplaced, self.cost)
        {
            (self.patterns, self.unplaced, self.cost) = (patterns, 0, cost);
            self.report();
        }
    }

    /// The best packing in the terms of the problem that this one is a part of. `origin` has the
    /// index there of each item type.
    pub(crate) fn patterns_in_whole(&self, origin: &[usize]) -> Vec<Pattern> {
        renumbered(&self.patterns, |ty| origin[ty])
    }

    /// Keeps `prices` if they prove more than the present ones.
    pub(crate) fn offer_prices(
        &mut self,
        finder: impl Into<Option<Phase>>,
        mut prices: PriceList,
        budget: &mut Budget,
    ) {
        if prices.bin_price > MAX_UNITS {
            return;
        }
        let mut cover = None;
        let bound = if self.problem.is_uniform() {
            prices.bound(self.problem)
        } else {
            if self.is_infeasible {
                return;
            }
            let Some(relaxed) = cover.insert(prices.cover(self.problem)).relax() else { return };
            prices.rate = Some(relaxed.rate);
            relaxed.ceil
        };
        let prove = |_| vec![prices.to_node()];
        self.raise_bound(finder, bound, prove);
        if self.is_complete() && self.runs(Phase::IntegerCover) {
            let cover = cover.unwrap_or_else(|| prices.cover(self.problem));
            let integer = self.settings.measure(Phase::IntegerCover, budget, |budget| {
                budget.lend(COVER_WORK, |budget| cover.integer(self.cost, budget))
            });
            self.raise_bound(Phase::IntegerCover, integer.bound, prove);
        }
        if bound > self.certified {
            (self.prices, self.certified) = (prices, bound);
        }
    }

    /// Records that no packing is complete, since `fitting` has shown that something must be left over.
    pub(crate) fn prove_infeasible(&mut self, fitting: &Search) {
        (self.is_infeasible, self.proof, self.proof_goal) = (true, fitting.proof.clone(), 0);
        self.settings.count(Phase::Shortage, Tally::BOUND);
        if fitting.certified > 0 {
            (self.prices, self.certified) = (fitting.prices.clone(), 0);
            self.prices.rate = Some(Rate::COSTLESS);
        }
    }

    /// Keeps `bound` if it is the best. `prove` may then be asked for the proof of that much or less.
    pub(crate) fn raise_bound(
        &mut self,
        finder: impl Into<Option<Phase>>,
        bound: u128,
        prove: impl FnOnce(u128) -> Vec<ProofNode>,
    ) {
        if bound > self.bound {
            if self.wants_proof() {
                self.proof = prove(bound.min(self.proof_goal)).into();
            }
            self.bound = bound;
            self.settings.count(finder, Tally::BOUND);
            self.report();
        }
    }

    pub(crate) fn report(&self) {
        tracing::debug!(cost = self.cost, bound = self.bound);
        let observer = self.settings.observer.filter(|_| self.is_complete());
        observer.inspect(|observer| observer(self.cost, self.bound));
    }
}

/// With unlimited bins every method places every item, and counting them would only take time.
fn unplaced_size(problem: &Problem, patterns: &[Pattern]) -> u128 {
    if problem.is_uniform() { 0 } else { problem.unplaced_size(patterns) }
}

/// `patterns` with other numbers for their item types.
pub(crate) fn renumbered(patterns: &[Pattern], number: impl Fn(usize) -> usize) -> Vec<Pattern> {
    patterns.iter().map(|pattern| pattern.renumbered(&number, |bin| bin)).collect()
}

/// Why a search with this `cost` and `bound` may stop, once it may.
pub(crate) fn goal(cost: u128, bound: u128, gap: f64) -> Option<Stop> {
    if cost <= bound {
        return Some(Stop::Proved);
    }
    ((cost - bound) as f64 <= gap * cost as f64).then_some(Stop::Gap)
}
