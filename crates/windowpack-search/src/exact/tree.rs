//! Branch-and-price, depth first. Nodes are pruned only on bounds computed in integers.

use rustc_hash::FxHashMap;
use windowpack_core::{Budget, Stop};

use super::branch::Decision;
use super::node::{INTEGRAL, Node, NodeSolver};
use super::{cuts, tune};
use crate::Search;

/// A node whose value is this near to the best cost, in bins, is past what floats can resolve.
const RESOLUTION: f64 = 1e-8;

/// A pair of types, by their sizes.
type Pair = (u64, u64);

struct Open {
    node: Node,
    /// The pair on which its parent was split.
    pair: Option<Pair>,
}

pub(super) struct Tree {
    open: Vec<Open>,
    /// The least bound of the nodes that were given up without being pruned.
    given_up: u128,
    /// How often branching on a pair has pruned a child at once.
    successes: FxHashMap<Pair, u32>,
    nodes: u64,
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRAL
}

impl Tree {
    pub fn new(root: Node) -> Self {
        Self { open: vec![Open { node: root, pair: None }], given_up: u128::MAX, successes: FxHashMap::default(), nodes: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.open.is_empty()
    }

    /// Solves nodes until the work done reaches `until`.
    pub fn grow(&mut self, solver: &mut NodeSolver, until: u64, search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
        while budget.spent() < until && let Some(open) = self.open.pop() {
            self.expand(open, solver, search, budget)?;
            let open_bounds = self.open.iter().map(|open| open.node.bound);
            search.raise_bound(open_bounds.fold(self.given_up.min(search.cost()), u128::min));
            search.proceed(budget).inspect_err(|_| tracing::debug!(self.nodes, "end"))?;
        }
        tracing::debug!(self.nodes, open = self.open.len(), work = budget.spent());
        Ok(())
    }

    fn expand(&mut self, Open { mut node, pair }: Open, solver: &mut NodeSolver, search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
        self.nodes += 1;
        let mut rounds = if self.nodes == 1 { tune("C0", 20.0) } else { tune("C1", 2.0) } as usize;
        let value = loop {
            let Some(value) = solver.solve(&mut node, None, search, budget)? else {
                pair.inspect(|pair| *self.successes.entry(*pair).or_default() += 1);
                return Ok(());
            };
            if rounds == 0 || !cuts::separate(&mut node, budget) {
                break value;
            }
            rounds -= 1;
        };
        tracing::trace!(value, open = self.open.len(), types = node.master.large.len(), cuts = node.master.cuts.len());
        let cost = search.cost() as f64 / search.problem.bin_cost() as f64;
        let Some(decisions) = self.split(&node, search).filter(|_| value < cost - RESOLUTION) else {
            self.given_up = self.given_up.min(node.bound);
            return Ok(());
        };
        let size = |item: usize| node.master.large[item].size;
        let pair = if let Decision::Together(a, b) = decisions[0] { Some((size(a), size(b))) } else { None };
        for (decision, mut node) in decisions.iter().rev().zip([node.clone(), node]) {
            node.decide(decision);
            budget.spend(100 * node.master.columns.len() as u64);
            self.open.push(Open { node, pair });
        }
        Ok(())
    }

    /// Two decisions that each exclude the node's solution, the more promising first.
    fn split(&self, node: &Node, search: &Search) -> Option<[Decision; 2]> {
        let by_bins = search.problem.has_penalties().then(|| split_on_bins(node, search)).flatten();
        by_bins.or_else(|| split_on_rejection(node)).or_else(|| self.split_on_pair(node))
    }

    /// Ryan and Foster's rule, on types.
    fn split_on_pair(&self, node: &Node) -> Option<[Decision; 2]> {
        let mut together = FxHashMap::<(usize, usize), f64>::default();
        for column in node.support().filter(|column| is_fractional(column.bins)) {
            for (position, a) in column.contents.iter().enumerate() {
                for b in &column.contents[position..] {
                    let (own, other) = (a.count as f64, b.count as f64);
                    let pairs = if a.item == b.item { own * (own - 1.0) / 2.0 } else { own * other };
                    if pairs > 0.0 {
                        *together.entry((a.item, b.item)).or_default() += pairs * column.bins;
                    }
                }
            }
        }
        let size = |item: usize| node.master.large[item].size;
        let (history, mode) = (tune("H", 1.0) as u32, tune("BM", 0.0) as u32);
        let rank = |&(&(a, b), &pairs): &(&(usize, usize), &f64)| {
            let successes = self.successes.get(&(size(a), size(b))).copied().unwrap_or(0) * history;
            let part = pairs.fract();
            let sum = (size(a) + size(b)) as f64;
            let score = match mode { 0 => sum, 1 => sum * part.min(1.0 - part), 2 => sum * part, 3 => size(a) as f64 * size(b) as f64 * part.min(1.0 - part), _ => sum * part.min(1.0 - part).sqrt() };
            (is_fractional(pairs), successes, score.to_bits(), a, b)
        };
        let (&(a, b), _) = together.iter().max_by_key(rank)?;
        Some([Decision::Together(a, b), Decision::Apart(a, b)])
    }
}

fn nearer_first(value: f64, down: Decision, up: Decision) -> [Decision; 2] {
    if value.fract() < 0.5 { [down, up] } else { [up, down] }
}

fn split_on_bins(node: &Node, search: &Search) -> Option<[Decision; 2]> {
    let bins: f64 = node.master.columns.iter().map(|column| column.bins).sum();
    let affordable = (search.cost() / u128::from(search.problem.bin_cost())) as u64;
    let (least, most) = node.master.bin_range.clone().unwrap_or(0..=affordable + 1).into_inner();
    let below = bins as u64;
    let inside = is_fractional(bins) && (least..most).contains(&below);
    inside.then(|| nearer_first(bins, Decision::Bins(least..=below), Decision::Bins(below + 1..=most)))
}

fn split_on_rejection(node: &Node) -> Option<[Decision; 2]> {
    let optional = |demand: &windowpack_lp::Demand| demand.tiers.iter().map(|tier| tier.count).sum::<u64>() as f64;
    let split = node.master.large.iter().enumerate().filter(|(_, it)| is_fractional(it.rejected) && (0.0..optional(it)).contains(&it.rejected));
    let doubt = |demand: &windowpack_lp::Demand| (demand.rejected - demand.rejected.round()).abs() * (demand.size as f64 + 1.0);
    let (item, demand) = split.max_by(|left, right| doubt(left.1).total_cmp(&doubt(right.1)))?;
    let below = demand.rejected as u64;
    Some(nearer_first(demand.rejected, Decision::RejectAtMost(item, below), Decision::RejectAtLeast(item, below + 1)))
}
