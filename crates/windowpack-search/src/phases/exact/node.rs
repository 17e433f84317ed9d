//! A node of the search tree or of a dive, and the solution of its linear program.

use std::sync::Arc;

use windowpack_core::internal::{ProofNode, merge_equal_neighbours};
use windowpack_core::{Budget, PRICE_SCALE, Pattern, Problem, Slot, Stop, deal};
use windowpack_fill::{Rule, choose_bins, complete};
use windowpack_lp::{Column, Contents, ExactPricer, Master, Relaxation, Settings};
use windowpack_rounding::Grouping;

use crate::phase::Phase;
use crate::search::Search;
use crate::tuning::COVER_WORK;
use crate::tuning::dive::PRICING_EFFORT;
use crate::tuning::exact::{
    INTEGRAL, NODE_COVER_WORK, ROUNDING_BIAS, START_COLUMNS_PER_SIZE, VALUE_TOLERANCE,
};
use crate::{greedy, work};

/// What remains to be decided after some bins were fixed, items merged or rejections settled.
#[derive(Clone)]
pub(super) struct Node {
    pub master: Master,
    /// What each of the master's types consists of, as slots for the problem's sizes.
    pub parts: Vec<Contents>,
    /// Bins that are fixed, as slots for the problem's sizes.
    pub fixed: Vec<Arc<Pattern>>,
    /// The cost of the fixed bins and rejections, where a bin costs [`PRICE_SCALE`].
    pub fixed_cost: u128,
    /// No packing in this subproblem costs less.
    pub bound: u128,

    /// What proves the bound, if that is wanted and the node did not inherit it.
    pub leaf: Option<ProofNode>,
    /// Whether a slot may hold a smaller item. That speeds up dives, but rules out branching.
    pub exchanges: bool,
}

impl Node {
    /// `repeat` bins of `contents`, in terms of the problem's sizes.
    pub fn expand(&self, contents: &[Slot], repeat: u64) -> Pattern {
        let parts = contents.iter().flat_map(|slot| {
            self.parts[slot.item].iter().map(|it| Slot::new(it.item, it.count * slot.count))
        });
        let mut pattern = Pattern::new(repeat, parts.collect());
        pattern.normalize();
        pattern
    }

    /// The columns that the last solution uses.
    pub fn support(&self) -> impl Iterator<Item = &Column> {
        self.master.columns.iter().filter(|column| column.bins > INTEGRAL)
    }
}

/// Solves nodes of one problem, and turns their solutions into packings.
pub(super) struct NodeSolver<'a> {
    problem: &'a Problem,
    sizes: Grouping,
    /// The item types of each size, the highest penalty first.
    queues: Vec<std::ops::Range<usize>>,
    settings: Settings,
    pricer: ExactPricer,
}

impl<'a> NodeSolver<'a> {
    pub fn new(search: &Search<'a>) -> Self {
        let sizes = Grouping::by_size(search.problem);
        let queues = sizes
            .large
            .iter()
            .map(|it| it.members[0].item..it.members[0].item + it.members.len())
            .collect();
        Self {
            problem: search.problem,
            sizes,
            queues,
            settings: search.settings.lp,
            pricer: ExactPricer::default(),
        }
    }

    /// The whole problem, with the bins of the best packing as its first columns.
    pub fn root(&self, search: &Search) -> Node {
        let mut master = Master::new(self.problem, &self.sizes);
        let parts = (0..master.large.len())
            .map(|size| Contents::from_slice(&[Slot::new(size, 1)]))
            .collect();

        for bin in search.patterns().iter().take(START_COLUMNS_PER_SIZE * self.queues.len()) {
            let size_of = |it: &Slot| {
                Slot::new(self.queues.partition_point(|queue| queue.end <= it.item), it.count)
            };
            let mut sizes = Pattern::new(1, bin.items.iter().map(size_of).collect());
            sizes.normalize();
            master.columns.push(Column::new(sizes.items.into()).in_bin(bin.bin));
        }
        let kept: Vec<_> =
            search.columns.iter().filter(|it| master.residual(0, it).is_some()).cloned().collect();
        master.columns.extend(kept.into_iter().map(Column::new));
        Node {
            master,
            parts,
            fixed: Vec::new(),
            fixed_cost: 0,
            bound: 0,
            leaf: None,
            exchanges: !self.problem.has_unranked_kinds(),
        }
    }

    /// Solves the root's program, perhaps with split items, or works on it until it must pause.
    pub fn solve_root(
        &mut self,
        root: &mut Node,
        (may_split, pause_at): (bool, u64),
        search: &Search,
        budget: &mut Budget,
    ) -> Relaxation {
        self.pricer.set_max_effort(None);
        // With a stock the known bound may rest on an integer cover. The program goes on past it,
        // so that the certificate is as strong as it can be.
        let known = if self.problem.is_uniform() {
            search.floor().max(root.bound)
        } else {
            search.certified
        };
        self.pricer.set_splitting(may_split);
        self.settings.pause_at = pause_at;
        let relaxation = self.relax(root, known, COVER_WORK, search, budget);
        self.pricer.set_splitting(false);
        self.settings.pause_at = u64::MAX;
        relaxation
    }

    /// Solves `node` and offers its rounded solution. Returns the program's value, or `None` if the
    /// node cannot beat the best packing. In a dive, pricing may give up early.
    pub fn solve(
        &mut self,
        node: &mut Node,
        phase: Phase,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Stop> {
        if node.bound >= search.cutoff() {
            return Ok(None);
        }
        self.pricer.set_max_effort((phase == Phase::Diving).then_some(PRICING_EFFORT));
        let relaxation =
            self.relax(node, node.bound.max(search.floor()), NODE_COVER_WORK, search, budget);
        relaxation.interrupted.map_or(Ok(()), Err)?;
        if node.bound < search.cutoff() {
            self.round(node, phase, search, budget);
        }
        Ok((node.bound < search.cutoff())
            .then_some(relaxation.value + node.fixed_cost as f64 / PRICE_SCALE as f64))
    }

    /// Runs column generation, and raises the node's bound. It stops early once the program's value
    /// is down to `known`, a proved bound.
    fn relax(
        &mut self,
        node: &mut Node,
        known: u128,
        cover_work: u64,
        search: &Search,
        budget: &mut Budget,
    ) -> Relaxation {
        let mut settings = self.settings;
        settings.exchanges = node.exchanges;
        let (bin_cost, fixed_cost) = (self.problem.bin_cost(), node.fixed_cost);
        let bound = |it: &Relaxation| Relaxation::in_units(it.bound + fixed_cost, bin_cost);
        let enough = |it: &Relaxation| {
            let value = (it.value + fixed_cost as f64 / PRICE_SCALE as f64) * bin_cost as f64;
            // The value only falls, so once it is down to a proved bound no bound can rise.
            bound(it) >= search.cutoff() || value <= known.max(bound(it)) as f64 + VALUE_TOLERANCE
        };
        let relaxation = node.master.solve(&mut self.pricer, &settings, &enough, budget);
        let before = node.bound;
        node.bound = before.max(bound(&relaxation));
        if !self.problem.is_uniform()
            && search.runs(Phase::IntegerCover)
            && node.bound < search.cutoff()
        {
            let fixed = Relaxation::in_units(fixed_cost, bin_cost);
            let integer = budget.lend(cover_work, |budget| {
                relaxation.integer_bound(&node.master, bin_cost, search.cutoff() - fixed, budget)
            });
            node.bound = node.bound.max(fixed + integer);
        }
        if node.bound > before && search.wants_proof() {
            node.leaf = Some(ProofNode::Prices(relaxation.leaf(&node.master).into()));
        }
        relaxation
    }

    /// Offers a packing from the node's solution: the bins that it mostly uses, completed greedily.
    pub fn round(&self, node: &Node, phase: Phase, search: &mut Search, budget: &mut Budget) {
        let problem = self.problem;
        budget.spend(work::node_rounding(problem.types().len()));
        // The same contents may be spread over several kinds of bin. With one resource, those are
        // chosen afresh.
        let kind = |it: &Column| if problem.has_unranked_kinds() { it.bin } else { 0 };
        let mut support: Vec<_> =
            node.support().map(|it| ((&it.contents, kind(it)), it.bins)).collect();
        if !problem.is_uniform() {
            support.sort_by_key(|it| it.0);
            merge_equal_neighbours(&mut support, |a, b| a.0 == b.0, |kept, next| kept.1 += next.1);
        }
        let used = support.iter().map(|&((contents, kind), bins)| {
            node.expand(contents, (bins + ROUNDING_BIAS) as u64).in_bin(kind)
        });
        let bins: Vec<Pattern> = node.fixed.iter().map(|bin| (**bin).clone()).chain(used).collect();
        let mut types: Vec<Slot> =
            self.sizes.large.iter().flat_map(|it| it.members.iter().copied()).collect();
        let mut bins = deal(&bins, &mut types, &mut self.queues.clone());
        bins.retain(|bin| !bin.items.is_empty());
        let bins = choose_bins(problem, bins);
        if !problem.is_uniform() {
            // Completing an integral solution may take a cheap bin from where it was needed.
            search.offer(phase, bins.clone());
        }
        let wanted = greedy::worthwhile(problem, &problem.unpacked(&bins), search.room_rate, true);
        search.offer(phase, complete(problem, bins, &wanted, Rule::Tight, budget));
    }
}
