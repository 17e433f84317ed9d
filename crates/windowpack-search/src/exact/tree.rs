//! Branch-and-price, depth first. Nodes are pruned only on bounds computed in integers.

use rustc_hash::FxHashMap;
use windowpack_core::{Budget, Stop};

use super::branch::Decision;
use super::cuts;
use super::node::{Node, NodeSolver};
use super::splits::{self, Pair, Split};
use crate::Search;

/// A node whose value is this near to the best cost, in bins, is past what floats can resolve.
const RESOLUTION: f64 = 1e-8;
/// A child that gains nothing still counts this much, so that its sibling's gain tells.
const LEAST_GAIN: f64 = 1e-5;

/// Bounds the memory of the open nodes, to about 200 MB.
const MAX_OPEN_COLUMNS: usize = 1_500_000;
const MAX_OPEN_NODES: usize = 2000;
const ROOT_CUT_ROUNDS: usize = 10;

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

impl Tree {
    pub fn new(mut root: Node, search: &Search) -> Self {
        let affordable = (search.cost() / u128::from(search.problem.bin_cost())) as u64;
        root.master.bin_range = search.problem.has_penalties().then_some(0..=affordable + 1);
        Self {
            open: vec![Open { node: root, pair: None }],
            given_up: u128::MAX,
            successes: FxHashMap::default(),
            nodes: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.open.is_empty()
    }

    /// Solves nodes until the work done reaches `until`.
    pub fn grow(
        &mut self,
        solver: &mut NodeSolver,
        until: u64,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        while budget.spent() < until
            && let Some(open) = self.open.pop()
        {
            self.expand(open, solver, search, budget)?;
            let open_bounds = self.open.iter().map(|open| open.node.bound);
            search.raise_bound(open_bounds.fold(self.given_up.min(search.cost()), u128::min));
            search.proceed(budget)?;
        }
        tracing::debug!(nodes = self.nodes, open = self.open.len(), work = budget.spent());
        Ok(())
    }

    fn expand(
        &mut self,
        Open { mut node, pair }: Open,
        solver: &mut NodeSolver,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.nodes += 1;
        let mut rounds = if self.nodes == 1 { ROOT_CUT_ROUNDS } else { 1 };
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
        let splits = self.candidates(&node);
        let too_deep = self.open.len()
            > MAX_OPEN_NODES.min(MAX_OPEN_COLUMNS / (node.master.columns.len() + 1));
        if splits.is_empty()
            || too_deep
            || value > search.problem.in_bins(search.cost()) - RESOLUTION
        {
            self.given_up = self.given_up.min(node.bound);
            return Ok(());
        }

        // Strong branching: among several splits, the one whose children both gain most.
        let mut best = (0.0, Vec::new());
        for split in &splits {
            let size = |item: usize| node.master.large[item].size;
            let pair = if let Decision::Together(a, b) = split[0] {
                Some((size(a), size(b)))
            } else {
                None
            };
            let (mut score, mut children) = (1.0, Vec::new());
            for decision in split.iter().rev() {
                let mut child = node.clone();
                child.decide(decision);
                budget.spend(100 * node.master.columns.len() as u64);
                if splits.len() > 1 {
                    let Some(child_value) = solver.solve(&mut child, None, search, budget)? else {
                        score = f64::INFINITY;
                        continue;
                    };
                    score *= (child_value - value).max(LEAST_GAIN);
                }
                children.push(Open { node: child, pair });
            }
            if score > best.0 {
                best = (score, children);
            }
            if score.is_infinite() {
                break;
            }
        }
        self.open.extend(best.1);
        Ok(())
    }

    fn candidates(&self, node: &Node) -> Vec<Split> {
        if let Some(split) = splits::on_bins(node) {
            return vec![split];
        }
        let mut splits = splits::on_rejections(node);
        splits.extend(splits::on_pair(node, &self.successes));
        splits
    }
}
