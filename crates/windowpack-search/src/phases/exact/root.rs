//! The program of the whole problem, whose prices become the certificate.
//!
//! Without dominance it may take longer than any limit, so it is solved in turns, and each turn's bound
//! and rounded solution are offered. At first, items may be split in the kinds of bin that are hard to
//! price. The prices then suit what the oracle can prove, and give a good bound far sooner.

use windowpack_core::{Budget, PriceList, Stop};
use windowpack_knapsack::Item;
use windowpack_lp::Relaxation;

use super::node::{Node, NodeSolver};
use super::rounds::Turn;
use crate::certify;
use crate::phase::Phase;
use crate::search::Search;
use crate::tuning::exact::{LEAST_ADVANCE, SPLITTING_GAP};

pub(super) struct Root {
    pub node: Node,
    /// The least value that the program has had, in bins.
    value: f64,
    may_split: bool,
}

impl Root {
    pub fn new(node: Node) -> Self {
        Self { node, value: f64::INFINITY, may_split: true }
    }

    /// False if no item is split.
    fn stop_splitting(&mut self) -> bool {
        let was_split = self.node.master.drop_split_columns();
        if was_split {
            (self.value, self.may_split) = (f64::INFINITY, false);
        }
        was_split
    }

    /// Does so much `work` on the program.
    pub fn take_turn(
        &mut self,
        solver: &mut NodeSolver,
        work: u64,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<Turn, Stop> {
        let _span = tracing::info_span!("root", sizes = self.node.master.large.len()).entered();
        let (value, bound, until) =
            (self.value, search.bound(), budget.spent().saturating_add(work));
        loop {
            // A round of pricing that is broken off is lost, so it may overrun the turn.
            let solve = |it: &mut Budget| {
                solver.solve_root(&mut self.node, (self.may_split, until), search, it)
            };
            let relaxation = budget.lend(work.saturating_mul(2), solve);
            self.value = self.value.min(relaxation.value);
            offer_bound(&self.node, &relaxation, search, budget);
            match relaxation.interrupted {
                None if self.stop_splitting() => {}
                None => return Ok(Turn::Done),
                Some(Stop::WorkLimit) if !search.problem.has_dominance() => break,
                Some(stop) => return Err(stop),
            }
            search.proceed(budget)?;
        }
        if self.value.is_finite() {
            solver.round(&self.node, Phase::ColumnGeneration, search, budget);
        }
        let [certified, cost] =
            [search.certified, search.cost()].map(|it| search.problem.in_bins(it));
        // Splitting has given what it can, and only whole items lead to packings.
        if self.value - certified < SPLITTING_GAP * (cost - certified) && self.stop_splitting() {
            return Ok(Turn::Advanced);
        }
        let is_nearer = self.value - certified <= (value - certified) * (1.0 - LEAST_ADVANCE);
        Ok(if is_nearer || search.bound() > bound { Turn::Advanced } else { Turn::Idle })
    }
}

fn offer_bound(root: &Node, relaxation: &Relaxation, search: &mut Search, budget: &mut Budget) {
    let Relaxation { prices, dearest_bins, .. } = relaxation;
    if root.bound > search.certified && !search.problem.has_dominance() {
        let list = PriceList::of_leaf(relaxation.leaf(&root.master));
        search.offer_prices(Phase::ColumnGeneration, list, budget);
    } else if root.bound > search.certified {
        let classes = root.master.large.iter().zip(&prices.large);
        let classes =
            classes.map(|(demand, &price)| Item::new(demand.size, price, demand.count)).collect();
        let (problem, dearest) = (search.problem, dearest_bins.clone());
        let list = certify::price_list(problem, classes, dearest, Default::default(), None, budget);
        list.into_iter()
            .for_each(|list| search.offer_prices(Phase::ColumnGeneration, list, budget));
    }
    let basis = root.master.columns.iter().filter(|it| it.is_basic());
    search.columns = basis.map(|it| it.contents.clone()).collect();
    search
        .raise_bound(Phase::ColumnGeneration, root.bound, |_| root.leaf.iter().cloned().collect());
}
